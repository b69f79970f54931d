//! From weights as they were written to whole counts in the same proportions.

use std::collections::HashMap;

use aifvzip::solve::MAX_SYMBOLS;
use anyhow::{Result, anyhow, bail, ensure};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::{Distribution, Entry, total};
use crate::study::read::{DecimalMark, NumberError, parse_number};
use crate::study::show::{decimal, exact_and_decimal, gap, note};

const MAX_TOTAL: u64 = 1 << 63;
/// Bounds the work of adding up thousands of unrelated fractions.
const MAX_DENOMINATOR_BITS: u64 = 4096;
/// Rows of zero weight do not count towards the alphabet's limit, but they are not free.
pub const MAX_ROWS: usize = 16 * MAX_SYMBOLS;

/// What the input's form says about its decimal mark.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Dialect {
    Plain,
    /// As spreadsheets save tables where the decimal mark is a comma.
    Semicolons,
}

/// What the flag or the header says the weights are.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Kind {
    Unknown,
    Probabilities,
    Counts,
}

/// All that bears on the meaning of the weights, beside their own text.
pub struct Reading {
    pub dialect: Dialect,
    pub kind: Kind,
    pub stated_mark: Option<DecimalMark>,
    pub round: Option<u32>,
    /// False for the forms that have no row of totals: lists, JSON and `uniq -c` output.
    pub may_have_total: bool,
}

impl Reading {
    pub fn of(dialect: Dialect) -> Self {
        Self { dialect, kind: Kind::Unknown, stated_mark: None, round: None, may_have_total: false }
    }
}

pub fn to_distribution(mut entries: Vec<Entry>, reading: &Reading) -> Result<Distribution> {
    ensure!(!entries.is_empty(), "there are no weights");
    ensure!(entries.len() <= MAX_ROWS, too_many_symbols(entries.len()));
    let mut weights = read_weights(&entries, reading)?;
    check_percent_signs(&entries, &weights)?;
    if total::ends(&entries, &weights, reading)? {
        entries.pop();
        weights.pop();
    }
    let is_named = entries.iter().any(|entry| entry.symbol.is_some());
    let symbols = if is_named { written_names(entries)? } else { made_up_names(entries.len()) };
    let in_use = weights.iter().filter(|weight| !weight.is_zero()).count();
    ensure!(in_use > 0, "every weight is zero");
    ensure!(in_use <= MAX_SYMBOLS, too_many_symbols(in_use));
    Ok(Distribution { symbols, counts: to_counts(&weights, reading)?, is_named })
}

pub fn too_many_symbols(found: usize) -> String {
    format!("{found} symbols are too many: the limit is {MAX_SYMBOLS}")
}

/// The first entry that one decimal mark cannot read.
struct Misfit {
    index: usize,
    cause: NumberError,
}

/// Reads all the weights with one decimal mark.
fn read_weights(entries: &[Entry], reading: &Reading) -> Result<Vec<BigRational>> {
    let read_with = |mark| -> Result<Vec<_>, Misfit> {
        let read = |(index, entry): (_, &Entry)| {
            parse_number(&entry.weight, mark).map_err(|cause| Misfit { index, cause })
        };
        entries.iter().enumerate().map(read).collect()
    };
    let explain = |Misfit { index, cause }| {
        let Entry { place, weight, .. } = &entries[index];
        let fits = |mark| parse_number(weight, mark).is_ok();
        if weight.trim().is_empty() {
            anyhow!("{place}: the weight is missing")
        } else if fits(DecimalMark::Point) || fits(DecimalMark::Comma) {
            anyhow!("{place}: the weight {weight:?} does not use the table's decimal mark")
        } else {
            anyhow!("{place}: the weight {weight:?} {cause}")
        }
    };
    if let Some(mark) = reading.stated_mark {
        return read_with(mark).map_err(explain);
    }
    match (read_with(DecimalMark::Point), read_with(DecimalMark::Comma)) {
        (Ok(point), Ok(comma)) => settle_mark(entries, point, comma, reading),
        (Ok(weights), Err(_)) | (Err(_), Ok(weights)) => Ok(weights),
        (Err(point), Err(comma)) => {
            let progress = |misfit: &Misfit| (misfit.index, misfit.cause != NumberError::Malformed);
            Err(explain(std::cmp::max_by_key(point, comma, progress)))
        }
    }
}

