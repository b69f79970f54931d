//! Choosing the neighbours that name a byte's class, and the classes.

mod classes;
mod pairs;

use std::cmp::Reverse;

use self::classes::{Clustering, Limits, cluster};
pub(super) use self::pairs::PairCounter;
use self::pairs::Pairs;
use super::Planner;
use super::estimate::{BYTE, Cost};
use super::sample::{Sample, changes};
use super::tuning::{
    CLASS_HEADER, ContextEffort, LANE_LEN, LANE_LEN_PER_DISTANCE, MAX_RECORD_LEN, MIN_RECORDS,
    NOISE_SAMPLE, NOISE_SHARE, RECORD_LENS_TRIED, RECORD_PROBES,
};
use crate::format::{Contexts, Far, LANES, Tap};
use crate::kernel::{IdealCode, closeness_by_distance};
use crate::model::Part;

/// The code that a class of `total` sampled bytes is taken to have.
fn ideal_code(total: u32) -> IdealCode {
    /// A small class says little about the bytes that it lacks; they cost at least this much.
    const MIN_ABSENT_BITS: u32 = 10;
    /// In a class of any size, they cost at least this much more than a byte that was seen once.
    const MIN_EXTRA_BITS: u32 = 2;
    let absent_bits =
        MIN_ABSENT_BITS.saturating_sub(total.max(1).ilog2()).max(MIN_EXTRA_BITS) as f32;
    IdealCode { among: total.max(1) as f32, fixed_count: u32::MAX, fixed_bits: 0.0, absent_bits }
}

/// The single neighbours worth trying.
pub(super) fn near_taps(part: Part<'_>) -> impl Iterator<Item = Tap> {
    let (planes_above, width) = (part.planes_above(), part.width);
    // A channel's top byte is more like that of the channel before than like its bottom byte.
    let above = if planes_above.is_multiple_of(width) { width } else { 1 };
    [Tap::Back(1)].into_iter().chain((planes_above > 0).then_some(Tap::Above(above)))
}

/// A neighbour, and what the sample shows of it.
struct Tried {
    tap: Tap,
    pairs: Pairs,
}

