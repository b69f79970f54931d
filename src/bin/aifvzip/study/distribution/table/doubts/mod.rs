//! What speaks against a reading. Nothing else decides between readings.

mod scale;
mod shape;
mod split;

use self::scale::{CLEAR, GRAVE, SLIGHT, sum};
pub use self::scale::{Doubt, HOPELESS, LAST_RESORT, STRONG};
pub use self::shape::heading;
use self::shape::{across, has_header, is_lone};
use self::split::{commas, marks, spaces};
use super::columns::Layout;
use super::grid::Row;
use super::options::{MARKS, Separator, TableArgs};
use crate::study::distribution::vocabulary::{is_year, numbers_in};
use crate::study::read::looks_numeric;

pub fn total(layout: &Layout, args: &TableArgs, has_bad_row: bool) -> Doubt {
    let Layout { grid, symbols, weights, others, .. } = layout;
    let has_header = has_header(layout);
    let is_named = has_header && weights.kind.is_some();
    let is_picked = is_named || args.picks_a_column();
    let mut unexplained = others.iter().filter(|it| !it.is_index && !it.is_share && !is_picked);
    let ends_in_number = |row: &&Row| row.text.trim_end().ends_with(char::is_numeric);
    let numbered_titles = grid.titles.iter().filter(ends_in_number).count();
    let is_once = grid.separator == Some(Separator::Once);
    let of_rows = sum([
        (HOPELESS, !weights.is_numeric && !is_named),
        (GRAVE, is_lone(layout, is_named, args)),
        (SLIGHT, grid.rows.len() == 1 && !has_header),
        (CLEAR, has_bad_row),
        (CLEAR, !has_header && (!grid.is_across || symbols.is_none())),
        (CLEAR, unexplained.clone().next().is_some()),
        (CLEAR, is_once && !is_counted(layout, args) && !is_dated(layout)),
        (GRAVE, is_once && !has_numbered_names(layout)),
        // A column with a bad number is likelier the weights, damaged, than something else.
        (STRONG, unexplained.any(|it| it.is_numeric && !grid.column(it.at).all(looks_numeric))),
        // A title that ends in a number may be an entry, and the reverse.
        (SLIGHT, (!has_header && numbered_titles > 0) || heading(layout) == Some(0)),
        (CLEAR, !has_header && numbered_titles > 1),
        // Nothing but a list splits into items throughout.
        (SLIGHT, grid.separator.is_some()),
        (SLIGHT, grid.separator == Some(Separator::Comma) && args.decimal.is_some()),
    ]);
    let of_commas = if symbols.is_none() && !is_named { commas(layout, args) } else { 0 };
    let of_split = if grid.is_spaced() { spaces(layout) } else { marks(layout) };
    of_rows + of_split + of_commas + if grid.is_across { across(layout, args) } else { 0 }
}

/// "Route 66 45" is the same text as "a 45 120". So [`Separator::Once`] is only offered, unless
/// something shows that the number is part of a name.
pub fn is_fallback(layout: &Layout, args: &TableArgs) -> bool {
    let is_shown = || has_header(layout) || is_counted(layout, args) || is_dated(layout);
    layout.grid.separator == Some(Separator::Once) && !(has_numbered_names(layout) && is_shown())
}

/// Whether each symbol is words and one whole number.
fn has_numbered_names(layout: &Layout) -> bool {
    layout.symbols().all(|symbol| {
        let has_marks = symbol.contains(['.', '%', '/']) || symbol.contains(MARKS);
        numbers_in(symbol) == 1 && !has_marks && !looks_numeric(symbol)
    })
}

/// Whether an option picks the number that starts each line, and leaves the rest to the symbol.
fn is_counted(layout: &Layout, args: &TableArgs) -> bool {
    let is_first = layout.weights.at == 0 && !layout.weights.is_index;
    is_first && args.weight_column.is_some() && args.symbol_column.is_none()
}

/// Whether each symbol holds a year, as "May 2024" does.
fn is_dated(layout: &Layout) -> bool {
    layout.symbols().all(|symbol| symbol.split(' ').any(is_year))
}
