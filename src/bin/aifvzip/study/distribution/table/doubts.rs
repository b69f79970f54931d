//! What speaks against a reading. Nothing else decides between readings.

use itertools::Itertools;

use super::columns::Layout;
use super::grid::Row;
use super::options::{MARKS, Separator, TableArgs};
use crate::study::distribution::vocabulary::{
    hides_number, is_year, names_a_column, names_symbols, numbers_in, surely_names_weights,
};
use crate::study::read::{DecimalMark, estimate, looks_numeric, parse_number};

pub type Doubt = u32;

/// Unusual, but found in sound tables.
const SLIGHT: Doubt = 1;
/// Something is left unexplained.
const CLEAR: Doubt = 2;
/// Worse than a bad row. A reading no further than this behind the best is named beside it.
pub const STRONG: Doubt = CLEAR + SLIGHT;
/// Worse than all that speaks against the right reading of a damaged table.
const GRAVE: Doubt = 8;
/// No reading at all, and of use only for its error.
pub const HOPELESS: Doubt = 100;

/// How far from 1 or 100 the sum of rounded shares may be, as a part of the whole.
const SUM_ROUNDING: f64 = 0.005;

pub fn total(layout: &Layout, args: &TableArgs, has_bad_row: bool) -> Doubt {
    let Layout { grid, symbols, weights, others, .. } = layout;
    // Any phrase parts into names at its spaces, and may be the title of a lone column.
    let is_known = |header: &Row| !grid.is_spaced() || header.filled().any(names_a_column);
    let is_word = !weights.name.trim_end_matches([' ', '(', '%', ')']).contains(' ');
    let has_header = grid.header.as_ref().is_some_and(is_known)
        && (symbols.is_some() || (weights.kind.is_some() && is_word));
    let is_named = has_header && weights.kind.is_some();
    let is_picked = is_named || args.picks_a_column();
    let mut unexplained = others.iter().filter(|it| !it.is_index && !it.is_share && !is_picked);
    // Any line that ends in a number is a table of one entry, so only a header makes it likely.
    let mut numbers = others.iter().filter(|it| it.is_numeric && !it.is_index);
    let has_rival = match symbols {
        Some(it) if it.is_numeric => !it.names_symbols || numbers.next().is_some(),
        _ => numbers.any(|it| it.kind.is_none()),
    };
    let is_lone = match symbols {
        Some(_) => grid.rows.len() == 1 && (!is_named || grid.is_across || has_rival),
        None if grid.is_across => grid.rows.len() <= 1 + usize::from(!is_named),
        None => grid.rows.len() == 1 && !is_named,
    };
    let ends_in_number = |row: &&Row| row.text.trim_end().ends_with(char::is_numeric);
    let numbered_titles = grid.titles.iter().filter(ends_in_number).count();
    let of_rows = sum([
        (HOPELESS, !weights.is_numeric && !is_named),
        (GRAVE, is_lone),
        (SLIGHT, grid.rows.len() == 1),
        (CLEAR, has_bad_row),
        (CLEAR, !has_header && (!grid.is_across || symbols.is_none())),
        (CLEAR, unexplained.clone().next().is_some()),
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
    of_rows + split(layout) + of_commas + if grid.is_across { across(layout, args) } else { 0 }
}

fn sum<const N: usize>(doubts: [(Doubt, bool); N]) -> Doubt {
    doubts.into_iter().filter(|&(_, applies)| applies).map(|(doubt, _)| doubt).sum()
}

/// The signs that a separator which symbols and numbers often hold has cut them apart.
fn split(layout: &Layout) -> Doubt {
    use Separator::{Colon, Comma, Equals, Space};
    let (grid, is_spaced) = (layout.grid, layout.grid.is_spaced());
    if !is_spaced && !matches!(grid.separator, Some(Comma | Equals | Colon)) {
        return 0;
    }
    let holds_separator = |row: &&Row| {
        row.filled().filter(|cell| cell.len() > 1).any(|cell| {
            let spans_gap =
                grid.separator == Some(Space) && cell.contains(' ') && !row.text.contains(cell);
            let is_edged = cell.starts_with(MARKS) || cell.ends_with(MARKS);
            let is_parted = !looks_numeric(cell) && cell.split([',', '=', '"']).any(looks_numeric);
            cell.contains(['\t', ';', '|'])
                || cell.contains("  ")
                || spans_gap
                || (is_spaced && (is_edged || is_parted))
        })
    };
    let badly_cut = grid.rows.iter().filter(holds_separator).count();
    let is_time = |row: &Row| !row.text.contains(": ") && row.cell(0).ends_with(char::is_numeric);
    let is_mark = |cell: &str| cell.len() == 1 && cell.contains(MARKS);
    let has_marks = layout.others.iter().any(|other| grid.column(other.at).all(is_mark));
    sum([
        // As "a;0" is, from "a;0,5".
        (GRAVE, badly_cut * 2 >= grid.rows.len()),
        (CLEAR, badly_cut > 0 && is_spaced),
        // The bar in "65 | 9" is no column.
        (GRAVE, has_marks && is_spaced),
        // "12:30,45" is no 30.45.
        (2 * CLEAR, grid.separator == Some(Colon) && grid.rows.iter().any(is_time)),
        // "1 65 22,5" has three numbers, not the symbol "1 65 22".
        (STRONG, !is_spaced && layout.symbols().any(|symbol| numbers_in(symbol) > 1)),
        // "a  45 120" may have two numbers.
        (CLEAR, is_spaced && layout.weights().all(|it| it.contains(' ') && !it.ends_with('%'))),
        (SLIGHT, is_spaced && grid.rows.iter().all(|row| row.text.contains('\t'))),
        // The other kinds of space are for what this one cannot explain.
        (SLIGHT, is_spaced && grid.separator != Some(Space) && !grid.is_across),
    ])
}

/// The signs that a grid runs down after all.
fn across(layout: &Layout, args: &TableArgs) -> Doubt {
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

/// The signs that a line such as `65,9` is a symbol and its weight, and not one number.
fn commas(layout: &Layout, args: &TableArgs) -> Doubt {
    let (grid, weights) = (layout.grid, || layout.weights());
    let is_cut = |weight: &str| weight.trim_end_matches([' ', '%']).contains([',', ' ', '\t']);
    if !weights().zip(&grid.rows).any(|(weight, row)| is_cut(weight) && row.text.trim() == weight) {
        return 0;
    }
    let all_fit = |mark| weights().all(|weight| parse_number(weight, mark).is_ok());
    let firsts = weights().map(|weight| estimate(weight.split_once(',').unwrap_or_default().0));
    let sum: f64 = weights().map(|weight| estimate(&weight.replace(',', "."))).sum();
    let is_column = [1.0, 100.0].iter().any(|whole| (sum / whole - 1.0).abs() < SUM_ROUNDING)
        || grid.header.as_ref().is_some_and(|header| !header.cell(0).contains(' '));
    let is_padded =
        |weight: &str| weight.contains(",0") && !weight.ends_with(",0") && !weight.contains('.');
    let are_rows = weights().any(hides_number) || weights().all(|it| it.matches(',').count() > 1);
    let is_likely = match args.decimal {
        _ if args.picks_a_column() || are_rows => false,
        Some(mark) => all_fit(mark),
        None if firsts.clone().tuple_windows().all(|(a, b)| a + 1.0 == b) => {
            grid.rows.len() == 2 && is_column
        }
        // No table has the symbol 0 in every row.
        None => {
            is_column
                || all_fit(DecimalMark::Point)
                || weights().any(is_padded)
                || firsts.sum::<f64>() == 0.0
        }
    };
    if is_likely { 0 } else { STRONG }
}

/// What speaks against passing over the first entry, if it may be a heading: "Table 1", "Spring
/// survey, 2024", or the "0,1" that pandas puts above unnamed columns.
pub fn heading(layout: &Layout) -> Option<Doubt> {
    let (grid, mut others) = (layout.grid, layout.symbols());
    let is_open = grid.header.is_none() && grid.separator.is_some() && !grid.is_across;
    let first = others.next().filter(|_| is_open && grid.rows.len() > 1)?;
    let weight = grid.rows[0].cell(layout.weights.at);
    let is_caption = first == "Table";
    let is_name = is_caption || (first.chars().count() > 1 && names_a_column(first));
    let is_only_phrase = first.trim().contains(' ') && others.clone().all(|it| !it.contains(' '));
    let is_unlike =
        |other: &str| other.chars().count() == 1 || numbers_in(other) > numbers_in(first);
    let is_likely = (is_year(weight) && (is_name || is_only_phrase))
        || (is_name && others.clone().all(is_unlike))
        || (first == "0" && weight == "1" && !others.any(looks_numeric));
    let years = layout.weights().filter(|weight| is_year(weight)).count();
    let is_possible = is_caption || (is_year(weight) && years * 2 <= grid.rows.len());
    if is_likely { Some(0) } else { is_possible.then_some(SLIGHT) }
}
