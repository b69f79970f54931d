//! Reads a table rightly or not at all.
//!
//! The text is split into a [`grid`] in each plausible way. A grid whose [`body`] and [`columns`]
//! explain every row, down the page or [`across`], is a [`reading`]. The reading with the best
//! claim is taken, unless another with as good a claim gives other weights.

mod across;
mod body;
mod columns;
mod doubts;
mod grid;
mod json;
mod options;
mod page;
mod reading;
mod row;

use std::cmp::Reverse;
use std::path::Path;

use anyhow::{Context, Result, bail};

use self::body::Body;
use self::columns::Form;
use self::grid::Split;
use self::options::Separator;
pub use self::options::TableArgs;
use self::page::Page;
use self::reading::Reading;
use self::row::Row;
use super::entries::Entries;
use crate::study::read::{Document, enumerate};

/// Stands for the entries of a text that is too large or too broken to split. That comes first.
const UNSPLIT: usize = usize::MAX;

pub fn read<'a>(document: &'a Document, path: &Path, args: &TableArgs) -> Result<Entries<'a>> {
    let mut entries = match json::read(document, path, args)? {
        Some(entries) => entries,
        None => read_text(Page::of(document, args), args)?,
    };
    entries.stated_mark = args.decimal.or(entries.stated_mark);
    entries.source += &format!(" of {}", document.name());
    entries.notes.splice(..0, document.note().map(Into::into));
    Ok(entries)
}

fn read_text<'a>(page: Page<'a>, args: &TableArgs) -> Result<Entries<'a>> {
    let args = &TableArgs { separator: args.separator.or(page.declared), ..args.clone() };
    if args.separator.is_none()
        && !args.picks_a_column()
        && let Some(items) = across::items(page.text, page.first_line)?
    {
        let (entries, _) = columns::read(&items, Form::SymbolsFirst, args)?;
        return Ok(Entries { source: "the list".into(), notes: page.notes, ..entries });
    }

    // With no reading, the fault to report is that of the split that finds the most entries.
    let (mut readings, mut faults) = (Vec::new(), Vec::new());
    for split in Split::all().filter(|&split| page.is_plausible(split, args)) {
        let mut entries_found = UNSPLIT;
        match read_split(&page, split, args, &mut entries_found) {
            Ok(reading) => readings.push(reading),
            Err(fault) => faults.push((Reverse(entries_found), fault)),
        }
    }
    // A column that is picked by its number is counted in words.
    let is_by_words = |split| args.picks_a_column() && split == Split::At(Separator::Space);
    readings.sort_by_key(|reading| Reverse((reading.claim, is_by_words(reading.split))));
    let mut readings = readings.into_iter();
    let closest = faults.into_iter().min_by_key(|(entries_found, _)| *entries_found);
    let mut best = match (readings.next(), closest) {
        (Some(best @ Reading { question: None, .. }), _) => best,
        (None, Some((_, fault))) | (_, Some((Reverse(UNSPLIT), fault))) => return Err(fault),
        (best, _) => {
            bail!(best.and_then(|best| best.question).unwrap_or("there are no weights".into()))
        }
    };
    readings.try_for_each(|other| other.contest(&mut best, args))?;
    best.entries.notes.extend(page.notes);
    Ok(best.entries)
}

/// Reads the page across if it has that look, and otherwise down. Once the page is split,
/// `entries_found` is the number of rows that look like entries.
fn read_split<'a>(
    page: &Page<'a>,
    split: Split,
    args: &TableArgs,
    entries_found: &mut usize,
) -> Result<Reading<'a>> {
    let (mut rows, comments) = grid::split(page.text, page.first_line, split)?;
    // One bad weight, such as "about 45", must not make a table seem parted by spaces.
    let is_parted = !split.is_at_spaces() && rows.iter().any(Row::is_entry);
    let is_found = |row: &&Row| match &row.cells[..] {
        [only] => !split.is_at_spaces() && row.has_number() && !only.ends_with(','),
        _ => row.has_number() || is_parted,
    };
    *entries_found = rows.iter().filter(is_found).count();
    if split == Split::AfterCount {
        page::trim_counted_lines(&mut rows);
    }
    let may_turn = !matches!(split, Split::AfterCount | Split::AtFirstSpace | Split::AtLastSpace);
    let turned = may_turn.then(|| across::turn(&rows, args)).flatten();
    let mut reading = match turned.map(|body| Reading::of(&body, split, Form::Across, args)) {
        Some(Ok(reading)) => reading,
        failed if args.across => failed.context("there is no row of weights")??,
        _ => Reading::of(&Body::find(rows, split)?, split, page.form(split), args)?,
    };
    if !comments.is_empty() {
        let lines = enumerate(comments.iter().map(usize::to_string), "and");
        reading.entries.notes.insert(0, format!("passed over the comments, on line {lines}"));
    }
    Ok(reading)
}
