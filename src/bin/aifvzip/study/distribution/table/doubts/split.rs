//! The signs that the text was cut in the wrong places.

use itertools::Itertools;

use super::scale::{CLEAR, Doubt, GRAVE, SLIGHT, STRONG, sum};
use crate::study::distribution::table::columns::Layout;
use crate::study::distribution::table::grid::Row;
use crate::study::distribution::table::options::{MARKS, Separator, TableArgs};
use crate::study::distribution::vocabulary::{hides_number, is_year, numbers_in};
use crate::study::read::{DecimalMark, estimate, looks_numeric, parse_number};

/// How far from 1 or 100 the sum of rounded shares may be, as a part of the whole.
const SUM_ROUNDING: f64 = 0.005;

/// The signs that a mark which symbols and numbers often hold has cut them apart.
pub fn marks(layout: &Layout) -> Doubt {
    let rows = &layout.grid.rows;
    let all_hold =
        |marks: &[char]| rows.iter().all(|row| row.filled().any(|it| it.contains(marks)));
    let is_time = |row: &Row| {
        !row.text.contains(": ")
            && row.cell(0).ends_with(char::is_numeric)
            && !row.cell(1).starts_with(char::is_alphabetic)
    };
    let of_this_mark = match layout.grid.separator {
        // The bar in "0|1;45" is part of a genotype.
        Some(Separator::Semicolon) => return sum([(STRONG, all_hold(&['\t']))]),
        Some(Separator::Bar) => return sum([(STRONG, all_hold(&['\t', ';']))]),
        // "45 /list?page=2" is a count and an address.
        Some(Separator::Equals) => (CLEAR, all_hold(&['?'])),
        // "12:30,45" is no 30.45.
        Some(Separator::Colon) => (2 * CLEAR, rows.iter().any(is_time)),
        Some(Separator::Comma) => (0, false),
        _ => return 0,
    };
    let badly_cut = rows.iter().filter(|row| row.filled().any(holds_columns)).count();
    let is_clean = |header: &Row| !header.text.contains(' ') && !header.filled().any(holds_columns);
    let is_proved =
        layout.weights.kind.is_some() && layout.grid.header.as_ref().is_some_and(is_clean);
    sum([
        of_this_mark,
        // As "a;0" is, from "a;0,5".
        (GRAVE, badly_cut * 2 >= rows.len() && !is_proved),
        // "1 65 22,5" has three numbers, not the symbol "1 65 22".
        (STRONG, layout.symbols().any(|symbol| numbers_in(symbol) > 1)),
    ])
}

fn holds_columns(cell: &str) -> bool {
    cell.len() > 1 && (cell.contains(['\t', ';', '|']) || cell.contains("  "))
}

/// The signs that something other than these spaces parts the cells.
pub fn spaces(layout: &Layout) -> Doubt {
    let Layout { grid, symbols, others, .. } = layout;
    let is_badly_cut = |row: &&Row| {
        row.filled().filter(|cell| cell.len() > 1).any(|cell| {
            let spans_gap = grid.joins_words() && cell.contains(' ') && !row.text.contains(cell);
            let is_edged = cell.starts_with(MARKS) || cell.ends_with(MARKS);
            // "45 status=200" may be a count and a setting.
            let is_setting = cell.contains('?')
                || ((layout.weights.at == 0 || grid.is_across)
                    && cell.starts_with(char::is_alphabetic)
                    && cell.matches([' ', '=']).count() == 1);
            let marks: &[char] = if is_setting { &[',', '"'] } else { &[',', '"', '='] };
            let is_parted = !looks_numeric(cell) && cell.split(marks).any(looks_numeric);
            holds_columns(cell) || spans_gap || is_edged || is_parted
        })
    };
    let badly_cut = grid.rows.iter().filter(is_badly_cut).count();
    let is_mark = |cell: &str| cell.len() == 1 && cell.contains(MARKS);
    let mut between = others.iter().chain(symbols.iter().filter(|_| !others.is_empty()));
    let has_marks =
        between.any(|it| grid.column(it.at).all(is_mark)) || layout.weights().any(is_mark);
    let has_commas = layout.symbols().chain(layout.weights()).all(|it| it.contains(','));
    let has_years =
        others.iter().chain([&layout.weights]).any(|it| grid.column(it.at).all(is_year));
    sum([
        (GRAVE, badly_cut * 2 >= grid.rows.len()),
        (CLEAR, badly_cut > 0),
        // The bar in "65 | 9" is no column.
        (GRAVE, has_marks),
        (SLIGHT, grid.rows.iter().all(Row::opens_a_phrase)),
        // "5,2 stars,rare" has three cells.
        (STRONG, has_commas && symbols.is_some_and(|it| !it.is_numeric)),
        (
            if symbols.is_some_and(|it| it.is_numeric) { STRONG } else { CLEAR },
            is_cut_beside_gap(layout),
        ),
        // The year in "May 2024 45" is part of a name.
        (SLIGHT, has_years && !others.is_empty() && grid.header.is_none()),
        // "a  45 120" may have two numbers.
        (CLEAR, layout.weights().all(|it| it.contains(' ') && !it.ends_with('%'))),
        (SLIGHT, grid.rows.iter().all(|row| row.text.contains('\t'))),
        // The other kinds of space are for what these cannot explain.
        (SLIGHT, !grid.joins_words() && !grid.is_across),
    ])
}

/// Whether a wide gap parts each row in two, and a lone space was taken to part one half again, as
/// in "Route 66    45". Ranks, shares and numbers that line up are columns all the same.
fn is_cut_beside_gap(layout: &Layout) -> bool {
    let Layout { grid, symbols, others, .. } = layout;
    let is_cut = |row: &Row| {
        let halves = row.text.split("  ").map(str::trim).filter(|half| !half.is_empty());
        row.cells.len() > 2
            && halves.collect_tuple().is_some_and(|(a, b)| !a.contains(' ') || !b.contains(' '))
    };
    let is_lined_up = grid.rows.len() > 1
        && layout.symbols().map(|it| it.chars().count()).all_equal()
        && grid.rows[0].text.trim().split("  ").next().is_some_and(|half| half.contains(' '));
    let are_columns = symbols.is_some_and(|it| !it.is_numeric)
        && (is_lined_up || others.iter().any(|it| it.is_index || it.is_share));
    !are_columns && grid.header.iter().chain(&grid.rows).all(is_cut)
}

/// The signs that a line such as `65,9` is a symbol and its weight, and not one number.
pub fn commas(layout: &Layout, args: &TableArgs) -> Doubt {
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
