//! The readings of a grid: its entries, with an account of all that is passed over.

use std::borrow::Cow;

use anyhow::{Result, anyhow};
use itertools::Itertools;

use super::columns::{self, Column, Layout};
use super::doubts::{self, Doubt};
use super::faults;
use super::grid::{Grid, Row};
use super::options::{Separator, Setting, TableArgs};
use crate::study::distribution::entries::{Entries, Entry, Place};
use crate::study::distribution::vocabulary::{hides_number, names_a_column, names_a_total};
use crate::study::read::{enumerate, excerpt};

pub struct Reading<'a> {
    pub entries: Entries<'a>,
    /// Whether every row and every number is explained.
    pub check: Result<()>,
    /// Why it needs an option even if it is sound and has no rival.
    pub question: Option<String>,
    pub doubt: Doubt,
    /// Whether it is only offered beside the others, and never preferred to one.
    pub is_fallback: bool,
    /// As in `column "count"`, if a header names the weights.
    pub weights_name: Option<String>,
    pub separator: Option<Separator>,
    /// The options that state it in full.
    pub settings: Vec<Setting>,
}

impl Reading<'_> {
    /// Least for the best. A fallback comes after every other reading that has a chance.
    pub fn order(&self) -> Doubt {
        self.doubt + if self.is_fallback { doubts::LAST_RESORT } else { 0 }
    }
}

/// A reading for each column that may be the weights.
pub fn all<'a>(grid: &Grid<'a>, args: &TableArgs) -> Vec<Reading<'a>> {
    let (columns, mut readings) = (columns::all(grid), Vec::new());
    let mut wanted = args.symbol_column.iter().chain(&args.weight_column);
    let missing = wanted.find(|wanted| columns::find(&columns, wanted).is_none());
    for layout in columns::layouts(grid, &columns, args) {
        let mut reading = read(&layout, args);
        if let Some(wanted) = missing.filter(|_| reading.check.is_ok() && has_no_choice(&layout)) {
            reading
                .entries
                .notes
                .push(format!("nothing is named {wanted:?}, so that option was passed over"));
            reading.doubt += doubts::LAST_RESORT;
        } else if let Some(wanted) = missing {
            let found = enumerate(columns.iter().map(Column::label), "and");
            reading.check = Err(anyhow!("there is no {} {wanted:?}, only {found}", grid.noun()));
            reading.doubt += doubts::HOPELESS;
        }
        if let Place::Line(line) = grid.rows[0].place
            && args.skip_lines.is_none()
            && reading.check.is_ok()
            && let Some(doubt) = doubts::heading(&layout)
        {
            let mut whole = read(&layout, args);
            whole.settings.insert(0, Setting::SkipLines(line - 1));
            readings.push(whole);
            reading.settings.insert(0, Setting::SkipLines(line));
            reading.entries.list.remove(0);
            reading.doubt += doubt;
        }
        readings.push(reading);
    }
    readings
}

/// Whether a table can do without the name that an option gives: keys and their values, or a row
/// of words above a row of weights, leave nothing to choose.
fn has_no_choice(layout: &Layout) -> bool {
    let Layout { grid, symbols, weights, others, .. } = layout;
    let is_plain = symbols.is_some_and(|it| !it.is_numeric)
        && (grid.header.is_none() || weights.kind.is_some());
    others.is_empty() && (grid.source.is_some() || (grid.is_across && is_plain))
}

fn read<'a>(layout: &Layout<'_, 'a>, args: &TableArgs) -> Reading<'a> {
    let &Layout { grid, symbols, weights, ref others, .. } = layout;
    // In JSON, lists and the output of `uniq`, "" and "total" are symbols like any other.
    let is_table = grid.separator.is_some_and(|separator| separator != Separator::Counted);
    let entry = |row: &Row<'a>| {
        let cell = |column: &Column| row.cells.get(column.at).cloned();
        let is_symbol = |cell: &Cow<str>| !cell.is_empty() || (!is_table && !grid.lacks_values);
        // A total's label may stand in any column.
        let total = || row.cells.iter().find(|cell| names_a_total(cell)).cloned();
        let symbol = symbols.and_then(|column| cell(column).filter(is_symbol).or_else(total));
        Entry { place: row.place, symbol, weight: cell(weights).unwrap_or_default() }
    };
    let label = |column: &Column| format!("{} {}", grid.noun(), column.label());
    let source = match symbols {
        Some(symbols) => format!("{} (symbols) and {} (weights)", label(symbols), label(weights)),
        None => format!("{} (weights only)", label(weights)),
    };

    let mut notes = grid.titles.iter().map(|row| row.passed_over("a title")).collect_vec();
    let unknown = grid.header.iter().filter(|row| is_table && !row.filled().any(names_a_column));
    notes.extend(unknown.map(|row| row.passed_over("a header")).chain(grid.notes.iter().cloned()));
    notes.extend(grid.had_shares.then(|| "the percentages in brackets were passed over".into()));
    if !others.is_empty() {
        let others = enumerate(others.iter().map(|column| column.label()), "and");
        notes.push(format!("read {source}, and passed over {} {others}", grid.noun()));
    }
    if let Some(symbol) = layout.symbols().find(|symbol| grid.is_spaced() && hides_number(symbol)) {
        notes.push(format!("the number in {} was read as part of the symbol", excerpt(symbol)));
    }

    if is_table && grid.rows.len() > 2 && grid.is_apart(grid.rows.len() - 2) {
        let last = &grid.rows[grid.rows.len() - 1];
        notes.push(format!("{} stands apart, but was read as an entry", last.place));
    }

    let entries = Entries {
        list: grid.rows.iter().map(entry).collect(),
        kind: weights.kind.unwrap_or_default(),
        stated_mark: args.decimal.or(grid.decimal),
        is_parted_by_semicolons: grid.separator == Some(Separator::Semicolon),
        may_have_total: is_table,
        source: grid.source.filter(|_| !args.picks_a_column()).map_or(source, Into::into),
        notes,
    };
    let check = faults::check(layout, args).and_then(|()| entries.check());
    let settings = [
        grid.separator.map(Setting::Separator),
        grid.is_across.then_some(Setting::Across),
        Some(Setting::WeightColumn(weights.number())),
    ];
    Reading {
        doubt: doubts::total(layout, args, check.is_err()),
        is_fallback: doubts::is_fallback(layout, args),
        entries,
        check,
        question: faults::question(grid, args),
        weights_name: (!weights.name.is_empty()).then(|| label(weights)),
        separator: grid.separator,
        settings: settings.into_iter().flatten().collect(),
    }
}
