//! Reads a table rightly or not at all.
//!
//! The text is [`split`] into a [`grid`] in each plausible way, down the page and [`across`]. Each
//! gives a [`reading`] for every one of its [`columns`] that may be the weights. The [`choice`] is
//! the one with the least [`doubts`], if it explains every row and none as good has other weights.

mod across;
mod cells;
mod choice;
mod columns;
mod doubts;
mod faults;
mod grid;
mod header;
mod hidden;
mod json;
mod options;
mod reading;
mod split;
mod uniq;
mod words;

use std::path::Path;

use anyhow::Result;
use itertools::Itertools;

use self::grid::Grid;
pub use self::options::TableArgs;
use self::options::{Separator, Setting};
use self::reading::Reading;
use super::entries::Entries;
use super::weights::check_count;
use crate::study::read::{Document, lines};

/// Trying every split of a long table takes seconds, so this many lines decide the separator.
const DECIDING_LINES: usize = 1024;
/// To find the fewest options for a rival reading, a table up to this size is read again and again.
const MAX_RETRIED_BYTES: usize = 1 << 14;

pub fn read<'a>(document: &'a Document, path: &Path, args: &TableArgs) -> Result<Entries<'a>> {
    let readings = |args: &TableArgs| {
        let json = if args.separator.is_none() { json::grid(document, path)? } else { None };
        json.map_or_else(|| read_text(document.text(), args), |grid| Ok(both_ways(&grid, args)))
    };
    let retry = |settings: &[Setting]| match document.text().len() {
        ..=MAX_RETRIED_BYTES => readings(&args.with(settings)).unwrap_or_default(),
        _ => Vec::new(),
    };
    let mut entries = choice::choose(readings(args)?, &retry)?.entries;
    entries.source += &format!(" of {}", document.name());
    entries.notes.splice(..0, document.note().map(Into::into));
    Ok(entries)
}

fn read_text<'a>(text: &'a str, args: &TableArgs) -> Result<Vec<Reading<'a>>> {
    let skipped = args.skip_lines.unwrap_or(0);
    let read = |text: &'a str, separators: Vec<Separator>| {
        let items = if args.separator.is_none() { across::items(text, skipped)? } else { None };
        let mut readings = items.map_or(Vec::new(), |items| reading::all(&items, args));
        for separator in separators {
            let grid = split::grid(text, separator, skipped)?;
            // A long row of numbers can only run across.
            if let Some(row) = grid.rows.last().filter(|_| !args.picks_a_column()) {
                check_count(row.filled())?;
            }
            readings.extend(both_ways(&grid, args));
        }
        Ok(readings)
    };
    let Some(rest) = lines(text).nth(skipped.saturating_add(DECIDING_LINES)) else {
        return read(text, split::separators(text, args));
    };
    let start = &text[..rest.as_ptr().addr() - text.as_ptr().addr()];
    let best =
        read(start, split::separators(start, args))?.into_iter().min_set_by_key(Reading::order);
    read(text, best.into_iter().filter_map(|it| it.separator).dedup().collect())
}

fn both_ways<'a>(grid: &Grid<'a>, args: &TableArgs) -> Vec<Reading<'a>> {
    let turned = across::turn(grid, args.across);
    let grids = (!args.across).then_some(grid).into_iter().chain(&turned);
    grids.filter(|grid| !grid.rows.is_empty()).flat_map(|grid| reading::all(grid, args)).collect()
}
