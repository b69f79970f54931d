//! A last row that is named like a total: a spreadsheet's sum, or a word that the table counts.

use anyhow::{Result, ensure};
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, Zero};

use super::weights::{Kind, Reading};
use super::{Entry, header};
use crate::study::read::{DecimalMark, parse_number};
use crate::study::show::{note, to_float};

/// Whether the last entry is the sum of the others. One that is like a sum but wrong is an error.
pub fn ends(entries: &[Entry], weights: &[BigRational], reading: &Reading) -> Result<bool> {
    let ([.., last], [others @ .., total]) = (entries, weights) else { return Ok(false) };
    let Entry { place, symbol: Some(symbol), weight } = last else { return Ok(false) };
    if others.len() < 2 || !header::names_a_total(symbol) {
        return Ok(false);
    }
    let (stated, sum) = (to_float(total), others.iter().map(to_float).sum::<f64>());
    let is_sum = match weights.iter().all(BigRational::is_integer) {
        true => others.iter().sum::<BigRational>() == *total,
        false => (stated - sum).abs() <= sum * 1e-12,
    };
    if !reading.may_have_total {
        if is_sum {
            note(format!(
                "{place}: {symbol:?} is kept as a symbol, though it equals the others' sum"
            ));
        }
        return Ok(false);
    }
    if is_sum || (stated - sum).abs() < rounding(entries, weights, reading.kind) {
        note(format!("{place} was left out as a total"));
        return Ok(true);
    }
    let is_like_sum = others.iter().all(|other| other < total) || (stated - sum).abs() < sum * 0.1;
    let (scale, sign) = if weight.contains('%') { (100.0, "%") } else { (1.0, "") };
    ensure!(
        !is_like_sum,
        "{place}: the total is {weight}, but the rows above sum to {}{sign}; correct or remove it, \
         or move it up if {symbol:?} is a symbol",
        (sum * scale * 1e9).round() / 1e9
    );
    Ok(false)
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
