//! A lower bound on the cost of finishing a tree, from letting symbols split between slots.
//!
//! Charge `L_d` for a node on level d, with `L_d >= 2 L_(d+1) >= 0`, and refund a master's hole.
//! Whatever the charges, finishing costs at least what the symbols pay, each in its cheapest slot,
//! less the worth of the free nodes. The best charges solve the dual of a linear program with one
//! row for each level. A dual simplex finds them, starting from those of the parent state.
//!
//! The simplex only proposes charges. The bound is worked out from them afresh, with a margin, so
//! a numerical slip in the simplex can cost time but never the proof.

mod archive;
mod ascent;
mod basis;
mod charges;
mod exact;
mod simplex;
mod staircase;
mod start;
mod ties;

use std::cell::OnceCell;

pub(super) use exact::Setting;
pub(super) use simplex::Simplex;

use super::float::{larger, smaller};
use super::ladder::{Group, Groups, Ladder, NO_HOLE, Rung};
use super::rough::RoughTally;
use super::search::State;
use charges::{Block, Charges};
use exact::ExactCharges;
use staircase::Staircase;

/// Amounts of symbols or nodes below this count as zero.
const NEGLIGIBLE: f64 = 1e-7;

/// Charges carry rounding errors in proportion to the weight for which they were first found.
/// They are found anew once the unplaced weight is down to this share of that.
const STALE_SHARE: f64 = 1.0 / (1 << 20) as f64;

/// Room for this many spares an alphabet of bytes the growing of its buffers.
const USUAL_BLOCKS: usize = 12;
const USUAL_STAIRS: usize = 56;

/// The linear program of one state, whose level is level 0.
pub(super) struct Program<'a> {
    groups: &'a [Group],
    rungs: &'a [Rung],
    ladder: &'a Ladder,
    state: State,
    /// The first slot that is open, and the group of the first unplaced symbol.
    first_rung: u16,
    first_group: u16,
    placed: f64,
    /// Of the unplaced symbols.
    weight: f64,
}

impl<'a> Program<'a> {
    pub fn new(groups: &'a Groups, ladder: &'a Ladder, state: State) -> Self {
        let first_group = groups.of_rank[usize::from(state.placed)];
        let (group, placed) = (&groups.all[usize::from(first_group)], f64::from(state.placed));
        Self {
            groups: &groups.all,
            rungs: &ladder.rungs,
            ladder,
            state,
            first_rung: state.slot,
            first_group,
            placed,
            weight: group.after + (group.end - placed) * group.weight,
        }
    }

    fn rung(&self, index: u16) -> &'a Rung {
        &self.rungs[usize::from(index)]
    }

    fn group(&self, index: u16) -> &'a Group {
        &self.groups[usize::from(index)]
    }

    /// The rank of the first unplaced symbol of `group`.
    fn start_of(&self, group: u16) -> f64 {
        larger(self.group(group).start, self.placed)
    }

    /// The ladder must go on past the blocks, to slots that are charged nothing.
    fn deepest_block_end(&self) -> u8 {
        self.ladder.levels as u8 - 2
    }
}

/// Charges for nodes, and where the symbols go at those charges.
pub(super) struct Relaxation {
    blocks: Vec<Block>,
    staircase: Staircase,
    /// Those that the blocks give.
    charges: Charges,
    /// See [`rungs_needed`](Self::rungs_needed).
    rungs_in_play: usize,
    is_optimal: bool,
    /// The unplaced weight when these charges, or those they came from, were found from scratch.
    origin_weight: f64,
    /// Worked out on first use; `None` inside if no valid charges were recovered.
    exact: OnceCell<Option<ExactCharges>>,
}

impl Relaxation {
    pub fn new() -> Self {
        Self {
            blocks: Vec::with_capacity(USUAL_BLOCKS),
            staircase: Staircase { stairs: Vec::with_capacity(USUAL_STAIRS) },
            charges: Charges::default(),
            rungs_in_play: 0,
            is_optimal: false,
            origin_weight: 0.0,
            exact: OnceCell::new(),
        }
    }

