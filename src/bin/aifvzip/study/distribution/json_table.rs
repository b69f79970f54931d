//! Tables in JSON: an object of weights or of columns, or an array of weights, pairs or records.

use std::path::Path;

use anyhow::{Result, ensure};

use super::columns::{ColumnChoice, Columns};
use super::rows::Row;
use super::weights::{Dialect, MAX_ROWS, too_many_symbols};
use super::{Entry, Table, header};
use crate::study::read::{DecimalMark, Document, Json};

/// The document as JSON, if it is meant as such. A CSV file can start with the symbol `{` too.
pub fn recognise<'a>(document: &'a Document, path: &Path) -> Result<Option<Json<'a>>> {
    let Some(inside) = document.text().trim_start().strip_prefix(['{', '[']) else {
        return Ok(None);
    };
    let is_meant = inside.trim_start().starts_with(['"', '\'', '{'])
        || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    match Json::parse(document) {
        Err(_) if !is_meant => Ok(None),
        parsed => parsed.map(Some),
    }
}

pub fn read(json: Json, choice: ColumnChoice) -> Result<Table> {
    let Some(members) = json.members() else { return read_array(json, choice) };
    // A wrapper, as in {"counts": {...}}.
    if let [(_, inner)] = members[..]
        && let Some(inner_members) = inner.members()
    {
        return Ok(read_object(inner_members));
    }
    let is_column = |key: &str| header::names_symbols(key) || header::weight_kind(key).is_some();
    let arrays = members.iter().filter_map(|(key, value)| Some((key.clone(), value.items()?)));
    let (keys, columns): (Vec<_>, Vec<_>) = arrays.filter(|(key, _)| is_column(key)).unzip();
    if columns.is_empty() {
        return Ok(read_object(members));
    }
    read_columns(Row { line: json.line(), cells: keys }, &columns, choice)
}

/// Arrays side by side, as in {"symbols": [...], "counts": [...]}, which `solve` itself writes.
fn read_columns(header: Row, columns: &[Vec<Json>], choice: ColumnChoice) -> Result<Table> {
    let len = columns[0].len();
    ensure!(len <= MAX_ROWS, too_many_symbols(len));
    ensure!(
        columns.iter().all(|column| column.len() == len),
        "line {}: the arrays {:?} differ in length",
        header.line,
        header.cells
    );
    let row = |index: usize| Row {
        line: columns[columns.len() - 1][index].line(),
        cells: columns.iter().map(|column| column[index].text()).collect(),
    };
    let columns =
        Columns { header: Some(header), rows: (0..len).map(row).collect(), separator: None };
    columns.into_table(choice, Dialect::Plain)
}

fn read_object(members: Vec<(String, Json)>) -> Table {
    let has_only_numbers = members.iter().all(|(_, weight)| weight.is_number());
    let entry = |(symbol, weight): (_, Json)| Entry {
        place: format!("line {}", weight.line()),
        symbol: Some(symbol),
        weight: weight.text(),
    };
    let mut table = Table::new(members.into_iter().map(entry).collect(), Dialect::Plain);
    table.reading.stated_mark = has_only_numbers.then_some(DecimalMark::Point);
    table
}

fn read_array(json: Json, choice: ColumnChoice) -> Result<Table> {
    let items = json.items().unwrap_or_default();
    ensure!(items.len() <= MAX_ROWS, too_many_symbols(items.len()));
    let keys: Option<Vec<_>> = items
        .first()
        .and_then(|first| first.members())
        .map(|members| members.into_iter().map(|(key, _)| key).collect());
    let row = |item: &Json| {
        let cells = match &keys {
            Some(keys) => {
                let cell = |key: &String| Ok(item.member(key)?.map_or(String::new(), Json::text));
                keys.iter().map(cell).collect::<Result<_>>()?
            }
            None => item.items().unwrap_or(vec![*item]).into_iter().map(Json::text).collect(),
        };
        Ok(Row { line: item.line(), cells })
    };
    let rows = items.iter().map(row).collect::<Result<_>>()?;
    let header = keys.map(|cells| Row { line: json.line(), cells });
    Columns { header, rows, separator: None }.into_table(choice, Dialect::Plain)
}
