//! Deciding which parts of a block share a code.
//!
//! The block is counted in equal *units*, and the units are clustered by their counts: `divide`
//! halves clusters while that pays for another header, and `refine` then lets every unit move to
//! the cluster that suits it, at a price for each change of cluster along the block. Each cluster
//! becomes a segment. Steady data costs one count and a few failed attempts to halve.
//!
//! Segments and spans take time to code and to decode, so below the best level each has a time price.

mod divide;
mod refine;

use super::Planner;
use super::estimate::{Cost, Estimator};
use super::tuning::{
    CodeSearch, FINER_UNITS_PRICE, LONG_BLOCK_LEN, LOWEST_PRICE, MAX_SEGMENTS_AT_A_LOWER_PRICE,
    MIN_FIRST_UNITS, SPAN_SIZE, SPANS_PER_SEGMENT, SpanEffort,
};
use crate::format::{Map, Spans};
use crate::kernel::{Counts, UnitCounts, count_units};

/// Some bytes cut into segments: where they are, and the counts of each.
pub(crate) struct SpanPlan {
    pub map: Map,
    pub counts: Vec<Counts>,
    /// The time price that each segment has paid.
    pub(super) segment_price: Cost,
    pub(super) effort: SpanEffort,
    /// The estimated size of the map and the segments.
    pub size: Cost,
    /// The same if each code has one tree. Models are chosen by this, so that the number of
    /// trees seldom changes them.
    pub(super) huffman_size: Cost,
}

impl SpanPlan {
    /// The counts of all the bytes.
    pub(super) fn all_counts(&self) -> Counts {
        let mut all = Counts::ZERO;
        self.counts.iter().for_each(|counts| all.add(counts));
        all
    }
}

/// Units that share a code.
struct Cluster {
    /// Ascending.
    members: Vec<u32>,
    counts: Counts,
}

/// What the stages of planning work from.
struct Problem<'a> {
    units: &'a [UnitCounts],
    unit_len: usize,
    estimator: Estimator,
    effort: SpanEffort,
    /// What a span must save: its size in the map, and its time price.
    span_cost: Cost,
}

