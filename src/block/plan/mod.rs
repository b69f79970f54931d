//! Deciding which parts of a block share a code.
//!
//! The block is counted in equal *units*, and the units are clustered by their counts: `divide`
//! halves clusters while that pays for another header, and `refine` then lets every unit move to
//! the cluster that suits it, at a price for each change of cluster along the block. Each cluster
//! becomes a segment. Steady data costs one count and a few failed attempts to halve.
//!
//! The plan decides the output, so its arithmetic gives the same result on every CPU.

mod divide;
mod estimate;
mod refine;

pub(super) use estimate::{Counts, extra_trees_bytes};

use self::estimate::{BIT, BYTE, Cost, Model};
use super::map::{MAX_SEGMENTS, Map};
use super::{Level, Settings};
use crate::kernel::{Cpu, UnitCounts, count_units};

/// How finely a level plans.
struct Effort {
    min_unit_len: usize,
    /// Units grow beyond their least length to keep to this number.
    max_units: usize,
    /// How often a halving may re-sort its units.
    halving_rounds: usize,
    refining_rounds: usize,
    /// What a span must save: about nine bits in the map, and the rest for its time in decoding.
    span_cost: Cost,
}

impl Effort {
    fn of(level: Level) -> Self {
        match level {
            Level::Fast => Self {
                min_unit_len: 4096,
                max_units: 256,
                halving_rounds: 2,
                refining_rounds: 0,
                span_cost: 48 * BIT,
            },
            Level::Default => Self {
                min_unit_len: 256,
                max_units: 4096,
                halving_rounds: 4,
                refining_rounds: 2,
                span_cost: 48 * BIT,
            },
            Level::Best => Self {
                min_unit_len: 32,
                max_units: 16384,
                halving_rounds: 8,
                refining_rounds: 6,
                span_cost: 9 * BIT,
            },
        }
    }
}

/// A block's segments: where they are, and the counts of each.
pub(super) struct Plan {
    pub map: Map,
    pub counts: Vec<Counts>,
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
}

impl Planner {
    #[cfg(test)]
    pub fn on(cpu: Cpu) -> Self {
        Self { cpu, ..Self::default() }
    }

    pub fn plan(&mut self, data: &[u8], settings: &Settings<'_>) -> Plan {
        let effort = Effort::of(settings.level);
        let unit_len = data.len().div_ceil(effort.max_units).next_power_of_two();
        let unit_len = unit_len.clamp(effort.min_unit_len, UnitCounts::MAX_LEN);
        self.units.clear();
        count_units(self.cpu, data, unit_len, &mut self.units);

        let min_saving = settings.level.min_saving(data.len()) as Cost * BYTE;
        let model = Model::new(settings.max_trees, min_saving);
        let problem = Problem { units: &self.units, unit_len, model, effort };
        let mut clusters = self.cpu.run(
            #[inline(always)]
            || problem.refine(problem.divide(MAX_SEGMENTS)),
        );

        clusters.sort_unstable_by_key(|cluster| cluster.members[0]);
        let mut labels = vec![0; self.units.len()];
        for (cluster, label) in clusters.iter().zip(0..=u8::MAX) {
            cluster.members.iter().for_each(|&unit| labels[unit as usize] = label);
        }
        let counts = clusters.into_iter().map(|cluster| cluster.counts).collect();
        Plan { map: Map::from_labels(&labels, unit_len, data.len()), counts }
    }
}

impl Problem<'_> {
    #[inline(always)]
    fn cluster_of(&self, members: Vec<u32>) -> Cluster {
        let counts = Counts::sum(self.units, &members, self.unit_len);
        Cluster { members, counts }
    }
}
