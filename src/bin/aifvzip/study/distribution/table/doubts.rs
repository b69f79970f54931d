//! The signs that a split which explains every row is still the wrong one.

use std::collections::HashSet;

use super::body::Body;
use super::grid::Split;
use super::options::{Separator, TableArgs};
use super::row::{Row, counts_up};
use crate::study::distribution::entries::{Entries, Entry};
use crate::study::distribution::vocabulary::{is_year, names_a_column, weight_kind};
use crate::study::read::{DecimalMark, estimate, looks_numeric, parse_number};

/// How far from 1 or 100 the sum of rounded shares may be, as a part of the whole.
const SUM_ROUNDING: f64 = 0.005;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Likelihood {
    Unlikely,
    Possible,
    Sure,
}

/// Whether the split is at mere padding, as in "a, 45", falls within pairs, as in "a: 45 b: 30",
/// or leaves whole the lines under "byte,count".
pub fn is_wrong_split(body: &Body, split: Split, is_list: bool, args: &TableArgs) -> bool {
    let rows = || body.rows.iter();
    let parts_every_row = |mark: char| {
        let after = |cell: &str| body.rows[0].text.strip_prefix(cell);
        let opens_list = |cell: &str| after(cell).is_some_and(|rest| rest.starts_with(", "));
        let is_number = |cell: &str| {
            looks_numeric(cell) && (mark == '\t' || cell.trim() != cell || opens_list(cell))
        };
        rows().all(|row| row.text.contains(mark))
            && rows().any(|row| !row.text.starts_with(mark) && row.text.split(mark).any(is_number))
    };
    let mut marks = Separator::MARKS.into_iter().filter(|&m| m != '\t' || split != Split::AtGaps);
    let has_comma = |row: &Row| row.text.contains(',');
    let holds_pairs = |row: &Row| {
        let starts_with_number = row.cell(1).split([' ', ',']).next().is_some_and(looks_numeric);
        row.cells.len() > 2 && starts_with_number && !looks_numeric(row.cell(1))
    };
    args.separator.is_none()
        && match split {
            Split::At(Separator::Equals | Separator::Colon) => rows().any(holds_pairs),
            Split::At(Separator::None) => {
                body.header.is_none()
                    && body.titles.last().is_some_and(has_comma)
                    && rows().all(has_comma)
            }
            _ => split.is_at_spaces() && (is_list || marks.any(parts_every_row)),
        }
}

/// Whether the first entry may as well be a heading: "Table 1", "Spring survey, 2024", or the
/// "0,1" that pandas puts above unnamed columns.
pub fn is_heading(list: &[Entry]) -> bool {
    let [Entry { symbol: Some(first), weight, .. }, others @ ..] = list else { return false };
    let all_others = |is_so: fn(&str) -> bool| {
        !others.is_empty() && others.iter().flat_map(|entry| entry.symbol.as_deref()).all(is_so)
    };
    let is_name =
        first.chars().count() > 1 && (names_a_column(first) || first.starts_with("Table"));
    let is_only_phrase = first.trim().contains(' ') && all_others(|symbol| !symbol.contains(' '));
    (is_year(weight) && (is_name || is_only_phrase))
        || (is_name && all_others(|symbol| symbol.chars().count() == 1))
        || (first == "0" && weight == "1" && all_others(|symbol| !looks_numeric(symbol)))
}

/// Whether "a 45 120" was read as 45,120. Gaps tell, if some weight is too small to have a space.
pub fn has_spaced_weights(list: &[Entry], split: Split) -> bool {
    let is_spaced = |entry: &Entry| entry.weight.contains(' ') && !entry.weight.ends_with('%');
    match split {
        Split::AtGaps => list.iter().all(is_spaced),
        _ => split.is_at_spaces() && list.iter().any(is_spaced),
    }
}

