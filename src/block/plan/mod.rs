//! Deciding which parts of a block share a code.
//!
//! The block is counted in equal *units*, and the units are clustered by their counts: `divide`
//! halves clusters while that pays for another header, and `refine` then lets every unit move to
//! the cluster that suits it, at a price for each change of cluster along the block. Each cluster
//! becomes a segment. Steady data costs one count and a few failed attempts to halve.
//!
//! Segments and spans take time to code and to decode, so below the best level each has to save
//! more than its header.
//!
//! The plan decides the output, so its arithmetic gives the same result on every CPU.

mod divide;
mod estimate;
mod refine;

pub(super) use estimate::{Counts, ExtraTrees};

use self::estimate::{BIT, BYTE, Cost, Model};
use super::map::{MAX_SEGMENTS, Map};
use super::{Level, Settings};
use crate::kernel::{Cpu, UnitCounts, count_units};

/// Roughly what one more span adds to the map.
const SPAN_SIZE: Cost = 9 * BIT;

/// Asking less of segments adds them only up to this number, which bounds what it costs in speed.
pub(super) const MAX_SEGMENTS_AT_A_DISCOUNT: usize = 10;

/// How finely a level plans.
struct Effort {
    min_unit_len: usize,
    /// Units grow beyond their least length to keep to this number.
    max_units: usize,
    /// How often a halving may re-sort its units.
    halving_rounds: usize,
    refining_rounds: usize,
    /// Segments are asked to save less while a Huffman coder with blocks this long would win.
    rival_block_len: Option<usize>,
}

impl Effort {
    fn of(level: Level, block_len: usize) -> Self {
        match level {
            Level::Fast => Self {
                min_unit_len: 4096,
                max_units: 256,
                halving_rounds: 2,
                refining_rounds: 0,
                rival_block_len: None,
            },
            Level::Default => Self {
                min_unit_len: 256,
                // Units of 1 KiB count much faster, which matters most on long inputs.
                max_units: if block_len > 1 << 20 { 2048 } else { 4096 },
                halving_rounds: 4,
                refining_rounds: 2,
                rival_block_len: Some(16 << 10),
            },
            Level::Best => Self {
                min_unit_len: 32,
                max_units: 16384,
                halving_rounds: 8,
                refining_rounds: 6,
                rival_block_len: None,
            },
        }
    }
}

/// A block's segments: where they are, and the counts of each.
pub(super) struct Plan {
    pub map: Map,
    pub counts: Vec<Counts>,
    pub extra_trees: ExtraTrees,
}

/// Plans blocks, keeping the memory for their units' counts between them.
#[derive(Default)]
pub(super) struct Planner {
    cpu: Cpu,
    units: Vec<UnitCounts>,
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
    model: Model,
    effort: Effort,
    /// What a span must save: its size in the map, and the rest for its time in decoding.
    span_cost: Cost,
}

impl Planner {
    #[cfg(test)]
    pub fn on(cpu: Cpu) -> Self {
        Self { cpu, ..Self::default() }
    }

    pub fn plan(&mut self, data: &[u8], settings: &Settings<'_>) -> Plan {
        let effort = Effort::of(settings.level, data.len());
        let unit_len = data.len().div_ceil(effort.max_units).next_power_of_two();
        let unit_len = unit_len.clamp(effort.min_unit_len, UnitCounts::MAX_LEN);
        self.units.clear();
        count_units(self.cpu, data, unit_len, &mut self.units);

        let min_saving = settings.level.min_saving(data.len()) as Cost * BYTE;
        // With the same segments for any number of trees, the fast level never loses to Huffman.
        let trees = if settings.level == Level::Fast { 3 } else { settings.max_trees };
        let model = Model::new(trees, min_saving);
        // A span takes about a hundredth of the time that a segment does.
        let span_cost = SPAN_SIZE + min_saving / 110;
        let mut problem = Problem { units: &self.units, unit_len, model, effort, span_cost };
        let mut clusters = self.cpu.run(
            #[inline(always)]
            || problem.solve(),
        );

        clusters.sort_unstable_by_key(|cluster| cluster.members[0]);
        let mut labels = vec![0; self.units.len()];
        for (cluster, label) in clusters.iter().zip(0..=u8::MAX) {
            cluster.members.iter().for_each(|&unit| labels[unit as usize] = label);
        }
        let counts = clusters.into_iter().map(|cluster| cluster.counts).collect();
        let map = Map::from_labels(&labels, unit_len, data.len());
        Plan { map, counts, extra_trees: problem.model.extra_trees() }
    }
}

impl Problem<'_> {
    #[inline(always)]
    fn solve(&mut self) -> Vec<Cluster> {
        let mut clusters = vec![self.cluster_of((0..self.units.len() as u32).collect())];
        let rival_size = self.effort.rival_block_len.map(
            #[inline(always)]
            |len| self.size_in_huffman_blocks(len),
        );
        let mut limit = MAX_SEGMENTS;
        loop {
            clusters = self.refine(self.divide(clusters, limit));
            limit = MAX_SEGMENTS_AT_A_DISCOUNT;
            let is_beaten = match rival_size {
                Some(rival_size) => rival_size < self.size_of(&clusters),
                None => false,
            };
            if !(is_beaten && clusters.len() < limit && self.model.ask_for_less()) {
                return clusters;
            }
        }
    }

    /// Roughly the payload that these clusters come to.
    #[inline(always)]
    fn size_of(&self, clusters: &[Cluster]) -> Cost {
        let mut size = 0;
        for cluster in clusters {
            let spans = cluster.members.chunk_by(|a, b| a + 1 == *b).count() as Cost;
            size += self.model.estimate(&cluster.counts).size() + spans * SPAN_SIZE;
        }
        size
    }

    /// Roughly the size with a Huffman code for each `block_len` bytes.
    #[inline(always)]
    fn size_in_huffman_blocks(&self, block_len: usize) -> Cost {
        let (model, mut size) = (Model::new(1, 0), 0);
        let units: Vec<u32> = (0..self.units.len() as u32).collect();
        for members in units.chunks(block_len.div_ceil(self.unit_len)) {
            size += model.estimate(&Counts::sum(self.units, members, self.unit_len)).size();
        }
        size
    }

    #[inline(always)]
    fn cluster_of(&self, members: Vec<u32>) -> Cluster {
        let counts = Counts::sum(self.units, &members, self.unit_len);
        Cluster { members, counts }
    }
}
