//! Finding where a block changes from one kind of data to another, and the period of each.
//!
//! In an array, a byte is close in value to the one a frame before. Short probes measure that for
//! each possible frame length, at far less cost than counting.

use std::ops::Range;

use crate::format::Planes;
use crate::kernel::{Cpu, closeness_at};
use crate::plan::sample::spread;

/// One probe is taken in each window, and at least [`MIN_PROBES`] in a short block.
const WINDOW_LEN: usize = 8192;
const MIN_PROBES: usize = 4;
const PROBE_LEN: usize = 512;
/// Bytes that differ by this much are not close at all. A score is in these steps, over a probe:
/// noise scores about 250, and equal bytes 4,096.
const REACH: u8 = 8;
/// Chance moves a probe's score by about 70, so a change of kind has to gain much more.
const CHANGE_PRICE: i32 = 1500;
/// A prime number of frames, over which a smooth signal loses its closeness. Only the frame length
/// and its divisors divide that distance.
const FAR_FRAMES: usize = 61;
/// The handicap of any array, so that chance alone seldom puts one ahead of none.
const ARRAY_HANDICAP: i32 = 130;
/// More for each byte of a frame, since a multiple of the frame length scores about as well as it.
const HANDICAP_PER_BYTE: i32 = 15;
/// More for a smooth kind, since steady elements are as close to their neighbours as to any others.
const SMOOTH_HANDICAP: i32 = 130;

/// A kind of data, by the distance at which its bytes are closest.
#[derive(Clone, Copy)]
struct Kind {
    period: usize,
    distance: usize,
    /// Taken off the score, so that simpler kinds win ties.
    handicap: i32,
}

impl Kind {
    /// Elements that are alike however far apart they are, as weights are.
    const fn steady(period: usize) -> Self {
        Self {
            period,
            distance: FAR_FRAMES * period,
            handicap: ARRAY_HANDICAP + HANDICAP_PER_BYTE * period as i32,
        }
    }

    /// Elements that are like their neighbours, as samples of a signal are.
    const fn smooth(period: usize) -> Self {
        Self { period, distance: period, handicap: Self::steady(period).handicap + SMOOTH_HANDICAP }
    }
}

/// The first is no array at all. The last gives way to the records of each block, if it has any.
const KINDS: [Kind; 13] = [
    Kind { handicap: 0, ..Kind::steady(1) },
    Kind::steady(2),
    Kind::steady(3),
    Kind::steady(4),
    Kind::steady(8),
    Kind::smooth(1),
    Kind::smooth(2),
    Kind::smooth(3),
    Kind::smooth(4),
    Kind::smooth(6),
    Kind::smooth(8),
    Kind::smooth(12),
    Kind::smooth(16),
];
/// That of the longest steady kind.
const MAX_DISTANCE: usize = FAR_FRAMES * 8;

type Kinds = [Kind; KINDS.len()];
type Scores = [i32; KINDS.len()];

/// Some bytes of one kind.
pub(super) struct Stretch {
    pub bytes: Range<usize>,
    /// The frame lengths that the probes point to, likeliest first.
    pub periods: Vec<usize>,
}

/// Cuts `block` into stretches; with `may_cut` false, into one.
pub(super) fn survey(cpu: Cpu, block: &[u8], may_cut: bool) -> Vec<Stretch> {
    let Some(room) = block.len().checked_sub(MAX_DISTANCE + PROBE_LEN) else {
        return vec![Stretch { bytes: 0..block.len(), periods: Vec::new() }];
    };
    let count = (block.len() / WINDOW_LEN).max(MIN_PROBES);
    let place = |probe: usize| MAX_DISTANCE + room / (2 * count) * (2 * probe + 1);
    let mut all = KINDS;
    if let Some(len) = record_len(cpu, block) {
        all[KINDS.len() - 1] = Kind::smooth(len);
    }
    let scores: Vec<Scores> =
        (0..count).map(|probe| score(cpu, block, place(probe), all)).collect();
    let kinds = if may_cut { likeliest_kinds(&scores) } else { vec![0; count] };

    let (mut stretches, mut start, mut first) = (Vec::new(), 0, 0);
    for run in kinds.chunk_by(|a, b| a == b) {
        let next = first + run.len();
        let end = match kinds.get(next) {
            Some(&after) => {
                boundary(cpu, block, place(next - 1)..place(next), [all[run[0]], all[after]])
            }
            None => block.len(),
        };
        if end > start {
            stretches.push(Stretch {
                bytes: start..end,
                periods: likely_periods(&all, &scores[first..next]),
            });
        }
        (start, first) = (end, next);
    }
    stretches
}

