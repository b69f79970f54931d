//! Aligned columns for the terminal.

use std::fmt;

use unicode_width::UnicodeWidthStr;

/// A longer cell pushes its own row out of line, and leaves the others compact.
const MAX_ALIGNED_WIDTH: usize = 72;

/// Displays as indented rows, each ending in a line break.
#[derive(Default)]
pub struct TextTable {
    is_right_aligned: Vec<bool>,
    rows: Vec<Vec<String>>,
}

impl TextTable {
    /// A table under `headings`. One that starts with `>` marks a column aligned to the right.
    pub fn new(headings: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        let (is_right_aligned, headings) = headings
            .into_iter()
            .map(|heading| match heading.as_ref().strip_prefix('>') {
                Some(heading) => (true, heading.to_owned()),
                None => (false, heading.as_ref().to_owned()),
            })
            .unzip();
        Self { is_right_aligned, rows: vec![headings] }
    }

    pub fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        self.rows.push(cells.into_iter().collect());
    }
}

impl fmt::Display for TextTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let columns = self.rows.iter().map(Vec::len).max().unwrap_or(0);
        let width_of = |column| {
            let widths =
                self.rows.iter().filter_map(|row| row.get(column)).map(|c: &String| c.width());
            widths.filter(|&width| width <= MAX_ALIGNED_WIDTH).max().unwrap_or(0)
        };
        let widths: Vec<_> = (0..columns).map(width_of).collect();
        for row in &self.rows {
            let mut line = String::new();
            for (column, cell) in row.iter().enumerate() {
                let padding = " ".repeat(widths[column].saturating_sub(cell.width()));
                let is_right_aligned = self.is_right_aligned.get(column) == Some(&true);
                line.extend(["  ", if is_right_aligned { &padding } else { "" }, cell]);
                line.push_str(if is_right_aligned { "" } else { &padding });
            }
            writeln!(f, "{}", line.trim_end())?;
        }
        Ok(())
    }
}
