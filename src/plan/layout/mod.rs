//! Cutting a block into regions, and choosing how each becomes parts.

mod array;
mod patterns;
mod survey;
mod trial;

use std::ops::Range;

use self::array::{ArraySearch, Tried};
use self::survey::{Stretch, survey};
use self::trial::Trial;
use super::Planner;
use super::estimate::Cost;
use super::part::is_skewed;
use super::sample::spread;
use super::tuning::{MIN_MODELLED_LEN, REGION_HEADERS, REGION_PRICE, TUPLES_BONUS};
use crate::format::{Layout, MAX_REGIONS, Planes, Tuples};
use crate::kernel::{Census, Counts};

/// Some bytes of a block, and their layout.
pub(crate) struct Region {
    pub bytes: Range<usize>,
    pub layout: Layout,
}

impl Planner<'_> {
    /// The regions of `block`, in order.
    pub fn regions(&mut self, block: &[u8]) -> Vec<Region> {
        if block.len() < MIN_MODELLED_LEN {
            return vec![Region { bytes: 0..block.len(), layout: Layout::Bytes }];
        }
        // Tuples suit all of a block with a small alphabet, and a hint is about all of it.
        let block_tuples = self.tuples(block);
        let stretches =
            survey(self.cpu, block, block_tuples.is_none() && self.settings.element.is_none());
        let is_whole = stretches.len() == 1;
        let mut regions: Vec<Region> = Vec::new();
        for Stretch { bytes, mut periods } in stretches {
            let stretch = &block[bytes.clone()];
            // The background of a mask or a scan hides from the probes that it is a picture.
            if periods.is_empty() && self.effort().finds_rows && is_skewed(self.glance(stretch)) {
                periods.push(1);
            }
            let tuples = if is_whole { block_tuples.clone() } else { self.tuples(stretch) };
            let layout = self.layout(stretch, periods, tuples);
            let mut region = Region { bytes, layout };
            while let Some(joined) =
                regions.last().and_then(|last| self.joined(block, last, &region))
            {
                region = joined;
                regions.pop();
            }
            regions.push(region);
        }
        debug_assert!(regions.len() <= MAX_REGIONS, "there is at most one for each probe");
        regions
    }

    /// The totals of a very small sample.
    fn glance(&self, bytes: &[u8]) -> Census {
        /// Single bytes, far apart, show more of the alphabet than a stretch would.
        const GLANCE_LEN: usize = 128;
        let mut counts = Counts::ZERO;
        spread(bytes.len(), GLANCE_LEN, 0)
            .for_each(|place| counts.0[usize::from(bytes[place])] += 1);
        counts.census(self.cpu)
    }

    /// Tuples for `bytes`, if their alphabet is small enough.
    fn tuples(&self, bytes: &[u8]) -> Option<Tuples> {
        /// The count stops soon after the alphabet has grown too large.
        const BATCH_LEN: usize = 64 << 10;
        let (mut counts, mut batches) = (Counts::ZERO, bytes.chunks(BATCH_LEN));
        let mut symbols = self.glance(bytes).symbols;
        while symbols <= Tuples::MAX_SYMBOLS {
            let Some(batch) = batches.next() else {
                return (symbols > 1).then(|| Tuples { alphabet: counts.alphabet() });
            };
            counts.add(&Counts::of(self.cpu, batch));
            symbols = counts.census(self.cpu).symbols;
        }
        None
    }

    fn layout(&mut self, region: &[u8], mut periods: Vec<usize>, tuples: Option<Tuples>) -> Layout {
        let effort = self.effort();
        let hinted = self.settings.element.map(|element| [element.size()]);
        if let Some([width]) = hinted {
            periods.retain(|period| period.is_multiple_of(width) && *period > width);
            periods.insert(0, width);
        }
        periods.truncate(effort.periods + usize::from(hinted.is_some()));
        if periods.is_empty() && tuples.is_none() {
            return Layout::Bytes;
        }

        let mut trial = Trial::new(self.cpu, region, effort.sample, false, self.memory);
        let bytes_size = trial.size(&Layout::Bytes);
        let mut finalists = vec![(Layout::Bytes, bytes_size)];
        finalists.extend(tuples.map(Layout::Tuples).map(|layout| {
            let size = trial.size(&layout);
            (layout, size)
        }));
        let mut search = ArraySearch::new(&mut trial, effort);
        for period in periods {
            search.try_period(period, hinted.as_ref().map_or(&Planes::WIDTHS, |width| width));
        }
        let arrays =
            search.finish(bytes_size).into_iter().flatten().filter(|array| array.size < bytes_size);
        finalists.extend(arrays.map(|array| (Layout::Planes(array.planes), array.size)));

        if finalists.len() > 1 && effort.contexts.is_some() {
            let mut trial = self.final_trial(region);
            finalists.iter_mut().for_each(|(layout, size)| *size = trial.size(layout));
        }
        let cost = |(layout, size): &(Layout, Cost)| match layout {
            Layout::Bytes => *size,
            Layout::Tuples(_) => size - TUPLES_BONUS.of(*size),
            Layout::Planes(planes) => {
                Tried { planes: *planes, size: *size }.cost(effort) + effort.planes_price.of(*size)
            }
        };
        finalists.into_iter().min_by_key(cost).map_or(Layout::Bytes, |(layout, _)| layout)
    }

    /// A trial that counts on all that this level will do with the parts.
    fn final_trial<'a>(&'a mut self, region: &'a [u8]) -> Trial<'a> {
        let effort = self.effort();
        let contexts = effort.contexts.as_ref().filter(|contexts| region.len() >= contexts.min_len);
        let sample = contexts.map_or(effort.sample, |contexts| contexts.layout_sample);
        Trial::new(self.cpu, region, sample, contexts.is_some(), self.memory)
    }

    /// Two neighbouring regions in the layout of the longer, if that costs the shorter little.
    fn joined(&mut self, block: &[u8], first: &Region, second: &Region) -> Option<Region> {
        let (longer, shorter) =
            if first.bytes.len() >= second.bytes.len() { (first, second) } else { (second, first) };
        let imposed = longer.layout_from(shorter.bytes.start);
        if imposed != shorter.layout {
            if matches!(imposed, Layout::Tuples(_)) {
                return None;
            }
            let mut trial = self.final_trial(&block[shorter.bytes.clone()]);
            let own_size = trial.size(&shorter.layout);
            if trial.size(&imposed) > own_size + REGION_PRICE.of(own_size) + REGION_HEADERS {
                return None;
            }
        }
        Some(Region {
            bytes: first.bytes.start..second.bytes.end,
            layout: longer.layout_from(first.bytes.start),
        })
    }
}

impl Region {
    /// The same layout for a region that begins at `start`, with its frames in the same places.
    fn layout_from(&self, start: usize) -> Layout {
        let Layout::Planes(planes) = self.layout else { return self.layout.clone() };
        let period = planes.count();
        Layout::Planes(Planes {
            head: (self.bytes.start + planes.head + period - start % period) % period,
            ..planes
        })
    }
}
