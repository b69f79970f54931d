//! What rules a reading out, even if each of its rows has a weight.

use anyhow::{Result, bail, ensure};
use itertools::Itertools;

use super::columns::{Layout, counts_up, is_run};
use super::grid::{Grid, Row};
use super::hidden;
use super::options::{Separator, TableArgs};
use crate::study::distribution::vocabulary::is_year;
use crate::study::read::{estimate, excerpt, looks_numeric};

pub fn check(layout: &Layout, args: &TableArgs) -> Result<()> {
    let &Layout { grid, symbols, weights, .. } = layout;
    let (place, noun) = (grid.rows[0].place, grid.noun());
    if let Some(fault) = &grid.fault {
        bail!("{fault}");
    }
    ensure!(symbols.is_none_or(|it| it.at != weights.at), "symbols and weights need a {noun} each");
    let label_end = weights.name.rsplit_once([':', '=']).filter(|_| grid.is_across);
    ensure!(
        !label_end.is_some_and(|(_, end)| looks_numeric(end)),
        "{place}: {} is both a label and a weight; remove the label",
        weights.label()
    );
    if args.weight_column.is_some() {
        return Ok(());
    }
    let holds_symbols = symbols.is_none() && weights.kind.is_none() && weights.names_symbols;
    ensure!(
        !holds_symbols && !lists_values(layout) && (!weights.is_index || grid.header.is_none()),
        "{place}: there are no weights, as {noun} {} seems only to label the rows; if it holds \
         weights, give --weight-column",
        weights.label()
    );
    if grid.is_spaced() && args.separator.is_none() && ends_in_footer(layout) {
        let place = grid.rows[grid.rows.len() - 1].place;
        bail!("{place}: this may be a footer; if it is an entry, give --separator space");
    }
    if let Some(cell) = hidden::number(layout).map(excerpt) {
        bail!(
            "{place}: the number in {cell} may be a weight or part of a symbol; part the columns \
             with tabs, or give --weight-column if no weight holds a space"
        );
    }
    Ok(())
}

/// Whether the weights are more like a histogram's values, beside its counts: they rise by one from
/// 0, from a year, or in a first column such as "count,families" has.
fn lists_values(layout: &Layout) -> bool {
    let Layout { grid, symbols, weights, .. } = layout;
    let first = grid.rows[0].cell(weights.at);
    let is_named_first = weights.at == 0 && weights.kind.is_some();
    symbols.is_some_and(|it| it.is_numeric && !it.names_symbols && !counts_up(grid, it.at))
        && (is_named_first || (weights.kind.is_none() && (first == "0" || is_year(first))))
        && is_run(layout.weights().map(estimate))
}

/// Whether the last row is the only one like "Entropy: 1.5", or a sum with no label.
fn ends_in_footer(layout: &Layout) -> bool {
    let is_label = |symbol: &str| symbol.len() > 1 && symbol.ends_with(':');
    let is_last = |is_so: &dyn Fn(&str) -> bool| {
        layout.symbols().position(is_so).is_some_and(|at| at + 1 == layout.grid.rows.len())
    };
    let is_sum = || match &layout.weights().map(estimate).collect_vec()[..] {
        [above @ .., last] => above.len() > 1 && above.iter().sum::<f64>() == *last,
        [] => false,
    };
    is_last(&is_label) || (is_last(&|symbol| symbol == " ") && is_sum())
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
    let is_open =
        are_whole && !grid.rows.iter().all(Row::opens_a_phrase) && names.clone().all_unique();
    is_open.then(|| {
        format!(
            "{}: it is ambiguous whether {} is one number (--separator space) or two cells \
             (--separator comma)",
            grid.rows[0].place,
            excerpt(numbers[0])
        )
    })
}
