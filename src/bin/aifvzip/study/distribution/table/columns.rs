//! Which column holds the weights and which the symbols, with an account of all the others.

use std::borrow::Cow;
use std::collections::HashSet;

use anyhow::{Context, Result, ensure};

use super::body::Body;
use super::options::TableArgs;
use super::row::{Row, counts_up, without_share};
use crate::study::distribution::entries::{Entries, Entry, Kind};
use crate::study::distribution::vocabulary::{
    names_a_column, names_a_total, names_row_numbers, names_symbols, weight_kind,
};
use crate::study::read::{enumerate, estimate, excerpt, looks_numeric};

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
    EitherOrder,
}

struct Column<'b> {
    at: usize,
    name: &'b str,
    /// Whether half the cells or more are numbers. The others are then faults.
    is_numeric: bool,
    is_whole: bool,
    is_distinct: bool,
    /// Whether it numbers the rows, or has the place and the lack of a name of one that does.
    is_index: bool,
}

impl<'b> Column<'b> {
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

    fn label(&self) -> String {
        if self.name.is_empty() { (self.at + 1).to_string() } else { excerpt(self.name) }
    }
}

/// The entries of the best columns, and a question if another could be the weights as well.
pub fn read<'a>(
    body: &Body<'a>,
    form: Form,
    args: &TableArgs,
) -> Result<(Entries<'a>, Option<String>)> {
    let place = body.rows.first().context("there are no weights")?.place;
    let noun = if form == Form::Across { "row" } else { "column" };
    let list = |columns: &[&Column], word| enumerate(columns.iter().map(|c| c.label()), word);
    let width = body.rows.iter().map(|row| row.cells.len()).max().unwrap_or(0);
    let is_used =
        |&at: &usize| form == Form::Uniq || body.rows.iter().any(|row| !row.cell(at).is_empty());
    let used: Vec<_> = (0..width)
        .filter(is_used)
        .enumerate()
        .map(|(i, at)| Column::of(body, at, i == 0))
        .collect();
    let mut free: Vec<_> = used.iter().collect();

    let find = |wanted: &String| {
        let named = used.iter().find(|column| column.name.to_lowercase() == wanted.to_lowercase());
        let found = named.or(used.iter().find(|column| wanted.parse() == Ok(column.at + 1)));
        found.with_context(|| format!("there is no {noun} {wanted:?}, only {}", list(&free, "and")))
    };
    let symbol = args.symbol_column.as_ref().map(find).transpose()?;
    let picked = args.weight_column.as_ref().map(find).transpose()?;
    ensure!(
        symbol.zip(picked).is_none_or(|(s, w)| s.at != w.at),
        "symbols and weights need a {noun} each"
    );
    free.retain(|column| symbol.is_none_or(|symbol| symbol.at != column.at));
    let candidates = picked.map_or_else(|| weight_candidates(body, &free, form), |only| vec![only]);
    let weight = *candidates.last().context("there are no weights")?;
    free.retain(|column| column.at != weight.at);
    let merit = |c: &&Column| {
        (
            names_symbols(c.name),
            c.is_distinct,
            !c.is_numeric && !c.is_index,
            !c.is_index && c.at < weight.at && weight_kind(c.name).is_none(),
        )
    };
    let symbol = symbol.or(free.iter().copied().rev().max_by_key(merit));
    free.retain(|column| symbol.is_none_or(|symbol| symbol.at != column.at));

    let entry = |row: &Row<'a>| {
        let cell = |column: &Column| row.cells.get(column.at).cloned().unwrap_or_default();
        let is_symbol =
            |cell: &Cow<str>| !cell.is_empty() || matches!(form, Form::Json | Form::Uniq);
        // A total's label may stand in any column.
        let total = || row.cells.iter().find(|cell| names_a_total(cell)).cloned();
        let symbol = symbol.and_then(|symbol| Some(cell(symbol)).filter(is_symbol).or_else(total));
        let count =
            row.cell(weight.at).ends_with(')').then(|| without_share(&cell(weight)).to_owned());
        Entry { place: row.place, symbol, weight: count.map_or(cell(weight), Into::into) }
    };
    let source = match symbol.map(Column::label) {
        Some(symbol) => {
            format!("{noun} {symbol} (symbols) and {noun} {} (weights)", weight.label())
        }
        None => format!("{noun} {} (weights only)", weight.label()),
    };
    let mut notes: Vec<_> = body.titles.iter().map(|row| row.passed_over("a title")).collect();
    let unknown =
        body.header.iter().filter(|row| !row.text.is_empty() && !row.filled().any(names_a_column));
    notes.extend(unknown.map(|row| row.passed_over("a header")));
    if !free.is_empty() {
        notes.push(format!("read {source}, and passed over {noun} {}", list(&free, "and")));
    }
    if body.rows.iter().any(|row| row.cell(weight.at).ends_with("%)")) {
        notes.push("the percentages in brackets were passed over".into());
    }

    // A header that is wider than the rows names a column of weights that are all missing.
    let names = body.header.as_ref().map_or(0, |header| header.filled().count());
    let is_label = (weight.is_index && names > 0)
        || (symbol.is_none() && names > 1 && names_symbols(weight.name));
    ensure!(
        picked.is_some() || !is_label,
        "{place}: there are no weights, as {noun} {} seems to hold labels; if it holds weights, \
         give --weight-column",
        weight.label()
    );
    let is_wide = body.rows.len() < width && form != Form::Across;
    let hint = if is_wide { ", or --across if the symbols run along a row" } else { "" };
    let question = (candidates.len() > 1 && weight.is_numeric).then(|| {
        let candidates = list(&candidates, "or");
        format!("{place}: the weights may be in {noun} {candidates}; give --weight-column{hint}")
    });
    let kind = weight_kind(weight.name)
        .or((form == Form::Uniq).then_some(Kind::Counts))
        .unwrap_or_default();
    let list = body.rows.iter().map(entry).collect();
    let entries = Entries { list, kind, source, notes, ..Entries::default() };
    entries.check()?;
    Ok((entries, question))
}

/// The columns that have the best claim to be the weights. Each test narrows them, unless none
/// would pass it.
fn weight_candidates<'c>(body: &Body, free: &[&'c Column<'c>], form: Form) -> Vec<&'c Column<'c>> {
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
