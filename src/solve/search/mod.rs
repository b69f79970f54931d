//! The cheapest tree that uses every node: branch and bound over the symbols in each slot.
//!
//! Floats only bound, always with a margin on the safe side, and a branch is cut only when it
//! cannot be cheaper. Finished trees are compared exactly.

mod memo;
mod siblings;
mod state;
#[cfg(test)]
mod tests;

pub(super) use state::{State, StateMap, WINDOW};

use super::float::{larger, smaller};
use super::ladder::{Groups, Ladder};
use super::prices::{Prices, ROUNDING};
use super::ranking::Ranking;
use super::relaxation::{Program, Relaxation, Setting, Simplex};
use super::rough::RoughTally;
use super::shape::{Shape, Tally};
use crate::code::Slot;
use memo::{Ending, EndingId, Finding, Memo};
use siblings::Siblings;

/// The work after which a search tries exact bounds. Most end sooner, and would only be slowed.
const PATIENCE: u64 = 1000;

/// An exact bound that proves nothing puts the next one off by this many times its own work.
const BACK_OFF: u64 = 16;

/// Room for this many spares most searches the growing of their list.
const USUAL_RELAXATIONS: usize = 12;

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
    /// Since the last report.
    work: u64,
    allowance: u64,
    patience: u64,
    /// The `work` from which exact bounds are tried.
    exact_from: u64,
    was_cut_short: bool,
}

/// The result of one search.
pub(super) struct Report {
    /// The cheapest tree, if it is cheaper than the one to beat.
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
    rung: u16,
    /// The stairs of the relaxation's solution that lie before that slot.
    stairs_passed: u16,
    /// What its node prices prove about the cost of finishing from the state.
    bound: f64,
}

