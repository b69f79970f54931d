//! The lines that pandas and database shells print around a table.

use crate::study::read::{Document, looks_numeric};

/// The document with those lines left blank, so that the others keep their numbers; `None` if it
/// has no such lines.
pub fn strip(document: &Document) -> Option<Document> {
    let filled = || document.lines().filter(|(_, text)| !text.trim().is_empty());
    let (footer_line, footer) = filled().last()?;
    let is_series = is_series_footer(footer);
    if !is_series && !is_row_count(footer.trim_end()) {
        return None;
    }
    // The name of a series' index stands alone above it.
    let is_name = |text: &str| !text.contains("  ") && !text.split(' ').any(looks_numeric);
    let name_line = filled().next().filter(|(_, text)| is_series && is_name(text.trim()));
    let is_kept = |line| line != footer_line && name_line.is_none_or(|(name, _)| name != line);
    let lines = document.lines().map(|(line, text)| if is_kept(line) { text } else { "" });
    Some(Document::new(lines.collect::<Vec<_>>().join("\n")))
}

/// As in "Name: count, dtype: int64". One with a length ends a series that was cut short.
fn is_series_footer(line: &str) -> bool {
    let is_whole = !line.contains("Length: ");
    is_whole
        && (line.starts_with("dtype: ")
            || (line.starts_with("Name: ") && line.contains(", dtype: ")))
}

/// As in "(2 rows)", "(2 rows affected)" and "2 rows in set (0.01 sec)".
fn is_row_count(line: &str) -> bool {
    let is_count = |word: &str| word.parse::<u64>().is_ok();
    match line.split(' ').collect::<Vec<_>>()[..] {
        [count, "row)" | "rows)"] | [count, "row" | "rows", "affected)"] => {
            count.strip_prefix('(').is_some_and(is_count)
        }
        [count, "row" | "rows", "in", "set", ..] => is_count(count),
        _ => false,
    }
}
