//! Driving and checking the dual simplex.

use super::archive::Archive;
use super::ascent::Ascent;
use super::basis::Basis;
use super::charges::Terms;
use super::{Program, Relaxation};
use crate::solve::float::smaller;
use crate::solve::prices::ROUNDING;

/// Covers the roundings in a bound, and in the search's sums of [`Relaxation::premiums`], as a
/// share of the largest terms.
const MARGIN: f64 = 256.0 * ROUNDING;

/// The working space of the simplex.
pub(in crate::solve) struct Simplex {
    basis: Basis,
    ascent: Ascent,
    archive: Archive,
}

impl Simplex {
    pub fn new() -> Self {
        Self { basis: Basis::new(), ascent: Ascent::new(), archive: Archive::new() }
    }

    /// Prepares for other prices. Earlier solutions are of use only if the slots are the same.
    pub fn reprice(&mut self, has_same_slots: bool) {
        if !has_same_slots || self.archive.is_full() {
            self.archive.clear();
        }
    }

    /// Bounds the cost of finishing, stopping early once the bound is over `limit`. `parent` is a
    /// solved relaxation with the rung on its ladder that is this program's first.
    pub fn solve(
        &mut self,
        program: &Program,
        parent: Option<(&Relaxation, u16)>,
        limit: f64,
        solution: &mut Relaxation,
        work: &mut u64,
    ) -> f64 {
        let mut value = if self.archive.restore(program, solution) {
            self.load_repriced(program, solution, work)
        } else {
            let groups_seated = match parent {
                Some((parent, rung)) => solution.start_below(program, parent, rung),
                None => solution.start_afresh(program),
            };
            *work += u64::from(groups_seated / 16);
            self.basis.load(program, solution)
        };
        solution.is_optimal = false;
        solution.exact.take();
        if let Some(bound) = solution.bound_over(limit, program, value) {
            return bound;
        }

        let mut pivots = 0;
        let bound = loop {
            *work += 1 + solution.staircase.stairs.len() as u64 / 8;
            let Some(direction) = self.basis.improving_direction(program, solution) else {
                solution.is_optimal = true;
                break solution.bound(program);
            };
            let climb = self.ascent.climb(program, direction, solution);
            *work += climb.groups_moved / 8;
            pivots += 1;
            if let Some(bound) = solution.bound_over(limit, program, value + climb.gain) {
                break bound;
            }
            // Degenerate pivots could cycle.
            if pivots == 4 * program.rungs.len() {
                break solution.bound(program);
            }
            value = self.basis.load(program, solution);
        };
        if pivots > 0 {
            self.archive.save(program, solution);
        }
        bound
    }

    /// [`Basis::load`] for a solution from other prices. Fits the charges to its ties, and then
    /// the stairs to those charges.
    fn load_repriced(
        &mut self,
        program: &Program,
        solution: &mut Relaxation,
        work: &mut u64,
    ) -> f64 {
        let value = self.basis.load(program, solution) + self.basis.restore_ties(program, solution);
        let moves = solution.settle(program);
        *work += 1 + moves / 8;
        if moves == 0 { value } else { self.basis.load(program, solution) }
    }
}

impl Relaxation {
    /// The bound if it is over `limit`. It is worked out only if the simplex's `estimate` is.
    fn bound_over(&self, limit: f64, program: &Program, estimate: f64) -> Option<f64> {
        (estimate > limit).then(|| self.bound(program)).filter(|&bound| bound > limit)
    }

    /// What the symbols pay on their stairs, less the worth of the free nodes, less all that
    /// symbols could save by leaving their stairs.
    ///
    /// A symbol's gain from a far slot is the sum of its gains over the gaps on the way, and over
    /// each gap it gains no more than the group beside the gap. So only those are checked.
    fn bound(&self, program: &Program) -> f64 {
        let terms = |rung: u16| self.charges.terms(program.rung(rung));
        let (mut paid, mut savings) = (0.0, 0.0);
        let (mut rank, mut unplaced_weight) = (program.placed, program.weight);
        // The first stair has a closed slot above it, and a weightless symbol that pays nothing.
        let mut above = Terms { bits: 0.0, charge: f64::INFINITY };
        let (mut weight_above, mut paid_above) = (0.0, 0.0);
        let mut gap_start = program.first_rung;
        for stair in &self.staircase.stairs {
            let (own, weight_below) = (terms(stair.rung), program.group(stair.first).weight);
            let paid_below = own.paid_by(weight_below);
            let mut least_above = smaller(own.paid_by(weight_above), paid_above);
            let mut least_below = smaller(above.paid_by(weight_below), paid_below);
            for empty in (gap_start..stair.rung).map(terms) {
                least_above = smaller(empty.paid_by(weight_above), least_above);
                least_below = smaller(empty.paid_by(weight_below), least_below);
            }
            savings += (paid_above - least_above) + (paid_below - least_below);

            let last = program.group(stair.last);
            paid += unplaced_weight * (own.bits - above.bits) + (last.end - rank) * own.charge;
            (rank, unplaced_weight) = (last.end, last.after);
            (above, weight_above, paid_above) = (own, last.weight, own.paid_by(last.weight));
            gap_start = stair.rung + 1;
        }
        let beyond =
            (gap_start..self.rungs_in_play as u16).map(|rung| terms(rung).paid_by(weight_above));
        savings += paid_above - beyond.fold(paid_above, smaller);

        let free = program.state.free.iter().zip(0..);
        let worth: f64 =
            free.map(|(&nodes, level)| f64::from(nodes) * self.charges.of_node(level)).sum();
        let magnitude = paid + self.charges.of_node(0) * f64::from(program.state.free[0] + 1);
        paid - worth - savings * (rank - program.placed) - magnitude * MARGIN
    }
}
