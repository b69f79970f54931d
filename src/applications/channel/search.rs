//! The cheapest table of one state at given prices: an A* search over [`Frontier`]s.
//!
//! What has been paid is exact. Only the bound on what is still to pay comes from floats.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashMap};
use std::rc::Rc;

use num_bigint::BigInt;
use num_rational::BigRational;

use super::bound::Bound;
use super::frontier::{Frontier, Move};
use super::prices::{Offers, Prices};
use super::table::{Path, Table};
use super::{Channel, MAX_STATES};
use crate::applications::source::Source;
use crate::markov::Budget;

/// The binary places of a float bound that are kept. With a count and a level, they fill a `u128`.
const BOUND_PLACES: u32 = 32;

/// A frontier takes this much of the budget, and more for its open nodes and its payment's bits.
/// That is about 50 bytes of memory to the unit.
const UNITS_PER_FRONTIER: usize = 4;
const NODES_PER_UNIT: usize = 8;
const BITS_PER_UNIT: usize = 256;

/// One search takes at most this part of the budget left, so that the others get their turn. It
/// also stops at this many units, to bound its memory.
const SHARE_OF_BUDGET: u64 = 4;
const MAX_UNITS: u64 = 8_000_000;

/// An ideal codeword's share of the room is its symbol's probability. Nodes shrink by steps, so a
/// quick table accepts one that is larger by some factor. The best factor depends on the steps, and
/// is about the square root of 2 if they are halvings.
const GENEROSITIES: [f64; 3] = [1.2, 1.45, 1.75];

/// The best table that a search found.
#[derive(Clone)]
pub(super) struct Found {
    pub table: Table,
    /// Its [`Prices::value`].
    pub value: BigRational,
    /// No table's value is less. Present only if the search did not finish.
    pub floor: Option<BigRational>,
}

/// Finds tables at one set of prices.
pub(super) struct Tables<'a> {
    source: &'a Source,
    channel: &'a Channel,
    pub prices: Prices,
    offers: Offers,
    bound: Option<Bound<'a>>,
    /// By state. A search that gave up would only do so again with less budget.
    found: Vec<Option<Found>>,
}

/// A frontier and one way to it. Payments are in counts times cost, from the root's level and over
/// the prices' denominator.
struct Visit {
    frontier: Rc<Frontier>,
    /// The visit before, and the move from there.
    from: Option<(usize, Move)>,
    paid: BigInt,
}

impl<'a> Tables<'a> {
    pub fn new(source: &'a Source, channel: &'a Channel, prices: Prices) -> Self {
        let offers = Offers::new(channel, &prices);
        let bound = Bound::new(source, channel, &offers);
        Self { source, channel, prices, offers, bound, found: vec![None; channel.states().len()] }
    }

    /// The units of the budget that [`new`](Self::new) takes, nearly all to find the bound.
    pub fn setup_work(channel: &Channel) -> u64 {
        let states = channel.states();
        (states.len().pow(3) / 4 + 2 * states.iter().map(Vec::len).sum::<usize>()) as u64
    }

    pub fn cheapest(&mut self, state: usize, budget: &mut Budget) -> Found {
        let found = self.found[state].take().unwrap_or_else(|| self.search(state, budget));
        self.found[state].insert(found).clone()
    }

    /// A good table, found without a search.
    pub fn quick(&mut self, state: usize) -> Found {
        self.search(state, &mut Budget::new(0))
    }

    fn search(&mut self, state: usize, budget: &mut Budget) -> Found {
        let stop_at = budget.remaining() - (budget.remaining() / SHARE_OF_BUDGET).min(MAX_UNITS);
        let root = Rc::new(Frontier::root(self.source.len(), self.offers.places[state], ()));
        let mut known = HashMap::from([(root.clone(), 0)]);
        let mut visits = vec![Visit { frontier: root, from: None, paid: BigInt::ZERO }];
        let mut queue = BinaryHeap::from([Reverse((self.floor(&visits[0], budget), 0))]);
        let mut best = self.dive(&mut visits, 0, budget);

        while let Some(Reverse((floor, at))) = queue.pop() {
            if floor >= visits[best].paid {
                break;
            }
            if budget.remaining() <= stop_at {
                let other = self.dive(&mut visits, at, budget);
                best = std::cmp::min_by_key(best, other, |&end| &visits[end].paid);
                return self.write_out(state, &visits, best, Some(floor));
            }
            if known[&visits[at].frontier] != at {
                continue;
            }
            for &chosen in visits[at].frontier.moves(&self.offers) {
                let next = self.visit(&visits, at, chosen, budget);
                if known.get(&next.frontier).is_some_and(|&rival| visits[rival].paid <= next.paid) {
                    continue;
                }
                let floor = self.floor(&next, budget);
                if floor >= visits[best].paid {
                    continue;
                }
                if next.frontier.left == 0 {
                    best = visits.len();
                } else {
                    known.insert(next.frontier.clone(), visits.len());
                    queue.push(Reverse((floor, visits.len())));
                }
                visits.push(next);
            }
        }
        self.write_out(state, &visits, best, None)
    }

