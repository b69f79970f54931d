//! An entry that is no symbol but says something of the others: their sum, or their number.

use anyhow::{Result, ensure};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::entries::{Entries, Entry, Kind, Place};
use super::vocabulary::{MARGIN, names_a_total};
use crate::study::read::{DecimalMark, excerpt, parse_number};
use crate::study::show::to_float;

/// How far, as a part of the whole, adding floats may move a sum.
const FLOAT_ERROR: f64 = 1e-12;

/// Leaves out a first or last entry that is named as a total and is the sum of the others. One
/// that is only one of the two gets a note, or an error if it is a sum gone wrong.
pub fn leave_out(entries: &mut Entries, weights: &mut Vec<BigRational>) -> Result<()> {
    let (len, list) = (weights.len(), &entries.list);
    if len < 3 || matches!(list[0].place, Place::Item(_)) {
        return Ok(());
    }
    if entries.may_have_total
        && !entries.is_named()
        && list[0].place != list[1].place
        && to_float(&weights[0]) == (len - 1) as f64
    {
        let place = list[0].place;
        entries.notes.push(format!("{place} was read as a weight, though it may count the others; --skip-lines passes over it"));
    }
    let is_named = |at: usize| list[at].symbol.as_deref().is_some_and(names_a_total);
    let is_label = |at: usize| {
        is_named(at) && !list[at].symbol.as_deref().unwrap_or("").starts_with(char::is_lowercase)
    };
    // A list of words may well hold "total", but "Total" in the middle has other results below it.
    if let Some(at) = (2..len - 1).find(|&at| entries.may_have_total && is_label(at)) {
        let above: f64 = weights[..at].iter().map(to_float).sum();
        let is_sum = (to_float(&weights[at]) - above).abs() <= above * FLOAT_ERROR;
        ensure!(!is_sum, "{}: more rows follow this total; remove it or them", list[at].place);
    }
    let at = if is_named(0) && !is_named(len - 1) { 0 } else { len - 1 };
    let Entry { place, symbol, weight } = &list[at];
    let others = || weights.iter().enumerate().filter(|&(row, _)| row != at).map(|(_, w)| w);
    let (stated, sum) = (to_float(&weights[at]), others().map(to_float).sum::<f64>());
    let is_sum = match weights.iter().all(BigRational::is_integer) {
        true => others().map(BigRational::numer).sum::<BigInt>() == *weights[at].numer(),
        false => (stated - sum).abs() <= sum * FLOAT_ERROR,
    };
    let name = symbol.as_deref().map_or("this".into(), excerpt);

    if !entries.may_have_total || !is_named(at) || (at == 0 && !is_label(0)) {
        let note = format!("{place}: {name} is kept as a symbol, though it equals the others' sum");
        entries.notes.extend(is_sum.then_some(note));
    } else if is_sum || (at > 0 && (stated - sum).abs() < rounding(list, weights, entries.kind)) {
        entries.notes.push(format!("{place} was left out as a total"));
        entries.list.remove(at);
        weights.remove(at);
    } else if at == 0 {
        entries
            .notes
            .push(format!("{place}: {name} is kept as a symbol, as it is not the others' sum"));
    } else if symbol.as_deref() != Some(MARGIN) {
        let is_like_sum =
            others().all(|other| *other < weights[at]) || (stated - sum).abs() < sum * 0.1;
        let (scale, sign) = if weight.contains('%') { (100.0, "%") } else { (1.0, "") };
        ensure!(
            !is_like_sum,
            "{place}: the total is {weight}, but the rows above sum to {}{sign}; correct or remove \
             it, or move it up if {name} is a symbol",
            (sum * scale * 1e9).round() / 1e9
        );
    }
    Ok(())
}

/// How far rounding to the digits shown can part the rows' sum from the total, which comes last.
/// Whole numbers are exact, unless they are shares of a whole.
fn rounding(entries: &[Entry], weights: &[BigRational], kind: Kind) -> f64 {
    let hundred = BigRational::from(BigInt::from(100));
    let are_shares =
        kind == Kind::Probabilities || (kind == Kind::Unknown && weights.last() == Some(&hundred));
    let slack = |(index, (entry, weight)): (usize, (&Entry, _))| {
        let unit = last_place(&entry.weight, weight).unwrap_or_else(BigRational::zero);
        let is_whole_share = are_shares && index + 1 < entries.len() && to_float(weight) > 1.0;
        if !unit.is_integer() || is_whole_share { to_float(&unit) / 2.0 } else { 0.0 }
    };
    entries.iter().zip(weights).enumerate().map(slack).sum()
}

/// What one in the last digit of `text` is worth, found by changing that digit. A fraction has none.
fn last_place(text: &str, value: &BigRational) -> Option<BigRational> {
    let mantissa = text.split(['e', 'E']).next().filter(|_| !text.contains('/'))?;
    let at = mantissa.rfind(|c: char| c.is_ascii_digit())?;
    let changed =
        format!("{}{}{}", &text[..at], char::from(text.as_bytes()[at] ^ 1), &text[at + 1..]);
    let is_as_read = |&mark: &_| parse_number(text, mark).as_ref() == Ok(value);
    let mark = [DecimalMark::Point, DecimalMark::Comma].into_iter().find(is_as_read)?;
    Some((parse_number(&changed, mark).ok()? - value).abs())
}
