//! Entries that run along the lines: a row of symbols above a row of weights, or a list.

use anyhow::Result;

use super::body::Body;
use super::grid::unquote;
use super::options::TableArgs;
use super::row::{Row, check_size, counts_up, transpose};
use crate::study::distribution::entries::Place;
use crate::study::distribution::list;
use crate::study::distribution::vocabulary::{names_symbols, surely_names_weights, weight_kind};
use crate::study::read::{lines, looks_numeric};

/// The table turned so that it runs down, if it seems or is said to run across.
pub fn turn<'a>(rows: &[Row<'a>], args: &TableArgs) -> Option<Body<'a>> {
    let first = rows.iter().position(Row::is_entry)?;
    let has_row_name =
        matches!(rows[first].cell(0), "0" | "1") || !looks_numeric(rows[first].cell(0));
    let lacks_corner = |above: &Row| {
        has_row_name && above.is_set_off() && above.cells.len() + 1 == rows[first].cells.len()
    };
    let is_above =
        |above: &Row| above.cells.len() == rows[first].cells.len() || lacks_corner(above);
    let has_names = first > 0 && is_above(&rows[first - 1]) && rows[first - 1].cells.len() > 1;
    let (titles, rows) = rows.split_at(first - usize::from(has_names));
    let is_labelled = |row: &Row| row.filled().next().and_then(weight_kind).is_some();
    let mut rows = match unwrap(rows) {
        Some(pair) => pair.into(),
        None if args.across || rows.len() <= 2 || rows[1..].iter().all(is_labelled) => {
            rows.to_vec()
        }
        None => return None,
    };
    if has_names && rows[0].cells.len() + 1 == rows[1].cells.len() {
        rows[0].cells.insert(0, "".into());
    }
    let last = rows.last()?;
    let mut turned = transpose(&rows, |_| last.place);
    turned.retain(|row| row.filled().next().is_some());
    let has_labels = !looks_numeric(turned[0].cell(rows.len() - 1)) || turned[0].cell(0).is_empty();
    let header = has_labels.then(|| turned.remove(0));

    let mut names = turned.iter().map(|row| row.cell(0));
    let names_its_symbols = rows[0].cells.len() <= 3 && rows[0].filled().any(names_symbols);
    let is_likely = match rows.len() {
        1 => !has_labels || is_labelled(last),
        _ if has_labels
            && is_labelled(last)
            && rows[0].filled().next().is_some_and(names_symbols) =>
        {
            true
        }
        // Two rows of numbers may as well be two entries.
        2 if names.clone().any(looks_numeric) => {
            let values: Vec<_> = names.map_while(|name| name.parse::<f64>().ok()).collect();
            let rises = values.len() == turned.len() && values.is_sorted_by(|a, b| a < b);
            let are_many = has_labels || (values.len() > 2 && !counts_up(&rows, 0));
            has_labels == is_labelled(last) && rises && are_many && !args.picks_a_column()
        }
        // So may a header and one entry.
        _ => !names.any(|name| {
            surely_names_weights(name) || (names_its_symbols && weight_kind(name).is_some())
        }),
    };
    let is_regular = rows.iter().all(|row| row.cells.len() == last.cells.len());
    // A title that ends in a number, or names each column, is part of a table that runs down.
    let is_title = |row: &Row| {
        let words = row.text.split_whitespace().count();
        let names = if rows.len() > 1 { row.cells.len() } else { words };
        names != last.cells.len() && !row.ends_in_number()
    };
    let is_taken =
        args.across || (is_likely && titles.iter().all(is_title) && is_regular && turned.len() > 1);
    is_taken.then(|| Body { titles: titles.to_vec(), header, rows: turned })
}

/// Joins the pairs of equally long lines into which R wraps a table.
fn unwrap<'a>(rows: &[Row<'a>]) -> Option<[Row<'a>; 2]> {
    let (pairs @ [_, _, ..], []) = rows.as_chunks::<2>() else { return None };
    let is_pair = |[symbols, weights]: &[Row; 2]| {
        let is_aligned =
            symbols.text.chars().count() == weights.text.len() && weights.text.contains(' ');
        // Numbers above numbers could be any table, but R ends its lines with a space.
        let are_names = match pairs[0][0].has_number() {
            true => weights.text.ends_with(' ') && pairs[0][0].cells.len() > 2,
            false => !symbols.filled().all(looks_numeric),
        };
        is_aligned
            && are_names
            && symbols.cells.len() == weights.cells.len()
            && weights.filled().all(looks_numeric)
    };
    let join = |half: usize| {
        let cells = pairs.iter().flat_map(|pair| pair[half].cells.iter().cloned()).collect();
        Row { cells, ..rows[half] }
    };
    pairs.iter().all(is_pair).then(|| [join(0), join(1)])
}

/// A row for each item of `a=45, b=30`, or of a vector as R and NumPy print it, if `text` is
/// nothing else. It starts with line `first_line`.
pub fn items(text: &str, first_line: usize) -> Result<Option<Body<'_>>> {
    let (mut rows, mut line_count) = (Vec::new(), 0);
    let holds_pair = |name: &str| {
        name.len() > 1 && ["=", "|", "\t", ": "].iter().any(|mark| name.contains(mark))
    };
    let text = text.trim_end();
    let call = text
        .trim_start_matches(char::is_alphabetic)
        .strip_prefix('(')
        .and_then(|t| t.strip_suffix(')'));
    let inside = call.or(text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')));
    for (number, line) in (first_line..).zip(lines(inside.unwrap_or(text))) {
        // R starts each line with the number of its first item.
        let numbered = line.trim_start().strip_prefix(&format!("[{}] ", rows.len() + 1));
        line_count += usize::from(!line.trim().is_empty());
        for item in list::items(numbered.unwrap_or(line).trim()).map(str::trim) {
            let pair = item.rsplit_once(['=', ':']).filter(|(name, _)| {
                !looks_numeric(name) || !item.contains(':') || item.contains(": ")
            });
            let pair = pair.or(item.rsplit_once(' ').filter(|(name, _)| !looks_numeric(name)));
            let cells = match pair {
                Some((symbol, weight)) if looks_numeric(weight) && !holds_pair(symbol.trim()) => {
                    [symbol, weight]
                }
                None if looks_numeric(item) && inside.or(numbered).is_some() => ["", item],
                _ => return Ok(None),
            };
            let cells = cells.into_iter().map(|cell| unquote(cell.trim()).into()).collect();
            rows.push(Row { place: Place::Line(number), text: "", cells });
            check_size(rows.len(), 1)?;
        }
    }
    Ok((rows.len() > line_count).then(|| Body { rows, ..Body::default() }))
}