    /// Finishes the table at visit `from` in a few quick ways. Returns the last visit of the best.
    fn dive(&self, visits: &mut Vec<Visit>, from: usize, budget: &mut Budget) -> usize {
        let ends = GENEROSITIES.map(|generosity| {
            // Expanding need not shrink the first node's share, so in the end it has to stop.
            let expand_until = visits.len() + self.source.len() * 2 * MAX_STATES;
            let mut at = from;
            loop {
                let frontier = &visits[at].frontier;
                let chosen = match *frontier.moves(&self.offers) {
                    [] => break at,
                    [only] => only,
                    _ if visits.len() < expand_until && self.is_too_roomy(frontier, generosity) => {
                        Move::Expand
                    }
                    _ => Move::Assign,
                };
                visits.push(self.visit(visits, at, chosen, budget));
                at = visits.len() - 1;
            }
        });
        ends.into_iter().min_by_key(|&end| &visits[end].paid).expect("there are several")
    }

    /// Whether the first node's share of the room is more than `generosity` times the next symbol's
    /// share of the counts left.
    fn is_too_roomy(&self, frontier: &Frontier, generosity: f64) -> bool {
        let rank = self.source.len() - frontier.left;
        let share = self.source.counts[rank] as f64 / self.source.tails[rank] as f64;
        self.bound.as_ref().is_some_and(|bound| {
            bound.room(&frontier.open[..1]) > generosity * share * bound.room(&frontier.open)
        })
    }

    fn visit(&self, visits: &[Visit], at: usize, chosen: Move, budget: &mut Budget) -> Visit {
        let mut frontier = Frontier::clone(&visits[at].frontier);
        let mut paid = visits[at].paid.clone();
        if chosen == Move::Assign {
            let count = self.source.counts[self.source.len() - frontier.left];
            paid += &self.offers.sorted[frontier.open[0].0.place()].fraction * count;
        }
        // Every symbol left pays for the levels that the frontier rises.
        let rise = frontier.make(chosen, self.channel, &self.offers, |(), _| ());
        let waiting = self.source.tails[self.source.len() - frontier.left];
        paid += &self.prices.denominator * (u128::from(rise) * u128::from(waiting));

        frontier.open.shrink_to_fit();
        let size = frontier.open.len() / NODES_PER_UNIT + paid.bits() as usize / BITS_PER_UNIT;
        budget.spend((UNITS_PER_FRONTIER + size) as u64);
        Visit { frontier: Rc::new(frontier), from: Some((at, chosen)), paid }
    }

    /// No table that goes on from `visit` pays less in all.
    fn floor(&mut self, visit: &Visit, budget: &mut Budget) -> BigInt {
        let frontier = &visit.frontier;
        let Some((first, ())) = frontier.open.first() else { return visit.paid.clone() };
        let waiting = self.source.tails[self.source.len() - frontier.left];
        let all_at_first = &self.offers.sorted[first.place()].fraction * waiting;
        let kraft = self.bound.as_mut().map_or(0.0, |b| b.of(frontier, &self.offers, budget));
        let kraft = (kraft * (1u64 << BOUND_PLACES) as f64) as u128;
        // Payments are whole, so this may round up, as shifting a negative number does.
        let kraft = -(-(&self.prices.denominator * kraft) >> BOUND_PLACES);
        all_at_first.max(kraft) + &visit.paid
    }

    /// Replays the moves that led to the visit `last`.
    fn write_out(
        &self,
        state: usize,
        visits: &[Visit],
        last: usize,
        floor: Option<BigInt>,
    ) -> Found {
        let backwards = std::iter::successors(visits[last].from, |&(at, _)| visits[at].from);
        let place = self.offers.places[state];
        let mut frontier = Frontier::root(self.source.len(), place, Path::at(state));
        let mut table = Table(Vec::new());
        for (_, chosen) in Vec::from_iter(backwards).into_iter().rev() {
            if chosen == Move::Assign {
                table.0.push(frontier.open[0].1.clone());
            }
            let child = |path: &Path, edge| path.along(self.channel, edge);
            frontier.make(chosen, self.channel, &self.offers, child);
        }
        let floor = floor.map(|paid| {
            let scale = &self.prices.denominator * self.source.total();
            BigRational::new(paid, scale) + &self.offers.sorted[place].whole
        });
        Found { value: self.prices.value(&table, self.source), table, floor }
    }
}
