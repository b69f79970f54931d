//! From columns to entries, with an account of all that is passed over.

use std::borrow::Cow;

use anyhow::{Context, Result, ensure};

use super::body::Body;
use super::options::TableArgs;
use super::roles::{Column, Form, symbol_column, weight_candidates};
use super::row::{Row, without_share};
use crate::study::distribution::entries::{Entries, Entry, Kind};
use crate::study::distribution::vocabulary::{names_a_column, names_a_total, weight_kind};
use crate::study::read::enumerate;

/// The entries of the best columns, and a question if another could be the weights as well.
pub fn read<'a>(
    body: &Body<'a>,
    form: Form,
    args: &TableArgs,
) -> Result<(Entries<'a>, Option<String>)> {
    let place = body.rows.first().context("there are no weights")?.place;
    let (columns, noun) = (Column::all(body, form), noun(form));
    let mut free: Vec<_> = columns.iter().collect();
    let find = |wanted: &String| {
        let named =
            columns.iter().find(|column| column.name.to_lowercase() == wanted.to_lowercase());
        let found = named.or(columns.iter().find(|column| wanted.parse() == Ok(column.at + 1)));
        found.with_context(|| format!("there is no {noun} {wanted:?}, only {}", list(&free, "and")))
    };
    let symbol = args.symbol_column.as_ref().map(find).transpose()?;
    let picked = args.weight_column.as_ref().map(find).transpose()?;
    let are_apart = symbol.zip(picked).is_none_or(|(symbol, weight)| symbol.at != weight.at);
    ensure!(are_apart, "symbols and weights need a {noun} each");

    free.retain(|column| symbol.is_none_or(|symbol| symbol.at != column.at));
    let candidates = picked.map_or_else(|| weight_candidates(body, &free, form), |only| vec![only]);
    let weight = *candidates.last().context("there are no weights")?;
    ensure!(
        picked.is_some() || !weight.is_index || body.header.is_none(),
        "{place}: there are no weights, as {noun} {} seems to number the rows; if it holds \
         weights, give --weight-column",
        weight.label()
    );
    free.retain(|column| column.at != weight.at);
    let symbol = symbol.or(symbol_column(&free, weight));
    free.retain(|column| symbol.is_none_or(|symbol| symbol.at != column.at));

    let mut entries = entries(body, form, symbol, weight);
    entries.check()?;
    if !free.is_empty() {
        let (source, others) = (&entries.source, list(&free, "and"));
        entries.notes.push(format!("read {source}, and passed over {noun} {others}"));
    }
    let is_wide = body.rows.len() < columns.len() && form != Form::Across;
    let hint = if is_wide { ", or --across if the symbols run along a row" } else { "" };
    let question = (candidates.len() > 1).then(|| {
        let candidates = list(&candidates, "or");
        format!("{place}: the weights may be in {noun} {candidates}; give --weight-column{hint}")
    });
    Ok((entries, question))
}

fn entries<'a>(
    body: &Body<'a>,
    form: Form,
    symbol: Option<&Column>,
    weight: &Column,
) -> Entries<'a> {
    let is_symbol = |cell: &Cow<str>| !cell.is_empty() || matches!(form, Form::Json | Form::Uniq);
    let has_share = |row: &Row| row.cell(weight.at).ends_with("%)");
    let entry = |row: &Row<'a>| {
        let cell = |column: &Column| row.cells.get(column.at).cloned().unwrap_or_default();
        // A total's label may stand in any column.
        let total = || row.cells.iter().find(|cell| names_a_total(cell)).cloned();
        let symbol = symbol.and_then(|symbol| Some(cell(symbol)).filter(is_symbol).or_else(total));
        let count = has_share(row).then(|| without_share(&cell(weight)).to_owned());
        Entry { place: row.place, symbol, weight: count.map_or(cell(weight), Into::into) }
    };

    let mut notes: Vec<_> = body.titles.iter().map(|row| row.passed_over("a title")).collect();
    let is_unknown = |row: &&Row| !row.text.is_empty() && !row.filled().any(names_a_column);
    notes.extend(body.header.iter().filter(is_unknown).map(|row| row.passed_over("a header")));
    if body.rows.iter().any(has_share) {
        notes.push("the percentages in brackets were passed over".into());
    }
    let (noun, label) = (noun(form), weight.label());
    let source = match symbol.map(Column::label) {
        Some(symbol) => format!("{noun} {symbol} (symbols) and {noun} {label} (weights)"),
        None => format!("{noun} {label} (weights only)"),
    };
    let kind = weight_kind(weight.name).or((form == Form::Uniq).then_some(Kind::Counts));
    let list = body.rows.iter().map(entry).collect();
    Entries { list, kind: kind.unwrap_or_default(), source, notes, ..Entries::default() }
}

fn noun(form: Form) -> &'static str {
    if form == Form::Across { "row" } else { "column" }
}

fn list(columns: &[&Column], conjunction: &str) -> String {
    enumerate(columns.iter().map(|column| column.label()), conjunction)
}
