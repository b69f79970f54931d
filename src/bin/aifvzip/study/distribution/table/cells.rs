//! From a line to its cells, by one mechanism for every separator.

use std::borrow::Cow;
use std::ops::Range;

use anyhow::Result;

use super::grid::{Grid, Row, check_size};
use super::options::Separator;
use crate::study::read::looks_numeric;

/// Splits the row that opens `text`, and returns its length. Only a quote runs past its line.
pub fn fill<'a>(row: &mut Row<'a>, text: &'a str, by: Separator, grid: &mut Grid) -> Result<usize> {
    let (text, marks) = (if by.is_spaces() { row.text } else { text }, by.marks());
    let is_padded = by == Separator::Colon && row.text.contains(": ");
    let (mut spans, mut end, mut next) = (Vec::<Range<usize>>::new(), 0, Some(text));
    while let Some(rest) = next.map(|rest| if by.is_spaces() { rest.trim_start() } else { rest }) {
        let start = text.len() - rest.len();
        let quoted = if grid.is_raw { Some(0) } else { quoted_len(rest, marks) };
        if quoted.is_none() {
            let cause = "a quote is never closed; write the symbol \" as \"\"\"\"";
            grid.fault.get_or_insert(format!("{}: {cause}", row.place));
        }
        end = start + quoted.unwrap_or(0);
        end += cell_len(&text[end..], marks);
        // The marks in "a b  4", "a 4 %" and "12:30: 4" that part nothing.
        let is_sign = by.is_spaces() && spans.len() > 1 && &text[start..end] == "%";
        match spans.last_mut() {
            _ if by.is_spaces() && start == end => {}
            Some(last) if by == Separator::Gap && &text[last.end..start] == " " => last.end = end,
            Some(last)
                if is_sign
                    && looks_numeric(&text[last.clone()])
                    && text[end..].trim().is_empty() =>
            {
                last.end = end
            }
            Some(last) if is_padded && !rest.starts_with(char::is_whitespace) => last.end = end,
            _ => spans.push(start..end),
        }
        check_size(1, spans.len())?;
        next = text[end..].strip_prefix(marks);
    }

    // A symbol that follows its count may be a word of a text, quotes and all.
    let is_counted = by.is_spaces() && spans.len() == 2 && looks_numeric(&text[spans[0].clone()]);
    for cell in spans.into_iter().map(|span| trim(&text[span])) {
        let cell = if is_counted || grid.is_raw { cell.into() } else { unquote(cell) };
        let count = count_before_share(&cell).map(str::to_owned);
        grid.had_shares |= count.is_some();
        row.cells.push(count.map_or(cell, Cow::from));
    }
    // A lone space may be a symbol, but not beyond the second column.
    let is_kept =
        |(at, cell): (usize, &Cow<str>)| !cell.trim().is_empty() || (at < 2 && !cell.is_empty());
    row.cells.truncate(row.cells.iter().enumerate().rposition(is_kept).map_or(0, |at| at + 1));
    Ok(end)
}

fn cell_len(text: &str, marks: &[char]) -> usize {
    text.find(|c| marks.contains(&c) || c == '\r' || c == '\n').unwrap_or(text.len())
}

/// Where the quotes end, if they enclose the cell that opens `text`, and otherwise 0. None if they
/// would swallow a row: a mark, a number and the end of the line.
fn quoted_len(text: &str, marks: &[char]) -> Option<usize> {
    let padding = text[..cell_len(text, marks)].find(|c: char| !c.is_whitespace()).unwrap_or(0);
    let mut end = padding;
    // Within quotes, `""` is a quote.
    while text[end..].starts_with('"') {
        end = text[end + 1..].find('"').map_or(text.len(), |inside| end + inside + 2);
    }
    let line =
        text[..end].split_once(['\r', '\n']).map(|(line, _)| line.trim_end_matches(['|', ' ']));
    let ending = line.and_then(|line| line.rsplit_once(marks));
    let is_cell = text[..end].ends_with('"')
        && text[end..][..cell_len(&text[end..], marks)].trim().is_empty();
    ending.is_none_or(|(_, last)| !looks_numeric(last)).then_some(if is_cell { end } else { 0 })
}

/// A cell of nothing but white space keeps one character: that is how the symbol " " is saved.
pub fn trim(cell: &str) -> &str {
    let blank = || cell.matches(char::is_whitespace).min_by_key(|&blank| blank == " ");
    Some(cell.trim()).filter(|trimmed| !trimmed.is_empty()).or_else(blank).unwrap_or("")
}

pub fn unquote(cell: &str) -> Cow<'_, str> {
    match cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"')) {
        Some(inside) if !inside.replace("\"\"", "").contains('"') => {
            inside.replace("\"\"", "\"").into()
        }
        _ => cell.into(),
    }
}

/// The count in a cell such as "45 (47.4%)".
fn count_before_share(cell: &str) -> Option<&str> {
    let (count, share) = cell.strip_suffix("%)")?.split_once('(')?;
    (looks_numeric(count) && looks_numeric(share)).then(|| count.trim_end())
}
