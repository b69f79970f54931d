//! Rows of cells, and the limits on them.

use std::borrow::Cow;

use crate::study::distribution::entries::Place;
use crate::study::read::{excerpt, looks_numeric};

/// Rows of weight zero do not count towards the limit on symbols, but they take memory.
pub const MAX_ROWS: usize = 1 << 18;
const MAX_CELLS: usize = 1 << 21;

#[derive(Debug, thiserror::Error)]
#[error("the table is too large: the limits are {MAX_ROWS} rows or columns, and {MAX_CELLS} cells")]
pub struct TooLarge;

pub fn check_size(rows: usize, width: usize) -> Result<(), TooLarge> {
    let fits = rows.max(width) <= MAX_ROWS && rows.saturating_mul(width) <= MAX_CELLS;
    fits.then_some(()).ok_or(TooLarge)
}

#[derive(Clone)]
pub struct Row<'a> {
    pub place: Place,
    /// The line as it was written; empty if the row was no line.
    pub text: &'a str,
    /// Without padding or quotes, and without the empty cells that end the row.
    pub cells: Vec<Cow<'a, str>>,
}

impl Row<'_> {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(|cell| &**cell).filter(|cell| !cell.trim().is_empty())
    }

    pub fn has_number(&self) -> bool {
        self.filled().any(|cell| looks_numeric(without_share(cell)))
    }

    /// Whether the row could be a symbol and its weight.
    pub fn is_entry(&self) -> bool {
        self.cells.len() > 1 && self.has_number()
    }

    pub fn ends_in_number(&self) -> bool {
        self.text.trim_end_matches([' ', '\t', '"', '%']).ends_with(char::is_numeric)
    }

    /// R and pandas indent or quote a header that has no name above the names of the rows.
    pub fn is_set_off(&self) -> bool {
        self.text.starts_with([' ', '\t', '"'])
    }

    pub fn passed_over(&self, what: &str) -> String {
        format!("{} was passed over as {what}: {}", self.place, excerpt(self.text.trim()))
    }
}

/// Each column as a row, whose place follows from its number.
pub fn transpose<'a>(rows: &[Row<'a>], place: impl Fn(usize) -> Place) -> Vec<Row<'a>> {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let cells = |at| rows.iter().map(move |row| row.cells.get(at).cloned().unwrap_or_default());
    (0..width).map(|at| Row { place: place(at), text: "", cells: cells(at).collect() }).collect()
}

/// The count in a cell such as "45 (47.4%)"; any other cell as it is.
pub fn without_share(cell: &str) -> &str {
    let halves = cell.strip_suffix("%)").and_then(|rest| rest.split_once('('));
    let halves = halves.filter(|(count, share)| looks_numeric(count) && looks_numeric(share));
    halves.map_or(cell, |(count, _)| count.trim_end())
}

/// Whether the cells are the row numbers 0, 1, 2, ... or 1, 2, 3, ..., but for a row of totals.
pub fn counts_up(rows: &[Row], column: usize) -> bool {
    let number = |row: &Row| row.cell(column).trim_end_matches(['.', ':', ')']).parse().ok();
    let has_total = rows.last().is_some_and(|last| number(last).is_none());
    let numbered = &rows[..rows.len() - usize::from(has_total)];
    let from = |start: usize| (start..).zip(numbered).all(|(at, row)| number(row) == Some(at));
    numbered.len() > 1 && (from(0) || from(1))
}
