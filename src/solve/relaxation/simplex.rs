//! Starting, driving and checking the dual simplex.

use super::ascent::Ascent;
use super::basis::Basis;
use super::{Block, Program, Relaxation, SPACE, STALE_SHARE};
use crate::solve::prices::ROUNDING;

/// Covers the roundings in a bound, and in the search's sums of [`Relaxation::premium`], as a
/// share of the largest terms.
const MARGIN: f64 = 256.0 * ROUNDING;

/// Starting from the parent's charges is slower than starting afresh if they are this far off.
const WARM_START_RATIO: f64 = 3.0;

/// The working space of the simplex.
pub(in crate::solve) struct Simplex {
    basis: Basis,
    ascent: Ascent,
    /// `L_d`. Levels past the ladder stay at zero.
    node_charges: Box<[f64; 256]>,
}

impl Simplex {
    pub fn new() -> Self {
        Self { basis: Basis::new(), ascent: Ascent::new(), node_charges: Box::new([0.0; 256]) }
    }

    /// Bounds the cost of finishing, stopping early once the bound is over `limit`. `parent` is a
    /// solved relaxation with the rung on its ladder that is this program's first.
    pub fn solve(
        &mut self,
        program: &Program,
        parent: Option<(&Relaxation, usize)>,
        limit: f64,
        solution: &mut Relaxation,
        work: &mut u64,
    ) -> f64 {
        *work += self.start(program, parent, solution) as u64 / 16;
        solution.is_optimal = false;
        solution.exact.take();
        // Degenerate pivots could cycle.
        for _ in 0..4 * program.ladder.rungs.len() {
            *work += 1 + solution.staircase.stairs.len() as u64 / 8;
            if self.value(program, solution).0 > limit {
                let bound = self.bound(program, solution);
                if bound > limit {
                    return bound;
                }
            }
            let Some(direction) = self.basis.improving_direction(program, solution) else {
                solution.is_optimal = true;
                break;
            };
            let moves = self.ascent.climb(program, direction, solution);
            *work += moves / 8;
            self.charge_slots(program, solution);
        }
        self.bound(program, solution)
    }

    /// Sets the first charges and stairs, and returns how many groups had to be given a stair.
    fn start(
        &mut self,
        program: &Program,
        parent: Option<(&Relaxation, usize)>,
        new: &mut Relaxation,
    ) -> usize {
        let free = program.state.free.iter().zip(&SPACE);
        let space: f64 = free.map(|(&nodes, space)| f64::from(nodes) * space).sum();
        // The price of code space if codeword lengths were real numbers.
        let ideal_price = program.weight / space * std::f64::consts::LOG2_E;

        new.blocks.clear();
        new.staircase.stairs.clear();
        new.staircase.start = program.placed;
        let mut inherited: &[_] = &[];
        let mut rungs_passed = 0;
        if let Some((parent, rung)) = parent {
            rungs_passed = rung - program.first_rung;
            let levels = usize::from(program.ladder.rungs[rungs_passed].level);
            let kept = parent.blocks.iter().filter(|block| block.last_level >= levels);
            new.blocks.extend(kept.map(|block| Block {
                last_level: block.last_level - levels,
                price: block.price * SPACE[levels],
            }));
            let is_near =
                new.blocks.iter().any(|block| block.price < ideal_price * WARM_START_RATIO)
                    && new.blocks[0].price * WARM_START_RATIO > ideal_price;
            if is_near && program.weight > parent.origin_weight * STALE_SHARE {
                let stairs = &parent.staircase.stairs;
                let gone = stairs.iter().take_while(|stair| {
                    usize::from(stair.rung) < rung || usize::from(stair.last) < program.first_group
                });
                inherited = &stairs[gone.count()..];
                new.origin_weight = parent.origin_weight;
            } else {
                new.blocks.clear();
            }
        }
        if new.blocks.is_empty() {
            let lightest = program.groups.all[program.groups.all.len() - 1].weight;
            let depth = ((ideal_price / lightest) as u128).max(1).ilog2() as usize;
            let last_level = (depth + 1).min(program.ladder.levels - 3);
            new.blocks.push(Block { last_level, price: ideal_price });
            new.origin_weight = program.weight;
        }
        self.charge_slots(program, new);

        // Groups that the inherited stairs do not hold go to their cheapest slots before those.
        let (first_held, last_rung) = match inherited.first() {
            Some(stair) => (stair.first.into(), usize::from(stair.rung) - rungs_passed),
            None => (program.groups.all.len(), usize::MAX),
        };
        let mut rung = program.first_rung;
        for group in program.first_group..first_held {
            rung =
                new.cheapest_rung(program, rung, program.groups.all[group].weight).min(last_rung);
            new.staircase.push(rung as u16, group as u16, group as u16);
        }
        for stair in inherited {
            let first = stair.first.max(program.first_group as u16);
            new.staircase.push(stair.rung - rungs_passed as u16, first, stair.last);
        }
        if new
            .staircase
            .stairs
            .last()
            .is_some_and(|stair| usize::from(stair.rung) >= new.charges.len())
        {
            self.charge_slots(program, new);
        }
        first_held.saturating_sub(program.first_group)
    }