impl Planner<'_> {
    /// The plan for a whole block with no model.
    pub fn unmodelled(&mut self, block: &[u8]) -> SpanPlan {
        let tuning = self.settings.tuning();
        // With the same segments for any number of trees, the fast level never loses to Huffman.
        let trees =
            if tuning.codes == CodeSearch::Quick { tuning.trees } else { self.settings.trees() };
        let effort = tuning.spans;
        if let Some(min_unit_len) =
            tuning.first_unit_len.filter(|len| block.len() >= len * MIN_FIRST_UNITS)
        {
            let plan = self.spans(block, SpanEffort { min_unit_len, ..effort }, trees);
            if block.len() > LONG_BLOCK_LEN {
                return plan;
            }
            let spans: usize = plan.map.segments().iter().map(Spans::count).sum();
            let estimator = Estimator {
                cpu: self.cpu,
                trees,
                segment_price: 0,
                coding_price: effort.coding_price,
            };
            let gain = estimator.estimate(&plan.all_counts()).size() - plan.size;
            // About half a unit at each end of a span is in the wrong segment, and misses that gain.
            let missed = gain * (spans * min_unit_len) as Cost / block.len() as Cost;
            if missed <= FINER_UNITS_PRICE.of(plan.size) {
                return plan;
            }
        }
        self.spans(block, effort, trees)
    }

    /// A plan with no model that is good enough to judge models by.
    pub fn rough(&mut self, block: &[u8]) -> SpanPlan {
        if self.effort().has_rough_rival { self.body(block) } else { self.unmodelled(block) }
    }

    /// The same as [`unmodelled`](Self::unmodelled), given the [`rough`](Self::rough) plan.
    pub fn refined(&mut self, block: &[u8], rough: SpanPlan) -> SpanPlan {
        if self.effort().has_rough_rival { self.unmodelled(block) } else { rough }
    }

    /// The plan for some bytes that a model has made.
    pub fn body(&mut self, bytes: &[u8]) -> SpanPlan {
        // Sparse runs have taken the skew out, so the number of trees need not matter.
        self.spans(bytes, self.effort().spans, 1)
    }

    fn spans(&mut self, data: &[u8], effort: SpanEffort, trees: usize) -> SpanPlan {
        let Self { cpu, segment_price, .. } = *self;
        let units = &mut self.memory.units;
        let max_units =
            if data.len() > LONG_BLOCK_LEN { effort.max_units_if_long } else { effort.max_units };
        let unit_len = data.len().div_ceil(max_units).next_power_of_two();
        let unit_len = unit_len.clamp(effort.min_unit_len, UnitCounts::MAX_LEN);
        units.clear();
        count_units(cpu, data, unit_len, units);

        let estimator = Estimator { cpu, trees, segment_price, coding_price: effort.coding_price };
        let span_cost = SPAN_SIZE + segment_price / SPANS_PER_SEGMENT;
        let mut problem = Problem { units, unit_len, estimator, effort, span_cost };
        let (mut clusters, size) = problem.solve();
        let huffman_size =
            if trees == 1 { size } else { size_of(&clusters, Estimator { trees: 1, ..estimator }) };

        clusters.sort_unstable_by_key(|cluster| cluster.members[0]);
        let mut labels = vec![0; problem.units.len()];
        for (cluster, label) in clusters.iter().zip(0..=u8::MAX) {
            cluster.members.iter().for_each(|&unit| labels[unit as usize] = label);
        }
        let counts = clusters.into_iter().map(|cluster| cluster.counts).collect();
        let map = Map::from_labels(&labels, unit_len, data.len());
        SpanPlan {
            map,
            counts,
            segment_price: problem.estimator.segment_price,
            effort,
            size,
            huffman_size,
        }
    }
}

impl Problem<'_> {
    /// The clusters, and their size.
    fn solve(&mut self) -> (Vec<Cluster>, Cost) {
        let mut clusters = vec![self.cluster_of((0..self.units.len() as u32).collect())];
        let rival_size = self.effort.rival_block_len.map(|len| self.size_in_huffman_blocks(len));
        let mut limit = self.effort.max_segments;
        loop {
            clusters = self.refine(self.divide(clusters, limit));
            limit = MAX_SEGMENTS_AT_A_LOWER_PRICE;
            let size = size_of(&clusters, self.estimator);
            if rival_size.is_none_or(|rival_size| rival_size >= size) || clusters.len() >= limit {
                return (clusters, size);
            }
            self.estimator.segment_price /= 2;
            if self.estimator.segment_price < LOWEST_PRICE {
                return (clusters, size);
            }
        }
    }

    /// Roughly the size with a Huffman code for each `block_len` bytes.
    fn size_in_huffman_blocks(&self, block_len: usize) -> Cost {
        let (huffman, mut size) = (Estimator { trees: 1, segment_price: 0, ..self.estimator }, 0);
        let units: Vec<u32> = (0..self.units.len() as u32).collect();
        for members in units.chunks(block_len.div_ceil(self.unit_len)) {
            size += huffman.estimate(&self.sum(members)).size();
        }
        size
    }

    fn cluster_of(&self, members: Vec<u32>) -> Cluster {
        Cluster { counts: self.sum(&members), members }
    }

    fn sum(&self, members: &[u32]) -> Counts {
        Counts::sum(self.estimator.cpu, self.units, members, self.unit_len)
    }
}

/// Roughly the payload that these clusters come to.
fn size_of(clusters: &[Cluster], estimator: Estimator) -> Cost {
    let mut size = 0;
    for cluster in clusters {
        let spans = cluster.members.chunk_by(|a, b| a + 1 == *b).count() as Cost;
        size += estimator.estimate(&cluster.counts).size() + spans * SPAN_SIZE;
    }
    size
}
