//! The children of one state, from the relaxation's choice outwards.
//!
//! At fixed node prices the bound is convex in the number of symbols in the slot, so each side
//! can be dropped as soon as its nearest child is too dear.

use super::{Guide, State, TreeSearch};
use crate::solve::float::{larger, smaller};
use crate::solve::relaxation::Relaxation;

#[derive(Clone, Copy)]
pub(super) struct Child {
    pub symbols: i16,
    /// A bound on the parent's cost through this child.
    pub bound: f64,
}

/// The children on one side of the relaxation's choice that have not been visited.
#[derive(Clone, Copy)]
struct Side {
    nearest: i16,
    /// The bound for all of them at the parent's node prices; infinite if there are none.
    inherited: f64,
    /// The bound for all of them at the node prices of a visited sibling.
    learnt: f64,
}

impl Side {
    fn bound(&self) -> f64 {
        larger(self.inherited, self.learnt)
    }
}

const FEWER: usize = 0;
const MORE: usize = 1;

pub(super) struct Siblings {
    sides: [Side; 2],
    least: i16,
    most: i16,
    first: i16,
    /// How many symbols the relaxation puts in the slot.
    pub wanted: f64,
    /// Whether its solution has a stair there.
    pub is_on_stair: bool,
    /// The side of the child being visited.
    current: usize,
}

impl Siblings {
    pub fn new(search: &TreeSearch, state: &State, guide: Guide) -> Self {
        let unplaced = search.ranking.len() as i16 - state.placed as i16;
        let (least, most) = state.choices(unplaced).into_inner();
        let stair_end = search.relaxations[guide.frame].end_of(guide.stairs_passed, guide.rung);
        let wanted = stair_end.map_or(0.0, |end| end - f64::from(state.placed));
        let first = ((wanted + 0.5) as i32).max(least.into()).min(most.into()) as i16;
        let inherited = if least <= most { guide.bound } else { f64::INFINITY };
        let side = Side { nearest: first, inherited, learnt: 0.0 };
        Self {
            sides: [side; 2],
            least,
            most,
            first,
            wanted,
            is_on_stair: stair_end.is_some(),
            current: FEWER,
        }
    }

    /// The most promising child that is left, unless its bound is over `cutoff`.
    pub fn next_within(&mut self, cutoff: f64) -> Option<Child> {
        self.current = usize::from(self.sides[MORE].bound() < self.sides[FEWER].bound());
        let side = &self.sides[self.current];
        (side.bound() <= cutoff).then(|| Child { symbols: side.nearest, bound: side.bound() })
    }

    /// The sides that the child being visited lies on: the first child is on both.
    fn sides_in_play(&self) -> std::ops::Range<usize> {
        match self.sides[self.current].nearest == self.first {
            true => FEWER..MORE + 1,
            false => self.current..self.current + 1,
        }
    }

    /// The symbol that crosses the end of the slot in the next step on `side`, if there is a step.
    fn crossing(&self, side: usize, state: &State) -> Option<usize> {
        let nearest = self.sides[side].nearest;
        let (is_open, rank) = match side {
            FEWER => (nearest > self.least, nearest - 1),
            _ => (nearest < self.most, nearest),
        };
        is_open.then(|| usize::from(state.placed) + rank as usize)
    }

    /// Uses the node prices of the child being visited, which give it `bound`, on those beyond it.
    pub fn learn(&mut self, search: &TreeSearch, state: &State, child: &Relaxation, bound: f64) {
        for side in self.sides_in_play() {
            if let Some(rank) = self.crossing(side, state) {
                let weight = search.ranking.weights()[rank];
                let premium = child.premium_before(&search.ladder, state.slot, weight);
                let rise = if side == MORE { premium } else { -premium };
                if rise >= 0.0 {
                    self.sides[side].learnt = larger(self.sides[side].learnt, bound + rise);
                }
            }
        }
    }

    /// Steps past the child that was visited.
    pub fn advance(&mut self, search: &TreeSearch, state: &State, guide: Guide) {
        let ranks = [FEWER, MORE].map(|side| self.crossing(side, state));
        let weights = search.ranking.weights();
        let weights = ranks.map(|rank| weights[rank.unwrap_or(state.placed.into())]);
        let [fewer, more] =
            search.relaxations[guide.frame].premiums(&search.ladder, guide.rung, weights);
        let in_play = self.sides_in_play();
        for (side, rise, step) in [(FEWER, -fewer, -1), (MORE, more, 1)] {
            if in_play.contains(&side) {
                self.sides[side].inherited +=
                    ranks[side].map_or(f64::INFINITY, |_| larger(rise, 0.0));
                self.sides[side].nearest += step;
            }
        }
    }

    /// A bound for all the children that were not visited.
    pub fn floor(&self) -> f64 {
        smaller(self.sides[FEWER].bound(), self.sides[MORE].bound())
    }
}
