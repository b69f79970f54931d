//! Rows of words, in which a symbol may hold spaces or be one.

use itertools::Itertools;

use super::grid::{Grid, MAX_TITLES, Row};
use super::header::numbers_columns;
use super::options::Separator;
use crate::study::distribution::vocabulary::{is_number, names_a_total, surely_names_weights};

/// Makes one symbol of each row's words, but for the columns of numbers at either end.
pub fn join_symbols(grid: &mut Grid) {
    // In "  30", the symbol is the first space.
    for row in grid.rows.iter_mut().filter(|row| row.cells.len() == 1 && row.has_number()) {
        if row.text.starts_with("  ") || row.text.ends_with("  ") {
            row.cells.insert(usize::from(!row.text.starts_with("  ")), " ".into());
        }
    }
    let header = grid.rows.iter().take(MAX_TITLES).rposition(|row| !row.has_number());
    let start = header.or(numbers_columns(&grid.rows).then_some(0)).map_or(0, |at| at + 1);
    let is_entry = |row: &&Row| row.is_entry() && !names_a_total(row.cell(0));
    let entries = grid.rows[start..].iter().filter(is_entry).collect_vec();
    let Some(shortest) = entries.iter().map(|row| row.cells.len()).min() else { return };

    // Where the rows are of one length, a few bad numbers do not undo a column.
    let is_even = entries.iter().all(|row| row.cells.len() == shortest);
    let is_column = |at: &dyn Fn(usize) -> usize| {
        let bad = entries.iter().filter(|row| !is_number(row.cell(at(row.cells.len())))).count();
        bad == 0 || (is_even && bad * 2 < entries.len())
    };
    let mut right = (1..shortest).take_while(|&back| is_column(&|len| len - back)).count();
    let left = (0..shortest - right - 1).take_while(|&at| is_column(&|_| at)).count();
    // A number is part of a name if the rest repeats, as in "Level 1" and "Level 2".
    let mut names = entries.iter().map(|row| &row.cells[left..row.cells.len() - right]);
    if right > 0 && left + right > 1 && !is_column(&|_| left) && !names.all_unique() {
        right -= 1;
    }

    let is_flush = !entries.iter().any(|row| row.is_set_off());
    for row in &mut grid.rows {
        let (left, right) = match grid.separator {
            Some(Separator::Once) if is_number(row.cell(0)) => (1, 0),
            Some(Separator::Once) => (0, 1),
            // A header that is set off has no name for the first column.
            _ => (left.saturating_sub(usize::from(is_flush && row.is_set_off())), right),
        };
        let mut words = left..row.cells.len().saturating_sub(right);
        // In "Symbol Count Code length" it is the last name that has two words.
        if right > 1 && !row.has_number() && surely_names_weights(row.cell(left + 1)) {
            words = left + right..row.cells.len();
        }
        if words.len() > 1 {
            let symbol = row.cells[words.clone()].join(" ");
            row.cells.splice(words, [symbol.into()]);
        }
    }
}
