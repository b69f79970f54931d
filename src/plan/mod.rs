//! Every choice that the encoder makes, as values with their estimated costs.
//!
//! docs/planner.md explains how they are made, and `tuning` holds the numbers. Any of it may change
//! between versions, but a plan depends only on the bytes and the [`Settings`], not on the CPU.

mod coding;
mod contexts;
mod doubt;
mod estimate;
mod layout;
mod part;
mod refit;
mod sample;
mod settings;
mod spans;
mod tuning;

pub(crate) use coding::{Candidate, Coding, choose_coding};
pub(crate) use layout::Region;
pub(crate) use part::{PartPlan, SparsePlan};
pub(crate) use settings::Settings;
pub use settings::{ElementType, Level, Model};
pub(crate) use spans::SpanPlan;
#[cfg(test)]
pub(crate) use tuning::MAX_SEGMENTS_AT_A_LOWER_PRICE;
pub(crate) use tuning::stream_count;

use self::contexts::PairCounter;
use self::estimate::{BYTE, Cost};
use self::tuning::ModelEffort;
use crate::kernel::{Cpu, UnitCounts};
use crate::model::Workspace;

/// Working memory for planning, which is kept between blocks. It never affects a plan.
#[derive(Default)]
pub(crate) struct PlannerMemory {
    units: Vec<UnitCounts>,
    pairs: PairCounter,
    sample: Workspace,
}

/// Plans one block, from the outside in: its regions, their parts, and the leaves of those.
pub(crate) struct Planner<'a> {
    cpu: Cpu,
    settings: &'a Settings,
    memory: &'a mut PlannerMemory,
    /// The time price of a segment in this block.
    segment_price: Cost,
}

impl<'a> Planner<'a> {
    pub fn new(
        cpu: Cpu,
        settings: &'a Settings,
        memory: &'a mut PlannerMemory,
        block_len: usize,
    ) -> Self {
        let most = settings.tuning().max_segment_price.of(block_len as Cost * BYTE);
        Self { cpu, settings, memory, segment_price: settings.tuning().segment_price.min(most) }
    }

    fn effort(&self) -> &'static ModelEffort {
        &self.settings.tuning().models
    }
}
