//! Which rows of a grid are entries, and which are its titles and its header.
//!
//! The danger is to take a first entry with a bad weight for a title or a header. So a row that
//! could be such an entry stays among the entries, where its weight is refused.

use itertools::Itertools;

use super::grid::{Grid, MAX_TITLES, Row};
use super::options::{MARKS, Separator};
use crate::study::distribution::vocabulary::{
    is_bad_number, is_number, is_year, may_be_mistyped, names_a_column, names_a_total,
    names_a_type, surely_names_weights, weight_kind,
};
use crate::study::read::looks_numeric;
use crate::text::plural;

/// Moves the titles and the header out of the rows.
pub fn find(mut grid: Grid) -> Grid {
    let (rows, is_spaced) = (&grid.rows, grid.is_spaced());
    let is_list = !rows.iter().any(Row::is_entry);
    // A title can pass for an entry, as "Counts, 2024" does, until a sure header follows it.
    let is_wordy = |row: &Row| row.filled().any(|cell| cell.len() > 3 && !looks_numeric(cell));
    let is_sure =
        |row: &Row| row.filled().any(surely_names_weights) && is_header(row, row, is_list);
    let sure = rows.iter().take(MAX_TITLES).position(is_sure);
    let start = sure.filter(|&at| rows[..at].iter().all(is_wordy)).unwrap_or(0);
    let is_data = |row: &Row| row.is_entry() || (is_list && row.has_number());
    let Some(first) = (start..rows.len()).find(|&at| is_data(&rows[at])) else {
        grid.rows.retain(|row| !row.filled().any(names_a_column));
        grid.fault =
            grid.rows.first().map(|row| format!("{}: expected a symbol and a number", row.place));
        return grid;
    };

    let headers = (start..first).filter(|&at| is_header(&rows[at], &rows[first], is_list));
    // Among unknown names the first row is taken, which leaves any others to be refused. Spaces
    // part a title as well, so there the last row that names weights is taken.
    let header = headers.max_by_key(|&at| {
        let known = rows[at].filled().filter(|name| names_a_column(name)).count();
        let has_weights = is_spaced && rows[at].filled().any(|name| weight_kind(name).is_some());
        let is_word = is_list && !rows[at].text.trim().contains(' ');
        (has_weights.then_some(at), is_word, known, if known > 0 { at } else { first - at })
    });
    let header = numbers_columns(&rows[first..]).then_some(first).or(header);
    let longest = rows[first..].iter().flat_map(Row::filled).map(str::len).max().unwrap_or(0);
    let titles = rows[..first].iter().take_while(|row| is_title(row, is_spaced, longest)).count();
    grid.titles.extend(grid.rows.drain(..header.unwrap_or(titles)));
    grid.header = header.map(|_| grid.rows.remove(0));
    line_up(grid)
}

/// Puts a name above each column. A row that is too wide, as `a,1,234` is, is a fault.
fn line_up(mut grid: Grid) -> Grid {
    let (is_spaced, is_comma) = (grid.is_spaced(), grid.separator == Some(Separator::Comma));
    let entries = grid.rows.iter().filter(|row| row.is_entry());
    let narrowest = entries
        .min_by_key(|row| (names_a_total(row.cell(0)), row.text.ends_with(MARKS), row.cells.len()));
    let mut width = narrowest.map_or(1, |row| row.cells.len());
    let may_be_cut = is_comma && narrowest.is_some_and(|row| looks_numeric(row.cell(width - 2)));
    if let Some(mut header) = grid.header.take() {
        let has_corner = header.is_set_off() && header.cells.len() + 1 == width && !may_be_cut;
        header.cells.splice(..0, has_corner.then(|| "".into()));
        // A last column may have an empty name, unless it could be the end of a cut number.
        let is_text = !grid.column(header.cells.len()).any(looks_numeric);
        let ends_empty = header.text.ends_with("\"\"")
            || (is_text && !is_spaced && header.text.ends_with(MARKS));
        header.cells.extend(ends_empty.then(|| "".into()));
        // Joined files repeat their header. Below it, pandas prints the name of the rows' names.
        let second = grid.rows.first().map(|row| row.place).filter(|_| has_corner && is_spaced);
        grid.titles.extend(grid.rows.extract_if(.., |row| {
            let is_corner = Some(row.place) == second && row.cells.len() == 1 && !row.has_number();
            is_corner || row.filled().eq(header.filled()) || lists_types(row)
        }));
        // "Counts, by letter" is a phrase, however many columns there are.
        let is_phrase = !header.is_set_off() && header.text.contains([',', ';', ':']);
        if is_spaced && (header.cells.len() != width || is_phrase) {
            grid.titles.push(header);
        } else {
            (width, grid.header) = (header.cells.len(), Some(header));
        }
    }
    let hint = if is_comma { "; put quotes around a value that holds a comma" } else { "" };
    for Row { place, cells, .. } in &mut grid.rows {
        // Spaces cannot show an empty cell, such as the rank of the total.
        let is_shifted = is_spaced && width > 2 && cells.len() < width;
        cells.splice(..0, (is_shifted && names_a_total(&cells[0])).then(|| "".into()));
        if cells.len() > width || (is_shifted && cells.len() < width) {
            let fault = format!(
                "{place}: {} in a table of {}{hint}",
                plural(cells.len() as u64, "cell"),
                plural(width as u64, "column")
            );
            grid.fault.get_or_insert(fault);
        }
    }
    grid
}