/// The symbols that may hide a column, as "the 45" does in "1 the 45".
pub fn symbols_with_numbers<'e>(
    body: &Body,
    list: &'e [Entry],
    split: Split,
    args: &TableArgs,
) -> Vec<&'e str> {
    let is_number = |word: &str| looks_numeric(word.trim_matches(['"', ':', ')']));
    let words = |symbol: &'e str| symbol.split([' ', '\t', ',']).filter(|word| !word.is_empty());
    let hides = |symbol: &&'e str| {
        let is_one_number = looks_numeric(symbol) && !symbol.contains(' ');
        !is_one_number && words(symbol).nth(1).is_some() && words(symbol).any(is_number)
    };
    let hiding: Vec<_> =
        list.iter().filter_map(|entry| entry.symbol.as_deref()).filter(hides).collect();

    let weighs_by_first_cell = list[0].weight == body.rows[0].cell(0);
    let are_ranks = weighs_by_first_cell && counts_up(&body.rows, 0) && !args.picks_a_column();
    let is_excused = match split {
        Split::At(Separator::Equals | Separator::Colon) if !weighs_by_first_cell => true,
        Split::At(Separator::Comma) if hiding.iter().all(|symbol| symbol.contains("  ")) => false,
        _ if split.is_distinctive() || split == Split::At(Separator::Comma) => {
            !are_ranks || list.len() < 3
        }
        // A whole number is part of a name if the rest repeats, as in "Level 1" and "Level 2", or
        // if the header has no word to spare.
        _ => {
            let stem = |symbol| String::from_iter(words(symbol).filter(|word| !is_number(word)));
            let stems: HashSet<_> = hiding.iter().copied().map(stem).collect();
            let is_fully_named = body.header.as_ref().is_some_and(|header| {
                let is_worded = header.text.split_whitespace().count() == header.cells.len();
                let is_known = !header.cell(0).is_empty() && header.filled().any(names_a_column);
                is_known && (is_worded || split == Split::AtGaps)
            });
            let is_name = |symbol: &&'e str| {
                let numbers = Vec::from_iter(words(symbol).filter(|word| is_number(word)).take(2));
                symbol.starts_with(char::is_alphabetic)
                    && matches!(numbers[..], [n] if n.parse::<u64>().is_ok())
            };
            !are_ranks
                && hiding.iter().all(is_name)
                && (stems.len() * 2 <= hiding.len() || is_fully_named)
        }
    };
    if is_excused { Vec::new() } else { hiding }
}

/// How likely it is that the commas in the weights belong there, and part no cells.
pub fn commas(body: &Body, entries: &Entries, split: Split, args: &TableArgs) -> Likelihood {
    use Likelihood::{Possible, Sure, Unlikely};
    let weights = || entries.list.iter().map(|entry| &*entry.weight);
    if !weights().any(|weight| weight.contains(',')) {
        return Possible;
    }
    let all_fit = |mark| weights().all(|weight| parse_number(weight, mark).is_ok());
    let by_mark = args.decimal.map(|mark| if all_fit(mark) { Sure } else { Unlikely });
    if entries.is_named() {
        let first = &body.rows[0];
        // The colon of "12:30,45" belongs to a time.
        let is_time = split == Split::At(Separator::Colon)
            && first.cell(0).ends_with(char::is_numeric)
            && !first.text.contains(": ");
        return by_mark.unwrap_or(if is_time { Unlikely } else { Possible });
    }

    let heading = body.header.as_ref().map(|header| header.cell(0));
    let word = heading.filter(|name| !name.trim_end_matches([' ', '(', '%', ')']).contains(' '));
    let is_marked_off = |row: &Row| row.text.trim_end().ends_with(['"', ';']);
    let starts_with = |(weight, symbol): (&str, usize)| weight.starts_with(&format!("{symbol},"));
    let is_numbered =
        body.rows.len() > 2 && (0..=1).any(|first| weights().zip(first..).all(starts_with));
    let sum: f64 = weights().map(|weight| estimate(&weight.replace(',', "."))).sum();
    let are_shares = [1.0, 100.0].iter().any(|whole| (sum / whole - 1.0).abs() < SUM_ROUNDING);
    let is_padded =
        |weight: &str| weight.contains(",0") && !weight.ends_with(",0") && !weight.contains('.');
    if args.separator.is_some()
        || word.and_then(weight_kind).is_some()
        || body.rows.iter().any(is_marked_off)
    {
        Sure
    } else if args.picks_a_column() {
        Unlikely
    } else if let Some(likelihood) = by_mark {
        likelihood
    } else if weights().all(|weight| weight.starts_with("0,")) {
        // No table has the symbol 0 in every row.
        Sure
    } else if !is_numbered
        && (are_shares || all_fit(DecimalMark::Point) || word.is_some() || weights().any(is_padded))
    {
        Possible
    } else {
        Unlikely
    }
}
