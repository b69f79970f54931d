//! The cheapest tree that uses every node: branch and bound over the symbols in each slot.
//!
//! Floats only bound, always with a margin on the safe side, and a branch is cut only when it
//! cannot be cheaper. Finished trees are compared exactly.

mod memo;
mod siblings;
mod state;
#[cfg(test)]
mod tests;

pub(super) use state::State;

use super::ladder::{Groups, Ladder};
use super::prices::{Prices, ROUNDING};
use super::ranking::Ranking;
use super::relaxation::{Program, Relaxation, Setting, Simplex};
use super::shape::{Shape, Tally};
use crate::code::Slot;
use memo::{Ending, EndingId, Finding, Memo};
use siblings::Siblings;

/// The work after which a search tries exact bounds. Most end sooner, and would only be slowed.
const PATIENCE: u64 = 1000;

/// An exact bound that proves nothing puts the next one off by this many times its own work.
const BACK_OFF: u64 = 16;

pub(super) struct TreeSearch<'a> {
    ranking: &'a Ranking,
    groups: Groups,
    prices: Prices,
    /// Every cost is a whole multiple of this.
    grain: f64,
    ladder: Ladder,
    memo: Memo,
    simplex: Simplex,
    /// One for each time that the current path has left its relaxation's solution.
    relaxations: Vec<Relaxation>,
    work: u64,
    allowance: u64,
    patience: u64,
    /// The `work` from which exact bounds are tried.
    exact_from: u64,
    was_cut_short: bool,
}

/// The result of one search.
pub(super) struct Report {
    /// The cheapest tree. It is left out only if it is no cheaper than the one to beat.
    pub shape: Option<Shape>,
    /// If not, the work ran out and `shape` is only the best that was found.
    pub is_complete: bool,
    /// No tree that uses every node costs less.
    pub floor: f64,
    pub work: u64,
}

/// A solved relaxation that the search is following.
#[derive(Clone, Copy)]
struct Guide {
    /// An index into `relaxations`.
    frame: usize,
    /// The state's next slot, on that relaxation's ladder.
    rung: usize,
    /// What its node prices prove about the cost of finishing from the state.
    bound: f64,
}

const NO_ENDING: Finding = Finding { floor: f64::INFINITY, best: None };

impl<'a> TreeSearch<'a> {
    pub fn new(ranking: &'a Ranking) -> Self {
        Self {
            ranking,
            groups: Groups::new(ranking),
            prices: Prices::standard(1),
            grain: 0.0,
            ladder: Ladder::default(),
            memo: Memo::new(),
            simplex: Simplex::new(),
            relaxations: vec![Relaxation::default()],
            work: 0,
            allowance: 0,
            patience: PATIENCE,
            exact_from: 0,
            was_cut_short: false,
        }
    }

    pub fn prices(&self) -> &Prices {
        &self.prices
    }

    /// Sets the prices, of which none may be negative, for the searches that follow.
    pub fn reprice(&mut self, prices: Prices) {
        let ladder = Ladder::new(self.ranking, &prices);
        self.memo.reprice(prices.fall_from(&self.prices));
        if ladder.degrees != self.ladder.degrees {
            self.memo.clear();
        }
        self.grain = prices.grain() * self.ranking.common_factor() as f64;
        (self.prices, self.ladder) = (prices, ladder);
    }

    pub fn cheapest(&mut self, tree_type: usize, to_beat: &Tally, allowance: u64) -> Report {
        (self.work, self.allowance, self.was_cut_short) = (0, allowance, false);
        self.exact_from = self.patience;
        let root = State::root(tree_type);
        let limit = self.limit_to_beat(to_beat);
        let bound = self.relax(&root, None, f64::INFINITY);
        let finding = self.branch(&root, limit, Guide { frame: 0, rung: 0, bound });
        let shape = finding.best.and_then(|ending| self.shape_of(ending));
        Report {
            is_complete: !self.was_cut_short && shape.is_some() == finding.best.is_some(),
            shape,
            floor: finding.floor,
            work: self.work,
        }
    }

    /// Whatever is cheaper than `tally` costs no more than this.
    ///
    /// Rivals within rounding error have to be searched. At simple prices, such as the 1/2 of a
    /// dyadic source, there can be millions that tie exactly, and only the grain rules them out.
    fn limit_to_beat(&self, tally: &Tally) -> f64 {
        self.prices.value(tally) * (1.0 + ROUNDING) - 0.875 * self.grain
    }

    /// Finds the cheapest ending of `state`, or shows that it costs more than `limit`.
    fn branch(&mut self, state: &State, limit: f64, guide: Guide) -> Finding {
        let limit = limit * (1.0 + 4.0 * ROUNDING);
        let mut cutoff = limit;
        let mut best: Option<Tally> = None;
        let mut floor = f64::INFINITY;
        let mut siblings = Siblings::new(self, state, guide);
        let mut is_best_untested = false;
        while let Some(child) = siblings.next_within(cutoff) {
            if is_best_untested && self.work >= self.exact_from {
                is_best_untested = false;
                if best.is_some_and(|best| self.meets_exact_bound(state, guide, &best)) {
                    break;
                }
            }
            self.work += 1;
            let step = self.step_cost(state, child.symbols);
            let finding = self.visit(state, child.symbols, cutoff - step, guide, &mut siblings);
            floor = floor.min((step + finding.floor).max(child.bound));
            if let Some(rest) = finding.best {
                let ending = self.ending(state, child.symbols, rest);
                if best.is_none_or(|best| self.prices.compare(&ending.tally, &best).is_lt()) {
                    cutoff = cutoff.min(self.limit_to_beat(&ending.tally));
                    if best.is_some() {
                        self.memo.release();
                    }
                    self.memo.hold(ending);
                    (best, is_best_untested) = (Some(ending.tally), true);
                }
            }
            siblings.advance(self, state, guide);
            if self.work > self.allowance {
                self.was_cut_short = true;
                break;
            }
        }

        // An ending over the limit may have a cheaper rival among those that were cut.
        let best = best.and_then(|_| self.memo.release()).filter(|_| cutoff < limit);
        let best = best.map(|ending| self.memo.keep(ending));
        let floor = floor.min(siblings.floor()) * (1.0 - ROUNDING);
        let proved = Finding { floor, best: best.filter(|_| !self.was_cut_short) };
        self.memo.insert(state, self.unplaced_weight(state), proved);
        Finding { floor, best }
    }

