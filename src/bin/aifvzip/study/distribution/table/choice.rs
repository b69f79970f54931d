//! Which reading is taken, and which options lead to each of its rivals.

use anyhow::{Context, Result, bail};
use itertools::Itertools;

use super::doubts;
use super::options::Setting;
use super::reading::Reading;
use crate::study::distribution::entries::Entry;
use crate::study::read::{enumerate, estimate, excerpt};

/// The readings of the same table with further options, or none if they cannot be tried.
pub type Retry<'r, 'a> = &'r dyn Fn(&[Setting]) -> Vec<Reading<'a>>;

pub fn choose<'a>(readings: Vec<Reading<'a>>, retry: Retry) -> Result<Reading<'a>> {
    let (mut best, rivals) = rank(readings).context("there are no weights")?;
    let offer = |reading: &Reading| format!("{} ({})", name(reading), options(reading, retry));
    if let Err(fault) = &best.check {
        let other = rivals.first().map(|it| format!("; or else the weights are {}", offer(it)));
        bail!("{fault}{}", other.unwrap_or_default());
    }
    if is_tied(&best, &rivals) {
        let all = [&best].into_iter().chain(&rivals).collect_vec();
        let offers = enumerate(all.into_iter().map(offer), "or");
        bail!("{}: it is ambiguous whether the weights are {offers}", best.entries.list[0].place);
    }
    if let Some(question) = &best.question {
        bail!("{question}");
    }
    if !rivals.is_empty() {
        let (taken, others) = (name(&best), enumerate(rivals.iter().map(offer), "or"));
        best.entries.notes.push(format!("the weights were taken to be {taken}, not {others}"));
    }
    Ok(best)
}

/// The best reading, and the sound ones that come near it with other weights.
fn rank(mut readings: Vec<Reading>) -> Option<(Reading, Vec<Reading>)> {
    readings.sort_by_key(|reading| (reading.order(), reading.check.is_err()));
    let limit = readings.first()?.doubt + doubts::STRONG;
    let near = readings.into_iter().filter(|it| it.doubt <= limit);
    let mut near = near.unique_by(|it| it.check.is_ok().then(|| weights(it)));
    Some((near.next()?, near.filter(|it| it.check.is_ok()).collect()))
}

fn is_tied(best: &Reading, rivals: &[Reading]) -> bool {
    rivals.first().is_some_and(|second| second.order() == best.order())
}

fn weights(reading: &Reading) -> Vec<u64> {
    reading.entries.list.iter().map(|entry| estimate(&entry.weight).to_bits()).collect()
}

fn name(reading: &Reading) -> String {
    let Entry { symbol, weight, .. } = &reading.entries.list[0];
    let symbol = symbol.as_deref().map_or(String::new(), |it| format!(" for {}", excerpt(it)));
    reading.weights_name.clone().unwrap_or_else(|| format!("{}{symbol} etc.", excerpt(weight)))
}

/// The fewest options that give the weights of `reading`, found by trial, or else all of its own.
fn options(reading: &Reading, retry: Retry) -> String {
    let leads_there = |settings: &Vec<Setting>| {
        rank(retry(settings)).is_some_and(|(best, rivals)| {
            let is_settled = best.question.is_none() && !is_tied(&best, &rivals);
            best.check.is_ok() && is_settled && weights(&best) == weights(reading)
        })
    };
    let fewest = reading.settings.iter().copied().powerset().skip(1).find(leads_there);
    fewest.as_ref().unwrap_or(&reading.settings).iter().join(" ")
}
