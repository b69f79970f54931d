//! Symbols and weights as they were written: what every reader returns.

use std::borrow::Cow;
use std::collections::HashMap;
use std::fmt;

use anyhow::{Result, bail, ensure};

use crate::study::read::{DecimalMark, excerpt, fits_mark, looks_numeric};

/// Where in the input something stands, counted from 1.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Place {
    Line(usize),
    /// In a table that runs across.
    Cell {
        line: usize,
        column: usize,
    },
    Item(usize),
    /// An item of a JSON array.
    Record(usize),
}

impl fmt::Display for Place {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Line(line) => write!(f, "line {line}"),
            Self::Cell { line, column } => write!(f, "line {line}, column {column}"),
            Self::Item(number) => write!(f, "item {number}"),
            Self::Record(number) => write!(f, "record {number}"),
        }
    }
}

pub struct Entry<'a> {
    pub place: Place,
    pub symbol: Option<Cow<'a, str>>,
    pub weight: Cow<'a, str>,
}

/// What a flag or a header says the weights are, in rising order of exactness.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Probabilities,
    #[default]
    Unknown,
    Counts,
}

/// The entries, and all that bears on the meaning of their weights.
#[derive(Default)]
pub struct Entries<'a> {
    pub list: Vec<Entry<'a>>,
    pub kind: Kind,
    pub stated_mark: Option<DecimalMark>,
    /// Spreadsheets part cells with semicolons where the decimal mark is a comma.
    pub is_parted_by_semicolons: bool,
    /// False for the forms that have no row of totals: lists, JSON and `uniq -c` output.
    pub may_have_total: bool,
    /// Completes "read from".
    pub source: String,
    pub notes: Vec<String>,
}

impl Entries<'_> {
    pub fn is_named(&self) -> bool {
        self.list.iter().any(|entry| entry.symbol.is_some())
    }

    /// Checks that every weight is written as a number, and has a symbol of its own if any has.
    pub fn check(&self) -> Result<()> {
        ensure!(!self.list.is_empty(), "there are no weights");
        let (is_named, mut places) = (self.is_named(), HashMap::new());
        for Entry { place, symbol, weight } in &self.list {
            ensure!(!weight.trim().is_empty(), "{place}: the weight is missing");
            ensure!(
                looks_numeric(weight),
                "{place}: the weight {} is not a number",
                excerpt(weight)
            );
            ensure!(
                self.stated_mark.is_none_or(|mark| fits_mark(weight, mark)),
                "{place}: the weight {} does not use the table's decimal mark",
                excerpt(weight)
            );
            ensure!(symbol.is_some() || !is_named, "{place}: this weight has no symbol");
            if let Some(symbol) = symbol
                && let Some(first) = places.insert(symbol, place)
            {
                bail!("{place}: the symbol {} is repeated from {first}", excerpt(symbol));
            }
        }
        Ok(())
    }
}