    /// Whether `best` is proved to be a cheapest ending of `state`, so that its ties can be skipped.
    fn meets_exact_bound(&mut self, state: &State, guide: Guide, best: &Tally) -> bool {
        let relaxation = &self.relaxations[guide.frame];
        let is_close = relaxation.may_hide(self.prices.value(best) - guide.bound);
        let Some(point) = self.prices.point().filter(|_| is_close) else { return false };
        let setting =
            Setting { ranking: self.ranking, groups: &self.groups, ladder: &self.ladder, point };
        let mut work = 0;
        let is_met = relaxation.proves_cheapest(&setting, state, guide.rung, best, &mut work);
        self.work += work;
        if !is_met {
            self.exact_from += BACK_OFF * work;
        }
        is_met
    }

    /// [`branch`](Self::branch) for the child with `symbols` in the next slot, after the cheap
    /// ways of settling it.
    fn visit(
        &mut self,
        parent: &State,
        symbols: i16,
        limit: f64,
        guide: Guide,
        siblings: &mut Siblings,
    ) -> Finding {
        let state = parent.after(symbols, &self.ladder.degrees);
        if usize::from(state.placed) == self.ranking.len() {
            let done = Finding { floor: 0.0, best: Some(EndingId::default()) };
            return if state.is_closed() { done } else { NO_ENDING };
        }
        if !state.has_room() {
            return NO_ENDING;
        }
        let weight = self.unplaced_weight(&state);
        if let Some(known) = self.memo.get(&state, weight)
            && (known.best.is_some() || known.floor > limit)
        {
            return known;
        }

        let (rung, step) = (guide.rung + 1, self.step_cost(parent, symbols));
        if self.relaxations[guide.frame].leads_to(guide.rung, state.placed, weight) {
            return self.branch(&state, limit, Guide { rung, bound: guide.bound - step, ..guide });
        }
        let bound = self.relax(&state, Some(guide), limit);
        let guide = Guide { frame: guide.frame + 1, rung: state.slot.into(), bound };
        siblings.learn(self, parent, &self.relaxations[guide.frame], step + bound);
        if bound > limit {
            let finding = Finding { floor: bound, best: None };
            self.memo.insert(&state, weight, finding);
            return finding;
        }
        self.branch(&state, limit, guide)
    }

    /// Solves the relaxation of `state` in the frame after its parent's, until it passes `limit`.
    fn relax(&mut self, state: &State, parent: Option<Guide>, limit: f64) -> f64 {
        let frame = parent.map_or(0, |guide| guide.frame + 1);
        if frame == self.relaxations.len() {
            self.relaxations.push(Relaxation::default());
        }
        let (earlier, later) = self.relaxations.split_at_mut(frame);
        let start = parent.map(|guide| (&earlier[guide.frame], guide.rung + 1));
        let program = Program::new(&self.groups, &self.ladder, state);
        self.simplex.solve(&program, start, limit, &mut later[0], &mut self.work)
    }

    fn unplaced_weight(&self, state: &State) -> f64 {
        self.ranking.tail(state.placed.into()) as f64
    }

    fn step_tally(&self, state: &State, symbols: i16, mut rest: Tally) -> Tally {
        let (slot, placed) = (usize::from(state.slot), usize::from(state.placed));
        let left = self.ranking.tail(placed + symbols as usize);
        rest.by_degree[usize::from(self.ladder.degrees[slot])] += self.ranking.tail(placed) - left;
        if slot + 1 == self.ladder.width() {
            rest.length += u128::from(left);
        }
        rest
    }

    /// The price of the masters placed, and a bit for each symbol that moves down a level.
    fn step_cost(&self, state: &State, symbols: i16) -> f64 {
        let (slot, placed) = (usize::from(state.slot), usize::from(state.placed));
        let left = self.ranking.tail(placed + symbols as usize);
        let masters = (self.ranking.tail(placed) - left) as f64 * self.ladder.rungs[slot].bits;
        if slot + 1 == self.ladder.width() { masters + left as f64 } else { masters }
    }

    fn ending(&self, state: &State, symbols: i16, rest: EndingId) -> Ending {
        Ending {
            tally: self.step_tally(state, symbols, self.memo.ending(rest).tally),
            symbols,
            rest,
        }
    }

    /// `None` if the tree is too deep for a [`Slot`].
    fn shape_of(&self, mut id: EndingId) -> Option<Shape> {
        let mut shape = Shape::new();
        for depth in 0..=u8::MAX {
            for &degree in &self.ladder.degrees {
                if id == EndingId::default() {
                    return Some(shape);
                }
                let ending = self.memo.ending(id);
                shape.push(self.ranking, Slot { depth, degree }, ending.symbols as usize);
                id = ending.rest;
            }
        }
        None
    }
}
