//! The ways to split a text into rows of cells.

use std::borrow::Cow;

use anyhow::{Result, ensure};

use super::options::Separator::{self, Bar, Colon, Comma, Equals, Semicolon, Space, Tab};
use super::row::{Row, check_size};
use crate::study::distribution::entries::Place;
use crate::study::read::{lines, looks_numeric};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Split {
    /// As `uniq -c` writes: a padded count, one space, and a line that may hold anything.
    AfterCount,
    /// At every separator outside quotes.
    At(Separator),
    /// At every tab, and every run of two spaces or more.
    AtGaps,
    /// Once, so that the symbol may hold spaces.
    AtLastSpace,
    AtFirstSpace,
    /// At every space that has a number on one side.
    AroundNumbers,
}

impl Split {
    /// Of splits that give the same weights, the earliest names the symbols.
    pub fn all() -> impl Iterator<Item = Self> {
        let marks = [Tab, Semicolon, Bar, Separator::None, Comma, Equals, Colon].map(Self::At);
        let spaces = [Self::AtLastSpace, Self::AtGaps, Self::AtFirstSpace, Self::AroundNumbers];
        [Self::AfterCount].into_iter().chain(marks).chain(spaces).chain([Self::At(Space)])
    }

    pub fn separator(self) -> Separator {
        if let Self::At(separator) = self { separator } else { Space }
    }

    pub fn is_at_spaces(self) -> bool {
        self.separator() == Space && self != Self::AfterCount
    }

    /// Whether symbols and numbers seldom hold this separator, as they do commas and spaces.
    pub fn is_distinctive(self) -> bool {
        matches!(self, Self::AfterCount | Self::At(Tab | Semicolon | Bar))
    }
}

/// The rows that hold something, and the lines that are comments. `text` starts with line `line`.
pub fn split(text: &str, mut line: usize, split: Split) -> Result<(Vec<Row<'_>>, Vec<usize>)> {
    // To `uniq`, "the" and "the\r" are two symbols, unless every line ends in that way.
    let keeps_returns =
        split == Split::AfterCount && text.matches('\n').count() > text.matches("\r\n").count();
    let line_ends: &[char] = if keeps_returns { &['\n'] } else { &['\r', '\n'] };
    let (mut rows, mut comments, mut width, mut rest) = (Vec::new(), Vec::new(), 0, text);
    while !rest.is_empty() {
        let text = &rest[..rest.find(line_ends).unwrap_or(rest.len())];
        let (mut row, mut len) =
            (Row { place: Place::Line(line), text, cells: vec![] }, text.len());
        if is_comment(text) {
            ensure!(!text.contains(" more row"), "line {line}: the printout is cut short");
            comments.push(line);
        } else if !text.trim().is_empty() && !is_rule(text) {
            len = fill(&mut row, rest, split)?;
            line += lines(&rest[text.len()..len]).count() - 1;
            width = width.max(row.cells.len());
        }
        if row.filled().next().is_some() {
            rows.push(row);
        }
        check_size(rows.len() + comments.len(), width)?;
        rest = rest[len..].strip_prefix("\r\n").or(rest.get(len + 1..)).unwrap_or("");
        line += 1;
    }
    Ok((rows, comments))
}

/// "# 45" is no comment, as `#` may be a symbol.
fn is_comment(line: &str) -> bool {
    let is_word = |word: &str| word.contains(char::is_alphabetic) && !looks_numeric(word);
    let comment = line.trim_start().strip_prefix("# ");
    comment.is_some_and(|rest| rest.split([' ', ',', ';']).any(is_word) || is_rule(rest))
}

/// As `---|---` and `├───┤` are.
fn is_rule(line: &str) -> bool {
    let is_drawn = |c: char| ('\u{2500}'..='\u{257f}').contains(&c);
    line.chars().all(|c| "-=:+|,; \t".contains(c) || is_drawn(c))
        && (line.contains(is_drawn) || line.matches(['-', '=']).nth(1).is_some())
}

/// Whether `uniq -c` wrote the line. GNU pads the count to 7 places. BSD pads it to 4, as any
/// table of small numbers may, so there a second padded number speaks against it.
pub fn is_counted_line(line: &str) -> bool {
    let after_count = |width| {
        let (count, rest): (&str, &str) = line.split_at_checked(width)?;
        count.strip_prefix(' ')?.trim_start().parse::<u64>().ok()?;
        rest.strip_prefix(' ').or(rest.is_empty().then_some(""))
    };
    let has_number = |rest: &str| rest.starts_with(' ') && rest.split(' ').any(looks_numeric);
    let rest = after_count(7).or(after_count(4).filter(|rest| !has_number(rest))).map(str::trim);
    rest.is_some_and(|rest| rest.len() < 2 || !rest.starts_with(Separator::MARKS))
}

