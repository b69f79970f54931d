//! Moving units between all the clusters, and dropping clusters that no longer pay.
//!
//! Halving never reconsiders: a unit stays on the side where it first fell, and look-alike
//! clusters can grow on different branches.

use super::{Cluster, Problem};
use crate::kernel::{Prices, UnitCounts};
use crate::plan::estimate::{BIT, Cost, Estimate};

/// Halving has already moved units between two clusters, so refining needs more.
const MIN_CLUSTERS: usize = 3;
/// A cluster is surely kept once some of its spans are worth this many times its overhead. The
/// margin is for later spans, which may be cheaper elsewhere.
const SURE_WORTH: Cost = 2;
/// What naming a span's segment adds each time that the segments double.
const NAMING_PER_DOUBLING: Cost = BIT / 2;

/// The cheapest way to cover the block up to some unit: its last span.
#[derive(Clone, Copy)]
struct LastSpan {
    cluster: usize,
    start: usize,
}

/// The clusters' codes, laid out to price a unit under all of them at once.
struct Codes {
    prices: Vec<Prices>,
    runs: Vec<usize>,
}

impl Codes {
    fn new(estimates: &[Estimate]) -> Self {
        Self {
            prices: estimates.iter().map(|estimate| estimate.prices.clone()).collect(),
            runs: (0..estimates.len()).filter(|&cluster| estimates[cluster].is_run).collect(),
        }
    }
}

/// What a cluster's units would lose without it.
#[derive(Clone, Default)]
struct Worth {
    loss: Cost,
    /// The clusters that would take over its spans.
    takers: Vec<usize>,
}

impl Problem<'_> {
    pub(super) fn refine(&self, mut clusters: Vec<Cluster>) -> Vec<Cluster> {
        for round in 0..self.effort.refining_rounds {
            if clusters.len() < MIN_CLUSTERS {
                break;
            }
            let mut estimates = Vec::with_capacity(clusters.len());
            for cluster in &clusters {
                estimates.push(self.estimator.estimate(&cluster.counts));
            }
            // Every other round, so that units have moved before their clusters are judged.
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
    fn assign(&self, codes: &[Estimate]) -> Vec<Vec<u32>> {
        let switch_cost = self.span_cost + NAMING_PER_DOUBLING * Cost::from(codes.len().ilog2());
        let mut costs = vec![0; codes.len()];
        let mut span_starts = vec![0; codes.len()];
        let mut last_spans = Vec::with_capacity(self.units.len());
        let (mut cheapest, mut prices, codes) = (0, vec![0; codes.len()], Codes::new(codes));
        for (index, unit) in self.units.iter().enumerate() {
            self.price(unit, &codes, &mut prices);
            let after_switch = std::mem::replace(&mut cheapest, Cost::MAX) + switch_cost;
            let mut winner = 0;
            for (cluster, price) in prices.iter().enumerate() {
                let switches = after_switch < costs[cluster];
                span_starts[cluster] = if switches { index } else { span_starts[cluster] };
                costs[cluster] = costs[cluster].min(after_switch) + price;
                winner = if costs[cluster] < cheapest { cluster } else { winner };
                cheapest = cheapest.min(costs[cluster]);
            }
            last_spans.push(LastSpan { cluster: winner, start: span_starts[winner] });
        }

        let mut members = vec![Vec::new(); prices.len()];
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
    fn drop_unprofitable(&self, clusters: &[Cluster], codes: &mut Vec<Estimate>) {
        let (mut worths, laid_out) = (Vec::with_capacity(clusters.len()), Codes::new(codes));
        for (index, cluster) in clusters.iter().enumerate() {
            worths.push(self.worth(index, cluster, codes[index].overhead(), &laid_out));
        }
        let profit = |index: usize| worths[index].loss - codes[index].overhead();
        let mut unprofitable: Vec<usize> = (0..codes.len()).filter(|&i| profit(i) < 0).collect();
        unprofitable.sort_by_key(|&index| profit(index));

        // Of two clusters that look alike, each could take over the other's spans, but only one may go.
        // So a cluster stays if it takes over spans in this pass, or if one of its takers has gone.
        let (mut dropped, mut needed) = (vec![false; codes.len()], vec![false; codes.len()]);
        for index in unprofitable {
            let takers = &worths[index].takers;
            if !needed[index] && takers.iter().all(|&taker| !dropped[taker]) {
                dropped[index] = true;
                takers.iter().for_each(|&taker| needed[taker] = true);
            }
        }
        let mut dropped = dropped.into_iter();
        codes.retain(|_| dropped.next() == Some(false));
    }

    /// Stops counting once the cluster is seen to be worth more than its `overhead`.
    fn worth(&self, index: usize, cluster: &Cluster, overhead: Cost, codes: &Codes) -> Worth {
        let mut worth = Worth::default();
        let [mut costs, mut prices] = [(); 2].map(|()| vec![0; codes.prices.len()]);
        for span in cluster.members.chunk_by(|a, b| a + 1 == *b) {
            costs.fill(0);
            for &unit in span {
                self.price(&self.units[unit as usize], codes, &mut prices);
                costs.iter_mut().zip(&prices).for_each(|(cost, price)| *cost += price);
            }
            let others = (0..costs.len()).filter(|&other| other != index);
            let taker = others.min_by_key(|&other| costs[other]).unwrap_or(index);
            worth.loss += costs[taker] - costs[index];
            worth.takers.push(taker);
            if worth.loss > SURE_WORTH * overhead {
                break;
            }
        }
        worth
    }

    /// What `unit` would cost in each cluster.
    fn price(&self, unit: &UnitCounts, codes: &Codes, prices: &mut [Cost]) {
        Prices::under_each(self.estimator.cpu, &codes.prices, unit, prices);
        // Any other byte would turn a run into a coded segment, so that is priced out of reach.
        codes.runs.iter().for_each(|&run| prices[run] <<= 16);
    }
}
