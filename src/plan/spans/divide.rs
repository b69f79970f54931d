//! Halving clusters while it pays.

use std::collections::VecDeque;

use super::{Cluster, Problem};
use crate::plan::estimate::{Cost, Estimate};

/// A first guess at two halves, which the rounds that follow improve.
#[derive(Clone, Copy)]
enum Seed {
    /// Units that are dear under the cluster's code against those that are cheap.
    ByCost,
    /// Units that repeat one byte throughout against the rest: no code is as cheap as a run.
    Runs,
    /// The earlier units against the later: finds drift at a constant entropy.
    ByPosition,
    /// The dearest unit against the rest: finds a small patch in a large steady cluster.
    Outlier,
}

struct Estimated {
    cluster: Cluster,
    estimate: Estimate,
}

impl Problem<'_> {
    /// At most `limit` clusters, from halving these breadth first.
    pub(super) fn divide(&self, clusters: Vec<Cluster>, limit: usize) -> Vec<Cluster> {
        let mut open = VecDeque::with_capacity(clusters.len());
        for cluster in clusters {
            open.push_back(self.estimated(cluster));
        }
        let mut done = Vec::new();
        while let Some(parent) = open.pop_front() {
            let has_room = done.len() + open.len() + 2 <= limit;
            match if has_room { self.halve(&parent) } else { None } {
                Some(halves) => open.extend(halves),
                None => done.push(parent.cluster),
            }
        }
        done
    }

    fn estimated(&self, cluster: Cluster) -> Estimated {
        Estimated { estimate: self.estimator.estimate(&cluster.counts), cluster }
    }

    /// The halves from the first seed that leads to a saving.
    fn halve(&self, parent: &Estimated) -> Option<[Estimated; 2]> {
        let members = &parent.cluster.members;
        if members.len() < 2 || parent.estimate.body <= parent.estimate.overhead() {
            return None;
        }
        let mut costs = vec![0; members.len()];
        parent.estimate.prices.of_members(self.estimator.cpu, self.units, members, &mut costs);
        for seed in [Seed::ByCost, Seed::Runs, Seed::ByPosition, Seed::Outlier] {
            if let Some(halves) = self.improve(parent, self.sides(seed, &parent.cluster, &costs)) {
                return Some(halves);
            }
        }
        None
    }

    /// Alternates between fitting a code to each side and moving units to the cheaper code.
    fn improve(&self, parent: &Estimated, mut sides: Vec<bool>) -> Option<[Estimated; 2]> {
        let members = &parent.cluster.members;
        let mut cost_to_beat = parent.estimate.total();
        let (mut cheapest, span_cost) = (None, self.span_cost);
        let mut advantages = vec![0; members.len()];
        for round in 0..=self.effort.halving_rounds {
            let Some(halves) = self.halves(&parent.cluster, &sides) else { break };
            let [first, second] = [&halves[0].estimate, &halves[1].estimate];
            let cost = first.total() + second.total() + span_cost * switches(members, &sides);
            let difference = first.prices.clone().minus(&second.prices);
            if cost < cost_to_beat {
                (cheapest, cost_to_beat) = (Some(halves), cost);
            }
            if round == self.effort.halving_rounds {
                break;
            }

            difference.of_members(self.estimator.cpu, self.units, members, &mut advantages);
            if !choose_sides(members, span_cost, &mut advantages, &mut sides) {
                break;
            }
        }
        cheapest
    }

    /// `None` if a side is empty.
    fn halves(&self, parent: &Cluster, sides: &[bool]) -> Option<[Estimated; 2]> {
        let mut members = [vec![0; sides.len()], vec![0; sides.len()]];
        let mut lens = [0; 2];
        for (&unit, &side) in parent.members.iter().zip(sides) {
            members[usize::from(side)][lens[usize::from(side)]] = unit;
            lens[usize::from(side)] += 1;
        }
        if lens.contains(&0) {
            return None;
        }
        members.iter_mut().zip(lens).for_each(|(members, len)| members.truncate(len));

        // Only the smaller side is summed.
        let smaller = usize::from(lens[1] < lens[0]);
        members.swap(0, smaller);
        let [small, large] = members;
        let small = self.cluster_of(small);
        let large = Cluster { members: large, counts: parent.counts.without(&small.counts) };
        let mut halves = [self.estimated(small), self.estimated(large)];
        halves.swap(0, smaller);
        Some(halves)
    }

    fn sides(&self, seed: Seed, cluster: &Cluster, costs: &[Cost]) -> Vec<bool> {
        let units = 0..costs.len();
        match seed {
            Seed::Runs => {
                let byte = usize::from(cluster.counts.commonest());
                let is_run =
                    |&unit: &u32| self.units[unit as usize].0[byte] as usize == self.unit_len;
                cluster.members.iter().map(is_run).collect()
            }
            Seed::ByCost => {
                let mean = costs.iter().sum::<Cost>() / costs.len() as Cost;
                costs.iter().map(|&cost| cost > mean).collect()
            }
            Seed::ByPosition => units.map(|unit| unit >= costs.len() / 2).collect(),
            Seed::Outlier => {
                let dearest = units.clone().max_by_key(|&unit| costs[unit]);
                units.map(|unit| Some(unit) == dearest).collect()
            }
        }
    }
}

/// How many new spans a halving makes.
fn switches(members: &[u32], sides: &[bool]) -> Cost {
    let pairs = members.windows(2).zip(sides.windows(2));
    pairs
        .map(|(units, sides)| Cost::from((units[0] + 1 == units[1]) & (sides[0] != sides[1])))
        .sum()
}

/// The cheapest sides, given what each unit saves on the second side and `span_cost` for each
/// switch between neighbours. Returns whether any side changed.
///
/// This is Viterbi's algorithm for two states, where only the difference of their costs matters.
fn choose_sides(
    members: &[u32],
    span_cost: Cost,
    advantages: &mut [Cost],
    sides: &mut [bool],
) -> bool {
    let switch_cost = |i: usize| if members[i - 1] + 1 == members[i] { span_cost } else { 0 };
    for i in 1..members.len() {
        advantages[i] += advantages[i - 1].clamp(-switch_cost(i), switch_cost(i));
    }
    let (mut changed, mut pull) = (false, 0);
    for i in (0..members.len()).rev() {
        let side = advantages[i] + pull > 0;
        changed |= std::mem::replace(&mut sides[i], side) != side;
        if i > 0 {
            pull = if side { switch_cost(i) } else { -switch_cost(i) };
        }
    }
    changed
}
