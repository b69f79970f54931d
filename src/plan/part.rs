//! Choosing among contexts, sparse runs and plain segments for one part.

use super::estimate::{BYTE, Cost};
use super::tuning::{CODED_HEADER, MIN_COMMON_SHARE, SPARSE_PRICE};
use super::{Planner, SpanPlan};
use crate::format::Contexts;
use crate::model::{Part, Workspace, sparse};

pub(crate) enum PartPlan<'a> {
    /// The lengths of the classes are not yet known.
    Contexts(Contexts),
    Leaf(LeafPlan<'a>),
}

pub(crate) enum LeafPlan<'a> {
    Body(&'a SpanPlan),
    Sparse { split: sparse::Split<'a>, gaps: Box<SpanPlan>, others: Box<SpanPlan> },
}

impl LeafPlan<'_> {
    fn size(&self) -> Cost {
        match self {
            Self::Body(body) => body.huffman_size,
            Self::Sparse { gaps, others, .. } => gaps.huffman_size + others.huffman_size,
        }
    }
}

impl Planner<'_> {
    /// `body` is the plan for `part` with no further model.
    pub fn part<'a>(
        &mut self,
        part: Part<'_>,
        body: &'a SpanPlan,
        memory: &'a mut Workspace,
    ) -> PartPlan<'a> {
        let leaf = self.leaf(part.bytes, body, memory);
        match self.contexts(part, leaf.size()) {
            Some(contexts) => PartPlan::Contexts(contexts),
            None => PartPlan::Leaf(leaf),
        }
    }

    /// `body` is the plan for `leaf` as it is.
    pub fn leaf<'a>(
        &mut self,
        leaf: &[u8],
        body: &'a SpanPlan,
        memory: &'a mut Workspace,
    ) -> LeafPlan<'a> {
        let counts = body.all_counts();
        let census = counts.census(self.cpu);
        let others = (census.total - census.highest) as usize;
        let price = CODED_HEADER + SPARSE_PRICE.of(body.huffman_size);
        let is_skewed = Cost::from(census.highest) >= MIN_COMMON_SHARE.of(census.total.into());
        if !is_skewed || others == 0 || body.huffman_size < price + 2 * BYTE {
            return LeafPlan::Body(body);
        }
        let split = sparse::split(leaf, counts.commonest(), others, memory);
        let (gaps, others) = (Box::new(self.body(split.gaps)), Box::new(self.body(split.others)));
        let plan = LeafPlan::Sparse { split, gaps, others };
        if plan.size() + price < body.huffman_size { plan } else { LeafPlan::Body(body) }
    }
}