impl Planner<'_> {
    /// Contexts for `part`, if they make it enough smaller than `size_without`.
    pub(super) fn contexts(&mut self, part: Part<'_>, size_without: Cost) -> Option<Contexts> {
        let bytes = part.bytes;
        let effort =
            self.effort().contexts.as_ref().filter(|effort| bytes.len() >= effort.min_len)?;
        let to_beat = size_without - effort.price.of(size_without);
        let stored = bytes.len() as Cost * BYTE;
        let is_noise = size_without > stored - NOISE_SHARE.of(stored);
        let sample = Sample::new(bytes.len(), if is_noise { NOISE_SAMPLE } else { effort.sample });
        // Contexts make at least two classes.
        if to_beat <= 2 * CLASS_HEADER {
            return None;
        }

        let tried = near_taps(part).map(|tap| self.try_tap(part, &sample, tap));
        let mut tried: Vec<Tried> = tried.collect();
        tried.sort_by_key(|tried| tried.pairs.estimate());
        let class_price =
            effort.table_price.of(self.segment_price) + effort.class_price.of(size_without);
        let limits = Limits { max_classes: effort.max_classes, rounds: effort.rounds, class_price };
        let mut best = Best { cost: to_beat, contexts: None, row: part.row };
        // The estimate does not share codes, so classes can do a little better than it.
        let offered = (tried[0].pairs.estimate() < size_without).then_some(tried[0].tap);
        if let Some(near) = offered {
            best.offer(near, None, cluster(self.cpu, &tried[0].pairs, 256, limits));
        }
        if !effort.far_groups.is_empty() && !is_noise {
            self.try_further_taps(part, &sample, &mut tried);
            if offered != Some(tried[0].tap) {
                best.offer(tried[0].tap, None, cluster(self.cpu, &tried[0].pairs, 256, limits));
            }
            self.try_two_taps(part, &sample, &tried, effort, limits, &mut best);
        }
        best.contexts
    }

    /// Adds the neighbours beyond [`near_taps`] to `tried`, and sorts it with the best first.
    fn try_further_taps(&mut self, part: Part<'_>, sample: &Sample, tried: &mut Vec<Tried>) {
        let second_above = (part.planes_above() > 1).then_some(Tap::Above(2));
        let back =
            [2, part.row].into_iter().chain(self.record_lens(part.bytes)).filter(|&len| len > 1);
        for tap in back.map(Tap::Back).chain(second_above) {
            if tried.iter().all(|tried| tried.tap != tap) {
                tried.push(self.try_tap(part, sample, tap));
            }
        }
        tried.sort_by_key(|tried| tried.pairs.estimate());
    }

    /// Pairs the first neighbour of `tried` with the one that adds most to it.
    fn try_two_taps(
        &mut self,
        part: Part<'_>,
        sample: &Sample,
        tried: &[Tried],
        effort: &ContextEffort,
        limits: Limits,
        best: &mut Best,
    ) {
        let near = tried[0].tap;
        for &groups in effort.far_groups {
            let with_far = tried[1..].iter().filter_map(|Tried { tap, pairs }| {
                let grouping = cluster(
                    self.cpu,
                    pairs,
                    256,
                    Limits { max_classes: groups, class_price: 0, ..limits },
                );
                let group_of = *grouping.table.first_chunk().filter(|_| grouping.classes > 1)?;
                let far = Far { tap: *tap, groups: grouping.classes, group_of };
                Some((self.memory.pairs.count_with_far(self.cpu, part, sample, near, &far)?, far))
            });
            let Some((pairs, far)) = with_far.min_by_key(|(pairs, _)| pairs.estimate()) else {
                return;
            };
            if pairs.estimate() < best.cost {
                let mut clustering = cluster(self.cpu, &pairs, 256 * far.groups, limits);
                clustering.cost += far.group_of.chunk_by(|a, b| a == b).count() as Cost * BYTE;
                best.offer(near, Some(far), clustering);
            }
        }
    }

    fn try_tap(&mut self, part: Part<'_>, sample: &Sample, tap: Tap) -> Tried {
        Tried { tap, pairs: self.memory.pairs.count(self.cpu, part, sample, tap) }
    }

    /// The distances at which bytes most often recur, among those that differ from the byte before.
    fn record_lens(&self, bytes: &[u8]) -> Vec<usize> {
        let max_len = MAX_RECORD_LEN.min(bytes.len() / MIN_RECORDS);
        let places = changes(bytes, max_len, 1, RECORD_PROBES);
        let matches = closeness_by_distance(self.cpu, bytes, &places, 1, max_len);
        // The two nearest bytes are tried anyway.
        let mut lens: Vec<usize> = (3..=max_len).collect();
        lens.sort_by_key(|len| Reverse(matches[len - 1]));
        lens.truncate(RECORD_LENS_TRIED);
        lens
    }
}

/// The cheapest contexts so far.
struct Best {
    cost: Cost,
    contexts: Option<Contexts>,
    /// As in [`Part`].
    row: usize,
}

impl Best {
    fn offer(&mut self, near: Tap, far: Option<Far>, clustering: Clustering) {
        if clustering.classes < 2 || clustering.cost >= self.cost {
            return;
        }
        let lane_len =
            self.lane_len(near).max(far.as_ref().map_or(1, |far| self.lane_len(far.tap)));
        self.cost = clustering.cost;
        self.contexts =
            Some(Contexts { lane_len, near, far, classes: clustering.table, lens: Vec::new() });
    }

    fn lane_len(&self, tap: Tap) -> usize {
        // Another plane is complete before this one is gathered, so it needs no lanes.
        let Tap::Back(distance) = tap else { return 1 };
        // Half the limit leaves room to round up below.
        let least = (distance * LANE_LEN_PER_DISTANCE).clamp(LANE_LEN, Contexts::MAX_DISTANCE / 2);
        // With whole rows of an image in each lane, the lanes move down the same column, so the bytes
        // that are dealt together are near each other. That lets spans follow the picture.
        match self.row.max(distance) {
            // A power of two would crowd the lanes into few cache sets.
            1 => least + LANES,
            row => least.next_multiple_of(row).min(Contexts::MAX_DISTANCE),
        }
    }
}