/// Splits the row that opens `text`, and returns its length. Only a quote runs past its line.
fn fill<'a>(row: &mut Row<'a>, text: &'a str, split: Split) -> Result<usize> {
    let (line, marks) = (row.text, split.separator().marks());
    let mut rest = &text[line.len()..];
    let halves = |halves: Option<(&'a str, &'a str)>| match halves {
        // A symbol that follows its count may be a word of a text, quotes and all.
        Some((count, symbol)) if looks_numeric(count) => {
            vec![count.trim().into(), trim(symbol).into()]
        }
        Some((left, right)) => vec![unquote(trim(left)).into(), unquote(trim(right)).into()],
        None => vec![unquote(line.trim().trim_end_matches(';')).into()],
    };
    match split {
        Split::At(Separator::None) => row.cells = halves(None),
        Split::AtLastSpace => row.cells = halves(line.trim_end().rsplit_once(marks)),
        Split::AtFirstSpace => row.cells = halves(line.trim_start().split_once(marks)),
        Split::AfterCount => {
            let is_title = line.starts_with(char::is_alphabetic) && line.contains(char::is_numeric);
            let halves = line.trim_start().split_once(char::is_whitespace).filter(|_| !is_title);
            let (count, symbol) = halves.unwrap_or((line.trim_start(), ""));
            row.cells = vec![count.into(), symbol.into()];
            return Ok(line.len());
        }
        _ => {
            let mut next = Some(text);
            while let Some(text) = next {
                let cell;
                (cell, rest) = first_cell(text, split, row.place)?;
                row.cells.push(cell);
                check_size(1, row.cells.len())?;
                next = rest.strip_prefix(marks);
            }
        }
    }
    // A lone space may be a symbol, but not beyond the second column.
    let is_kept =
        |(at, cell): (usize, &Cow<str>)| !cell.trim().is_empty() || (at < 2 && !cell.is_empty());
    row.cells.truncate(row.cells.iter().enumerate().rposition(is_kept).map_or(0, |at| at + 1));
    row.cells.shrink_to_fit();
    Ok(text.len() - rest.len())
}

/// The cell that opens `text`, and what follows it.
fn first_cell(text: &str, split: Split, place: Place) -> Result<(Cow<'_, str>, &str)> {
    let marks = split.separator().marks();
    let text = if split.is_at_spaces() { text.trim_start_matches(marks) } else { text };
    let ends_cell = |c: char| marks.contains(&c) || c == '\r' || c == '\n';
    let is_padding = |c: char| c.is_whitespace() && !ends_cell(c);

    if let Some(opened) = text.trim_start_matches(is_padding).strip_prefix('"') {
        // Within quotes, `""` is a quote.
        let mut quotes = opened.match_indices('"').map(|(at, _)| at);
        let mut close = quotes.next();
        while close.is_some_and(|at| opened[at + 1..].starts_with('"')) {
            close = quotes.nth(1);
        }
        let inside = &opened[..close.unwrap_or(opened.len())];
        let ending = inside.split_once(['\r', '\n']).and_then(|(line, _)| line.rsplit_once(marks));
        let swallows_rows = ending.is_some_and(|(_, weight)| looks_numeric(weight));
        // Only CSV promises quoting. Elsewhere a lone `"` is a symbol.
        ensure!(
            !swallows_rows || !matches!(split, Split::At(Comma | Semicolon)),
            "{place}: a quote is never closed; write the symbol \" as \"\"\"\""
        );
        let after = close.map(|at| opened[at + 1..].trim_start_matches(is_padding));
        if let Some(after) =
            after.filter(|a| !swallows_rows && a.chars().next().is_none_or(ends_cell))
        {
            let unescaped = inside.contains('"').then(|| inside.replace("\"\"", "\"").into());
            return Ok((unescaped.unwrap_or(inside.into()), after));
        }
    }

    let word_at = |start: usize| text[start..].split(ends_cell).next().unwrap_or("");
    let joins = |word: &str| match split {
        Split::AtGaps => !word.is_empty(),
        Split::AroundNumbers => !word.is_empty() && !looks_numeric(word),
        _ => false,
    };
    let (mut end, may_grow) = (word_at(0).len(), joins(word_at(0)));
    while may_grow && text[end..].starts_with(' ') && joins(word_at(end + 1)) {
        end += 1 + word_at(end + 1).len();
    }
    Ok((trim(&text[..end]).into(), &text[end..]))
}

/// A cell of nothing but white space keeps one character: that is how the symbol " " is saved.
fn trim(cell: &str) -> &str {
    let blank = || cell.matches(char::is_whitespace).min_by_key(|&blank| blank == " ");
    Some(cell.trim()).filter(|trimmed| !trimmed.is_empty()).or_else(blank).unwrap_or("")
}

pub fn unquote(cell: &str) -> &str {
    let inside = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.filter(|inside| !inside.contains('"')).unwrap_or(cell)
}
