//! Entries that run along the lines: a row of symbols above a row of weights, or items on a line.

use anyhow::Result;

use super::cells::unquote;
use super::grid::{Grid, Row, check_size, transpose};
use super::header;
use super::options::Separator;
use crate::study::distribution::entries::Place;
use crate::study::distribution::list;
use crate::study::read::{lines, looks_numeric};

/// The grid with its columns as rows, if it is wide enough to run across or `is_stated` to.
pub fn turn<'a>(grid: &Grid<'a>, is_stated: bool) -> Option<Grid<'a>> {
    // Joined words and counted lines run down. Where there are tabs, they are what parts a row.
    let is_joined = grid.joins_words() || grid.separator == Some(Separator::Counted);
    if is_joined
        || (grid.is_spaced() && !grid.is_unordered)
        || !grid.rows.iter().any(Row::has_number)
    {
        return None;
    }
    // The symbols may have been taken for a title.
    let mut titles = grid.titles.clone();
    let width = grid.rows.first()?.cells.len();
    let above = grid.header.clone().or_else(|| titles.pop_if(|title| title.cells.len() == width));
    let rows = above.iter().chain(&grid.rows);
    // R prints a table's name above it.
    let names = rows.clone().take_while(|row| row.cells.len() == 1 && !row.has_number());
    titles.extend(names.clone().cloned());
    let rows = unwrap(rows.skip(names.count()).cloned().collect());
    let last = rows.last().filter(|last| is_stated || rows.len() <= last.cells.len())?;
    let rows = transpose(&rows, |at| match last.place {
        Place::Line(line) => Place::Cell { line, column: at + 1 },
        other => other,
    });
    let turned =
        header::find(Grid { separator: grid.separator, rows, is_across: true, ..Grid::default() });
    turned.titles.is_empty().then(|| Grid {
        titles,
        notes: grid.notes.clone(),
        had_shares: grid.had_shares,
        ..turned
    })
}

/// Joins the pairs of equally long lines into which R wraps a table. It ends each with a space.
fn unwrap(rows: Vec<Row>) -> Vec<Row> {
    let (pairs @ [[first, _], _, ..], []) = rows.as_chunks::<2>() else { return rows };
    let is_pair = |[symbols, weights]: &[Row; 2]| {
        symbols.text.chars().count() == weights.text.len()
            && symbols.cells.len() == weights.cells.len()
            && weights.filled().all(looks_numeric)
            && (!first.has_number() || (weights.text.ends_with(' ') && first.cells.len() > 2))
    };
    let join = |half: usize| {
        Row::new(rows[half].place, pairs.iter().flat_map(|pair| pair[half].cells.clone()))
    };
    if pairs.iter().all(is_pair) { vec![join(0), join(1)] } else { rows }
}

/// A row for each item of `a=45, b=30`, or of a vector as R and NumPy print it, if `text` is
/// nothing else after its first `skipped` lines.
pub fn items(text: &str, skipped: usize) -> Result<Option<Grid<'_>>> {
    let (text, mut rows, mut has_several) = (text.trim_end(), Vec::new(), false);
    let call = text
        .trim_start_matches(char::is_alphabetic)
        .strip_prefix('(')
        .and_then(|rest| rest.strip_suffix(')'));
    let inside = call.or(text.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')));
    for (number, line) in (1..).zip(lines(inside.unwrap_or(text))).skip(skipped) {
        // R starts each line with the number of its first item.
        let numbered = line.trim_start().strip_prefix(&format!("[{}] ", rows.len() + 1));
        // The commas of "a: 0,6: 60%" part no items.
        let allows_spaces = line.contains(", ") || !line.contains(',');
        let items = list::items(numbered.unwrap_or(line).trim()).map(str::trim);
        for (before, item) in items.enumerate() {
            let words = item.rsplit_once(' ').filter(|_| !looks_numeric(item));
            let pair = item.rsplit_once(['=', ':']).or(words);
            let pair = pair.filter(|_| allows_spaces || !item.contains(' '));
            let cells = match pair {
                Some((symbol, weight)) if item.contains('=') || looks_numeric(weight) => {
                    [symbol, weight]
                }
                None if inside.or(numbered).is_some() => ["", item],
                _ => return Ok(None),
            };
            if cells[0].trim().len() > 1
                && ["=", "|", "\t", ": "].iter().any(|mark| cells[0].contains(mark))
            {
                return Ok(None);
            }
            rows.push(Row::new(Place::Line(number), cells.map(|cell| unquote(cell.trim()))));
            check_size(rows.len(), 1)?;
            has_several |= before > 0;
        }
    }
    Ok(has_several.then(|| Grid { rows, source: Some("the list"), ..Grid::default() }))
}
