//! Which rows of a grid are entries, and which are its titles and its header.
//!
//! The danger is to take a first entry with a bad weight for a title or a header. So a row that
//! could be such an entry stays among the entries, where its weight is refused.

use anyhow::{Context, Result, ensure};

use super::grid::Split;
use super::options::Separator;
use super::row::{Row, counts_up};
use crate::study::distribution::vocabulary::{
    is_bad_number, is_year, may_be_mistyped, names_a_column, names_a_total, names_a_type,
    surely_names_weights,
};
use crate::study::read::looks_numeric;

/// A header is looked for below this many rows that could be entries.
const MAX_NUMBERED_TITLES: usize = 8;

/// Rows of entries, under their header if they have one.
#[derive(Default)]
pub struct Body<'a> {
    pub titles: Vec<Row<'a>>,
    pub header: Option<Row<'a>>,
    pub rows: Vec<Row<'a>>,
}

impl<'a> Body<'a> {
    pub fn find(mut rows: Vec<Row<'a>>, split: Split) -> Result<Self> {
        let is_list = !rows.iter().any(Row::is_entry);
        // A title can pass for an entry, as "Counts, 2024" does, until a sure header follows it.
        let is_wordy = |row: &Row| row.filled().any(|cell| cell.len() > 3 && !looks_numeric(cell));
        let is_sure =
            |row: &Row| row.filled().any(surely_names_weights) && is_header(row, None, is_list);
        let sure = rows.iter().take(MAX_NUMBERED_TITLES).position(is_sure);
        let start = sure.filter(|&at| rows[..at].iter().all(is_wordy)).unwrap_or(0);
        let first = (start..rows.len())
            .find(|&at| rows[at].has_number() && (is_list || rows[at].is_entry()));
        let first = first.with_context(|| {
            match rows.iter().find(|row| !row.filled().any(names_a_column)) {
                Some(row) => format!("{}: expected a symbol and a number", row.place),
                None => "there are no weights".into(),
            }
        })?;

        let headers =
            (start..first).filter(|&at| is_header(&rows[at], Some(&rows[first]), is_list));
        // Among unknown names the first row is taken, which leaves any others to be refused.
        let header_at = headers.max_by_key(|&at| {
            let has_a_word_each =
                rows[at].text.split_whitespace().count() == rows[first].cells.len();
            let known = rows[at].filled().filter(|name| names_a_column(name)).count();
            (
                (is_list || split.is_at_spaces()) && has_a_word_each,
                known,
                if known > 0 { at } else { first - at },
            )
        });
        let is_numbering =
            rows.get(first + 1).is_some_and(|next| numbers_columns(&rows[first], next));
        let header_at = is_numbering.then_some(first).or(header_at);

        let longest = rows[first..].iter().flat_map(Row::filled).map(str::len).max().unwrap_or(0);
        let titles = rows[..first].iter().take_while(|row| is_title(row, split, longest));
        let titles = rows.drain(..header_at.unwrap_or(titles.count())).collect();
        let header = header_at.map(|_| rows.remove(0));
        Self { titles, header, rows }.lined_up(split)
    }

