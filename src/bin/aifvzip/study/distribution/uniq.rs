//! The output of `uniq -c`: a padded count, one space, and a line that may hold anything.

use std::collections::HashSet;

use super::rows::{DELIMITERS, Row};
use crate::study::read::Document;

/// Each line's number and text. To `uniq`, "the" and "the\r" are two symbols, so a carriage return
/// belongs to a line's end only if every line ends with one.
pub fn lines(document: &Document) -> impl Iterator<Item = (usize, &str)> {
    let text = document.text();
    let line_end = match text.matches('\n').count() {
        0 => "\r",
        feeds if feeds == text.matches("\r\n").count() => "\r\n",
        _ => "\n",
    };
    (1..).zip(text.split(line_end))
}

/// GNU `uniq -c` pads its counts to 7 places and BSD's to 4.
pub fn is_counted_line(line: &str) -> bool {
    let is_padded_to = |width| {
        line.split_at_checked(width).is_some_and(|(count, rest): (&str, &str)| {
            let is_count = count.starts_with(' ') && count.trim_start().parse::<u64>().is_ok();
            let rest = rest.strip_prefix(' ').or(rest.is_empty().then_some(""));
            let is_aligned_table = |rest: &str| {
                rest.trim_start().strip_prefix(DELIMITERS).is_some_and(|r| !r.trim().is_empty())
            };
            is_count && rest.is_some_and(|rest| !is_aligned_table(rest))
        })
    };
    is_padded_to(7) || is_padded_to(4)
}

pub fn split_after_count(line: &str) -> Vec<String> {
    if line.starts_with("# ") {
        return Vec::new();
    }
    // Such as a title, which may hold a number of its own.
    if line.starts_with(char::is_alphabetic) {
        return vec![line.into(), String::new()];
    }
    let line = line.trim_start();
    let (count, symbol) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
    vec![count.into(), symbol.into()]
}

/// Trims the symbols, unless their spaces are what tells some of them apart.
pub fn trim_symbols(mut rows: Vec<Row>) -> Vec<Row> {
    fn trimmed(row: &Row) -> &str {
        Some(row.cell(1).trim()).filter(|symbol| !symbol.is_empty()).unwrap_or(row.cell(1))
    }
    let distinct: HashSet<_> = rows.iter().map(trimmed).collect();
    if distinct.len() == rows.len() {
        for row in &mut rows {
            row.cells[1] = trimmed(row).to_owned();
        }
    }
    rows
}
