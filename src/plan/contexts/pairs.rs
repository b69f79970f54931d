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

/// Counts pairs, in time that depends on the sample and not on the number of possible pairs.
#[derive(Default)]
pub(in crate::plan) struct PairCounter {
    /// At `context * 256 + byte`. All zero between calls.
    counts: Vec<u32>,
    /// The places in `counts` that are not zero.
    touched: Vec<u32>,
}

impl PairCounter {
    pub fn count(
        &mut self,
        cpu: Cpu,
        part: Part<'_>,
        sample: &Sample,
        near: Tap,
        far: Option<&Far>,
    ) -> Pairs {
        let contexts = 256 * far.map_or(1, |far| far.groups);
        if self.counts.len() < 256 * contexts {
            self.counts = vec![0; 256 * contexts];
        }
        let reach = |tap| if let Tap::Back(distance) = tap { distance } else { 0 };
        let first = reach(near).max(far.map_or(0, |far| reach(far.tap)));
        let mut found = 0;
        for piece in sample.pieces.iter().filter(|piece| piece.end > first) {
            let range = piece.start.max(first)..piece.end;
            let pairs = part.neighbours(near, range.clone()).iter().zip(&part.bytes[range.clone()]);
            found = match far {
                None => self.add(
                    found,
                    pairs.map(|(&near, &byte)| usize::from(near) << 8 | usize::from(byte)),
                ),
                Some(Far { tap, groups, group_of }) => self.add(
                    found,
                    pairs.zip(part.neighbours(*tap, range)).map(|((&near, &byte), &far)| {
                        (usize::from(near) * groups + usize::from(group_of[usize::from(far)])) << 8
                            | usize::from(byte)
                    }),
                ),
            };
        }
        let mut pairs = self.collect(found, contexts);
        pairs.price(cpu, part.bytes.len());
        pairs
    }

    /// Counts `places`, and returns the new number of places touched.
    fn add(&mut self, mut found: usize, places: impl ExactSizeIterator<Item = usize>) -> usize {
        let most = (found + places.len()).min(self.counts.len()) + 1;
        if self.touched.len() < most {
            self.touched.resize(most, 0);
        }
        let (counts, touched) = (&mut self.counts[..], &mut self.touched[..]);
        for place in places {
            touched[found] = place as u32;
            found += usize::from(counts[place] == 0);
            counts[place] += 1;
        }
        found
    }

    /// Sorts the first `found` places by context, and clears their counts.
    fn collect(&mut self, found: usize, contexts: usize) -> Pairs {
        let mut next = vec![0; contexts];
        self.touched[..found].iter().for_each(|&place| next[place as usize >> 8] += 1);
        let mut pairs = Pairs {
            contexts: Vec::new(),
            seen: vec![Seen::default(); found],
            overall: Counts::ZERO,
            scale: 1.0,
        };
        let mut end = 0;
        for (number, next) in next.iter_mut().enumerate().filter(|(_, len)| **len > 0) {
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
        pairs
    }
}

impl Pairs {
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
