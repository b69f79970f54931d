//! What each column of a table is like, and which would serve as the weights and as the symbols.

use std::collections::HashSet;

use super::body::Body;
use super::row::{counts_up, without_share};
use crate::study::distribution::vocabulary::{names_row_numbers, names_symbols, weight_kind};
use crate::study::read::{estimate, excerpt, looks_numeric};

/// How far in all, as a part of the whole, rounding may move shares from their counts.
const SHARE_ROUNDING: f64 = 0.05;

/// What the form of a table says about its columns.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Form {
    /// Of two columns of numbers, the first is the symbols.
    SymbolsFirst,
    /// The same for a table that was turned, whose columns were rows.
    Across,
    /// The same, and "" is a symbol like any other.
    Json,
    /// The counts come first, and "" is a symbol.
    Uniq,
    /// Spaces part the columns, so the counts may come first.
    EitherOrder,
}

pub struct Column<'b> {
    pub at: usize,
    pub name: &'b str,
    /// Whether half the cells or more are numbers. The others are then faults.
    pub is_numeric: bool,
    is_whole: bool,
    is_distinct: bool,
    /// Whether it numbers the rows, or has the place and the lack of a name of one that does.
    pub is_index: bool,
}

impl<'b> Column<'b> {
    /// The columns that hold something, or whose names say that they should hold weights.
    pub fn all(body: &'b Body, form: Form) -> Vec<Self> {
        let rows = || body.header.iter().chain(&body.rows);
        let width = rows().map(|row| row.cells.len()).max().unwrap_or(0);
        let is_used = |&at: &usize| {
            form == Form::Uniq
                || body.rows.iter().any(|row| !row.cell(at).is_empty())
                || body.header.as_ref().is_some_and(|header| weight_kind(header.cell(at)).is_some())
        };
        let used = (0..width).filter(is_used).enumerate();
        used.map(|(before, at)| Self::of(body, at, before == 0)).collect()
    }

    fn of(body: &'b Body, at: usize, is_first: bool) -> Self {
        let cells = || body.rows.iter().map(|row| without_share(row.cell(at)));
        let name = body.header.as_ref().map_or("", |header| header.cell(at).trim());
        let is_numeric = cells().filter(|cell| looks_numeric(cell)).count() * 2 >= body.rows.len();
        let is_unnamed = name.is_empty() || names_row_numbers(name);
        let mut seen = HashSet::new();
        Self {
            at,
            name,
            is_numeric,
            is_whole: cells().all(|cell| !cell.contains('%') && estimate(cell).fract() == 0.0),
            is_distinct: cells().all(|cell| seen.insert(cell)),
            is_index: is_first
                && is_unnamed
                && (counts_up(&body.rows, at) || (is_numeric && body.header.is_some())),
        }
    }

    pub fn label(&self) -> String {
        if self.name.is_empty() { (self.at + 1).to_string() } else { excerpt(self.name) }
    }
}

/// The best column for the symbols, and the leftmost of equals.
pub fn symbol_column<'c>(free: &[&'c Column<'c>], weight: &Column) -> Option<&'c Column<'c>> {
    free.iter().copied().rev().max_by_key(|column| {
        let is_text = !column.is_numeric && !column.is_index;
        let leads = !column.is_index && column.at < weight.at && weight_kind(column.name).is_none();
        (names_symbols(column.name), column.is_distinct, is_text, leads)
    })
}

/// The columns that have the best claim to be the weights. Each test narrows them, unless none
/// would pass it.
pub fn weight_candidates<'c>(
    body: &Body,
    free: &[&'c Column<'c>],
    form: Form,
) -> Vec<&'c Column<'c>> {
    let narrow = |columns: Vec<&'c Column<'c>>, test: &dyn Fn(&Column) -> bool| {
        let passed: Vec<_> = columns.iter().copied().filter(|column| test(column)).collect();
        if passed.is_empty() { columns } else { passed }
    };
    let has_only_numbers = free.iter().all(|column| column.is_numeric);
    // Among the columns a, e, n and t, the n is a letter. Beside one x, it is a count.
    let is_letter = |c: &Column| c.name.len() == 1;
    let letters = free
        .iter()
        .filter(|c| c.is_numeric && is_letter(c) && weight_kind(c.name).is_none())
        .count();
    let trusts_letters =
        letters <= usize::from(has_only_numbers || free.iter().any(|c| names_symbols(c.name)));
    let kind = |c: &Column| weight_kind(c.name).filter(|_| trusts_letters || !is_letter(c));

    // The names above a lone row of numbers may be symbols, of which "count" is one.
    let is_lone_row = body.rows.len() == 1 && free.iter().filter(|c| c.is_numeric).count() > 2;
    if is_lone_row && !free.iter().any(|c| names_symbols(c.name) && !c.is_numeric) {
        return narrow(free.to_vec(), &|c| c.is_numeric);
    }

    let mut columns = narrow(free.to_vec(), &|c| kind(c).is_some());
    columns = narrow(columns, &|c| c.is_numeric);
    columns = narrow(columns, &|c| !names_symbols(c.name));
    // Counts are exact, whereas the shares printed beside them are rounded.
    let best = columns.iter().map(|c| kind(c)).max().flatten();
    columns = narrow(columns, &|c| kind(c) == best);
    columns = narrow(columns, &|c| form == Form::Uniq && c.at == 0);
    // Two rows of nothing but numbers are too few to show that a column counts them.
    columns = narrow(columns, &|c| {
        !c.is_index || (has_only_numbers && body.rows.len() < 3 && body.header.is_none())
    });

    let parts = |column: &Column| {
        let values: Vec<_> = body.rows.iter().map(|row| estimate(row.cell(column.at))).collect();
        let total: f64 = values.iter().sum();
        values.into_iter().map(move |value| value / total)
    };
    let restates = |a: &Column, b: &Column| {
        parts(a).zip(parts(b)).map(|(a, b)| (a - b).abs()).sum::<f64>() < SHARE_ROUNDING
    };
    let is_integer = |cell: &str| cell.parse::<i64>().is_ok();
    let is_pair =
        has_only_numbers && (free.len() == 2 || (body.header.is_some() && best.is_none()));
    match (&columns[..], &narrow(columns.clone(), &|c| c.is_whole)[..]) {
        (&[left, right], _) if is_pair => {
            match form == Form::EitherOrder && body.header.is_none() {
                true if !left.is_distinct && right.is_distinct => vec![left],
                true if right.is_distinct
                    && body.rows.iter().all(|row| is_integer(row.cell(right.at))) =>
                {
                    columns
                }
                _ => vec![right],
            }
        }
        (_, &[counts]) if body.rows.len() > 1 && columns.iter().all(|c| restates(c, counts)) => {
            vec![counts]
        }
        _ => columns,
    }
}
