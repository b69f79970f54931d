//! Lines such as `45,5` and `1,200`, which may each be one weight, or a symbol and its weight.

use anyhow::{Result, ensure};
use num_traits::ToPrimitive;

use super::columns::ColumnChoice;
use super::header;
use super::rows::Row;
use crate::study::read::{DecimalMark, Document, looks_numeric, parse_number};
use crate::study::show::note;

/// Whether the commas in `lines`, rows of one cell each, belong to the numbers of a single column.
pub fn holds_commas(
    document: &Document,
    lines: &[Row],
    choice: ColumnChoice,
    mark: Option<DecimalMark>,
) -> Result<bool> {
    let is_number = |row: &Row| looks_numeric(row.cell(0)) && !row.cell(0).starts_with(',');
    let (above, body) = lines.split_at(lines.iter().position(is_number).unwrap_or(lines.len()));
    let Some(example) = body.iter().find(|row| row.cell(0).contains(',')) else { return Ok(false) };
    if body.iter().any(|row| !is_number(row) && row.cell(0).contains([',', '\t', ';', '|'])) {
        return Ok(false);
    }
    let heading = above.last().map(|row| row.cell(0));
    let is_marked_off =
        |(line, text): (usize, &str)| line == example.line && text.trim_end().ends_with(['"', ';']);
    let is_numeric = body.iter().all(is_number);
    if heading.is_some_and(header::is_lone_weight_name)
        || (is_numeric && document.lines().any(is_marked_off))
    {
        return Ok(true);
    }
    let numbers: Vec<_> = body.iter().map(|row| row.cell(0)).collect();
    let is_spaced_pair = |text: &&str| text.split_once(' ').is_some_and(|(_, w)| looks_numeric(w));
    let has_columns = heading.is_some_and(|text| text.contains([',', '\t', ';']))
        || choice.is_made()
        || numbers.iter().any(is_spaced_pair);
    if has_columns || !is_numeric || numbers.len() < 2 {
        return Ok(false);
    }
    let all_fit = |mark| numbers.iter().all(|text| parse_number(text, mark).is_ok());
    if let Some(mark) = mark {
        return Ok(all_fit(mark));
    }
    // No table has the symbol 0 in every row.
    if numbers.iter().all(|text| text.starts_with("0,")) {
        return Ok(true);
    }

    let symbols: Option<Vec<_>> = numbers.iter().map(|text| symbol_of_pair(text)).collect();
    let is_next = |pair: &[i64]| pair[0].checked_add(1) == Some(pair[1]);
    let counts_up = symbols.as_ref().is_some_and(|symbols| symbols.windows(2).all(is_next));
    let hints_at_column = are_shares(&numbers) || heading.is_some_and(|text| !text.contains(' '));
    if counts_up && (numbers.len() > 2 || !hints_at_column) {
        return Ok(false);
    }
    let may_be_column = symbols.is_none() || all_fit(DecimalMark::Point) || hints_at_column;
    let (line, text) = (example.line, example.cell(0));
    let advice = "for one number give --decimal comma, or --decimal point if the comma groups \
                  thousands";
    ensure!(
        !may_be_column,
        "line {line}: it is ambiguous whether {text:?} is one number or a symbol and its weight; \
         {advice}; for two columns give --weight-column"
    );
    note(format!("line {line}: taking {text:?} as a symbol and its weight; {advice}"));
    Ok(false)
}

/// The symbol, if `text` is a natural way to write one and its weight, as `12,000` is not.
fn symbol_of_pair(text: &str) -> Option<i64> {
    let (symbol, weight) = text.split_once(',')?;
    let is_padded = matches!(weight.as_bytes(), [b'0', b'0'..=b'9', ..]);
    symbol.parse().ok().filter(|_| !is_padded && !weight.contains(','))
}

/// Whether, with decimal commas, the numbers add up to about 1 or 100.
fn are_shares(numbers: &[&str]) -> bool {
    let value = |text: &&str| parse_number(text, DecimalMark::Comma).ok()?.to_f64();
    let sum: Option<f64> = numbers.iter().map(value).sum();
    sum.is_some_and(|sum| [1.0, 100.0].iter().any(|whole| (sum / whole - 1.0).abs() < 0.005))
}
