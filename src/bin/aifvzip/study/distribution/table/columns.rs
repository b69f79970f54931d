//! What each column of a grid is like, and which may be the weights and the symbols.

use itertools::Itertools;

use super::grid::Grid;
use super::options::TableArgs;
use crate::study::distribution::entries::Kind;
use crate::study::distribution::vocabulary::{
    is_bad_number, may_be_mistyped, names_a_total, names_row_numbers, names_symbols, weight_kind,
};
use crate::study::read::{estimate, excerpt, looks_numeric};

/// Rounding to a whole percentage moves a share by this much.
const SHARE_ROUNDING: f64 = 0.005;
/// With that allowance for each of many rows, any column would pass for shares.
const MAX_ROUNDED_ROWS: usize = 10;
/// No more columns than these are tried as the weights, or compared as counts and shares.
const MAX_CANDIDATES: usize = 6;

pub struct Column<'g> {
    pub at: usize,
    pub name: &'g str,
    /// What the name promises, if it promises weights.
    pub kind: Option<Kind>,
    pub names_symbols: bool,
    /// Whether half the cells or more are numbers. The others are then faults.
    pub is_numeric: bool,
    is_distinct: bool,
    /// Whether it numbers the rows, or has the place and the lack of a name of one that does.
    pub is_index: bool,
    /// Whether it restates another column as shares, and whether another restates it.
    pub is_share: bool,
    has_shares: bool,
}

impl Column<'_> {
    pub fn label(&self) -> String {
        if self.name.is_empty() { (self.at + 1).to_string() } else { excerpt(self.name) }
    }

    /// The number by which [`find`] finds it: a name that is a number comes before any position.
    pub fn number(&self) -> usize {
        let as_name =
            self.name.parse().ok().filter(|number: &usize| number.to_string() == self.name);
        as_name.unwrap_or(self.at + 1)
    }
}

/// The part that a reading gives to each column.
pub struct Layout<'g, 'a> {
    pub grid: &'g Grid<'a>,
    pub symbols: Option<&'g Column<'g>>,
    pub weights: &'g Column<'g>,
    pub others: Vec<&'g Column<'g>>,
    /// The symbols, without the label of a total.
    names: Vec<&'g str>,
}

impl Layout<'_, '_> {
    pub fn symbols(&self) -> impl Iterator<Item = &str> + Clone {
        self.names.iter().copied()
    }

    pub fn weights(&self) -> impl Iterator<Item = &str> + Clone {
        self.grid.column(self.weights.at)
    }
}

/// The columns that hold something, or whose names say that they should hold weights.
pub fn all<'g>(grid: &'g Grid) -> Vec<Column<'g>> {
    let width = grid.header.iter().chain(&grid.rows).map(|row| row.cells.len()).max().unwrap_or(0);
    let name = |at| grid.header.as_ref().map_or("", |header| header.cell(at).trim());
    let is_used = |&at: &usize| {
        grid.column(at).any(|cell| !cell.is_empty()) || weight_kind(name(at)).is_some()
    };
    let column = |(before, at): (usize, usize)| {
        let (name, numbers) = (name(at), grid.column(at).filter(|it| looks_numeric(it)).count());
        let is_numeric = numbers * 2 >= grid.rows.len();
        let is_like_index = counts_up(grid, at) || (is_numeric && grid.header.is_some());
        Column {
            at,
            name,
            // What spaces part may be a title, such as "Word counts" above "45 the".
            kind: weight_kind(name).filter(|_| numbers > 0 || !grid.is_spaced()),
            names_symbols: names_symbols(name),
            is_numeric,
            is_distinct: grid.column(at).all_unique(),
            is_index: before == 0 && is_like_index && (name.is_empty() || names_row_numbers(name)),
            is_share: false,
            has_shares: false,
        }
    };
    let mut columns = (0..width).filter(is_used).enumerate().map(column).collect_vec();

    let numeric = columns.iter().positions(|c| c.is_numeric && !c.is_index && columns.len() > 2);
    let numeric = numeric.take(MAX_CANDIDATES).collect_vec();
    for (&shares, &counts) in numeric.iter().cartesian_product(&numeric) {
        let is_so = restates(grid, columns[shares].at, columns[counts].at);
        columns[shares].is_share |= is_so;
        columns[counts].has_shares |= is_so;
    }
    // A first column `n` holds values, not counts, if it counts up or stands beside their weights.
    if let [first, rest @ ..] = &mut columns[..]
        && first.name.len() == 1
        && first.kind == Some(Kind::Counts)
        && !first.has_shares
    {
        let mut numbers = rest.iter().filter(|c| c.is_numeric && !c.names_symbols);
        first.is_index = counts_up(grid, first.at) && numbers.clone().next().is_some();
        first.kind.take_if(|_| first.is_index || numbers.any(|c| c.kind.is_some()));
    }
    // Among the columns a, e, n and t, the n is a letter. Beside one x, it is a count.
    let has_text = columns.iter().any(|column| !column.is_numeric);
    let letters = columns
        .iter()
        .filter(|c| c.is_numeric && c.name.len() == 1 && c.kind.is_none() && c.name != "#");
    let are_letters =
        letters.count() > usize::from(!has_text || columns.iter().any(|c| c.names_symbols));
    for column in &mut columns {
        column.kind.take_if(|_| are_letters && column.name.len() == 1);
        // Two rows of nothing but numbers are too few to show that a column counts them.
        column.is_index &= has_text || grid.rows.len() > 2 || grid.header.is_some();
    }
    columns
}

