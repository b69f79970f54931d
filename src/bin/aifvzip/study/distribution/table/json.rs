//! Tables in JSON, or in Python's like notation. The values in the outermost array or object are
//! the rows, or else the columns.

use std::collections::HashMap;
use std::path::Path;

use anyhow::{Result, ensure};
use itertools::Itertools;

use super::grid::{Grid, MAX_ROWS, Row, check_size, transpose};
use super::header;
use crate::study::distribution::entries::Place;
use crate::study::distribution::vocabulary::{names_a_column, surely_names_weights, weight_kind};
use crate::study::read::{
    DecimalMark, Document, Json, enumerate, excerpt, lines, starts_like_json, strict_json_within,
};

type Child<'j> = (Option<String>, Json<'j>);

/// The grid, if the document is meant as JSON. A CSV file can start with the symbol `{` too.
pub fn grid(document: &Document, path: &Path) -> Result<Option<Grid<'static>>> {
    let Some(inside) = starts_like_json(document.text()) else { return Ok(None) };
    let is_meant = inside.trim_start().starts_with(['"', '\'', '{'])
        || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("json"));
    let array = lines_as_array(document.text());
    match Json::parse(&strict_json_within(array.as_ref().unwrap_or(document), MAX_ROWS)?) {
        Err(_) if !is_meant => Ok(None),
        parsed => unwrap(parsed?.children()).map(Some),
    }
}

/// JSON Lines, which has a record on each line.
fn lines_as_array(text: &str) -> Option<Document> {
    let mut records = lines(text).map(str::trim).filter(|line| !line.is_empty());
    let is_record = |line: &str| line.starts_with('{') && line.ends_with('}');
    let are_records = records.clone().nth(1).is_some() && records.all(is_record);
    let with_comma =
        |line: &str| line.trim().to_owned() + if line.contains('}') { "," } else { "" };
    are_records.then(|| Document::new(format!("[{}]", lines(text).map(with_comma).join("\n"))))
}

/// What pandas writes as "split": the names of the columns, those of the rows, and the rows.
fn split_frame(names: Vec<Json>, index: &[Json], records: Vec<Json>) -> Result<Grid<'static>> {
    let row = |place, label: Option<&Json>, cells: Vec<Json>| {
        let label = label.map_or(String::new(), |label| label.text());
        Row::new(place, [label].into_iter().chain(cells.into_iter().map(Json::text)))
    };
    let width = names.len();
    check_size(records.len(), width)?;
    let mut grid = Grid { header: Some(row(Place::Line(1), None, names)), ..Grid::default() };
    for (at, record) in records.into_iter().enumerate() {
        let (place, cells) = (Place::Record(at + 1), record.items().unwrap_or(vec![record]));
        ensure!(cells.len() == width, "{place}: expected a value for each of the \"columns\"");
        grid.rows.push(row(place, index.get(at), cells));
    }
    Ok(grid)
}

/// Beside its columns an object may hold anything, as what `solve` itself writes does.
fn unwrap(children: Vec<Child>) -> Result<Grid<'static>> {
    let is_column = |(key, value): &Child| {
        value.is_nested()
            && key.as_deref().is_some_and(|key| {
                names_a_column(key) || ["columns", "index", "data"].contains(&key)
            })
    };
    let is_mixed = children.iter().any(is_column)
        && children
            .iter()
            .any(|(key, value)| !value.is_nested() || key.as_deref() == Some("schema"));
    let (kept, others): (Vec<_>, Vec<_>) =
        children.into_iter().partition(|child| !is_mixed || is_column(child));
    let array = |name| kept.iter().find(|(key, _)| key.as_deref() == Some(name))?.1.items();
    let mut grid = match (array("columns").zip(array("data")), &kept[..]) {
        (Some((names, records)), _) => {
            split_frame(names, &array("index").unwrap_or_default(), records)?
        }
        (_, [(Some(_), only)])
            if only.children().iter().any(|(key, value)| key.is_some() || value.is_nested()) =>
        {
            unwrap(only.children())?
        }
        _ => rows(kept)?,
    };
    let keys = others.iter().map(|(key, _)| excerpt(key.as_deref().unwrap_or("")));
    grid.notes.extend(
        (!others.is_empty()).then(|| format!("passed over the keys {}", enumerate(keys, "and"))),
    );
    Ok(grid)
}

fn rows(values: Vec<Child>) -> Result<Grid<'static>> {
    let is_keyed = values.iter().any(|(key, _)| key.is_some());
    let is_nested = values.iter().all(|(_, value)| value.is_nested());
    // The keys of the inner objects, after the corner above the outer keys.
    let mut keys = Row::new(Place::Line(1), is_keyed.then_some(""));
    let decimal = values.iter().all(|(_, value)| value.is_number()).then_some(DecimalMark::Point);
    let (mut grid, mut column_of) = (Grid { decimal, ..Grid::default() }, HashMap::new());
    for ((name, value), number) in values.into_iter().zip(1..) {
        let place = if is_keyed { Place::Line(value.line()) } else { Place::Record(number) };
        let mut cells = Vec::from_iter(name.map(Some));
        for (key, cell) in if is_nested { value.children() } else { vec![(None, value)] } {
            let text = (!cell.is_null() || key.is_none()).then(|| cell.text());
            let column = key.map_or(cells.len(), |key| {
                let folded = if is_keyed { key.clone() } else { key.trim().to_lowercase() };
                *column_of.entry(folded).or_insert_with(|| {
                    keys.cells.push(key.into());
                    keys.cells.len() - 1
                })
            });
            cells.resize(cells.len().max(column + 1), None);
            let earlier = std::mem::replace(&mut cells[column], text);
            ensure!(earlier.is_none(), "{place}: {} is given twice", excerpt(keys.cell(column)));
        }
        check_size(number, cells.len().max(keys.cells.len()))?;
        grid.lacks_values |= cells.contains(&None);
        grid.rows.push(Row::new(place, cells.into_iter().map(Option::unwrap_or_default)));
    }

    let are_records = grid.rows.len() > 1
        && keys.filled().any(|key| weight_kind(key).is_some())
        && !(grid.column(0).any(surely_names_weights) && keys.cells.len() > grid.rows.len());
    grid.header = (!column_of.is_empty()).then_some(keys);
    if is_keyed && !is_nested {
        grid.header = Some(Row::new(Place::Line(1), ["key", "weight"]));
        grid.source = Some("the keys and values");
    } else if is_keyed && !are_records {
        let is_even = grid.header.is_some()
            || grid.rows.iter().all(|row| row.cells.len() == grid.rows[0].cells.len());
        ensure!(is_even, "{}: the arrays differ in length", grid.rows[0].place);
        grid.rows.splice(..0, grid.header.take());
        grid.rows = transpose(&grid.rows, Place::Record);
        grid.header = (!grid.rows.is_empty()).then(|| grid.rows.remove(0));
    } else if is_nested && grid.header.is_none() {
        grid = header::find(grid);
    }
    Ok(grid)
}
