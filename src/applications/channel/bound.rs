//! A lower bound on what the symbols left must pay, from Kraft's inequality.
//!
//! Give a node the *room* `u_s ratio^level`, where u is the channel's path sums. Its children
//! together have less, so the codewords fit in the room of the open nodes. Charge any *rent* for
//! room: no table pays less than if each symbol took its favourite node, rent included, and the
//! rent of the open nodes was paid back.
//!
//! Only the basic IEEE 754 operations are used, so every CPU finds the same table.

use std::collections::HashMap;

use super::frontier::{Frontier, Node};
use super::prices::Offers;
use super::{Channel, MAX_COST, MAX_STATES};
use crate::applications::source::Source;
use crate::markov::Budget;

/// A node has 1 more room than its children. With path sums up to this, that is small enough to
/// leave the bound tight and large enough to cover rounding.
pub(super) const MAX_PATH_SUM: f64 = (1u64 << 30) as f64;

/// Bounds the relative error of `ratio^level` at any level, and of the sums over it.
const ROUNDING: f64 = 1e-8;

/// Rents are floats with this many low bits clear, so that there are 64 in an octave and the same
/// ones recur.
const DROPPED_BITS: u32 = 46;

/// The best rent is sought by strides of these many, up to [`STEPS_PER_STRIDE`] of each.
const STRIDES: [i64; 3] = [16, 4, 1];
const STEPS_PER_STRIDE: usize = 4;

/// A symbol's favourite level is sought by jumps of these many, as costs may be in the thousands.
const JUMPS: [usize; 3] = [1024, 32, 1];

/// Two tables of this many powers reach every level, as open nodes are less than a longest path
/// and an edge apart.
const POWERS: usize = 1024;
const _: () = assert!((MAX_STATES + 2) * (MAX_COST as usize) < POWERS * POWERS);

/// The pairs of symbol and state that are priced for one unit of the budget.
const PAIRS_PER_UNIT: usize = 32;

pub(super) struct Bound<'a> {
    source: &'a Source,
    ratio: f64,
    /// Of `ratio`, and of `ratio^POWERS`.
    powers: [Vec<f64>; 2],
    /// By place among the offers.
    rooms: Vec<f64>,
    /// For each rent used so far, what the symbols from each rank on pay at their favourite nodes.
    bills: HashMap<i64, Vec<f64>>,
}

impl<'a> Bound<'a> {
    /// `None` if the path sums are too large at every ratio.
    pub fn new(source: &'a Source, channel: &Channel, offers: &Offers) -> Option<Self> {
        let rise = |state, edge: &_| offers.rise(state, edge);
        let ratio = channel.critical_ratio(rise, MAX_PATH_SUM);
        let sums = channel.path_sums(ratio, rise).filter(|_| ratio > 0.0)?;
        let rooms = offers.sorted.iter().map(|offer| sums[offer.state]).collect();
        let powers = [ratio, num_traits::pow(ratio, POWERS)].map(|base| {
            std::iter::successors(Some(1.0), |power| Some(power * base)).take(POWERS).collect()
        });
        Some(Self { source, ratio, powers, rooms, bills: HashMap::new() })
    }

    /// In counts times cost, from the level of the first open node.
    pub fn of(&mut self, frontier: &Frontier, offers: &Offers, budget: &mut Budget) -> f64 {
        let rank = self.source.len() - frontier.left;
        let room = self.room(&frontier.open);

        // The best rent if levels were continuous, with `ln(1 / ratio)` in basic operations.
        let decay = (1.0 - self.ratio) / self.ratio.sqrt();
        let guess = self.source.tails[rank] as f64 / (room * decay);
        let mut bound_at = |index: i64| {
            let rent = f64::from_bits((index as u64) << DROPPED_BITS);
            if !self.bills.contains_key(&index) {
                budget.spend((1 + self.source.len() * self.rooms.len() / PAIRS_PER_UNIT) as u64);
                self.bills.insert(index, self.bills_at(rent, offers));
            }
            self.bills[&index][rank] * (1.0 - ROUNDING) - rent * room * (1.0 + ROUNDING)
        };

        // The bound is concave in the rent.
        let mut index = (guess.to_bits() >> DROPPED_BITS) as i64;
        let mut best = bound_at(index);
        for step in STRIDES.into_iter().flat_map(|stride| [stride, -stride]) {
            for _ in 0..STEPS_PER_STRIDE {
                let bound = bound_at(index + step);
                if bound <= best {
                    break;
                }
                (index, best) = (index + step, bound);
            }
        }
        best
    }

    pub fn room(&self, nodes: &[(Node, ())]) -> f64 {
        let room = |node: Node| self.rooms[node.place()] * self.shrinking(node.level() as usize);
        nodes.iter().map(|&(node, ())| room(node)).sum()
    }

    /// `ratio^levels`.
    fn shrinking(&self, levels: usize) -> f64 {
        self.powers[0][levels % POWERS] * self.powers[1][levels / POWERS]
    }

    fn bills_at(&self, rent: f64, offers: &Offers) -> Vec<f64> {
        let mut bills = vec![f64::INFINITY; self.source.len()];
        let jumps = JUMPS.map(|jump| (jump as f64, self.shrinking(jump - 1)));
        for (offer, room) in offers.sorted.iter().zip(&self.rooms).filter(|(o, _)| o.may_end) {
            let (mut cost, mut due) = (offer.rough_fraction, rent * room);
            for (bill, &count) in bills.iter_mut().zip(&self.source.counts) {
                // A level further is worth it while it saves more rent than the symbol's count.
                for (jump, before_last) in jumps {
                    while due * before_last * (1.0 - self.ratio) > count as f64 {
                        (cost, due) = (cost + jump, due * before_last * self.ratio);
                    }
                }
                *bill = bill.min(count as f64 * cost + due);
            }
        }
        for rank in (1..bills.len()).rev() {
            bills[rank - 1] += bills[rank];
        }
        bills
    }
}
