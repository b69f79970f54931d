//! Weights typed on the command line.

use anyhow::{Result, ensure};

use super::weights::{Dialect, Kind, Reading, to_distribution};
use super::{Distribution, Entry};
use crate::study::read::{DecimalMark, parse_number};

pub fn read_counts(list: &str, round: Option<u32>) -> Result<Distribution> {
    let (entries, dialect) = split(list);
    for Entry { place, weight, .. } in &entries {
        ensure!(
            !(weight.len() == 3 && weight.starts_with('0') && weight.parse::<u16>().is_ok()),
            "{place}: {weight:?} looks like part of a number; leave out thousands separators"
        );
        let is_whole = parse_number(weight, DecimalMark::Point).map_or(true, |n| n.is_integer());
        ensure!(is_whole, "{place}: {weight:?} is not a whole number; use --probs for fractions");
    }
    to_distribution(entries, &Reading { kind: Kind::Counts, round, ..Reading::of(dialect) })
}

pub fn read_probabilities(list: &str, round: Option<u32>) -> Result<Distribution> {
    let (entries, dialect) = split(list);
    to_distribution(entries, &Reading { kind: Kind::Probabilities, round, ..Reading::of(dialect) })
}

/// Items are parted by semicolons, which leaves commas free to be decimal marks, or else by
/// commas, or else by spaces.
fn split(list: &str) -> (Vec<Entry>, Dialect) {
    let list = list.trim();
    let list = list.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(list);
    let parted_by = |separator| list.split_terminator(separator).collect();
    let (items, dialect): (Vec<_>, _) = if list.contains(';') {
        (parted_by(';'), Dialect::Semicolons)
    } else if list.contains(',') {
        (parted_by(','), Dialect::Plain)
    } else {
        (list.split_whitespace().collect(), Dialect::Plain)
    };
    let entries = (1..).zip(items).map(|(number, item): (usize, &str)| {
        let (symbol, weight) = item.rsplit_once('=').unzip();
        Entry {
            place: format!("item {number}"),
            symbol: symbol.map(|symbol| symbol.trim().into()),
            weight: weight.unwrap_or(item).trim().into(),
        }
    });
    (entries.collect(), dialect)
}
