//! The signs that the rows play other parts than a reading gives them: header, entry or title.

use itertools::Itertools;

use super::scale::{CLEAR, Doubt, GRAVE, SLIGHT, STRONG, sum};
use crate::study::distribution::table::columns::{Column, Layout};
use crate::study::distribution::table::options::{MARKS, Separator, TableArgs};
use crate::study::distribution::vocabulary::{
    hides_number, is_year, names_a_column, names_symbols, numbers_in, surely_names_weights,
    weight_kind,
};
use crate::study::read::{estimate, looks_numeric};

/// Whether a header bears the reading out. Any phrase parts into names at its spaces, and may be
/// the title of a lone column.
pub fn has_header(layout: &Layout) -> bool {
    let Layout { grid, symbols, weights, .. } = layout;
    let Some(header) = &grid.header else { return false };
    let is_word = !weights.name.trim_end_matches([' ', '(', '%', ')']).contains(' ');
    let capitals = header.text.split_whitespace().map(|word| word.starts_with(char::is_uppercase));
    match grid.separator {
        _ if symbols.is_none() => weights.kind.is_some() && is_word,
        // "Word counts" is a title, and "word count" a header.
        Some(Separator::Once) => {
            weights.kind.is_some() && capitals.collect_tuple().is_some_and(|(a, b)| a == b)
        }
        _ => !grid.is_spaced() || header.filled().any(names_a_column),
    }
}

/// Whether a reading is too short to show anything: any line that ends in a number is a table of
/// one entry. That is likely only if no other number may be a weight too.
pub fn is_lone(layout: &Layout, is_named: bool, args: &TableArgs) -> bool {
    let Layout { grid, symbols, weights, others, .. } = layout;
    let Some(symbols) = symbols else {
        return grid.rows.len() <= usize::from(!is_named) + usize::from(grid.is_across);
    };
    if grid.rows.len() > 1 || grid.is_across {
        return grid.rows.len() == 1;
    }
    let symbol = grid.rows[0].cell(symbols.at);
    let is_symbol = !symbols.is_numeric
        || symbols.names_symbols
        || (grid.header.is_none() && matches!(grid.separator, None | Some(Separator::Equals)))
        || (others.is_empty() && surely_names_weights(weights.name))
        || (args.picks_a_column() && (is_named || grid.header.is_none()));
    // In "count,45,30" the option picks a row.
    let is_picked =
        args.weight_column.is_some() && !symbols.is_numeric && weight_kind(symbol).is_none();
    let is_rival = |it: &&Column| it.is_numeric && !it.is_index && !(is_named && it.kind.is_some());
    let may_hide_entries = (symbol.len() > 1 && symbol.contains(MARKS))
        || (grid.joins_words() && hides_number(symbol))
        || grid.titles.iter().any(|title| title.text.contains(char::is_numeric));
    !is_symbol
        || (!is_picked && others.iter().any(is_rival))
        || (grid.header.is_none() && may_hide_entries)
}

/// The signs that a grid runs down after all.
pub fn across(layout: &Layout, args: &TableArgs) -> Doubt {
    let Layout { symbols, weights, others, .. } = layout;
    let is_labelled = weights.kind.is_some() && symbols.is_none_or(|it| it.names_symbols);
    let is_header = layout.symbols().any(surely_names_weights)
        || (layout.symbols().all(names_a_column) && layout.symbols().any(names_symbols));
    // Two rows of numbers may as well be two entries, unless the first lists values in order.
    let steps = layout
        .symbols()
        .map(|it| it.parse().unwrap_or(f64::NAN))
        .tuple_windows()
        .map(|(a, b)| b - a)
        .collect_vec();
    let is_in_order = steps.iter().all(|&step| step > 0.0)
        && !args.picks_a_column()
        && (weights.kind.is_some() || steps.len() > 2 || matches!(steps[..], [a, b] if a == b));
    sum([
        // "rank,byte,count" is a header.
        (GRAVE, is_header && !(is_labelled && surely_names_weights(weights.name))),
        // "a,45,30" is an entry, not weights after their name.
        (GRAVE, symbols.is_none() && !weights.name.is_empty() && weights.kind.is_none()),
        // Symbols stand above their weights, and are no percentages.
        (GRAVE, !is_labelled && symbols.is_some_and(|it| it.at > weights.at)),
        (GRAVE, layout.symbols().any(|it| it.ends_with('%') && looks_numeric(it))),
        (CLEAR + STRONG, !is_labelled && !is_in_order && layout.symbols().any(looks_numeric)),
        (STRONG, others.iter().any(|other| other.kind.is_none() && !other.is_index)),
        (SLIGHT, symbols.is_none() || args.picks_a_column()),
    ])
}

/// What speaks against passing over the first entry, if it may be a heading: "Table 1", "Spring
/// survey, 2024", or the "0,1" that pandas puts above unnamed columns.
pub fn heading(layout: &Layout) -> Option<Doubt> {
    let (grid, mut others) = (layout.grid, layout.symbols());
    let is_open = grid.header.is_none() && grid.separator.is_some() && !grid.is_across;
    let first = others.next().filter(|&first| {
        is_open && grid.rows.len() > 1 && grid.rows[0].filled().contains(&first)
    })?;
    let weight = grid.rows[0].cell(layout.weights.at);
    let is_caption = first == "Table";
    let is_name = is_caption || (first.chars().count() > 1 && names_a_column(first));
    let is_only_phrase = first.trim().contains(' ') && others.clone().all(|it| !it.contains(' '));
    let is_unlike =
        |other: &str| other.chars().count() == 1 || numbers_in(other) > numbers_in(first);
    // "Top 10" above a blank line, "N = 95" and "Fruit,2023" stand out from words in lower case.
    let is_capital = |symbol: &str| symbol.starts_with(char::is_uppercase);
    let is_sum = (first == "N" || first.contains(' '))
        && estimate(weight) * 2.0 == layout.weights().map(estimate).sum::<f64>();
    let stands_out = is_capital(first)
        && layout.weights.at > 0
        && (first.len() > 1 || first == "N")
        && !others.clone().any(is_capital)
        && (is_year(weight) || (grid.rows.len() > 2 && (is_sum || grid.is_apart(0))));
    let is_likely = stands_out
        || (is_year(weight) && (is_name || is_only_phrase))
        || (is_name && others.clone().all(is_unlike))
        || (first == "0" && weight == "1" && !others.any(looks_numeric));
    let years = layout.weights().filter(|weight| is_year(weight)).count();
    let is_possible = is_caption || (is_year(weight) && years * 2 <= grid.rows.len());
    if is_likely { Some(0) } else { is_possible.then_some(SLIGHT) }
}
