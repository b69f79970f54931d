//! Moving units between all the clusters, and dropping clusters that no longer pay.
//!
//! Halving never reconsiders: a unit stays on the side where it first fell, and look-alike
//! clusters can grow on different branches.

use super::estimate::{BIT, Cost, Estimate};
use super::{Cluster, Problem};

/// The cheapest way to cover the block up to some unit: its last span.
#[derive(Clone, Copy)]
struct LastSpan {
    cluster: usize,
    start: usize,
}

/// What a cluster's units would lose without it.
#[derive(Clone, Default)]
struct Worth {
    loss: Cost,
    /// The clusters that they would move to.
    heirs: Vec<usize>,
}

impl Problem<'_> {
    #[inline(always)]
    pub(super) fn refine(&self, mut clusters: Vec<Cluster>) -> Vec<Cluster> {
        for round in 0..self.effort.refining_rounds {
            if clusters.len() < 3 {
                break;
            }
            let mut estimates = Vec::with_capacity(clusters.len());
            for cluster in &clusters {
                estimates.push(self.model.estimate(&cluster.counts));
            }
            if round % 2 == 1 {
                self.drop_unprofitable(&clusters, &mut estimates);
            }
            clusters.clear();
            for members in self.assign(&estimates) {
                if !members.is_empty() {
                    clusters.push(self.cluster_of(members));
                }
            }
        }
        clusters
    }

    /// Each code's units on the cheapest path through the block, by Viterbi's algorithm.
    #[inline(always)]
    fn assign(&self, codes: &[Estimate]) -> Vec<Vec<u32>> {
        // With more segments to choose from, naming one takes more bits.
        let switch_cost = self.span_cost + BIT * Cost::from(codes.len().ilog2()) / 2;
        let mut costs = vec![0; codes.len()];
        let mut span_starts = vec![0; codes.len()];
        let mut last_spans = Vec::with_capacity(self.units.len());
        let mut cheapest = 0;
        for (index, unit) in self.units.iter().enumerate() {
            let after_switch = std::mem::replace(&mut cheapest, Cost::MAX) + switch_cost;
            let mut winner = 0;
            for (cluster, code) in codes.iter().enumerate() {
                let switches = after_switch < costs[cluster];
                span_starts[cluster] = if switches { index } else { span_starts[cluster] };
                costs[cluster] = costs[cluster].min(after_switch) + code.price_of(unit);
                winner = if costs[cluster] < cheapest { cluster } else { winner };
                cheapest = cheapest.min(costs[cluster]);
            }
            last_spans.push(LastSpan { cluster: winner, start: span_starts[winner] });
        }

        let mut members = vec![Vec::new(); codes.len()];
        let mut end = self.units.len();
        while end > 0 {
            let LastSpan { cluster, start } = last_spans[end - 1];
            members[cluster].extend((start as u32..end as u32).rev());
            end = start;
        }
        members.iter_mut().for_each(|members| members.reverse());
        members
    }

    /// Removes the codes whose units would lose less than a segment's overhead by moving.
    #[inline(always)]
    fn drop_unprofitable(&self, clusters: &[Cluster], codes: &mut Vec<Estimate>) {
        let mut worths = Vec::with_capacity(clusters.len());
        for (index, cluster) in clusters.iter().enumerate() {
            worths.push(self.worth(index, cluster, codes));
        }
        let profit = |index: usize| worths[index].loss - codes[index].overhead();
        let mut unprofitable: Vec<usize> = (0..codes.len()).filter(|&i| profit(i) < 0).collect();
        unprofitable.sort_by_key(|&index| profit(index));

        // Two look-alikes each seem spare, so an heir stays, and so does whoever's heir has gone.
        let (mut dropped, mut needed) = (vec![false; codes.len()], vec![false; codes.len()]);
        for index in unprofitable {
            let heirs = &worths[index].heirs;
            if !needed[index] && heirs.iter().all(|&heir| !dropped[heir]) {
                dropped[index] = true;
                heirs.iter().for_each(|&heir| needed[heir] = true);
            }
        }
        let mut dropped = dropped.into_iter();
        codes.retain(|_| dropped.next() == Some(false));
    }

    /// Stops counting once the cluster is seen to pay.
    #[inline(always)]
    fn worth(&self, index: usize, cluster: &Cluster, codes: &[Estimate]) -> Worth {
        let mut worth = Worth::default();
        let mut costs = vec![0; codes.len()];
        for span in cluster.members.chunk_by(|a, b| a + 1 == *b) {
            costs.fill(0);
            for &unit in span {
                for (cost, code) in costs.iter_mut().zip(codes) {
                    *cost += code.price_of(&self.units[unit as usize]);
                }
            }
            let others = (0..codes.len()).filter(|&other| other != index);
            let heir = others.min_by_key(|&other| costs[other]).unwrap_or(index);
            worth.loss += costs[heir] - costs[index];
            worth.heirs.push(heir);
            if worth.loss > 2 * codes[index].overhead() {
                break;
            }
        }
        worth
    }
}
