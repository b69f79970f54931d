//! Reads a table rightly or not at all.
//!
//! The text is [`split`] into a [`grid`] in each plausible way, down the page and [`across`]. Each
//! gives a [`reading`] for every one of its [`columns`] that may be the weights. The reading with
//! the least [`doubts`] is taken, if it explains every row and none as good has other weights.

mod across;
mod cells;
mod columns;
mod doubts;
mod faults;
mod grid;
mod header;
mod json;
mod options;
mod reading;
mod split;
mod uniq;
mod words;

use std::path::Path;

use aifvzip::solve::MAX_SYMBOLS;
use anyhow::{Context, Result, bail};
use itertools::Itertools;

use self::grid::Grid;
use self::options::Separator;
pub use self::options::TableArgs;
use self::reading::Reading;
use super::entries::{Entries, Entry};
use crate::study::read::{Document, enumerate, estimate, excerpt, lines};

/// Trying every split of a long table takes seconds, so this many lines decide the separator.
const DECIDING_LINES: usize = 2 * MAX_SYMBOLS;

pub fn read<'a>(document: &'a Document, path: &Path, args: &TableArgs) -> Result<Entries<'a>> {
    let json = if args.separator.is_none() { json::grid(document, path)? } else { None };
    let Reading { mut entries, .. } = match json {
        Some(grid) => choose(both_ways(&grid, args))?,
        None => read_text(document.text(), args)?,
    };
    entries.source += &format!(" of {}", document.name());
    entries.notes.splice(..0, document.note().map(Into::into));
    Ok(entries)
}

fn read_text<'a>(text: &'a str, args: &TableArgs) -> Result<Reading<'a>> {
    let skipped = args.skip_lines.unwrap_or(0);
    let read = |text: &'a str, separators: Vec<Separator>| {
        let items = if args.separator.is_none() { across::items(text, skipped)? } else { None };
        let mut readings = items.map_or(Vec::new(), |items| reading::all(&items, args));
        for separator in separators {
            readings.extend(both_ways(&split::grid(text, separator, skipped)?, args));
        }
        choose(readings)
    };
    let rest = lines(text).nth(skipped.saturating_add(DECIDING_LINES));
    let start = &text[..rest.map_or(text.len(), |it| it.as_ptr().addr() - text.as_ptr().addr())];
    let best = read(start, split::separators(start, args))?;
    if rest.is_some() { read(text, Vec::from_iter(best.separator)) } else { Ok(best) }
}

fn both_ways<'a>(grid: &Grid<'a>, args: &TableArgs) -> Vec<Reading<'a>> {
    let turned = across::turn(grid, args.across);
    let grids = (!args.across).then_some(grid).into_iter().chain(&turned);
    grids.filter(|grid| !grid.rows.is_empty()).flat_map(|grid| reading::all(grid, args)).collect()
}

fn choose(mut readings: Vec<Reading>) -> Result<Reading> {
    readings.sort_by_key(|reading| (reading.doubt, reading.check.is_err()));
    let least = readings.first().context("there are no weights")?.doubt;
    let is_near = |it: &&Reading| it.check.is_ok() && it.doubt <= least + doubts::STRONG;
    let weights = |it: &&Reading| {
        it.entries.list.iter().map(|entry| estimate(&entry.weight).to_bits()).collect_vec()
    };
    let near = readings.iter().filter(is_near).unique_by(weights).collect_vec();
    let is_tied = near.get(1).is_some_and(|second| second.doubt == least);
    let named = near.iter().map(|reading| describe(reading, &near)).collect_vec();
    let mut best = readings.swap_remove(0);
    match (&best.check, &named[..]) {
        (Err(fault), []) => bail!("{fault}"),
        (Err(fault), [other, ..]) => bail!("{fault}; or else the weights are {other}"),
        _ if is_tied => {
            let (place, named) = (best.entries.list[0].place, enumerate(named.into_iter(), "or"));
            bail!("{place}: it is ambiguous whether the weights are {named}")
        }
        (_, [taken, others @ ..]) if !others.is_empty() => {
            let other = enumerate(others.iter().cloned(), "or");
            best.entries.notes.push(format!("the weights were taken to be {taken}, not {other}"));
        }
        _ => {}
    }
    Ok(best)
}

/// A reading's weights, and the options that tell it from its `rivals`.
fn describe(reading: &Reading, rivals: &[&Reading]) -> String {
    let split = |it: &Reading| (it.separator.map(Separator::name), it.skipped);
    let alike = rivals.iter().filter(|rival| split(rival) == split(reading)).count();
    let has_rival_split = rivals.iter().any(|rival| split(rival).0 != split(reading).0);
    let is_alone = rivals.len() == 1;
    let options = [
        reading.skipped.map(|lines| format!("--skip-lines {lines}")),
        split(reading)
            .0
            .filter(|_| has_rival_split || is_alone)
            .map(|it| format!("--separator {it}")),
        reading.is_across.then(|| "--across".into()),
        (alike > 1 || is_alone || reading.separator.is_none())
            .then(|| format!("--weight-column {}", reading.weights_at + 1)),
    ];
    let Entry { symbol, weight, .. } = &reading.entries.list[0];
    let symbol = symbol.as_deref().map_or(String::new(), |it| format!(" for {}", excerpt(it)));
    let options = options.into_iter().flatten().join(" ");
    match &reading.weights_name {
        Some(name) if !has_rival_split && !is_alone => format!("{name} ({options})"),
        _ => format!("{}{symbol} etc. ({options})", excerpt(weight)),
    }
}