/// Chooses between the readings of a column whose only marks stand as in `1,234` or `1.234`.
fn settle_mark(
    entries: &[Entry],
    point: Vec<BigRational>,
    comma: Vec<BigRational>,
    reading: &Reading,
) -> Result<Vec<BigRational>> {
    let Some(index) = point.iter().zip(&comma).position(|(point, comma)| point != comma) else {
        return Ok(point);
    };
    let Entry { place, weight, .. } = &entries[index];
    let (grouping_mark, grouped, fractional) = if point[index] > comma[index] {
        (DecimalMark::Point, point, comma)
    } else {
        (DecimalMark::Comma, comma, point)
    };
    let ratio = &grouped[index] / &fractional[index];
    let is_immaterial = grouped.iter().zip(&fractional).all(|(a, b)| *a == b * &ratio);
    if is_immaterial && reading.kind == Kind::Counts && !weight.contains('%') {
        return Ok(grouped);
    }
    if is_immaterial || weight.contains('%') || is_hundred(&fractional) {
        return Ok(fractional);
    }
    let (weights, meaning) = match (reading.dialect, grouping_mark, reading.kind) {
        (Dialect::Plain, DecimalMark::Comma, Kind::Unknown | Kind::Probabilities) => {
            return Ok(fractional);
        }
        (Dialect::Plain, DecimalMark::Point, Kind::Unknown | Kind::Counts)
        | (Dialect::Semicolons, DecimalMark::Comma, Kind::Counts) => (grouped, "groups thousands"),
        (Dialect::Semicolons, DecimalMark::Point, Kind::Probabilities) => {
            (fractional, "is a decimal comma")
        }
        _ => bail!(
            "{place}: {weight:?} is ambiguous, as its mark may be decimal or group thousands; \
             give --decimal point or --decimal comma"
        ),
    };
    note(format!("{place}: taking it that the mark in {weight:?} {meaning} (see --decimal)"));
    Ok(weights)
}

fn is_hundred(weights: &[BigRational]) -> bool {
    (weights.iter().map(approximate).sum::<f64>() - 100.0).abs() < 1e-6
}

fn approximate(weight: &BigRational) -> f64 {
    weight.to_f64().unwrap_or(f64::INFINITY)
}

/// `45%, 0.3` is plain enough, but `45%, 30` has most likely lost a sign.
fn check_percent_signs(entries: &[Entry], weights: &[BigRational]) -> Result<()> {
    let is_percentage = |entry: &Entry| entry.weight.contains('%');
    if entries.iter().any(is_percentage) {
        for (entry @ Entry { place, weight, .. }, value) in entries.iter().zip(weights) {
            ensure!(
                is_percentage(entry) || *value < BigRational::one(),
                "{place}: the weight {weight:?} has no % sign, though others do"
            );
        }
    }
    Ok(())
}

fn written_names(entries: Vec<Entry>) -> Result<Vec<String>> {
    let mut places = HashMap::new();
    let mut symbols = Vec::new();
    for Entry { place, symbol, .. } in entries {
        let Some(symbol) = symbol else { bail!("{place}: this weight has no symbol") };
        if let Some(first) = places.insert(symbol.clone(), place.clone()) {
            bail!("{place}: the symbol {symbol:?} is repeated from {first}");
        }
        symbols.push(symbol);
    }
    Ok(symbols)
}

/// a, b, c, ... while the letters last; s1, s2, s3, ... for a larger alphabet.
fn made_up_names(count: usize) -> Vec<String> {
    if count <= 26 {
        ('a'..='z').take(count).map(String::from).collect()
    } else {
        (1..=count).map(|number| format!("s{number}")).collect()
    }
}

/// A sum other than 1, in a form that does not round to 1.
fn describe_sum(sum: &BigRational) -> String {
    let one = BigRational::one();
    if decimal(sum) != decimal(&one) {
        return exact_and_decimal(sum);
    }
    let sign = if *sum < one { '-' } else { '+' };
    format!("1 {sign} {}", gap(&(sum - one).abs()))
}

/// Whole weights stay as they are; others become the smallest whole numbers in proportion.
fn to_counts(weights: &[BigRational], reading: &Reading) -> Result<Vec<u64>> {
    let mut denominator = BigInt::one();
    for weight in weights {
        denominator *= weight.denom() / weight.denom().gcd(&(&denominator % weight.denom()));
        ensure!(
            denominator.bits() <= MAX_DENOMINATOR_BITS,
            "the fractions have no common denominator of a workable size; write them as decimals"
        );
    }
    let scale = |weight: &BigRational| &denominator / weight.denom() * weight.numer();
    let mut counts: Vec<_> = weights.iter().map(scale).collect();
    let total: BigInt = counts.iter().sum();

    let is_whole = denominator.is_one();
    let sum = BigRational::new(total.clone(), denominator);
    let should_be_one = match reading.kind {
        Kind::Probabilities => true,
        _ => !is_whole && weights.iter().all(|weight| *weight <= BigRational::one()),
    };
    if should_be_one && !sum.is_one() {
        let sum = describe_sum(&sum);
        note(format!("the probabilities sum to {sum}, not 1, so they were normalised"));
    }

    if let Some(decimals) = reading.round {
        let unit = BigInt::from(10).pow(decimals);
        for count in counts.iter_mut().filter(|count| count.is_positive()) {
            let nearest: BigInt = (&*count * &unit * 2 + &total) / (&total * 2);
            *count = nearest.max(BigInt::one());
        }
    } else if !is_whole {
        let factor = counts.iter().fold(total, |factor, count| factor.gcd(&(count % &factor)));
        counts.iter_mut().for_each(|count| *count /= &factor);
    }
    if counts.iter().sum::<BigInt>() > MAX_TOTAL.into() {
        let what = if is_whole { "the counts" } else { "as exact whole numbers, the weights" };
        bail!("{what} add up to more than the limit of 2^63; --round 15 would scale them down");
    }
    Ok(counts.iter().filter_map(BigInt::to_u64).collect())
}
