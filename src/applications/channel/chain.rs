//! The true chain of a code's tables, and its certificate.
//!
//! Let prices x and a cost g satisfy `g + x_s = value of the table of s` in every state. If no
//! state has a table of lower value, then no code costs less than g from any start. That argument
//! does not need a way to state 0, but x exists only if the chain settles in a single closed class.

use num_rational::BigRational;
use num_traits::{One, Zero};

use super::Channel;
use super::prices::Prices;
use super::search::Tables;
use super::table::{Path, Table};
use super::walks::{eliminate, reached};
use crate::applications::source::Source;
use crate::markov::{Budget, Point};

/// A table for each state, such that the chain has one closed class.
pub(super) struct Chain {
    pub tables: Vec<Table>,
    pub cost: BigRational,
    /// `x_1, x_2, ..`, where `x_0 = 0`.
    pub point: Vec<BigRational>,
}

/// How [`Chain::improve`] ended.
pub(super) struct Verdict {
    /// A lower bound on the optimum, present only if the certificate did not hold.
    pub floor: Option<BigRational>,
    pub oracle_calls: u64,
}

impl Chain {
    /// Keeps the cheapest closed class of `tables`. A state that cannot reach it gets a new table:
    /// a path to a state that can, followed by that state's codewords.
    pub fn new(source: &Source, channel: &Channel, mut tables: Vec<Table>) -> Self {
        let states = 0..tables.len();
        let reach = |from| reached(from, |state| tables[state].0.iter().map(|path| path.end));
        let reach: Vec<_> = states.clone().map(reach).collect();
        let leads_class = |&s: &usize| reach[s].iter().all(|&t| t >= s && reach[t].contains(&s));
        let leaders: Vec<_> = states.clone().filter(leads_class).collect();
        let cost_of = |&leader: &usize| {
            Trips::until(leader, &reach[leader], source, &tables).cost_per_symbol(leader)
        };
        let anchor = match leaders[..] {
            [only] => only,
            _ => leaders.into_iter().min_by_key(cost_of).expect("a chain has a closed class"),
        };

        let mut arrives: Vec<_> = reach.iter().map(|reach| reach.contains(&anchor)).collect();
        let way_in = |arrives: &[bool]| {
            states.clone().filter(|&state| !arrives[state]).find_map(|state| {
                let edge = channel.states()[state].iter().position(|edge| arrives[edge.next])?;
                Some((state, Path::at(state).along(channel, edge)))
            })
        };
        while let Some((state, step)) = way_in(&arrives) {
            tables[state] = Table(tables[step.end].0.iter().map(|rest| step.then(rest)).collect());
            arrives[state] = true;
        }

        let trips = Trips::until(anchor, &Vec::from_iter(states.clone()), source, &tables);
        let cost = trips.cost_per_symbol(anchor);
        let excess = |state: usize| trips.cost(state) - &cost * trips.symbols(state);
        let point = states.skip(1).map(|state| excess(state) - excess(0)).collect();
        Self { tables, cost, point }
    }

    pub fn or_cheaper(self, other: Self) -> Self {
        if other.cost < self.cost { other } else { self }
    }

    /// Algorithm 1, with true probabilities. Only a strictly lower table replaces another, so any
    /// new closed class is strictly cheaper than the old one, and no chain comes back.
    pub fn improve(&mut self, source: &Source, channel: &Channel, budget: &mut Budget) -> Verdict {
        let (mut floor, mut oracle_calls) = (BigRational::zero(), 0);
        loop {
            let mut oracle = Tables::new(source, channel, Prices::at(&Point::new(&self.point)));

            let (mut is_improved, mut is_proved) = (false, true);
            let mut heights = Vec::new();
            for (state, table) in self.tables.iter_mut().enumerate() {
                let found = oracle.cheapest(state, budget);
                oracle_calls += 1;
                let price = oracle.prices.of(state);
                if &found.value - &price < self.cost {
                    (*table, is_improved) = (found.table, true);
                }
                is_proved &= found.floor.is_none();
                heights.push(found.floor.unwrap_or(found.value) - price);
            }
            // No code costs less than the lowest envelope at any point.
            floor = floor.max(heights.into_iter().min().unwrap_or_default());
            if is_improved {
                *self = Self::new(source, channel, std::mem::take(&mut self.tables));
            }
            if !is_improved || budget.remaining() == 0 {
                let floor = (is_improved || !is_proved).then_some(floor);
                return Verdict { floor, oracle_calls };
            }
        }
    }
}

/// For each state, an equation whose last two terms are the mean cost of the trip from there to
/// the anchor, and its mean number of symbols. The anchor's own trip is a round trip.
struct Trips(Vec<Vec<BigRational>>);

impl Trips {
    /// Right for the `members`, which must be closed under the tables and all reach `anchor`.
    fn until(anchor: usize, members: &[usize], source: &Source, tables: &[Table]) -> Self {
        let equation = |table: &Table| {
            let constants = vec![table.mean_cost(source), BigRational::one()];
            [table.transitions(source, tables.len()), constants].concat()
        };
        let mut equations: Vec<_> = tables.iter().map(equation).collect();
        eliminate(&mut equations, members.iter().copied().filter(|&state| state != anchor))
            .expect("every member reaches the anchor");
        Self(equations)
    }

    fn cost(&self, state: usize) -> &BigRational {
        &self.0[state][self.0.len()]
    }

    fn symbols(&self, state: usize) -> &BigRational {
        &self.0[state][self.0.len() + 1]
    }

    fn cost_per_symbol(&self, anchor: usize) -> BigRational {
        self.cost(anchor) / self.symbols(anchor)
    }
}
