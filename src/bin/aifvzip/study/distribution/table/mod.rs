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
mod roles;
mod row;

use std::cmp::Reverse;
use std::path::Path;

use aifvzip::solve::MAX_SYMBOLS;
use anyhow::{Context, Result, bail, ensure};

use self::body::Body;
use self::grid::Split;
use self::options::Separator;
pub use self::options::TableArgs;
use self::page::Page;
use self::reading::Reading;
use self::roles::Form;
use self::row::{Row, TooLarge};
use super::entries::Entries;
use crate::study::read::{Document, enumerate, estimate};

/// Why a split gives no reading.
struct Fault {
    /// The rows that look like entries. The split that finds the most explains the failure best.
    entries_found: usize,
    error: anyhow::Error,
}

pub fn read<'a>(document: &'a Document, path: &Path, args: &TableArgs) -> Result<Entries<'a>> {
    let mut entries = match json::read(document, path, args)? {
        Some(entries) => entries,
        None => {
            let page = Page::of(document, args);
            refuse_early(&page, args)?;
            read_text(page, args)?
        }
    };
    entries.stated_mark = args.decimal.or(entries.stated_mark);
    entries.source += &format!(" of {}", document.name());
    entries.notes.splice(..0, document.note().map(Into::into));
    Ok(entries)
}

/// Trying every split of a long table takes seconds, so its start is checked for too many symbols.
fn refuse_early(page: &Page, args: &TableArgs) -> Result<()> {
    const START_LINES: usize = 4 * MAX_SYMBOLS;
    let Some(Ok(entries)) = page.start(START_LINES).map(|start| read_text(start, args)) else {
        return Ok(());
    };
    let found = entries.list.iter().filter(|entry| estimate(&entry.weight) > 0.0).count();
    // One may be a total.
    ensure!(
        found <= MAX_SYMBOLS + 1,
        "the first {START_LINES} lines alone have {found} symbols, which are too many: the limit is {MAX_SYMBOLS}"
    );
    Ok(())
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

    let (mut readings, mut faults) = (Vec::<Reading>::new(), Vec::new());
    for split in Split::all().filter(|&split| page.is_plausible(split, args)) {
        let (rows, comments) = match grid::split(page.text, page.first_line, split) {
            Ok(grid) => grid,
            Err(error) => {
                let is_read = readings.iter().any(|reading| reading.question.is_none());
                ensure!(is_read || !error.is::<TooLarge>(), error);
                faults.push(Fault { entries_found: usize::MAX, error });
                continue;
            }
        };
        let entries_found = count_entries(&rows, split);
        match read_grid(rows, &comments, split, page.form(split), args) {
            Ok(reading) => readings.push(reading),
            Err(error) => faults.push(Fault { entries_found, error }),
        }
    }

    // A column that is picked by its number is counted in words.
    let is_by_words = |split| args.picks_a_column() && split == Split::At(Separator::Space);
    readings.sort_by_key(|reading| Reverse((reading.claim, is_by_words(reading.split))));
    let mut readings = readings.into_iter();
    let Some(mut best) = readings.next() else {
        let closest = faults.into_iter().min_by_key(|fault| Reverse(fault.entries_found));
        return Err(closest.context("there are no weights")?.error);
    };
    if let Some(question) = best.question {
        bail!(question);
    }
    readings.try_for_each(|other| other.contest(&mut best, args))?;
    best.entries.notes.extend(page.notes);
    Ok(best.entries)
}

/// One bad weight, such as "about 45", must not make a table seem parted by spaces. So a row that
/// a mark parts counts even without a number.
fn count_entries(rows: &[Row], split: Split) -> usize {
    let is_parted = !split.is_at_spaces() && rows.iter().any(Row::is_entry);
    let is_found = |row: &&Row| match &row.cells[..] {
        [only] => !split.is_at_spaces() && row.has_number() && !only.ends_with(','),
        _ => row.has_number() || is_parted,
    };
    rows.iter().filter(is_found).count()
}

/// Reads the rows across if they have that look, and otherwise down.
fn read_grid<'a>(
    mut rows: Vec<Row<'a>>,
    comments: &[usize],
    split: Split,
    form: Form,
    args: &TableArgs,
) -> Result<Reading<'a>> {
    if split == Split::AfterCount {
        page::trim_counted_lines(&mut rows);
    }
    let may_turn = !matches!(split, Split::AfterCount | Split::AtFirstSpace | Split::AtLastSpace);
    let turned = may_turn.then(|| across::turn(&rows, args)).flatten();
    let mut reading = match turned.map(|body| Reading::of(&body, split, Form::Across, args)) {
        Some(Ok(reading)) => reading,
        failed if args.across => failed.context("there is no row of weights")??,
        _ => Reading::of(&Body::find(rows, split)?, split, form, args)?,
    };
    if !comments.is_empty() {
        let lines = enumerate(comments.iter().map(usize::to_string), "and");
        reading.entries.notes.insert(0, format!("passed over the comments, on line {lines}"));
    }
    Ok(reading)
}
