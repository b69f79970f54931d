//! Tables as Markov chain problems.

use num_rational::BigRational;
use num_traits::One;

use super::Channel;
use super::prices::Prices;
use super::search::{Found, Tables};
use super::table::Table;
use crate::applications::source::Source;
use crate::markov::{Answer, Budget, Candidate, Plane, Point, Problem};

/// The perturbed chain jumps to state 0 once in this many steps. Any number gives the right
/// result in the end. A large one leaves less to do on the true chain, but lengthens the fractions.
const STEPS_PER_JUMP: u32 = 1 << 20;

/// One type, whose states are the tables that return to the channel state they start from.
pub(super) struct OneTable<'a> {
    /// For each channel state, at the prices that force a return to it.
    by_home: Vec<Tables<'a>>,
}

/// A table whose codewords all start and end in `home`.
#[derive(Clone)]
pub(super) struct HomeTable {
    pub home: usize,
    pub table: Table,
}

impl<'a> OneTable<'a> {
    pub fn new(source: &'a Source, channel: &'a Channel) -> Self {
        let states = channel.states().len();
        let forcing = |home| Tables::new(source, channel, Prices::forcing(home, states));
        Self { by_home: (0..states).map(forcing).collect() }
    }

    fn best(&mut self, mut find: impl FnMut(&mut Tables, usize) -> Found) -> Answer<HomeTable> {
        let by_home = self.by_home.iter_mut().enumerate();
        let found: Vec<_> = by_home.map(|(home, tables)| find(tables, home)).collect();
        let home = (0..found.len()).min_by_key(|&home| &found[home].value).unwrap_or(0);
        let Found { table, value, .. } = &found[home];
        let plane = Plane::new(value, &[BigRational::one()]).expect("1 is a distribution");
        let floors = found.iter().filter_map(|found| found.floor.clone());
        let best = Candidate::new(HomeTable { home, table: table.clone() }, plane);
        answer(best, floors.min().filter(|floor| floor < value))
    }
}

impl Problem for OneTable<'_> {
    type State = HomeTable;

    fn start(&mut self) -> Vec<Candidate<HomeTable>> {
        vec![self.best(|tables, home| tables.quick(home)).into_best()]
    }

    fn cheapest(&mut self, _: usize, _: &Point, budget: &mut Budget) -> Answer<HomeTable> {
        self.best(|tables, home| tables.cheapest(home, budget))
    }
}

/// A type for each channel state. A table need not be able to reach state 0, as the search
/// requires, so the chain is perturbed by a rare jump there.
pub(super) struct Perturbed<'a> {
    source: &'a Source,
    channel: &'a Channel,
    first_tables: &'a [Table],
    /// At the prices of the latest question.
    tables: Option<Tables<'a>>,
    /// The budget that was left after it.
    pub unspent: u64,
}

impl<'a> Perturbed<'a> {
    pub fn new(source: &'a Source, channel: &'a Channel, first_tables: &'a [Table]) -> Self {
        Self { source, channel, first_tables, tables: None, unspent: 0 }
    }

    fn candidate(&self, table: Table) -> Candidate<Table> {
        let jump = BigRational::new(1.into(), STEPS_PER_JUMP.into());
        let mut transitions = table.transitions(self.source, self.channel.states().len());
        transitions.iter_mut().for_each(|q| *q *= BigRational::one() - &jump);
        transitions[0] += jump;
        let plane = Plane::new(&table.mean_cost(self.source), &transitions);
        Candidate::new(table, plane.expect("the jump leads to state 0"))
    }
}

impl Problem for Perturbed<'_> {
    type State = Table;

    fn start(&mut self) -> Vec<Candidate<Table>> {
        self.first_tables.iter().map(|table| self.candidate(table.clone())).collect()
    }

    fn cheapest(&mut self, state: usize, point: &Point, budget: &mut Budget) -> Answer<Table> {
        // A codeword pays the price of the state it ends in only if no jump follows.
        let full = Prices::at(point);
        let prices = Prices {
            numerators: full.numerators.iter().map(|x| x * (STEPS_PER_JUMP - 1)).collect(),
            denominator: &full.denominator * STEPS_PER_JUMP,
        };
        self.tables.take_if(|tables| tables.prices != prices);
        let tables = self.tables.get_or_insert_with(|| {
            budget.spend(Tables::setup_work(self.channel));
            Tables::new(self.source, self.channel, prices)
        });
        let Found { table, floor, .. } = tables.cheapest(state, budget);
        self.unspent = budget.remaining();
        answer(self.candidate(table), floor.map(|floor| floor - full.of(state)))
    }
}

fn answer<S>(best: Candidate<S>, floor: Option<BigRational>) -> Answer<S> {
    match floor {
        Some(floor) => Answer::unproved(best, floor),
        None => Answer::proved(best),
    }
}
