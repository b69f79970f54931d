//! Rows of cells, which is what every form of table becomes.

use std::borrow::Cow;

use anyhow::{Result, ensure};
use itertools::Itertools;

use super::options::Separator;
use crate::study::distribution::entries::Place;
use crate::study::read::{DecimalMark, excerpt, looks_numeric};

/// Rows of weight zero do not count towards the limit on symbols, but they take memory.
pub const MAX_ROWS: usize = 1 << 18;
const MAX_CELLS: usize = 1 << 21;

/// A header is looked for among this many rows.
pub const MAX_TITLES: usize = 8;

pub fn check_size(rows: usize, width: usize) -> Result<()> {
    ensure!(
        rows.max(width) <= MAX_ROWS && rows.saturating_mul(width) <= MAX_CELLS,
        "the table is too large: the limits are {MAX_ROWS} rows or columns, and {MAX_CELLS} cells"
    );
    Ok(())
}

#[derive(Clone, Default)]
pub struct Grid<'a> {
    /// None for JSON and for items on a line, whose cells are beyond doubt.
    pub separator: Option<Separator>,
    pub titles: Vec<Row<'a>>,
    pub header: Option<Row<'a>>,
    pub rows: Vec<Row<'a>>,
    /// Whether these rows are the columns of the file.
    pub is_across: bool,
    /// Whether the weights may be the first of two columns of numbers.
    pub is_unordered: bool,
    /// The decimal mark, if the form fixes it.
    pub decimal: Option<DecimalMark>,
    /// Why no reading of this grid can be taken.
    pub fault: Option<String>,
    /// Whether quotes are characters like any other.
    pub is_raw: bool,
    /// Whether a JSON record lacks a key, so that an empty cell need not be the symbol "".
    pub lacks_values: bool,
    /// Whether cells such as "45 (47.4%)" have lost their percentages.
    pub had_shares: bool,
    /// What a report calls a form that has no columns to name.
    pub source: Option<&'static str>,
    pub notes: Vec<String>,
}

impl Grid<'_> {
    pub fn is_spaced(&self) -> bool {
        self.separator.is_some_and(Separator::is_spaces)
    }

    /// Whether several words may have been made one symbol.
    pub fn joins_words(&self) -> bool {
        matches!(self.separator, Some(Separator::Space | Separator::Once))
    }

    /// What the file calls a column.
    pub fn noun(&self) -> &'static str {
        if self.is_across { "row" } else { "column" }
    }

    /// Whether the only lines between any of the rows come after the row `at`.
    pub fn is_apart(&self, at: usize) -> bool {
        let has_gap = |pair| matches!(pair, (Place::Line(a), Place::Line(b)) if b > a + 1);
        self.rows.iter().map(|row| row.place).tuple_windows().positions(has_gap).eq([at])
    }

    pub fn column(&self, at: usize) -> impl Iterator<Item = &str> + Clone {
        self.rows.iter().map(move |row| row.cell(at))
    }
}

#[derive(Clone)]
pub struct Row<'a> {
    pub place: Place,
    /// The line as it was written; empty if the row was no line.
    pub text: &'a str,
    /// Without padding or quotes, and without the empty cells that end the row.
    pub cells: Vec<Cow<'a, str>>,
}

impl<'a> Row<'a> {
    pub fn new(place: Place, cells: impl IntoIterator<Item: Into<Cow<'a, str>>>) -> Self {
        Self { place, text: "", cells: cells.into_iter().map(Into::into).collect() }
    }

    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", |cell| cell)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> + Clone {
        self.cells.iter().map(|cell| &**cell).filter(|cell| !cell.trim().is_empty())
    }

    pub fn has_number(&self) -> bool {
        self.filled().any(looks_numeric)
    }

    /// Whether the row could be a symbol and its weight.
    pub fn is_entry(&self) -> bool {
        self.cells.len() > 1 && self.has_number()
    }

    /// R and pandas indent or quote a header that has no name above the names of the rows.
    pub fn is_set_off(&self) -> bool {
        self.text.starts_with([' ', '\t', '"'])
    }

    /// Whether the line is like "45,10 Downing St", whose comma is unlikely to be part of a number.
    pub fn opens_a_phrase(&self) -> bool {
        let (first, rest) = self.text.trim().split_once(' ').unwrap_or_default();
        first.contains(',')
            && !rest.starts_with(' ')
            && rest.contains(' ')
            && rest.contains(char::is_alphabetic)
    }

    pub fn passed_over(&self, what: &str) -> String {
        let text = if self.text.is_empty() { &self.filled().join(" ") } else { self.text.trim() };
        format!("{} was passed over as {what}: {}", self.place, excerpt(text))
    }
}

/// Each column that holds something as a row, whose place follows from its number.
pub fn transpose<'a>(rows: &[Row<'a>], place: impl Fn(usize) -> Place) -> Vec<Row<'a>> {
    let width = rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let cells = |at| rows.iter().map(move |row| row.cells.get(at).cloned().unwrap_or_default());
    let columns = (0..width).map(|at| Row::new(place(at), cells(at)));
    // Within a lone row, an empty cell is a missing weight.
    let is_empty = |column: &Row| column.filled().next().is_none();
    columns.skip_while(is_empty).filter(|column| rows.len() == 1 || !is_empty(column)).collect()
}
