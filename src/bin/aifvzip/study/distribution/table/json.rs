//! Tables in JSON, or in Python's like notation. The values in the outermost array or object are
//! the rows, or else the columns.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, bail, ensure};

use super::across;
use super::body::Body;
use super::columns;
use super::options::TableArgs;
use super::roles::Form;
use super::row::{MAX_ROWS, Row, check_size, transpose};
use crate::study::distribution::entries::{Entries, Place};
use crate::study::distribution::vocabulary::{names_a_column, surely_names_weights, weight_kind};
use crate::study::read::{
    DecimalMark, Document, Json, enumerate, excerpt, starts_like_json, strict_json_within,
};

/// The entries, if the document is meant as JSON. A CSV file can start with the symbol `{` too.
pub fn read(
    document: &Document,
    path: &Path,
    args: &TableArgs,
) -> Result<Option<Entries<'static>>> {
    let inside = starts_like_json(document.text()).filter(|_| args.separator.is_none());
    let Some(inside) = inside else { return Ok(None) };
    let is_meant = inside.trim_start().starts_with(['"', '\'', '{'])
        || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    match Json::parse(&strict_json_within(document, MAX_ROWS)?) {
        Err(_) if !is_meant => Ok(None),
        parsed => read_value(parsed?, args).map(Some),
    }
}

fn read_value(json: Json, args: &TableArgs) -> Result<Entries<'static>> {
    // Beside its columns an object may hold anything, as what `solve` itself writes does.
    let is_column = |(key, value): &(Option<String>, Json)| {
        value.is_nested()
            && key
                .as_deref()
                .is_some_and(|key| names_a_column(key) || key == "data" || key == "index")
    };
    let children = json.children();
    let is_mixed = children.iter().any(is_column)
        && children
            .iter()
            .any(|(key, value)| !value.is_nested() || key.as_deref() == Some("columns"));
    let (kept, others): (Vec<_>, Vec<_>) =
        children.into_iter().partition(|child| !is_mixed || is_column(child));
    let mut entries = match kept[..] {
        [(Some(_), only)] if only.children().iter().any(|(_, value)| value.is_nested()) => {
            read_value(only, args)?
        }
        _ => read_rows(kept, args)?,
    };
    if !others.is_empty() {
        let keys = others.iter().map(|(key, _)| excerpt(key.as_deref().unwrap_or("")));
        entries.notes.push(format!("passed over the keys {}", enumerate(keys, "and")));
    }
    Ok(entries)
}

fn read_rows(values: Vec<(Option<String>, Json)>, args: &TableArgs) -> Result<Entries<'static>> {
    let is_keyed = values.iter().any(|(key, _)| key.is_some());
    let is_nested = values.iter().all(|(_, value)| value.is_nested());
    let has_only_numbers = values.iter().all(|(_, value)| value.is_number());
    // The keys of the inner objects, after the corner above the outer keys.
    let mut keys = Row { place: Place::Line(1), text: "", cells: vec!["".into(); is_keyed.into()] };
    let (mut rows, mut column_of, mut filled) = (Vec::new(), HashMap::new(), 0);
    for ((name, value), number) in values.into_iter().zip(1..) {
        let place = if is_keyed { Place::Line(value.line()) } else { Place::Record(number) };
        let mut cells = Vec::from_iter(name.map(Some));
        for (key, cell) in if is_nested { value.children() } else { vec![(None, value)] } {
            let column = key.as_ref().map_or(cells.len(), |key| {
                *column_of
                    .entry(if is_keyed { key.clone() } else { key.trim().to_lowercase() })
                    .or_insert_with(|| {
                        keys.cells.push(key.clone().into());
                        keys.cells.len() - 1
                    })
            });
            cells.resize(cells.len().max(column + 1), None);
            let text = (!cell.is_null() || key.is_none()).then(|| cell.text());
            ensure!(
                std::mem::replace(&mut cells[column], text).is_none(),
                "{place}: {} is given twice",
                excerpt(keys.cell(column))
            );
        }
        check_size(number, cells.len().max(keys.cells.len()))?;
        filled += cells.iter().flatten().count();
        rows.push(Row {
            place,
            text: "",
            cells: cells.into_iter().map(|cell| cell.unwrap_or_default().into()).collect(),
        });
    }

    let is_full = rows.iter().all(|row| row.cells.len() * rows.len() == filled);
    let are_records = rows.len() > 1
        && keys.filled().any(|key| weight_kind(key).is_some())
        && !(rows.iter().any(|row| surely_names_weights(row.cell(0)))
            && keys.cells.len() > rows.len());
    let mut has_header = !column_of.is_empty();
    rows.splice(..0, has_header.then_some(keys));
    if is_keyed && is_nested && !are_records {
        ensure!(is_full || has_header, "{}: the arrays differ in length", rows[0].place);
        (rows, has_header) = (transpose(&rows, Place::Record), true);
    }
    let turned = (is_nested && is_full && (rows.len() == 2 || args.across))
        .then(|| across::turn(&rows, args))
        .flatten();
    let form = match turned {
        Some(_) => Form::Across,
        None if is_full => Form::Json,
        None => Form::SymbolsFirst,
    };
    let is_header = |row: &Row| !row.has_number() && row.filled().any(surely_names_weights);
    has_header |= is_nested && rows.first().is_some_and(is_header);
    let header = (has_header && !rows.is_empty()).then(|| rows.remove(0));
    let body = turned.unwrap_or(Body { header, rows, ..Body::default() });
    // In {"1": "a"} the key is no weight.
    let args = &TableArgs {
        symbol_column: if is_keyed && !is_nested {
            Some("1".into())
        } else {
            args.symbol_column.clone()
        },
        ..args.clone()
    };
    let (mut entries, question) = columns::read(&body, form, args)?;
    if let Some(question) = question {
        bail!(question);
    }
    entries.stated_mark = has_only_numbers.then_some(DecimalMark::Point);
    if is_keyed && !is_nested {
        entries.source = "the keys and values".into();
    }
    Ok(entries)
}