    /// Works out the charges for nodes and slots from the blocks.
    fn charge_slots(&mut self, program: &Program, solution: &mut Relaxation) {
        let rungs = &program.ladder.rungs[..solution.rungs_in_play(program)];
        let mut level = 0;
        for block in &solution.blocks {
            while level <= block.last_level {
                self.node_charges[level] = block.price * SPACE[level];
                level += 1;
            }
        }
        let deepest = usize::from(rungs[rungs.len() - 1].level);
        self.node_charges[level..deepest + 8].fill(0.0);
        solution.node_charges.copy_from_slice(&self.node_charges[..8]);

        let charge = |level: u8| self.node_charges[usize::from(level)];
        solution.charges.clear();
        solution.charges.extend(rungs.iter().map(|rung| charge(rung.level) - charge(rung.hole)));
    }

    /// What the symbols pay on their stairs less the worth of the free nodes, and the size of the
    /// terms in that.
    fn value(&self, program: &Program, solution: &Relaxation) -> (f64, f64) {
        let (mut rank, mut weight, mut paid) = (program.placed, program.weight, 0.0);
        let mut bits = 0.0;
        for stair in &solution.staircase.stairs {
            let (group, rung) =
                (&program.groups.all[usize::from(stair.last)], usize::from(stair.rung));
            let next_bits = program.ladder.rungs[rung].bits;
            paid += weight * (next_bits - bits) + (group.end - rank) * solution.charges[rung];
            (rank, weight, bits) = (group.end, group.after, next_bits);
        }
        let free = program.state.free.iter().zip(&solution.node_charges);
        let worth: f64 = free.map(|(&nodes, charge)| f64::from(nodes) * charge).sum();
        (paid - worth, paid + solution.node_charges[0] * f64::from(program.state.free[0] + 1))
    }

    /// The value, less all that symbols could save by leaving their stairs.
    ///
    /// A symbol's gain from a far slot is the sum of its gains over the gaps on the way, and over
    /// each gap it gains no more than the group beside the gap. So only those are checked.
    fn bound(&self, program: &Program, solution: &Relaxation) -> f64 {
        let (rungs, charges) = (&program.ladder.rungs, &solution.charges);
        let saving = |group: u16, from: usize, to: std::ops::Range<usize>| {
            let weight = program.groups.all[usize::from(group)].weight;
            let paid = weight * rungs[from].bits + charges[from];
            let costs = rungs[to.clone()]
                .iter()
                .zip(&charges[to])
                .map(|(rung, charge)| weight * rung.bits + charge);
            paid - costs.fold(paid, |least, cost| if cost < least { cost } else { least })
        };
        let stairs = &solution.staircase.stairs;
        let symbols = program.groups.of_rank.len() as f64;
        let mut savings = 0.0;
        let mut previous = program.first_rung;
        for (index, stair) in stairs.iter().enumerate() {
            let rung = usize::from(stair.rung);
            let next =
                stairs.get(index + 1).map_or(charges.len(), |next| usize::from(next.rung) + 1);
            savings += saving(stair.first, rung, previous..rung)
                + saving(stair.last, rung, rung + 1..next);
            previous = rung;
        }
        let (value, magnitude) = self.value(program, solution);
        value - savings * (symbols - program.placed) - magnitude * MARGIN
    }
}

impl Relaxation {
    /// The slots up to a leaf that is charged nothing and that no stair lies beyond, and one more.
    /// Every later slot is dearer for every symbol.
    pub(super) fn rungs_in_play(&self, program: &Program) -> usize {
        let priced_levels = self.blocks.last().map_or(1, |block| block.last_level + 1);
        let last_stair = self.staircase.stairs.last().map_or(0, |stair| usize::from(stair.rung));
        (priced_levels * program.ladder.width()).max(last_stair) + 2
    }

    fn cheapest_rung(&self, program: &Program, first: usize, weight: f64) -> usize {
        let (mut best, mut least) = (first, f64::INFINITY);
        for rung in first..self.charges.len() {
            let bits = weight * program.ladder.rungs[rung].bits;
            if bits >= least {
                break;
            }
            if bits + self.charges[rung] < least {
                (best, least) = (rung, bits + self.charges[rung]);
            }
        }
        best
    }
}
