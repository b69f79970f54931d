//! From text to a grid, in each plausible way.

use anyhow::{Result, ensure};
use clap::ValueEnum;
use itertools::Itertools;

use super::grid::{Grid, Row, check_size};
use super::options::{MARKS, Separator, TableArgs};
use super::{cells, header, uniq, words};
use crate::study::distribution::entries::Place;
use crate::study::distribution::vocabulary::{is_bad_number, is_year};
use crate::study::read::{enumerate, lines, looks_numeric};

/// The separators that occur in `text` and that the options allow.
pub fn separators(text: &str, args: &TableArgs) -> Vec<Separator> {
    let all = Separator::value_variants().iter().copied();
    let all =
        all.filter(|separator| separator.marks().is_empty() || text.contains(separator.marks()));
    let declared = lines(text).next().and_then(declared_mark);
    let is_uniq = uniq::wrote(text);
    match (args.separator, declared) {
        (Some(Separator::Space), _) => vec![Separator::Space, Separator::Word],
        (Some(stated), _) => vec![stated],
        (_, Some(mark)) => all.filter(|separator| separator.marks().contains(&mark)).collect(),
        // A line that `uniq -c` counted may hold anything, so it is split further only on request.
        _ if is_uniq && !args.picks_a_column() && !args.across => vec![Separator::Counted],
        _ => is_uniq.then_some(Separator::Counted).into_iter().chain(all).collect(),
    }
}

/// From Excel's line `sep=;`.
fn declared_mark(line: &str) -> Option<char> {
    line.trim_matches('"').strip_prefix("sep=")?.parse().ok().filter(|mark| MARKS.contains(mark))
}

/// The rows of `text` after its first `skipped` lines.
pub fn grid(text: &str, separator: Separator, skipped: usize) -> Result<Grid<'_>> {
    let mut grid = rows(text, separator, skipped, false)?;
    // Only CSV promises quoting. Elsewhere a quote that is never closed shows that there is none.
    if grid.fault.is_some() && !matches!(separator, Separator::Comma | Separator::Semicolon) {
        grid = rows(text, separator, skipped, true)?;
    }
    if grid.joins_words() {
        words::join_symbols(&mut grid);
    }
    let grid = header::find(grid);
    Ok(if separator == Separator::Counted { uniq::finish(grid) } else { grid })
}

fn rows(text: &str, separator: Separator, skipped: usize, is_raw: bool) -> Result<Grid<'_>> {
    // To `uniq`, "the" and "the\r" are two symbols, unless every line ends in that way.
    let is_counted = separator == Separator::Counted;
    let keeps_returns = is_counted && text.matches('\n').count() > text.matches("\r\n").count();
    let line_ends: &[char] = if keeps_returns { &['\n'] } else { &['\r', '\n'] };
    let is_unordered = separator.is_spaces() && !text.contains('\t');
    let mut grid = Grid { separator: Some(separator), is_unordered, is_raw, ..Grid::default() };
    let equations = lines(text).filter(|line| line.trim().trim_matches('=').contains('='));
    let has_one_equation = equations.exactly_one().is_ok() && lines(text.trim()).nth(2).is_some();
    let (mut rest, mut number, mut width, mut comments) = (text, 1, 0, Vec::new());
    while !rest.is_empty() {
        let line = &rest[..rest.find(line_ends).unwrap_or(rest.len())];
        let mut row = Row { place: Place::Line(number), text: line, cells: Vec::new() };
        let mut len = line.len();
        let is_remark = || is_remark(line, separator) || (has_one_equation && is_equation(line));
        match line {
            "" => {}
            _ if number <= skipped || is_rule(line) || declared_mark(line).is_some() => {}
            _ if is_comment(line, separator) => {
                ensure!(!line.contains(" more row"), "line {number}: the printout is cut short");
                comments.push(number);
            }
            _ if width == 0 && is_remark() => grid.titles.push(row.clone()),
            _ if (is_remark() || is_footer(line)) && rest[len..].trim_start().is_empty() => {
                grid.notes.push(row.passed_over("a footer"));
                // pandas prints a series' symbols first, under a line with their name.
                if line.contains("dtype: ") && !grid.rows.is_empty() {
                    grid.titles.extend(grid.rows.extract_if(..1, |row| !row.is_entry()));
                    grid.is_unordered = false;
                }
            }
            _ if is_counted => row.cells = uniq::cells(line),
            _ => len = cells::fill(&mut row, rest, separator, &mut grid)?,
        }
        number += lines(&rest[line.len()..len]).count();
        width = width.max(row.cells.len());
        if row.filled().next().is_some() {
            grid.rows.push(row);
        }
        check_size(grid.titles.len() + grid.rows.len() + comments.len(), width)?;
        rest = rest[len..].strip_prefix("\r\n").or(rest.get(len + 1..)).unwrap_or("");
    }
    if !comments.is_empty() {
        let lines = enumerate(comments.iter().map(usize::to_string), "and");
        grid.notes.push(format!("passed over the comments, on line {lines}"));
    }
    Ok(grid)
}

/// "# 45" is no comment, as `#` may be a symbol.
fn is_comment(line: &str, separator: Separator) -> bool {
    let is_word = |word: &str| word.contains(char::is_alphabetic) && !is_bad_number(word);
    let comment = line.trim_start().strip_prefix("# ");
    let comment = comment
        .filter(|rest| separator.is_spaces() || !rest.trim_start().starts_with(separator.marks()));
    comment.is_some_and(|rest| rest.split([' ', ',', ';']).any(is_word) || is_rule(rest))
}

/// As "Survey of 2024" and "Source: census" are, and "Counts, 2024" where spaces part the cells.
fn is_remark(line: &str, separator: Separator) -> bool {
    let links = [" of ", " in "].into_iter().chain(separator.is_spaces().then_some(", "));
    let has_year = links.filter_map(|link| line.rsplit_once(link)).any(|(_, year)| is_year(year));
    let source = ["Source: ", "Note: "].iter().find_map(|label| line.strip_prefix(label));
    let has_weight = line
        .split(MARKS)
        .chain(line.rsplit(' ').take(1))
        .any(|it| looks_numeric(it.trim_matches('"')) && !is_year(it));
    (line.starts_with(char::is_uppercase) && has_year)
        || source.is_some_and(|source| source.starts_with(char::is_alphabetic) && !has_weight)
}

/// As "N = 95" is.
fn is_equation(line: &str) -> bool {
    let value = line.split_once('=').map(|(_, value)| value.trim().parse::<f64>());
    line.starts_with(char::is_alphabetic) && value.is_some_and(|value| value.is_ok())
}

/// As `---|---` and `├───┤` are.
fn is_rule(line: &str) -> bool {
    let is_drawn = |c: char| ('\u{2500}'..='\u{257f}').contains(&c);
    line.chars().all(|c| "-=:+|,; \t".contains(c) || is_drawn(c))
        && (line.contains(is_drawn) || ["--", "==", "-|", ":-"].iter().any(|it| line.contains(it)))
}

/// As in "Name: count, dtype: int64", "(2 rows)", "2 rows in set" and "[2 rows x 3 columns]".
fn is_footer(line: &str) -> bool {
    let rest = line.trim_start_matches(|c: char| c.is_ascii_digit() || c == '(' || c == '[');
    let ending = rest.strip_prefix(" rows").or(rest.strip_prefix(" row")).unwrap_or("");
    [")", " affected)", " selected", " in set", " x "].iter().any(|known| ending.starts_with(known))
        || line.split(", ").any(|part| part.starts_with("dtype: "))
}
