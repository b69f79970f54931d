//! Choosing among contexts, sparse runs and plain segments for one part.

use super::estimate::{BYTE, Cost, cost_of};
use super::sample::Sample;
use super::tuning::{
    CODED_HEADER, MIN_COMMON_SHARE, MIN_SAMPLED_NOISE_LEN, NOISE_SAMPLE, SPANS_GAIN_MARGIN,
    SPARSE_PRICE,
};
use super::{Planner, SpanPlan};
use crate::format::Contexts;
use crate::kernel::{Census, Counts};
use crate::model::{Part, Workspace, sparse};

pub(crate) enum PartPlan<'a> {
    /// No further model.
    Body,
    Sparse(Box<SparsePlan<'a>>),
    /// The lengths of the classes are not yet known.
    Contexts(Box<Contexts>),
}

pub(crate) struct SparsePlan<'a> {
    pub split: sparse::Split<'a>,
    pub gaps: SpanPlan,
    pub others: SpanPlan,
}

impl SparsePlan<'_> {
    fn size(&self) -> Cost {
        self.gaps.huffman_size + self.others.huffman_size
    }
}

/// Whether one byte is common enough to try sparse runs.
pub(super) fn is_skewed(census: Census) -> bool {
    Cost::from(census.highest) >= MIN_COMMON_SHARE.of(census.total.into())
}

impl Planner<'_> {
    /// Whether a sample shows `part` to be so nearly noise that it is not worth counting.
    pub fn is_noise(&self, part: &[u8]) -> bool {
        // Noise by its own counts may still follow from a neighbour.
        if self.effort().contexts.is_some() || part.len() < MIN_SAMPLED_NOISE_LEN {
            return false;
        }
        let (mut counts, pieces) = (Counts::ZERO, Sample::new(part.len(), NOISE_SAMPLE).pieces);
        pieces
            .into_iter()
            .flat_map(|piece| &part[piece])
            .for_each(|&byte| counts.0[usize::from(byte)] += 1);
        let total = counts.census(self.cpu).total;
        let (stored, size) = (Cost::from(total) * BYTE, cost_of(counts.entropy(self.cpu, total)));
        size > stored - self.effort().spans.coding_price.of(stored) / SPANS_GAIN_MARGIN
    }

    /// `body` is the plan for `part` with no further model.
    pub fn part<'a>(
        &mut self,
        part: Part<'_>,
        body: &SpanPlan,
        memory: &'a mut Workspace,
    ) -> PartPlan<'a> {
        let sparse = self.sparse(part.bytes, body, memory);
        match self.contexts(part, sparse.as_ref().map_or(body.huffman_size, SparsePlan::size)) {
            Some(contexts) => PartPlan::Contexts(Box::new(contexts)),
            None => sparse.map(Box::new).map_or(PartPlan::Body, PartPlan::Sparse),
        }
    }

    /// Sparse runs for `leaf`, if they make it enough smaller than `body`, its plan as it is.
    pub fn sparse<'a>(
        &mut self,
        leaf: &[u8],
        body: &SpanPlan,
        memory: &'a mut Workspace,
    ) -> Option<SparsePlan<'a>> {
        let counts = body.all_counts();
        let census = counts.census(self.cpu);
        let to_beat = body.huffman_size - CODED_HEADER - SPARSE_PRICE.of(body.huffman_size);
        if !is_skewed(census) || census.symbols == 1 || to_beat <= 0 {
            return None;
        }
        let split = sparse::split(
            leaf,
            counts.commonest(),
            (census.total - census.highest) as usize,
            memory,
        );
        let plan =
            SparsePlan { gaps: self.body(split.gaps), others: self.body(split.others), split };
        (plan.size() < to_beat).then_some(plan)
    }
}
