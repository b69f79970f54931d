//! A table's text without the lines that programs put around it, and the signs of its maker.

use std::collections::HashSet;

use super::grid::{Split, is_counted_line};
use super::options::{Separator, TableArgs};
use super::roles::Form;
use super::row::Row;
use crate::study::read::{Document, excerpt, lines, looks_numeric};

/// The lines that show whether `uniq -c` wrote a table.
const SAMPLE_LINES: usize = 200;

pub struct Page<'a> {
    pub text: &'a str,
    pub first_line: usize,
    /// From Excel's line `sep=;`.
    pub declared: Option<Separator>,
    pub notes: Vec<String>,
    is_pandas_series: bool,
    is_uniq: bool,
}

impl<'a> Page<'a> {
    pub fn of(document: &'a Document, args: &TableArgs) -> Self {
        let (mut text, mut notes) = (document.text(), Vec::new());
        let last = text.trim_end().rsplit(['\r', '\n']).next().unwrap_or("");
        let is_pandas_series = last.starts_with("dtype: ") || last.contains(", dtype: ");
        if is_pandas_series || is_row_count(last) {
            text = &text[..text.trim_end().len() - last.len()];
            let line = document.line_at(text.len());
            notes.push(format!("line {line} was passed over as a footer: {}", excerpt(last)));
        }

        let top = lines(text).next().unwrap_or("");
        let mark = top.trim_matches('"').strip_prefix("sep=").and_then(|mark| mark.parse().ok());
        let declared = mark.and_then(|mark: char| {
            Split::all().skip(1).map(Split::separator).find(|s| s.marks().contains(&mark))
        });
        // The name of a series' index stands alone above it.
        let is_name =
            is_pandas_series && !top.trim().is_empty() && !top.split(' ').any(looks_numeric);
        notes.splice(
            ..0,
            is_name.then(|| format!("line 1 was passed over as a title: {}", excerpt(top))),
        );
        let skipped =
            args.skip_lines.map_or(usize::from(declared.is_some() || is_name), usize::from);
        let start =
            lines(text).nth(skipped).map(|line| line.as_ptr().addr() - text.as_ptr().addr());
        text = &text[start.unwrap_or(text.len())..];

        let sample = || lines(text).filter(|line| !line.trim().is_empty()).take(SAMPLE_LINES);
        let is_uniq = sample().filter(|line| is_counted_line(line)).count() * 2 > sample().count();
        Self { text, first_line: skipped + 1, declared, notes, is_pandas_series, is_uniq }
    }

    /// The first `count` lines, if there are more.
    pub fn start(&self, count: usize) -> Option<Self> {
        let len = lines(self.text).nth(count)?.as_ptr().addr() - self.text.as_ptr().addr();
        Some(Self { text: &self.text[..len], notes: Vec::new(), ..*self })
    }

    /// A line that `uniq -c` counted may hold anything, so it is split further only on request.
    pub fn is_plausible(&self, split: Split, args: &TableArgs) -> bool {
        let marks = split.separator().marks();
        match args.separator {
            Some(stated) => split.separator() == stated && split != Split::AfterCount,
            None if split == Split::AfterCount => self.is_uniq,
            None if self.is_uniq && !args.picks_a_column() && !args.across => false,
            None => marks.is_empty() || self.text.contains(marks),
        }
    }

    pub fn form(&self, split: Split) -> Form {
        match split {
            Split::AfterCount => Form::Uniq,
            _ if !split.is_at_spaces() || self.is_pandas_series || self.text.contains('\t') => {
                Form::SymbolsFirst
            }
            _ => Form::EitherOrder,
        }
    }
}

/// As in "(2 rows)", "2 rows in set (0.01 sec)" and "[2 rows x 3 columns]".
fn is_row_count(line: &str) -> bool {
    let rest = line.trim_start_matches(['(', '[']).trim_start_matches(|c: char| c.is_ascii_digit());
    let ending = rest.strip_prefix(" rows").or(rest.strip_prefix(" row"));
    ending
        .is_some_and(|end| [")", " affected)", " in set", " x "].iter().any(|e| end.starts_with(e)))
}

/// Trims the lines that `uniq` counted, unless their spaces are what tells some of them apart.
pub fn trim_counted_lines(rows: &mut [Row]) {
    fn trimmed<'r>(row: &'r Row) -> &'r str {
        Some(row.cell(1).trim()).filter(|symbol| !symbol.is_empty()).unwrap_or(row.cell(1))
    }
    if rows.iter().map(trimmed).collect::<HashSet<_>>().len() == rows.len() {
        rows.iter_mut().for_each(|row| row.cells[1] = trimmed(row).to_owned().into());
    }
}
