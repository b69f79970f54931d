//! Numbers that a reading leaves inside text, though they may well be weights.

use itertools::Itertools;

use super::columns::{Layout, counts_up, is_run};
use super::options::Separator;
use crate::study::distribution::vocabulary::{hides_number, numbers_in, surely_names_weights};
use crate::study::read::{estimate, looks_numeric};

/// The first cell that holds such a number.
pub fn number<'l>(layout: &'l Layout) -> Option<&'l str> {
    let grid = layout.grid;
    let is_lone = grid.rows.len() == 1 && grid.header.is_none();
    // The header "letter count percent" has a column more than the rows that lack a number.
    let lacks_a_column = layout.symbols.is_some_and(|it| surely_names_weights(it.name));
    let mut joined =
        layout.symbols().filter(|it| grid.joins_words() && hides_number(it)).peekable();
    let is_suspect = joined.peek().is_some()
        && (is_lone
            || lacks_a_column
            || is_double(layout)
            || may_be_grouped(layout)
            || are_grades(layout));
    let joined = joined.find(|it| is_suspect || numbers_in(it) > 1);
    // "[4 45]" would weigh 4.
    let is_bracketed = |it: &str| it.ends_with(']') && looks_numeric(it.trim_end_matches(']'));
    let is_matrix = grid.is_spaced() && layout.symbols().all(is_bracketed);

    // "New York=45 Rome=30" would weigh 30, with "45 Rome" passed over.
    let may_hold_pairs =
        is_lone || matches!(grid.separator, Some(Separator::Equals | Separator::Colon));
    let text = layout.others.iter().filter(|it| may_hold_pairs && !it.is_numeric && !it.is_index);
    let passed_over =
        text.map(|it| grid.rows[0].cell(it.at)).find(|it| it.contains(char::is_numeric));
    after_rank(layout).or(layout.symbols().next().filter(|_| is_matrix)).or(joined).or(passed_over)
}

/// "1 the 45" and "1. Ann (45 votes)" would weigh 1.
fn after_rank<'l>(layout: &'l Layout) -> Option<&'l str> {
    let Layout { grid, weights, .. } = layout;
    let hides = |symbol: &&str| hides_number(&symbol.replace(',', " ")) && !looks_numeric(symbol);
    let hiding = layout.symbols().filter(hides).count();
    let are_ranks = weights.at == 0
        && (weights.kind.is_none() || grid.separator == Some(Separator::Counted))
        && counts_up(grid, 0)
        && (grid.is_spaced() || (grid.rows.len() > 2 && hiding * 2 > grid.rows.len()));
    let all_have_digits = layout.symbols().all(|symbol| {
        let mut later = symbol.split(|c: char| !c.is_alphanumeric()).skip(1);
        symbol.starts_with(char::is_alphabetic) && later.any(|it| it.starts_with(char::is_numeric))
    });
    layout.symbols().find(|it| are_ranks && (all_have_digits || hides(it)))
}

/// "8 GB 45" above "16 GB 30" would weigh 8, and "5 stars 66" above "4 stars 13" would weigh 5.
fn are_grades(layout: &Layout) -> bool {
    let firsts = layout.weights().map(estimate);
    let lasts = layout.symbols().filter_map(|it| it.rsplit(' ').next()).map(estimate);
    layout.weights.at == 0
        && layout.weights.kind.is_none()
        && layout.grid.rows.len() > 2
        && lasts.clone().all(f64::is_finite)
        && !lasts.is_sorted()
        && (firsts.clone().is_sorted() || is_run(firsts.sorted_by(f64::total_cmp)))
}

/// "a 1 234" would weigh 234.
fn may_be_grouped(layout: &Layout) -> bool {
    let rows = layout.grid.rows.iter();
    let halves = rows.map(|row| row.text.trim().split_once(' ').unwrap_or_default());
    let is_group = |digits: &str| digits.len() <= 3 && !digits.contains(['.', ',']);
    halves.clone().all(|(_, rest)| looks_numeric(rest) && rest.split(' ').all(is_group))
        && halves.map(|(first, _)| first).all_unique()
}

/// "a 45 n 30" may be two tables side by side.
fn is_double(layout: &Layout) -> bool {
    let is_inside = |symbol: &str| {
        symbol.split(' ').position(looks_numeric) == Some(1) && symbol.split(' ').count() == 3
    };
    layout.weights.at > 0 && layout.symbols().all(is_inside)
}
