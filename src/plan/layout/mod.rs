//! Cutting a block into regions, and choosing how each becomes parts.

mod array;
mod patterns;
mod survey;
mod trial;

use std::ops::Range;

use self::array::{ArraySearch, Tried};
use self::survey::{Stretch, survey};
use self::trial::Trial;
use super::estimate::Cost;
use super::part::is_skewed;
use super::tuning::{MIN_MODELLED_LEN, REGION_HEADERS, REGION_PRICE, TUPLES_BONUS};
use super::{Planner, SpanPlan};
use crate::format::{Layout, MAX_REGIONS, Planes, Tuples};
use crate::kernel::Counts;

/// Some bytes of a block, and their layout.
pub(crate) struct Region {
    pub bytes: Range<usize>,
    pub layout: Layout,
}

impl Planner<'_> {
    /// The regions of `block`, in order. `unmodelled` is its plan with no model.
    pub fn regions(&mut self, block: &[u8], unmodelled: &SpanPlan) -> Vec<Region> {
        let counts = unmodelled.all_counts();
        let alphabet = counts.alphabet();
        if block.len() < MIN_MODELLED_LEN || alphabet.len() == 1 {
            return vec![Region { bytes: 0..block.len(), layout: Layout::Bytes }];
        }
        // Tuples suit all of a block with a small alphabet, and a hint is about all of it.
        let may_cut = alphabet.len() > Tuples::MAX_SYMBOLS && self.settings.element.is_none();
        let stretches = survey(self.cpu, block, may_cut);
        let is_whole = stretches.len() == 1;
        let mut regions: Vec<Region> = Vec::new();
        // The background of a mask or a scan hides from the probes that it is a picture.
        let may_be_mask = self.effort().finds_rows && is_skewed(counts.census(self.cpu));
        for Stretch { bytes, mut periods } in stretches {
            periods.extend((may_be_mask && periods.is_empty()).then_some(1));
            let stretch = &block[bytes.clone()];
            let alphabet =
                if is_whole { Some(alphabet.clone()) } else { self.small_alphabet(stretch) };
            let tuples =
                alphabet.filter(|alphabet| (2..=Tuples::MAX_SYMBOLS).contains(&alphabet.len()));
            let layout = self.layout(stretch, periods, tuples.map(|alphabet| Tuples { alphabet }));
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

    /// The alphabet of `bytes`, unless a glance shows that it is too large for tuples.
    fn small_alphabet(&self, bytes: &[u8]) -> Option<Vec<u8>> {
        const GLANCE_LEN: usize = 512;
        let glance = Counts::of(self.cpu, &bytes[..bytes.len().min(GLANCE_LEN)]);
        (glance.census(self.cpu).symbols <= Tuples::MAX_SYMBOLS)
            .then(|| Counts::of(self.cpu, bytes).alphabet())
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
