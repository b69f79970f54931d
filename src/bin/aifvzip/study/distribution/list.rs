//! Weights in a list, as on the command line: `45,30,20` or `a=45, b=30`.

use anyhow::{Result, ensure};

use super::entries::{Entries, Entry, Kind, Place};
use crate::study::read::{DecimalMark, excerpt, parse_number};

/// Reads the value of `flag`.
pub fn read<'a>(list: &'a str, kind: Kind, flag: &str) -> Result<Entries<'a>> {
    let list = list.trim();
    let list = list.strip_prefix('[').and_then(|rest| rest.strip_suffix(']')).unwrap_or(list);
    let entry = |(number, item): (usize, &'a str)| {
        let (symbol, weight) = item.rsplit_once('=').unzip();
        let (symbol, weight) = (symbol.map(str::trim), weight.unwrap_or(item).trim());
        Entry { place: Place::Item(number), symbol: symbol.map(Into::into), weight: weight.into() }
    };
    let entries = Entries {
        list: (1..).zip(items(list)).map(entry).collect(),
        kind,
        is_parted_by_semicolons: list.contains(';'),
        source: flag.into(),
        ..Entries::default()
    };
    for Entry { place, weight, .. } in entries.list.iter().filter(|_| kind == Kind::Counts) {
        let shown = excerpt(weight);
        ensure!(
            !(weight.len() == 3 && weight.starts_with('0') && weight.parse::<u16>().is_ok()),
            "{place}: {shown} looks like part of a number; leave out thousands separators"
        );
        let is_whole = parse_number(weight, DecimalMark::Point).map_or(true, |n| n.is_integer());
        ensure!(is_whole, "{place}: {shown} is not a whole number; use --probs for fractions");
    }
    entries.check()?;
    Ok(entries)
}

/// Items are parted by semicolons, which leaves commas free to be decimal marks, or else by
/// commas, or else by spaces.
pub fn items(list: &str) -> Box<dyn Iterator<Item = &str> + '_> {
    match [';', ','].into_iter().find(|&separator| list.contains(separator)) {
        Some(separator) => Box::new(list.split_terminator(separator)),
        None => Box::new(list.split_whitespace()),
    }
}
