//! A tree as the solver sees it: how many symbols sit in each slot, and what that adds up to.

use super::ranking::Ranking;
use crate::code::{MAX_TREES, Slot};
use crate::markov::Plane;

/// The integers that decide the cost of a tree, or of part of one, at any prices.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(super) struct Tally {
    /// The sum of count times depth.
    pub length: u128,
    /// The weight on the masters of each degree.
    pub by_degree: [u64; MAX_TREES],
}

impl Tally {
    pub fn add(&mut self, slot: Slot, weight: u64) {
        self.length += u128::from(weight) * u128::from(slot.depth);
        self.by_degree[usize::from(slot.degree)] += weight;
    }

    /// Whether any symbol hands over to a tree other than `T_0`.
    pub fn has_masters(&self) -> bool {
        self.by_degree[1..].iter().any(|&weight| weight > 0)
    }

    pub fn plane(&self, trees: usize) -> Plane {
        let transitions = self.by_degree[..trees].iter().map(|&weight| weight.into()).collect();
        Plane::from_weights(self.length.into(), transitions)
    }
}

/// Slots filled with symbols in order of rank.
#[derive(Clone, Debug)]
pub(super) struct Shape {
    /// Each slot in use, with the rank after its last symbol.
    runs: Vec<(Slot, u16)>,
    tally: Tally,
}

impl Shape {
    pub fn new() -> Self {
        Self { runs: Vec::with_capacity(64), tally: Tally::default() }
    }

    /// Puts the next `symbols` symbols in `slot`.
    pub fn push(&mut self, ranking: &Ranking, slot: Slot, symbols: usize) {
        if symbols > 0 {
            let start = self.runs.last().map_or(0, |&(_, end)| usize::from(end));
            self.tally.add(slot, ranking.tail(start) - ranking.tail(start + symbols));
            self.runs.push((slot, (start + symbols) as u16));
        }
    }

    pub fn tally(&self) -> &Tally {
        &self.tally
    }

    /// Each symbol's slot, in input order.
    pub fn slots(&self, ranking: &Ranking) -> Vec<Slot> {
        let mut slots = vec![Slot::default(); ranking.len()];
        let mut start = 0;
        for &(slot, end) in &self.runs {
            for &symbol in &ranking.symbols()[start..end.into()] {
                slots[usize::from(symbol)] = slot;
            }
            start = end.into();
        }
        slots
    }
}