    /// The rank, perhaps fractional, that this solution reaches by the end of `stair`, if that
    /// stair is slot `rung`.
    pub fn end_of(&self, stair: u16, rung: u16) -> Option<f64> {
        let stair = self.staircase.stairs.get(usize::from(stair))?;
        (stair.rung == rung).then_some(stair.end)
    }

    /// What this solution adds up to, if it is for a whole tree.
    pub fn tally(&self, program: &Program) -> RoughTally {
        let (mut tally, mut unplaced) = (RoughTally::default(), program.weight);
        for stair in &self.staircase.stairs {
            let group = program.group(stair.last);
            let left = group.after + (group.end - stair.end) * group.weight;
            let degree = program.ladder.degrees[usize::from(stair.rung) % program.ladder.width()];
            tally.by_degree[usize::from(degree)] += unplaced - left;
            tally.length += (unplaced - left) * f64::from(program.rung(stair.rung).level);
            unplaced = left;
        }
        tally
    }

    /// Whether this solution stays optimal for a state that has just filled slot `rung`, is
    /// `off_course` symbols from where the solution is by then, and has `weight` left.
    pub fn leads_to(&self, rung: u16, off_course: f64, weight: f64) -> bool {
        self.is_optimal
            && off_course.abs() < NEGLIGIBLE
            && weight > self.origin_weight * STALE_SHARE
            && usize::from(rung) + 2 < self.rungs_in_play
    }

    /// How much more a symbol of each weight pays in slot `rung` than in the cheapest later one.
    pub fn premiums<const N: usize>(
        &self,
        ladder: &Ladder,
        rung: u16,
        weights: [f64; N],
    ) -> [f64; N] {
        let here = self.charges.terms(&ladder.rungs[usize::from(rung)]);
        let later = self.cheapest_from(ladder, rung + 1, weights);
        std::array::from_fn(|i| here.paid_by(weights[i]) - later[i])
    }

    /// The [premium](Self::premiums) for the slot just before this state's first, which is `slot`
    /// within its own level.
    pub fn premium_before(&self, ladder: &Ladder, slot: u16, weight: f64) -> f64 {
        if usize::from(slot) + 1 < ladder.width() {
            return self.premiums(ladder, slot, [weight])[0];
        }
        // On the level above, a node is worth its two children.
        let rung = &ladder.rungs[usize::from(slot)];
        let refund = if rung.hole == NO_HOLE { 0.0 } else { self.charges.of_node(rung.hole - 1) };
        let here = weight * (rung.bits - 1.0) + 2.0 * self.charges.of_node(0) - refund;
        here - self.cheapest_from(ladder, 0, [weight])[0]
    }

    fn cheapest_from<const N: usize>(
        &self,
        ladder: &Ladder,
        first: u16,
        weights: [f64; N],
    ) -> [f64; N] {
        let mut least = [f64::INFINITY; N];
        for rung in &ladder.rungs[first.into()..self.rungs_in_play] {
            // No charge is negative.
            if (0..N).all(|i| weights[i] * rung.bits >= least[i]) {
                break;
            }
            let terms = self.charges.terms(rung);
            least = std::array::from_fn(|i| smaller(terms.paid_by(weights[i]), least[i]));
        }
        least
    }

    /// The slots up to a leaf that is charged nothing and that no stair lies beyond, and one more.
    /// Every later slot is dearer for every symbol.
    fn rungs_needed(&self, program: &Program) -> usize {
        let priced_levels = self.blocks.last().map_or(1, |block| block.end.into());
        let last_stair = self.staircase.stairs.last().map_or(0, |stair| stair.rung.into());
        (priced_levels * program.ladder.width()).max(last_stair) + 2
    }

    /// Moves the blocks' prices `distance` along `direction`. None may end up below the next one,
    /// if only by rounding, which would void the bound.
    fn move_prices(&mut self, direction: &[f64], distance: f64) {
        let mut next_price = 0.0;
        for (block, rate) in self.blocks.iter_mut().zip(direction).rev() {
            block.price = larger(block.price + distance * rate, next_price);
            next_price = block.price;
        }
    }

    fn charge_nodes(&mut self, program: &Program) {
        self.charges.set(self.blocks.iter().copied());
        self.rungs_in_play = self.rungs_needed(program);
    }
}
