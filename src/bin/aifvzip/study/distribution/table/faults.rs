//! What rules a reading out, even if each of its rows has a weight.

use anyhow::{Result, bail, ensure};
use itertools::Itertools;

use super::columns::{Layout, counts_up};
use super::grid::{Grid, Row};
use super::options::{Separator, TableArgs};
use crate::study::distribution::vocabulary::{hides_number, numbers_in, surely_names_weights};
use crate::study::read::{estimate, excerpt, looks_numeric};

pub fn check(layout: &Layout, args: &TableArgs) -> Result<()> {
    let &Layout { grid, symbols, weights, .. } = layout;
    let (place, noun) = (grid.rows[0].place, grid.noun());
    if let Some(fault) = &grid.fault {
        bail!("{fault}");
    }
    ensure!(symbols.is_none_or(|it| it.at != weights.at), "symbols and weights need a {noun} each");
    if args.weight_column.is_some() {
        return Ok(());
    }
    let holds_symbols = symbols.is_none() && weights.kind.is_none() && weights.names_symbols;
    ensure!(
        !holds_symbols && (!weights.is_index || grid.header.is_none()),
        "{place}: there are no weights, as {noun} {} seems only to label the rows; if it holds \
         weights, give --weight-column",
        weights.label()
    );
    let is_label = |symbol: &&str| symbol.len() > 1 && symbol.ends_with(':');
    if let (Some(last), true) = (grid.rows.last(), grid.is_spaced() && args.separator.is_none()) {
        let is_alone = last.filled().any(|cell| is_label(&cell))
            && layout.symbols().filter(is_label).count() == 1;
        ensure!(
            !is_alone,
            "{}: this may be a footer; if it is an entry, give --separator space",
            last.place
        );
    }
    if let Some(cell) = unaccounted(layout).map(excerpt) {
        bail!(
            "{place}: the number in {cell} may be a weight or part of a symbol; give --weight-column, or part the columns with tabs"
        );
    }
    Ok(())
}

/// Rows such as "a 34,42" part at the comma or at the space. A bad row above them rules out the
/// space, but that does not prove the comma, which takes the same row for a title.
pub fn question(grid: &Grid, args: &TableArgs) -> Option<String> {
    let is_guessed = grid.separator == Some(Separator::Comma) && args.separator.is_none();
    if !is_guessed || grid.header.is_some() || grid.titles.is_empty() {
        return None;
    }
    let is_cut = |word: &&str| word.trim_matches(',').contains(',') && looks_numeric(word);
    let numbers = grid.rows.iter().map(|row| row.text.split_whitespace().find(is_cut));
    let numbers: Vec<_> = numbers.collect::<Option<_>>()?;
    let names = grid.rows.iter().zip(&numbers).map(|(row, number)| row.text.replace(number, ""));
    let are_whole = names.clone().all(|name| !name.trim().is_empty() && !name.contains(','));
    // At the space, "Level 1,45" and "Level 2,30" would repeat a symbol.
    (are_whole && !grid.rows.iter().all(Row::opens_a_phrase) && names.clone().all_unique()).then(
        || {
            format!(
                "{}: it is ambiguous whether {} is one number (--separator space) or two cells \
             (--separator comma)",
                grid.rows[0].place,
                excerpt(numbers[0])
            )
        },
    )
}

/// A cell of text with a number in it that may well be a weight.
fn unaccounted<'l>(layout: &'l Layout) -> Option<&'l str> {
    let &Layout { grid, symbols, weights, ref others, .. } = layout;
    let is_lone = grid.rows.len() == 1 && grid.header.is_none();
    let hides = |symbol: &&str| hides_number(&symbol.replace(',', " ")) && !looks_numeric(symbol);
    let hiding = layout.symbols().filter(hides).count();
    // "1 the 45" would weigh 1.
    let are_ranks = weights.at == 0
        && (weights.kind.is_none() || grid.separator == Some(Separator::Counted))
        && counts_up(grid, 0)
        && (grid.is_spaced() || (grid.rows.len() > 2 && hiding * 2 > grid.rows.len()));
    // "5 stars 66" above "4 stars 13" would weigh 5.
    let firsts = layout.weights().map(estimate).sorted_by(f64::total_cmp);
    let are_grades = weights.at == 0
        && weights.kind.is_none()
        && grid.rows.len() > 2
        && hiding == grid.rows.len()
        && firsts.tuple_windows().all(|(a, b)| a + 1.0 == b);
    // "a 1 234" would weigh 234.
    let halves = grid.rows.iter().map(|row| row.text.trim().split_once(' ').unwrap_or_default());
    let is_group = |digits: &str| digits.len() <= 3 && !digits.contains(['.', ',']);
    let may_be_grouped =
        halves.clone().all(|(_, rest)| looks_numeric(rest) && rest.split(' ').all(is_group))
            && halves.map(|(first, _)| first).all_unique();
    // "a 45 n 30" may be two tables side by side.
    let is_inside = |symbol: &str| {
        symbol.split(' ').position(looks_numeric) == Some(1) && symbol.split(' ').count() == 3
    };
    let is_double = weights.at > 0 && layout.symbols().all(is_inside);
    // The header "letter count percent" has a column more than the rows that lack a number.
    let lacks_a_column = symbols.is_some_and(|it| surely_names_weights(it.name));
    let is_doubtful = |symbol: &str| {
        is_lone
            || is_double
            || are_grades
            || may_be_grouped
            || lacks_a_column
            || numbers_in(symbol) > 1
    };
    let is_joined = grid.joins_words();
    let symbol = layout
        .symbols()
        .find(|it| (are_ranks && hides(it)) || (is_joined && hides_number(it) && is_doubtful(it)));

    // "New York=45 Rome=30" would weigh 30, with "45 Rome" passed over.
    let may_hold_pairs =
        is_lone || matches!(grid.separator, Some(Separator::Equals | Separator::Colon));
    let text = others.iter().filter(|it| may_hold_pairs && !it.is_numeric && !it.is_index);
    symbol.or(text.map(|it| grid.rows[0].cell(it.at)).find(|cell| cell.contains(char::is_numeric)))
}