const NO_ENDING: Finding = Finding::at_least(f64::INFINITY);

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
            relaxations: Vec::with_capacity(USUAL_RELAXATIONS),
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
        self.memo.reprice(&self.prices, &prices);
        if ladder.degrees != self.ladder.degrees {
            self.memo.clear();
        }
        self.simplex.reprice(ladder.degrees == self.ladder.degrees);
        self.grain = prices.grain() * self.ranking.common_factor() as f64;
        (self.prices, self.ladder) = (prices, ladder);
    }

    pub fn cheapest(&mut self, tree_type: usize, to_beat: &Tally, allowance: u64) -> Report {
        (self.allowance, self.was_cut_short) = (allowance, false);
        self.exact_from = self.patience;
        let root = State::root(tree_type);
        let limit = self.limit_to_beat(self.prices.value(to_beat));
        let finding = self.recall(&root, limit).unwrap_or_else(|| {
            let guide = self.relax(root, None, f64::INFINITY);
            let finding = self.branch(&root, limit, guide);
            self.remember(&root, finding)
        });
        let is_cheaper =
            |&id: &EndingId| self.prices.compare(&self.memo.ending(id).tally, to_beat).is_lt();
        let cheaper = finding.best.filter(is_cheaper);
        let shape = cheaper.and_then(|ending| self.shape_of(ending));
        Report {
            is_complete: !self.was_cut_short && shape.is_some() == cheaper.is_some(),
            shape,
            floor: finding.floor,
            work: std::mem::take(&mut self.work),
        }
    }

    /// The least that a tree of this type can cost if symbols may split between slots, and the
    /// tally that costs that. It is for more symbols than the type's spine needs.
    pub fn relaxed(&mut self, tree_type: usize) -> (f64, RoughTally) {
        let root = State::root(tree_type);
        let guide = self.relax(root, None, f64::INFINITY);
        let program = Program::new(&self.groups, &self.ladder, root);
        (guide.bound, self.relaxations[guide.frame].tally(&program))
    }

    /// Whatever is cheaper than an ending of this `value` costs no more than this.
    ///
    /// Rivals within rounding error have to be searched. At simple prices, such as the 1/2 of a
    /// dyadic source, there can be millions that tie exactly, and only the grain rules them out.
    fn limit_to_beat(&self, value: f64) -> f64 {
        value * (1.0 + ROUNDING) - 0.875 * self.grain
    }

    /// Finds the cheapest ending of `state`, or shows that it costs more than `limit`.
    fn branch(&mut self, state: &State, limit: f64, guide: Guide) -> Finding {
        let limit = limit * (1.0 + 4.0 * ROUNDING);
        let mut cutoff = limit;
        let mut best: Option<Ending> = None;
        // Bounds for the children that gave an ending and for the others.
        let (mut floor, mut cut_floor) = (f64::INFINITY, f64::INFINITY);
        let (mut leeway, mut best_value) = (f64::INFINITY, 0.0);
        let mut siblings = Siblings::new(self, state, guide);
        let mut is_best_untested = false;
        while let Some(child) = siblings.next_within(cutoff) {
            if let Some(best) = &best {
                if is_best_untested && self.work >= self.exact_from {
                    is_best_untested = false;
                    if self.meets_exact_bound(state, guide, &best.tally) {
                        break;
                    }
                }
                self.memo.hold(*best);
            }
            self.work += 1;
            let step = self.step_cost(state, child.symbols);
            let finding =
                self.visit(state, child.symbols, step, cutoff - step, guide, &mut siblings);
            if best.is_some() {
                best = self.memo.release();
            }
            let child_floor = larger(step + finding.floor, child.bound);
            if let Some(rest) = finding.best {
                let ending = self.ending(state, child.symbols, rest);
                (floor, leeway) = (smaller(floor, child_floor), smaller(leeway, finding.leeway));
                if let Some(best) = &best {
                    leeway = smaller(leeway, self.prices.leeway(&ending.tally, &best.tally));
                }
                if best
                    .as_ref()
                    .is_none_or(|best| self.prices.compare(&ending.tally, &best.tally).is_lt())
                {
                    best_value = self.prices.value(&ending.tally);
                    cutoff = smaller(cutoff, self.limit_to_beat(best_value));
                    (best, is_best_untested) = (Some(ending), true);
                }
            } else {
                cut_floor = smaller(cut_floor, child_floor);
            }
            siblings.advance(self, state, guide);
            if self.work > self.allowance {
                self.was_cut_short = true;
                break;
            }
        }

        // An ending over the limit may have a cheaper rival among those that were cut.
        let best = best.filter(|_| cutoff < limit).map(|ending| self.memo.keep(ending));
        let cut_floor = smaller(cut_floor, siblings.floor()) * (1.0 - ROUNDING);
        let (lead, weight) =
            (cut_floor - best_value * (1.0 + ROUNDING), self.unplaced_weight(state));
        if lead < leeway * weight {
            leeway = lead / weight;
        }
        Finding { floor: smaller(floor * (1.0 - ROUNDING), cut_floor), best, leeway }
    }

    /// What the memo knows of `state`, if that settles it.
    fn recall(&self, state: &State, limit: f64) -> Option<Finding> {
        let known = self.memo.get(state, self.unplaced_weight(state))?;
        (known.best.is_some() || known.floor > limit).then_some(known)
    }

    /// Stores as much of `finding` as is proved, and hands it back.
    fn remember(&mut self, state: &State, finding: Finding) -> Finding {
        let proved = if self.was_cut_short { Finding::at_least(finding.floor) } else { finding };
        self.memo.insert(state, self.unplaced_weight(state), proved);
        finding
    }

    /// Whether `best` is proved to be a cheapest ending of `state`, so that its ties can be skipped.
    fn meets_exact_bound(&mut self, state: &State, guide: Guide, best: &Tally) -> bool {
        let relaxation = &self.relaxations[guide.frame];
        let is_close = relaxation.may_hide(self.prices.value(best) - guide.bound);
        let Some(point) = self.prices.point().filter(|_| is_close) else { return false };
        let setting =
            Setting { ranking: self.ranking, groups: &self.groups, ladder: &self.ladder, point };
        let mut work = 0;
        let is_met =
            relaxation.proves_cheapest(&setting, state, guide.rung.into(), best, &mut work);
        self.work += work;
        if !is_met {
            self.exact_from += BACK_OFF * work;
        }
        is_met
    }

    /// [`branch`](Self::branch) for the child with `symbols` in the next slot, which cost
    /// `step`, after the cheap ways of settling it.
    fn visit(
        &mut self,
        parent: &State,
        symbols: i16,
        step: f64,
        limit: f64,
        guide: Guide,
        siblings: &mut Siblings,
    ) -> Finding {
        let state = parent.after(symbols, &self.ladder.degrees);
        if usize::from(state.placed) == self.ranking.len() {
            let done =
                Finding { floor: 0.0, best: Some(EndingId::default()), leeway: f64::INFINITY };
            return if state.is_closed() { done } else { NO_ENDING };
        }
        if !state.has_room() {
            return NO_ENDING;
        }
        let weight = self.unplaced_weight(&state);
        let off_course = siblings.wanted - f64::from(symbols);
        let is_led = self.relaxations[guide.frame].leads_to(guide.rung, off_course, weight);
        let stairs_passed = guide.stairs_passed + u16::from(siblings.is_on_stair);
        let onwards =
            Guide { rung: guide.rung + 1, stairs_passed, bound: guide.bound - step, ..guide };
        // Following the relaxation to the end of the level is quicker than a look-up.
        if is_led && state.slot > 0 {
            return self.branch(&state, limit, onwards);
        }
        if let Some(known) = self.recall(&state, limit) {
            return known;
        }

        let finding = if is_led {
            self.branch(&state, limit, onwards)
        } else {
            let guide = self.relax(state, Some(onwards), limit);
            siblings.learn(self, parent, &self.relaxations[guide.frame], step + guide.bound);
            match guide.bound > limit {
                true => Finding::at_least(guide.bound),
                false => self.branch(&state, limit, guide),
            }
        };
        self.remember(&state, finding)
    }

    /// Solves the relaxation of `state` in the frame after its parent's, until it passes `limit`.
    fn relax(&mut self, state: State, parent: Option<Guide>, limit: f64) -> Guide {
        let frame = parent.map_or(0, |guide| guide.frame + 1);
        if frame == self.relaxations.len() {
            self.relaxations.push(Relaxation::new());
        }
        let (earlier, later) = self.relaxations.split_at_mut(frame);
        let start = parent.map(|guide| (&earlier[guide.frame], guide.rung));
        let program = Program::new(&self.groups, &self.ladder, state);
        let bound = self.simplex.solve(&program, start, limit, &mut later[0], &mut self.work);
        Guide { frame, rung: state.slot, stairs_passed: 0, bound }
    }

    fn unplaced_weight(&self, state: &State) -> f64 {
        self.ranking.tail(state.placed.into()) as f64
    }

    fn step_tally(&self, state: &State, symbols: i16, mut rest: Tally) -> Tally {
        let (slot, placed) = (usize::from(state.slot), usize::from(state.placed));
        let left = self.ranking.tail(placed + symbols as usize);
        let (own, weight) =
            (usize::from(self.ladder.degrees[slot]), self.ranking.tail(placed) - left);
        for (degree, sum) in rest.by_degree.iter_mut().enumerate() {
            *sum += if degree == own { weight } else { 0 };
        }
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
