//! Counting which bytes follow which contexts.

use std::ops::Range;

use crate::format::{Far, Tap};
use crate::kernel::{Counts, Cpu, Seen, held_out_bits};
use crate::model::Part;
use crate::plan::estimate::{BIT, Cost, cost_of};
use crate::plan::sample::Sample;

/// The bytes of a sample, by their context.
pub(in crate::plan) struct Pairs {
    /// Those that occur, by ascending number.
    pub contexts: Vec<Context>,
    seen: Vec<Seen>,
    pub overall: Counts,
    /// The bytes of the part for each byte of the sample.
    pub scale: f32,
}

pub(in crate::plan) struct Context {
    /// Its place in the table of classes.
    pub number: usize,
    pub total: u32,
    /// What its bytes in the sample would cost with a code of their own.
    pub alone: Cost,
    seen: Range<usize>,
}

impl Pairs {
    pub fn seen(&self, context: &Context) -> &[Seen] {
        &self.seen[context.seen.clone()]
    }

    /// Roughly the size of the part with as many classes as pay.
    pub fn estimate(&self) -> Cost {
        (self.contexts.iter().map(|context| context.alone).sum::<Cost>() as f32 * self.scale)
            as Cost
    }
}

/// The contexts that are counted in one pass over the sample, which bounds the table of counts.
const CONTEXTS_PER_PASS: usize = 1024;
/// More different pairs than this are too thinly spread to learn from, and would take much memory.
const MAX_PAIRS: usize = 1 << 17;

/// Counts pairs, in time that depends on the sample and not on the number of possible pairs.
#[derive(Default)]
pub(in crate::plan) struct PairCounter {
    /// At `context * 256 + byte`, and one place more for the pairs of other passes. All zero between
    /// calls.
    counts: Vec<u32>,
    /// The places in `counts` that are not zero.
    touched: Vec<u32>,
}

impl PairCounter {
    pub fn count(&mut self, cpu: Cpu, part: Part<'_>, sample: &Sample, near: Tap) -> Pairs {
        let (mut pairs, mut found) = (Pairs::new(), 0);
        for range in with_neighbours(sample, [near]) {
            let places = part.neighbours(near, range.clone()).iter().zip(&part.bytes[range]);
            found = self.add(
                found,
                256,
                places.map(|(&near, &byte)| usize::from(near) << 8 | usize::from(byte)),
            );
        }
        self.collect(found, 0..256, &mut pairs);
        pairs.price(cpu, part.bytes.len());
        pairs
    }

    /// `None` if the pairs are too many.
    pub fn count_with_far(
        &mut self,
        cpu: Cpu,
        part: Part<'_>,
        sample: &Sample,
        near: Tap,
        far: &Far,
    ) -> Option<Pairs> {
        let (mut pairs, contexts) = (Pairs::new(), 256 * far.groups);
        for first in (0..contexts).step_by(CONTEXTS_PER_PASS) {
            let (len, mut found) = (CONTEXTS_PER_PASS.min(contexts - first), 0);
            for range in with_neighbours(sample, [near, far.tap]) {
                let neighbours = part
                    .neighbours(near, range.clone())
                    .iter()
                    .zip(part.neighbours(far.tap, range.clone()));
                let places = neighbours.zip(&part.bytes[range]).map(|((&near, &other), &byte)| {
                    let context = usize::from(near) * far.groups
                        + usize::from(far.group_of[usize::from(other)]);
                    (context.wrapping_sub(first) << 8 | usize::from(byte)).min(len << 8)
                });
                found = self.add(found, len, places);
            }
            if pairs.seen.len() + found > MAX_PAIRS {
                self.counts.fill(0);
                return None;
            }
            self.collect(found, first..first + len, &mut pairs);
        }
        pairs.price(cpu, part.bytes.len());
        Some(pairs)
    }

    /// Counts `places` among those of this many contexts, and returns the new number touched.
    fn add(
        &mut self,
        mut found: usize,
        contexts: usize,
        places: impl ExactSizeIterator<Item = usize>,
    ) -> usize {
        let len = (contexts << 8) + 1;
        self.counts.resize(self.counts.len().max(len), 0);
        self.touched.resize(self.touched.len().max((found + places.len()).min(len) + 1), 0);
        let (counts, touched) = (&mut self.counts[..], &mut self.touched[..]);
        // The spare place is never listed as touched.
        counts[len - 1] = 1;
        for place in places {
            touched[found] = place as u32;
            found += usize::from(counts[place] == 0);
            counts[place] += 1;
        }
        counts[len - 1] = 0;
        found
    }

    /// Moves the first `found` places to `pairs`, sorted by context, and clears their counts.
    fn collect(&mut self, found: usize, numbers: Range<usize>, pairs: &mut Pairs) {
        let (mut next, mut end) = (vec![0; numbers.len()], pairs.seen.len());
        self.touched[..found].iter().for_each(|&place| next[place as usize >> 8] += 1);
        pairs.seen.resize(end + found, Seen::default());
        for (number, next) in numbers.zip(&mut next).filter(|(_, len)| **len > 0) {
            end += std::mem::replace(next, end);
            pairs.contexts.push(Context { number, total: 0, alone: 0, seen: *next..end });
        }
        for &place in &self.touched[..found] {
            let (next, count) =
                (&mut next[place as usize >> 8], std::mem::take(&mut self.counts[place as usize]));
            pairs.seen[*next] = Seen { byte: place as u8, count };
            pairs.overall.0[usize::from(place as u8)] += count;
            *next += 1;
        }
    }
}

/// The sample, less the bytes at the start of the part that lack one of these neighbours.
fn with_neighbours<const COUNT: usize>(
    sample: &Sample,
    taps: [Tap; COUNT],
) -> impl Iterator<Item = Range<usize>> {
    let first = taps.into_iter().map(Tap::reach).max().unwrap_or(0);
    sample
        .pieces
        .iter()
        .filter(move |piece| piece.end > first)
        .map(move |piece| piece.start.max(first)..piece.end)
}

impl Pairs {
    fn new() -> Self {
        Self { contexts: Vec::new(), seen: Vec::new(), overall: Counts::ZERO, scale: 1.0 }
    }

    fn price(&mut self, cpu: Cpu, part_len: usize) {
        /// The prior counts as at least this many bytes, and two more for each that was seen once.
        const MIN_PRIOR_LEN: u32 = 2;
        let total = self.overall.census(cpu).total.max(1);
        let prior = self.overall.0.map(|count| count as f32 / total as f32);
        let (_, shared) = self.overall.fit(cpu, super::ideal_code(total));
        self.scale = part_len as f32 / total as f32;
        for context in &mut self.contexts {
            let seen = &self.seen[context.seen.clone()];
            let (mut once, mut as_others) = (0, 0);
            for &Seen { byte, count } in seen {
                context.total += count;
                once += u32::from(count == 1);
                as_others += Cost::from(count) * Cost::from(shared.0[usize::from(byte)]);
            }
            let prior_len = (MIN_PRIOR_LEN + 2 * once) as f32;
            let alone = cost_of(held_out_bits(cpu, seen, context.total, &prior, prior_len));
            context.alone = as_others.min(alone + BIT);
        }
    }
}