fn lists_types(row: &Row) -> bool {
    row.filled().count() > 1 && row.filled().all(names_a_type)
}

/// Whether numbers name the columns: the `,0,1` of pandas, or years.
pub fn numbers_columns(rows: &[Row]) -> bool {
    let [row, next, ..] = rows else { return false };
    let is_numbered = (0..).zip(row.filled()).all(|(at, name): (u32, _)| name.parse() == Ok(at));
    let has_corner = row.cell(0).trim().is_empty() || row.is_set_off();
    let names_years =
        |row: &Row| row.cells.len() > 2 && row.cells[1..].iter().all(|cell| is_year(cell));
    (has_corner && is_numbered && row.filled().count() < next.filled().count())
        || (names_years(row) && !names_years(next) && !looks_numeric(row.cell(0)))
}

/// Whether a row is more like the names of the columns of `entry` than like "the,n/a".
fn is_header(row: &Row, entry: &Row, is_list: bool) -> bool {
    let names = row.filled().collect_vec();
    let is_known = names.iter().copied().any(names_a_column);
    let is_bad = (names.len() <= 2 || !is_known) && names.iter().copied().any(is_bad_number);
    let is_caption =
        row.text.starts_with("Table ") && row.text.split(' ').nth(1).is_some_and(is_number);
    let has_corner = row.cell(0).is_empty() && !entry.cell(0).is_empty();
    match names[..] {
        _ if is_bad || is_caption || row.has_number() || lists_types(row) => false,
        [name] if is_list => !may_be_mistyped(name) && !name.contains([',', ';', '\t']),
        [_] => {
            has_corner
                || (row.is_set_off() && !row.text.trim().contains(' ') && row.cells.len() == 1)
        }
        _ if is_known => true,
        _ if !names.iter().all(|name| name.starts_with(char::is_alphabetic)) => false,
        // "V1,V2" is a header, and so is "x,y" above numbers, but "the,q2" and "a,oops" are not.
        [left, right] if !has_corner && !entry.filled().all(looks_numeric) => {
            may_be_mistyped(left) == may_be_mistyped(right) && left.len() > 1 && right.len() > 1
        }
        _ => true,
    }
}

/// Whether a row is one phrase, or one word longer than any cell below, and ends like no entry.
fn is_title(row: &Row, is_spaced: bool, longest_cell: usize) -> bool {
    let words = row.text.split_whitespace();
    if is_spaced && words.clone().nth(row.cells.len().min(2)).is_some() {
        return !words.clone().take(1).chain(words.last()).any(is_bad_number)
            && row.text.trim_end().ends_with(|c: char| !"?-".contains(c));
    }
    let Ok(phrase) = row.filled().exactly_one() else { return false };
    let ending = phrase.rsplit_once(MARKS).map(|(_, ending)| ending);
    (phrase.contains(' ') || (phrase.len() > longest_cell.max(3) && !may_be_mistyped(phrase)))
        && !ending.is_some_and(|ending| looks_numeric(ending) && !is_year(ending))
}
