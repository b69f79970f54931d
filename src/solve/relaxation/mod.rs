//! A lower bound on the cost of finishing a tree, from letting symbols split between slots.
//!
//! Charge `L_d` for a node on level d, with `L_d >= 2 L_(d+1) >= 0`, and refund a master's hole.
//! Whatever the charges, finishing costs at least what the symbols pay, each in its cheapest slot,
//! less the worth of the free nodes. The best charges solve the dual of a linear program with one
//! row for each level. A dual simplex finds them, starting from those of the parent state.
//!
//! The simplex only proposes charges. The bound is worked out from them afresh, with a margin, so
//! a numerical slip in the simplex can cost time but never the proof.

mod ascent;
mod basis;
mod exact;
mod simplex;
mod staircase;
mod ties;

use std::cell::OnceCell;

pub(super) use exact::Setting;
pub(super) use simplex::Simplex;

use super::ladder::{Groups, Ladder};
use super::search::State;
use exact::ExactCharges;
use staircase::Staircase;

/// Amounts of symbols or nodes below this count as zero.
const NEGLIGIBLE: f64 = 1e-7;

/// Charges carry rounding errors in proportion to the weight for which they were first found.
/// They are found anew once the unplaced weight is down to this share of that.
const STALE_SHARE: f64 = 1.0 / (1 << 20) as f64;

/// `2^-level`: a node's share of the code space of a node on level 0.
static SPACE: [f64; 256] = {
    let mut space = [1.0; 256];
    let mut level = 1;
    while level < 256 {
        space[level] = space[level - 1] / 2.0;
        level += 1;
    }
    space
};

/// The linear program of one state, whose level is level 0.
pub(super) struct Program<'a> {
    groups: &'a Groups,
    ladder: &'a Ladder,
    state: &'a State,
    /// The first slot that is open, and the group of the first unplaced symbol.
    first_rung: usize,
    first_group: usize,
    placed: f64,
    /// Of the unplaced symbols.
    weight: f64,
}

impl<'a> Program<'a> {
    pub fn new(groups: &'a Groups, ladder: &'a Ladder, state: &'a State) -> Self {
        let first_group = usize::from(groups.of_rank[usize::from(state.placed)]);
        let (group, placed) = (&groups.all[first_group], f64::from(state.placed));
        let weight = group.after + (group.end - placed) * group.weight;
        Self { groups, ladder, state, first_rung: state.slot.into(), first_group, placed, weight }
    }

    /// The rank of the first unplaced symbol of `group`.
    fn start_of(&self, group: usize) -> f64 {
        let start = self.groups.all[group].start;
        if start > self.placed { start } else { self.placed }
    }
}

/// Levels that share one price for code space. All nodes of the last level are used up there, so
/// the price can be lower in the next block. Past the last block it is zero.
#[derive(Clone, Copy, Debug)]
struct Block {
    last_level: usize,
    /// `L_d 2^d`.
    price: f64,
}

/// Charges for nodes, and where the symbols go at those charges.
#[derive(Default)]
pub(super) struct Relaxation {
    blocks: Vec<Block>,
    staircase: Staircase,
    /// What each slot is charged. The last is a leaf that is charged nothing.
    charges: Vec<f64>,
    /// `L_d` for the first levels.
    node_charges: [f64; 8],
    is_optimal: bool,
    /// The unplaced weight when these charges, or those they came from, were found from scratch.
    origin_weight: f64,
    /// Worked out on first use; `None` inside if no valid charges were recovered.
    exact: OnceCell<Option<ExactCharges>>,
}

impl Relaxation {
    /// The rank, perhaps fractional, that this solution reaches by the end of slot `rung`.
    pub fn placed_by(&self, rung: usize) -> f64 {
        self.staircase.placed_by(rung)
    }

    /// Whether this solution stays optimal for the state that has `placed` symbols by the end of
    /// slot `rung`, with `weight` left.
    pub fn leads_to(&self, rung: usize, placed: u16, weight: f64) -> bool {
        self.is_optimal
            && (self.placed_by(rung) - f64::from(placed)).abs() < NEGLIGIBLE
            && weight > self.origin_weight * STALE_SHARE
            && rung + 2 < self.charges.len()
    }

    /// How much more a symbol pays in slot `rung` than in the cheapest later one.
    pub fn premium(&self, ladder: &Ladder, rung: usize, weight: f64) -> f64 {
        let here = weight * ladder.rungs[rung].bits + self.charges[rung];
        here - self.cheapest_from(ladder, rung + 1, weight)
    }

    /// [`premium`](Self::premium) for the slot just before this state's first, which is `slot`
    /// within its own level.
    pub fn premium_before(&self, ladder: &Ladder, slot: usize, weight: f64) -> f64 {
        if slot + 1 < ladder.width() {
            return self.premium(ladder, slot, weight);
        }
        // On the level above, a node is worth its two children.
        let rung = &ladder.rungs[slot];
        let refund = self.node_charges.get(usize::from(rung.hole) - 1).unwrap_or(&0.0);
        let here = weight * (rung.bits - 1.0) + 2.0 * self.node_charges[0] - refund;
        here - self.cheapest_from(ladder, 0, weight)
    }

    fn cheapest_from(&self, ladder: &Ladder, first: usize, weight: f64) -> f64 {
        let mut least = f64::INFINITY;
        for (rung, charge) in ladder.rungs[first..].iter().zip(&self.charges[first..]) {
            let bits = weight * rung.bits;
            // No charge is negative.
            if bits >= least {
                break;
            }
            least = if bits + charge < least { bits + charge } else { least };
        }
        least
    }
}
