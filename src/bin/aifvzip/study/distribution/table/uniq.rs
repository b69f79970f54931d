//! The output of `uniq -c`: a padded count, one space, and a line that may hold anything.

use std::borrow::Cow;

use itertools::Itertools;

use super::cells::trim;
use super::grid::{Grid, Row};
use super::options::MARKS;
use crate::study::distribution::entries::Place;
use crate::study::read::{lines, looks_numeric};

/// GNU pads the count to 7 places. BSD pads it to 4, as any table of small numbers may, so there a
/// second padded number speaks against it.
pub fn wrote(text: &str) -> bool {
    let is_counted = |line: &&str| {
        let after_count = |width| {
            let (count, rest): (&str, &str) = line.split_at_checked(width)?;
            count.strip_prefix(' ')?.trim_start().parse::<u64>().ok()?;
            rest.strip_prefix(' ').or(rest.is_empty().then_some(""))
        };
        let has_number = |rest: &str| rest.starts_with(' ') && rest.split(' ').any(looks_numeric);
        let rest = after_count(7).or(after_count(4).filter(|rest| !has_number(rest)));
        rest.map(str::trim).is_some_and(|rest| rest.len() < 2 || !rest.starts_with(MARKS))
    };
    let filled = lines(text).filter(|line| !line.trim().is_empty());
    filled.clone().filter(is_counted).count() * 2 > filled.count()
}

/// A line that starts with a letter is a title, and stays whole.
pub fn cells(line: &str) -> Vec<Cow<'_, str>> {
    let halves = line.trim_start().split_once(char::is_whitespace);
    let halves = halves.filter(|_| !line.starts_with(char::is_alphabetic));
    let (count, symbol) = halves.unwrap_or((line.trim_start(), ""));
    vec![count.into(), symbol.into()]
}

/// Names the columns, and trims the symbols unless their spaces tell some of them apart.
pub fn finish(mut grid: Grid) -> Grid {
    grid.titles.extend(grid.header.replace(Row::new(Place::Line(1), ["count", "item"])));
    if grid.column(1).map(trim).all_unique() {
        grid.rows.iter_mut().for_each(|row| row.cells[1] = trim(row.cell(1)).to_owned().into());
    }
    Grid { source: Some("the counted lines"), ..grid }
}
