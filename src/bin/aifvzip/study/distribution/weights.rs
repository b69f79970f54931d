//! From weights as they were written to whole counts in the same proportions.

use aifvzip::solve::MAX_SYMBOLS;
use anyhow::{Result, anyhow, bail, ensure};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::{One, Signed, ToPrimitive, Zero};

use super::counts::Distribution;
use super::entries::{Entries, Entry, Kind};
use super::total;
use crate::study::read::{DecimalMark, NumberError, estimate, excerpt, parse_number};
use crate::study::show::{decimal, exact_and_decimal, gap, to_float};

const MAX_TOTAL: u64 = 1 << 63;
/// Bounds the work of adding up thousands of unrelated fractions.
const MAX_DENOMINATOR_BITS: u64 = 4096;

/// Counts `entries` that have been checked. `round` is the number of decimals to keep of each share.
pub fn count(mut entries: Entries, round: Option<u32>) -> Result<Distribution> {
    check_count(entries.list.iter().map(|entry| &*entry.weight))?;
    let mut weights = read_weights(&mut entries)?;
    check_percent_signs(&entries.list, &weights)?;
    total::leave_out(&mut entries, &mut weights)?;
    let in_use = weights.iter().filter(|weight| !weight.is_zero()).count();
    ensure!(in_use > 0, "every weight is zero");
    ensure!(in_use <= MAX_SYMBOLS, too_many_symbols(in_use));

    let (counts, sum) = to_counts(&weights, round)?;
    let should_be_one = entries.kind == Kind::Probabilities
        || (!weights.iter().all(BigRational::is_integer)
            && weights.iter().all(|weight| *weight <= BigRational::one()));
    if should_be_one && !sum.is_one() {
        let sum = describe_sum(&sum);
        entries
            .notes
            .push(format!("the probabilities sum to {sum}, not 1, so they were normalised"));
    }
    let is_named = entries.is_named();
    let Entries { list, source, notes, .. } = entries;
    let symbols = match is_named {
        true => list.into_iter().filter_map(|entry| entry.symbol.map(Into::into)).collect(),
        false => made_up_names(list.len()),
    };
    let total = if sum.is_integer() { sum.to_string() } else { decimal(&sum) };
    Ok(Distribution { symbols, counts, is_named, total, source, notes })
}

/// Refuses far too many weights before any costly work on them. One may be a total.
pub fn check_count<'w>(weights: impl Iterator<Item = &'w str>) -> Result<()> {
    let in_use = weights.filter(|weight| estimate(weight) > 0.0).count();
    ensure!(in_use <= MAX_SYMBOLS + 1, too_many_symbols(in_use));
    Ok(())
}

fn too_many_symbols(found: usize) -> String {
    format!("{found} symbols are too many: the limit is {MAX_SYMBOLS}")
}

/// The first entry that one decimal mark cannot read.
struct Misfit {
    index: usize,
    cause: NumberError,
}

/// Reads all the weights with one decimal mark.
fn read_weights(entries: &mut Entries) -> Result<Vec<BigRational>> {
    let read_with = |mark| -> Result<Vec<_>, Misfit> {
        let read = |(index, entry): (_, &Entry)| {
            parse_number(&entry.weight, mark).map_err(|cause| Misfit { index, cause })
        };
        entries.list.iter().enumerate().map(read).collect()
    };
    let explain = |Misfit { index, cause }| {
        let Entry { place, weight, .. } = &entries.list[index];
        let fits = |mark| parse_number(weight, mark).is_ok();
        let weight = excerpt(weight);
        if fits(DecimalMark::Point) || fits(DecimalMark::Comma) {
            anyhow!("{place}: the weight {weight} does not use the table's decimal mark")
        } else {
            anyhow!("{place}: the weight {weight} {cause}")
        }
    };
    if let Some(mark) = entries.stated_mark {
        return read_with(mark).map_err(explain);
    }
    match (read_with(DecimalMark::Point), read_with(DecimalMark::Comma)) {
        (Ok(point), Ok(comma)) => settle_mark(entries, point, comma),
        (Ok(weights), Err(_)) | (Err(_), Ok(weights)) => Ok(weights),
        (Err(point), Err(comma)) => {
            let progress = |misfit: &Misfit| (misfit.index, misfit.cause != NumberError::Malformed);
            Err(explain(std::cmp::max_by_key(point, comma, progress)))
        }
    }
}

/// Chooses between the readings of a column whose only marks stand as in `1,234` or `1.234`.
fn settle_mark(
    entries: &mut Entries,
    point: Vec<BigRational>,
    comma: Vec<BigRational>,
) -> Result<Vec<BigRational>> {
    let Some(index) = point.iter().zip(&comma).position(|(point, comma)| point != comma) else {
        return Ok(point);
    };
    let Entry { place, weight, .. } = &entries.list[index];
    let (grouping_mark, grouped, fractional) = if point[index] > comma[index] {
        (DecimalMark::Point, point, comma)
    } else {
        (DecimalMark::Comma, comma, point)
    };
    let ratio = &grouped[index] / &fractional[index];
    let is_immaterial = grouped.iter().zip(&fractional).all(|(a, b)| *a == b * &ratio);
    if is_immaterial && entries.kind == Kind::Counts && !weight.contains('%') {
        return Ok(grouped);
    }
    if is_immaterial || weight.contains('%') || is_hundred(&fractional) {
        return Ok(fractional);
    }
    let shown = excerpt(weight);
    let (weights, meaning) = match (entries.is_parted_by_semicolons, grouping_mark, entries.kind) {
        (false, DecimalMark::Comma, Kind::Unknown | Kind::Probabilities) => {
            return Ok(fractional);
        }
        (false, DecimalMark::Point, Kind::Unknown | Kind::Counts)
        | (true, DecimalMark::Comma, Kind::Counts) => (grouped, "groups thousands"),
        (true, DecimalMark::Point, Kind::Probabilities) => (fractional, "is a decimal comma"),
        _ => bail!(
            "{place}: {shown} is ambiguous, as its mark may be decimal or group thousands; \
             give --decimal point or --decimal comma"
        ),
    };
    entries
        .notes
        .push(format!("{place}: taking it that the mark in {shown} {meaning} (see --decimal)"));
    Ok(weights)
}

fn is_hundred(weights: &[BigRational]) -> bool {
    (weights.iter().map(to_float).sum::<f64>() - 100.0).abs() < 1e-6
}

/// `45%, 0.3` is plain enough, but `45%, 30` has most likely lost a sign.
fn check_percent_signs(entries: &[Entry], weights: &[BigRational]) -> Result<()> {
    let is_percentage = |entry: &Entry| entry.weight.contains('%');
    if entries.iter().any(is_percentage) {
        for (entry @ Entry { place, weight, .. }, value) in entries.iter().zip(weights) {
            ensure!(
                is_percentage(entry) || *value < BigRational::one(),
                "{place}: the weight {} has no % sign, though others do",
                excerpt(weight)
            );
        }
    }
    Ok(())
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
/// Their sum as written comes with them.
fn to_counts(weights: &[BigRational], round: Option<u32>) -> Result<(Vec<u64>, BigRational)> {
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
    if let Some(decimals) = round {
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
    Ok((counts.iter().filter_map(BigInt::to_u64).collect(), sum))
}
