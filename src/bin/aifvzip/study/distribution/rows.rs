//! From a table's text to rows of cells: finds the separator and applies it.

use std::cmp::Reverse;
use std::collections::HashSet;

use anyhow::{Result, bail, ensure};

use super::columns::ColumnChoice;
use super::weights::{Dialect, MAX_ROWS, too_many_symbols};
use super::{one_column, uniq};
use crate::study::read::{DecimalMark, Document, looks_numeric};

/// In order of preference: a table parted by semicolons may be full of decimal commas, but not the
/// other way round.
pub const DELIMITERS: [char; 6] = ['\t', ';', '|', ',', '=', ':'];
/// The rows that decide the separator.
const SAMPLE_ROWS: usize = 200;

/// A row that holds something.
pub struct Row {
    pub line: usize,
    /// Without padding, and without the empty cells that end the row.
    pub cells: Vec<String>,
}

impl Row {
    pub fn cell(&self, column: usize) -> &str {
        self.cells.get(column).map_or("", String::as_str)
    }

    pub fn filled(&self) -> impl Iterator<Item = &str> {
        self.cells.iter().map(String::as_str).filter(|cell| !cell.trim().is_empty())
    }

    /// Whether the row could be a symbol and its weight.
    pub fn is_entry(&self) -> bool {
        self.cells.len() > 1 && self.filled().any(looks_numeric)
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Separator {
    Delimiter(char),
    /// A weight and a symbol, in either order, with spaces between.
    Spaces,
    /// As `uniq -c` writes: an indented count, one space, and a line that may hold anything.
    Uniq,
    /// None: each line is one cell, commas and all.
    Lines,
}

pub struct Grid {
    pub rows: Vec<Row>,
    pub separator: Separator,
}

impl Grid {
    pub fn dialect(&self) -> Dialect {
        match self.separator {
            Separator::Delimiter(';') => Dialect::Semicolons,
            _ => Dialect::Plain,
        }
    }
}

pub fn split(document: &Document, choice: ColumnChoice, mark: Option<DecimalMark>) -> Result<Grid> {
    // Excel's way of declaring the delimiter.
    let first_line = document.lines().next().map_or("", |(_, line)| line.trim_matches('"'));
    let declared = DELIMITERS.into_iter().find(|d| first_line == format!("sep={d}"));
    let lines = || split_by(document, Separator::Lines, MAX_ROWS + 1);
    let separator = match declared {
        Some(delimiter) => Separator::Delimiter(delimiter),
        None if one_column::holds_commas(document, &lines(), choice, mark)? => Separator::Lines,
        None => detect(document)?,
    };
    let mut rows = split_by(document, separator, MAX_ROWS + 1);
    if separator == Separator::Spaces {
        rows = split_sideways(rows);
    }
    ensure!(rows.len() <= MAX_ROWS, "over {}", too_many_symbols(MAX_ROWS));
    rows.retain(|row| declared.is_none() || row.line > 1);
    if let Separator::Delimiter(delimiter) = separator
        && let Some(row) = rows.iter().find(|row| swallows_rows(row, delimiter))
    {
        bail!("line {}: a quote is never closed; write the symbol \" as \"\"\"\"", row.line);
    }
    Ok(Grid { rows, separator })
}

/// The separator under which the most rows look like entries.
fn detect(document: &Document) -> Result<Separator> {
    let sample = |separator| split_by(document, separator, SAMPLE_ROWS);
    let entries = |separator| sample(separator).iter().filter(|row| row.is_entry()).count();

    let lines =
        || uniq::lines(document).filter(|(_, line)| !line.trim().is_empty()).take(SAMPLE_ROWS);
    if lines().filter(|(_, line)| uniq::is_counted_line(line)).count() * 2 > lines().count() {
        return Ok(Separator::Uniq);
    }
    let best_of = |delimiters: &[char]| {
        let scores = delimiters.iter().map(|&d| (d, entries(Separator::Delimiter(d))));
        scores.min_by_key(|&(_, score)| Reverse(score)).unwrap_or((',', 0))
    };
    let (usual, rare) = DELIMITERS.split_at(4);
    let ((delimiter, score), (rare, rare_score)) = (best_of(usual), best_of(rare));
    let spaced: Vec<_> = sample(Separator::Spaces).into_iter().filter(Row::is_entry).collect();

    // One bad weight, such as "about 45", must not turn a delimited table into a spaced one.
    let rows = sample(Separator::Delimiter(delimiter));
    let parted = rows.iter().filter(|row| row.is_entry() || row.filled().count() > 1).count();
    let support = if score > 0 { parted } else { 0 };
    if rare_score > support.max(spaced.len()) {
        return Ok(Separator::Delimiter(rare));
    }
    if spaced.len() > support {
        return Ok(Separator::Spaces);
    }
    // "a 0,45" may be the symbol "a" or "a 0". Labels such as "Level 1" repeat their first part.
    let symbols: HashSet<_> = spaced.iter().map(|row| row.cell(0)).collect();
    if delimiter == ','
        && score > 0
        && symbols.len() == score
        && spaced.iter().all(|row| row.cell(1).contains(',') && looks_numeric(row.cell(1)))
    {
        bail!(
            "line {}: it is ambiguous whether the space or the comma ends the symbol; part the \
             columns with tabs, or quote the symbols",
            spaced[0].line
        );
    }
    Ok(Separator::Delimiter(if score > 0 { delimiter } else { ',' }))
}

fn split_by(document: &Document, separator: Separator, limit: usize) -> Vec<Row> {
    let take_rows = |rows: &mut dyn Iterator<Item = Row>| -> Vec<_> {
        rows.filter(holds_something).take(limit).collect()
    };
    match separator {
        Separator::Lines => take_rows(&mut document.lines().map(|(line, text)| Row {
            line,
            cells: vec![unquote(text.trim().trim_end_matches(';')).into()],
        })),
        Separator::Spaces => take_rows(
            &mut document.lines().map(|(line, text)| Row { line, cells: split_at_spaces(text) }),
        ),
        Separator::Uniq => uniq::trim_symbols(take_rows(
            &mut uniq::lines(document)
                .map(|(line, text)| Row { line, cells: uniq::split_after_count(text) }),
        )),
        Separator::Delimiter(delimiter) => {
            let rows = split_delimited(document, delimiter, true, limit);
            // Most programs write TSV with no quoting at all, so that a `"` is just a symbol.
            if delimiter == '\t' && rows.iter().any(|row| swallows_rows(row, delimiter)) {
                return split_delimited(document, delimiter, false, limit);
            }
            rows
        }
    }
}

/// False for blank rows, `# comments` and rules such as `---|---`.
fn holds_something(row: &Row) -> bool {
    let is_comment = row.cell(0).strip_prefix("# ").is_some_and(|rest| !rest.trim().is_empty());
    let is_rule = |cell: &str| cell.len() > 2 && cell.chars().all(|c| "-=:+ ".contains(c));
    !is_comment && !row.filled().all(is_rule)
}

fn swallows_rows(row: &Row, delimiter: char) -> bool {
    let runs_on = |cell: &str| {
        let first_line = cell.split_once(['\r', '\n']).map(|(first_line, _)| first_line);
        let ending = first_line.and_then(|line| line.rsplit_once(delimiter));
        ending.is_some_and(|(_, weight)| looks_numeric(weight))
    };
    row.filled().any(runs_on)
}

fn split_delimited(document: &Document, delimiter: char, quoting: bool, limit: usize) -> Vec<Row> {
    let document = Document::new(strip_padding(document.text(), delimiter, quoting));
    let text = document.text();
    let reader = csv::ReaderBuilder::new()
        .delimiter(delimiter as u8)
        .quoting(quoting)
        .has_headers(false)
        .flexible(true)
        .from_reader(text.as_bytes());
    // A flexible reader of valid UTF-8 in memory has no way to fail.
    let rows = reader.into_records().flatten().map(|record| {
        let start = record.position().map_or(0, |position| position.byte() as usize);
        let blank_lines = text.bytes().skip(start).take_while(|b| b"\r\n".contains(b)).count();
        let mut cells: Vec<_> = record.iter().map(String::from).collect();
        // A lone space may be a symbol, but not beyond the second column.
        let is_void = |cell: &String, len| cell.is_empty() || (len > 2 && cell.trim().is_empty());
        while cells.last().is_some_and(|cell| is_void(cell, cells.len())) {
            cells.pop();
        }
        Row { line: document.line_at(start + blank_lines), cells }
    });
    rows.filter(holds_something).take(limit).collect()
}

/// Drops the spaces around cells, but none within quotes. The `csv` crate would trim those too,
/// and would miss a quote that follows a space. A cell of nothing but white space keeps one
/// character, since that is how spreadsheets save the symbol " ".
fn strip_padding(text: &str, delimiter: char, quoting: bool) -> String {
    let ends_cell = |c: char| c == delimiter || c == '\r' || c == '\n';
    let mut stripped = String::with_capacity(text.len());
    let mut rest = text;
    while !rest.is_empty() {
        let padding = rest.find(|c: char| ends_cell(c) || !c.is_whitespace()).unwrap_or(rest.len());
        let quoted = padding + if quoting { quoted_len(&rest[padding..]) } else { 0 };
        let end = rest[quoted..].find(ends_cell).map_or(rest.len(), |len| quoted + len);
        let cell = &rest[..end];
        match cell.trim() {
            "" => stripped.extend(cell.chars().min_by_key(|&c| c == ' ')),
            trimmed => stripped.push_str(trimmed),
        }
        let mut after = rest[end..].chars();
        stripped.extend(after.next());
        rest = after.as_str();
    }
    stripped
}

/// The length of the quoted text at the start of `text`, within which `""` stands for a quote.
fn quoted_len(text: &str) -> usize {
    let mut len = 0;
    while text[len..].starts_with('"') {
        len = text[len + 1..].find('"').map_or(text.len(), |inner| len + inner + 2);
    }
    len
}

/// Takes a number off one end of the line. The line stays whole if a delimiter explains the gap
/// better, as in "a, 45".
fn split_at_spaces(line: &str) -> Vec<String> {
    let line = line.trim();
    let is_gap = |c: char| c == ' ' || c == '\t';
    let first = line.split_once(is_gap).map(|(word, rest)| (word, rest.trim_start()));
    let last = line.rsplit_once(is_gap).map(|(rest, word)| (rest.trim_end(), word));
    let halves = first.filter(|(word, _)| looks_numeric(word)).or(last);
    let touches_delimiter = |(left, right): (&str, &str)| {
        (left.len() > 1 && left.ends_with(DELIMITERS))
            || (right.len() > 1 && right.starts_with(DELIMITERS))
    };
    match halves.filter(|&halves| !touches_delimiter(halves)) {
        // A symbol that follows its count may be a word of a text, quotes and all.
        Some((left, right)) if looks_numeric(left) => vec![left.into(), right.into()],
        Some((left, right)) => vec![unquote(left).into(), unquote(right).into()],
        None => vec![line.into()],
    }
}

/// Parts at every space a table of two rows, if the second has a number under each word.
fn split_sideways(rows: Vec<Row>) -> Vec<Row> {
    let words = |row: &Row| Row {
        line: row.line,
        cells: row.filled().flat_map(str::split_whitespace).map(String::from).collect(),
    };
    let [symbols, weights] = &rows[..] else { return rows };
    let (symbols, weights) = (words(symbols), words(weights));
    let is_sideways = weights.cells.len() > 2
        && symbols.cells.len() == weights.cells.len()
        && weights.filled().all(looks_numeric);
    if is_sideways { vec![symbols, weights] } else { rows }
}

fn unquote(cell: &str) -> &str {
    let inside = cell.strip_prefix('"').and_then(|rest| rest.strip_suffix('"'));
    inside.filter(|inside| !inside.contains('"')).unwrap_or(cell)
}