/// Whether the cells are the row numbers 0, 1, 2, ... or 1, 2, 3, ..., but for a row of totals.
pub fn counts_up(grid: &Grid, at: usize) -> bool {
    let number = |cell: &str| cell.trim_end_matches(['.', ':', ')']).parse::<usize>().ok();
    let mut numbers = grid.column(at).map(number).collect_vec();
    numbers.pop_if(|last| last.is_none());
    numbers.len() > 1
        && (0..=1).any(|first| numbers.iter().zip(first..).all(|(&n, at)| n == Some(at)))
}

/// Whether each of three numbers or more is one above the last.
pub fn is_run(numbers: impl Iterator<Item = f64> + Clone) -> bool {
    numbers.clone().count() > 2 && numbers.tuple_windows().all(|(a, b)| a + 1.0 == b)
}

/// Whether one column is written as shares, and the other is not but has the same proportions.
fn restates(grid: &Grid, shares: usize, counts: usize) -> bool {
    let pairs =
        grid.rows.iter().map(|row| (estimate(row.cell(shares)), estimate(row.cell(counts))));
    let pairs = pairs.filter(|(share, count)| !(share + count).is_nan()).collect_vec();
    let totals =
        pairs.iter().fold((0.0, 0.0), |totals, pair| (totals.0 + pair.0, totals.1 + pair.1));
    let gaps: f64 =
        pairs.iter().map(|(share, count)| (share / totals.0 - count / totals.1).abs()).sum();
    let has = |at, marks: &[char]| grid.column(at).any(|cell| cell.contains(marks));
    let is_share = has(shares, &['%'])
        || (has(shares, &['.', ','])
            && !has(counts, &['.', ','])
            && grid.column(shares).all(|it| estimate(it) <= 100.0));
    let allowance = SHARE_ROUNDING * pairs.len().min(MAX_ROUNDED_ROWS) as f64;
    grid.rows.len() > 1 && is_share && !has(counts, &['%']) && gaps < allowance
}

/// Whether the first of two columns of numbers may be the weights.
fn may_lead(grid: &Grid, left: &Column, right: &Column) -> bool {
    if !grid.is_unordered || grid.header.is_some() {
        return false;
    }
    let are_whole = grid.column(right.at).all(|cell| cell.parse::<i64>().is_ok());
    // Counts in falling order stand before tokens, of which only some are numbers.
    let words = grid.column(right.at).filter(|cell| !looks_numeric(cell)).collect_vec();
    let is_sorted = grid.rows.len() > 2
        && !words.is_empty()
        && !words.iter().any(|word| is_bad_number(word) || may_be_mistyped(word))
        && grid.column(left.at).map(estimate).is_sorted_by(|a, b| a >= b);
    are_whole || is_sorted || !left.is_distinct
}

/// The column that an option names.
pub fn find<'g>(columns: &'g [Column<'g>], wanted: &str) -> Option<&'g Column<'g>> {
    let named = columns.iter().find(|c| c.name.to_lowercase() == wanted.to_lowercase());
    named.or(columns.iter().find(|c| wanted.parse() == Ok(c.at + 1)))
}

/// A layout for each column that has the best claim to be the weights.
pub fn layouts<'g, 'a>(
    grid: &'g Grid<'a>,
    columns: &'g [Column<'g>],
    args: &TableArgs,
) -> Vec<Layout<'g, 'a>> {
    let [symbols, weights] =
        [&args.symbol_column, &args.weight_column].map(|wanted| find(columns, wanted.as_ref()?));
    let free = columns.iter().filter(|c| symbols.is_none_or(|it| it.at != c.at)).collect_vec();
    // After a column of unknown name, as in "id,value", the last numbers may be either.
    let is_value = |c: &Column| {
        c.at > 0
            && c.name.eq_ignore_ascii_case("value")
            && !counts_up(grid, c.at)
            && !columns.iter().any(|later| later.at > c.at && later.is_numeric)
    };
    // Counts are exact, whereas the shares printed beside them are rounded.
    let best = free.iter().copied().max_set_by_key(|c| {
        (
            c.kind.is_some(),
            c.is_numeric,
            !c.names_symbols || is_value(c),
            c.kind,
            !c.is_index,
            c.has_shares,
        )
    });
    let is_pair = free.iter().all(|c| c.is_numeric)
        && (free.len() == 2 || (grid.header.is_some() && best.iter().all(|c| c.kind.is_none())));
    let candidates = match (weights, &best[..]) {
        (Some(only), _) => vec![only],
        // Of two columns of numbers the first is the symbols, but spaces allow the other order.
        (_, &[left, right]) if is_pair && !may_lead(grid, left, right) && !is_value(right) => {
            vec![right]
        }
        (_, &[.., last]) if !last.is_numeric => vec![last],
        _ => best,
    };
    let layout = |weights: &'g Column| {
        let mut others = free.iter().copied().filter(|c| c.at != weights.at).collect_vec();
        let symbols = symbols.or(others.iter().copied().rev().max_by_key(|c| {
            // If the weights of "0,45,30" had to be picked, the 45 is another count.
            let is_spare = c.is_index && (weights.kind.is_some() || args.weight_column.is_none());
            let leads = !is_spare && c.at < weights.at && c.kind.is_none();
            (c.names_symbols, !c.is_share, c.is_distinct, !c.is_numeric && !c.is_index, leads)
        }));
        others.retain(|c| symbols.is_none_or(|it| it.at != c.at));
        let names = symbols.into_iter().flat_map(|column| grid.column(column.at));
        let names = names.filter(|name| !name.is_empty() && !names_a_total(name)).collect();
        Layout { grid, symbols, weights, others, names }
    };
    candidates.into_iter().take(MAX_CANDIDATES).map(layout).collect()
}