/// The frame length, among all that the format allows, at which a few probes are closest.
fn record_len(cpu: Cpu, block: &[u8]) -> Option<usize> {
    /// These probes cost more than the others, so there are far fewer.
    const BYTES_PER_PROBE: usize = 64 << 10;
    const MAX_PROBES: usize = 8;
    const SHORTEST: usize = 5;
    const COUNT: usize = Planes::MAX_COUNT + 1 - SHORTEST;
    let kinds: [Kind; COUNT] = std::array::from_fn(|index| Kind::smooth(SHORTEST + index));
    let probes =
        Some(MAX_PROBES.min(block.len() / BYTES_PER_PROBE)).filter(|&probes| probes > 0)?;
    let mut totals = [0; COUNT];
    for place in spread(block.len() - MAX_DISTANCE - PROBE_LEN, probes, 0) {
        let scores = score(cpu, block, MAX_DISTANCE + place, kinds);
        totals.iter_mut().zip(scores).for_each(|(total, score)| *total += score);
    }
    let best = (0..COUNT).rev().max_by_key(|&index| totals[index])?;
    Some(kinds[best].period).filter(|&len| KINDS.iter().all(|kind| kind.period != len))
}

fn score<const COUNT: usize>(
    cpu: Cpu,
    block: &[u8],
    start: usize,
    kinds: [Kind; COUNT],
) -> [i32; COUNT] {
    let mut totals = [0; COUNT];
    closeness_at::<PROBE_LEN>(
        cpu,
        block,
        start,
        REACH,
        &kinds.map(|kind| kind.distance),
        &mut totals,
    );
    std::array::from_fn(|kind| totals[kind] as i32 - kinds[kind].handicap)
}

/// Each probe's kind on the path with the highest score, by Viterbi's algorithm.
fn likeliest_kinds(scores: &[Scores]) -> Vec<usize> {
    let best_of =
        |totals: &Scores| (0..KINDS.len()).rev().max_by_key(|&kind| totals[kind]).unwrap_or(0);
    let mut totals = [0; KINDS.len()];
    let mut history = Vec::with_capacity(scores.len());
    for scores in scores {
        let after_change = totals.iter().max().map_or(0, |best| best - CHANGE_PRICE);
        totals = std::array::from_fn(|kind| totals[kind].max(after_change) + scores[kind]);
        history.push(totals);
    }
    let mut kind = best_of(&totals);
    let mut kinds = vec![0; scores.len()];
    for (place, totals) in kinds.iter_mut().zip(&history).rev() {
        if totals.iter().any(|&other| other - CHANGE_PRICE > totals[kind]) {
            kind = best_of(totals);
        }
        *place = kind;
    }
    kinds
}

/// Where, between two probes, the first kind gives way to the second: a multiple of [`PROBE_LEN`],
/// which keeps an array's alignment.
fn boundary(cpu: Cpu, block: &[u8], between: Range<usize>, kinds: [Kind; 2]) -> usize {
    let first = between.start.next_multiple_of(PROBE_LEN);
    let (mut best, mut best_lead, mut lead) = (first, 0, 0);
    for start in (first..between.end).step_by(PROBE_LEN) {
        let [before, after] = score(cpu, block, start, kinds);
        lead += before - after;
        if lead > best_lead {
            (best, best_lead) = (start + PROBE_LEN, lead);
        }
    }
    best
}

/// The periods that score better than no array, and not far worse than the best.
fn likely_periods(all: &Kinds, scores: &[Scores]) -> Vec<usize> {
    /// A kind is not worth a trial if the best gains this many times as much.
    const FAR_AHEAD: i32 = 2;
    /// Bytes a frame apart are about as close as those two frames apart, so a divisor goes first if
    /// it has this many eighths of its multiple's gain.
    const NEARLY_EIGHTHS: i32 = 7;
    let gains: Scores =
        std::array::from_fn(|kind| scores.iter().map(|scores| scores[kind] - scores[0]).sum());
    let mut kinds: Vec<usize> = (0..KINDS.len()).collect();
    kinds.sort_by_key(|&kind| -gains[kind]);
    let mut periods = Vec::new();
    for &kind in kinds.iter().take_while(|&&kind| gains[kind] > gains[kinds[0]] / FAR_AHEAD) {
        let Kind { period, .. } = all[kind];
        let is_as_good = |other: &usize| {
            period.is_multiple_of(all[*other].period)
                && gains[*other] >= gains[kind] / 8 * NEARLY_EIGHTHS
        };
        let shortest =
            kinds.iter().copied().filter(is_as_good).map(|other| all[other].period).min();
        for period in shortest.into_iter().chain([period]) {
            if !periods.contains(&period) {
                periods.push(period);
            }
        }
    }
    periods
}