    /// Puts a name above each column. Refuses a row that is too wide, as `a,1,234` is.
    fn lined_up(mut self, split: Split) -> Result<Self> {
        let entries = self.rows.iter().filter(|row| row.is_entry() && !names_a_total(row.cell(0)));
        let narrowest = entries
            .min_by_key(|row| row.cells.len())
            .or(self.rows.iter().find(|row| row.is_entry()));
        let mut width = narrowest.map_or(1, |row| row.cells.len());
        let is_comma = split == Split::At(Separator::Comma);
        if let Some(mut header) = self.header.take() {
            let may_be_cut =
                is_comma && narrowest.is_some_and(|row| looks_numeric(row.cell(width - 2)));
            let has_row_names = (header.is_set_off() || counts_up(&self.rows, 0)) && !may_be_cut;
            if has_row_names && header.cells.len() + 1 == width {
                // pandas prints the name of the rows' names on a line of its own.
                let is_corner = split.is_at_spaces()
                    && self.rows[0].text.split_whitespace().count() == 1
                    && !self.rows[0].has_number();
                header.cells.insert(
                    0,
                    if is_corner { self.rows.remove(0).cells.remove(0) } else { "".into() },
                );
            }
            // A last column may have an empty name, unless it could be the end of a cut number.
            let last = header.cells.len();
            let is_text = self.rows.iter().all(|row| !looks_numeric(row.cell(last)));
            if header.text.ends_with("\"\"") || (is_text && header.text.ends_with(Separator::MARKS))
            {
                header.cells.push("".into());
            }
            // Joined files repeat their header, and data frames print their columns' types.
            self.titles.extend(
                self.rows
                    .extract_if(.., |row| row.filled().eq(header.filled()) || lists_types(row)),
            );
            if split.is_at_spaces() && header.cells.len() != width {
                self.titles.push(header);
            } else {
                (width, self.header) = (header.cells.len(), Some(header));
            }
        }
        let hint = if is_comma { "; put quotes around a value that holds a comma" } else { "" };
        for Row { place, cells, .. } in &mut self.rows {
            // Spaces cannot show an empty cell, such as the rank of the total.
            if split.is_at_spaces()
                && cells.len() + 1 == width
                && width > 2
                && names_a_total(&cells[0])
            {
                cells.insert(0, "".into());
            }
            let is_shifted = split.is_at_spaces() && width > 2 && cells.len() < width;
            let found = cells.len();
            ensure!(
                found <= width && !is_shifted,
                "{place}: {found} cells in a table of {width} columns{hint}"
            );
        }
        Ok(self)
    }
}

fn lists_types(row: &Row) -> bool {
    row.filled().count() > 1 && row.filled().all(names_a_type)
}

/// Whether numbers name the columns: the `,0,1` of pandas, or years.
fn numbers_columns(row: &Row, next: &Row) -> bool {
    let is_numbered = (0..).zip(row.filled()).all(|(at, name): (u32, _)| name.parse() == Ok(at));
    let has_corner = row.cell(0).trim().is_empty() || row.is_set_off();
    let has_years = |row: &Row| row.filled().filter(|cell| is_year(cell)).count() > 1;
    (has_corner && is_numbered && row.filled().count() < next.filled().count())
        || (has_years(row)
            && !has_years(next)
            && !is_year(row.cell(0))
            && row.filled().all(|c| is_year(c) || !looks_numeric(c)))
}

/// Whether a row is more like the names of the columns of `entry` than like "the,n/a".
fn is_header(row: &Row, entry: Option<&Row>, is_list: bool) -> bool {
    let (mut names, count) = (row.filled(), row.filled().count());
    let is_known = names.clone().any(names_a_column);
    let mistyped = names.clone().filter(|name| may_be_mistyped(name)).count();
    let has_corner = row.cell(0).is_empty() && entry.is_some_and(|entry| !entry.cell(0).is_empty());
    match count {
        _ if lists_types(row) => false,
        _ if row.has_number() || (count <= 2 || !is_known) && names.clone().any(is_bad_number) => {
            false
        }
        1 if is_list => mistyped == 0 && !row.cell(0).contains([',', ';', '\t']),
        1 => {
            has_corner
                || (row.is_set_off() && !row.text.trim().contains(' ') && row.cells.len() == 1)
        }
        _ if is_known => true,
        _ if !names.clone().all(|name| name.starts_with(char::is_alphabetic)) => false,
        // "V1,V2" is a header, and so is "x,y" above numbers, but "the,q2" and "a,oops" are not.
        2 if !has_corner && !entry.is_some_and(|entry| entry.filled().all(looks_numeric)) => {
            mistyped != 1 && names.all(|name| name.len() > 1)
        }
        _ => true,
    }
}

/// Whether a row is one phrase, or one word longer than any cell below, and ends like no entry.
fn is_title(row: &Row, split: Split, longest_cell: usize) -> bool {
    let mut words = row.text.split_whitespace();
    if split.is_at_spaces() && words.clone().nth(row.cells.len().min(2)).is_some() {
        return !words.next().into_iter().chain(words.last()).any(is_bad_number);
    }
    let [phrase] = Vec::from_iter(row.filled().take(2))[..] else { return false };
    let ending = phrase.rsplit_once(Separator::MARKS).map(|(_, ending)| ending);
    (phrase.contains(' ') || (phrase.len() > longest_cell.max(3) && !may_be_mistyped(phrase)))
        && !ending.is_some_and(|ending| looks_numeric(ending) && !is_year(ending))
}
