//! The relaxation's bound in whole numbers.
//!
//! The float bound is lowered by a margin, so it cannot cut a branch that ties with the best
//! ending, and where counts double from group to group there are millions of those. Charges that
//! are recovered exactly give a bound that such an ending meets.
//!
//! Floats only choose the equations. Charges are used only if they satisfy
//! `L_d >= 2 L_(d+1) >= 0`, and any that do give a true bound.

use num_rational::BigRational;

use super::{NEGLIGIBLE, Relaxation};
use crate::markov::{Int, Point, solve_integers};
use crate::solve::ladder::{Groups, Ladder};
use crate::solve::ranking::Ranking;
use crate::solve::search::State;
use crate::solve::shape::Tally;

/// Two floats that differ by less than this share are taken to stand for one number.
const SAME: f64 = 1.0 / (1u64 << 40) as f64;

/// An ending further above the float bound than this share of the weight is not hidden by the
/// margin alone.
const MARGIN_REACH: f64 = 1.0 / (1 << 30) as f64;

/// What a relaxation is about, with the prices exact.
pub(in crate::solve) struct Setting<'a> {
    pub ranking: &'a Ranking,
    pub groups: &'a Groups,
    pub ladder: &'a Ladder,
    pub point: &'a Point,
}

impl Setting<'_> {
    fn level_and_degree(&self, rung: usize) -> (usize, usize) {
        let width = self.ladder.width();
        (rung / width, self.ladder.degrees[rung % width].into())
    }

    /// The level of `rung` plus its degree's price, times the point's denominator.
    fn bits(&self, rung: usize) -> Int {
        match self.level_and_degree(rung) {
            (level, 0) => &self.point.denominator * level,
            (level, degree) => &self.point.denominator * level + &self.point.numerators[degree - 1],
        }
    }
}

/// Valid charges, as numerators over `scale` times the point's denominator.
pub(super) struct ExactCharges {
    /// `L_d`, which is zero on all later levels.
    nodes: Vec<Int>,
    scale: Int,
}

impl Relaxation {
    /// Whether an ending that is `gap` above the float bound might meet the exact one.
    pub fn may_hide(&self, gap: f64) -> bool {
        gap <= self.origin_weight * MARGIN_REACH
    }

    /// Whether exact charges show that no ending of `state` is cheaper than `tally`. `rung` is the
    /// state's next slot on this relaxation's ladder.
    pub fn proves_cheapest(
        &self,
        setting: &Setting,
        state: &State,
        rung: usize,
        tally: &Tally,
        work: &mut u64,
    ) -> bool {
        let Some(charges) = self.exact.get_or_init(|| self.recover(setting, work)) else {
            *work += 1;
            return false;
        };
        let point = setting.point;
        let masters = point.numerators.iter().zip(&tally.by_degree[1..]).map(|(x, &on)| x * on);
        let cost = masters.sum::<Int>() + &point.denominator * tally.length;
        cost * &charges.scale <= charges.bound(setting, state, rung / setting.ladder.width(), work)
    }

    /// Solves for the blocks' prices from the equalities that hold at the rounded ones. A block's
    /// unknown is its price over `2^levels`, times the point's denominator.
    fn recover(&self, setting: &Setting, work: &mut u64) -> Option<ExactCharges> {
        let (blocks, levels) = (self.blocks.len(), usize::from(self.blocks.last()?.end));
        let block_of = |level: usize| self.blocks.iter().position(|b| level < b.end.into());
        let mut system = System::new(blocks);

        // A group that pays the same in two slots.
        for stair in &self.staircase.stairs {
            for group in [stair.first, stair.last] {
                let (group, own) = (&setting.groups.all[usize::from(group)], stair.rung.into());
                let paid =
                    |r: usize| self.charges.terms(&setting.ladder.rungs[r]).paid_by(group.weight);
                let ties = |&r: &usize| r != own && (paid(r) - paid(own)).abs() <= paid(own) * SAME;
                for other in (0..self.rungs_in_play).filter(ties) {
                    system.offer(|row| {
                        for (rung, sign) in [(own, 1), (other, -1)] {
                            let rung = &setting.ladder.rungs[rung];
                            for (level, sign) in [(rung.level, sign), (rung.hole, -sign)] {
                                if let Some(block) = block_of(level.into()) {
                                    let space =
                                        &Int::from(sign) << (levels - level as usize) as u64;
                                    row[block] = &row[block] + space;
                                }
                            }
                        }
                        let count = setting.ranking.count(group.start as usize);
                        (setting.bits(other) - setting.bits(own)) * count
                    });
                }
            }
        }
        // A block that costs the same as the next, where the one after the last is free.
        for (index, block) in self.blocks.iter().enumerate() {
            let next = self.blocks.get(index + 1).map_or(0.0, |next| next.price);
            if block.price - next <= self.blocks[index.saturating_sub(1)].price * SAME {
                system.offer(|row| {
                    row[index..]
                        .iter_mut()
                        .zip([1, -1])
                        .for_each(|(entry, sign)| *entry = &*entry + sign);
                    Int::ZERO
                });
            }
        }
        // Whatever is still open keeps its rounded price.
        for (index, block) in self.blocks.iter().enumerate() {
            let price = BigRational::from_float(block.price)?;
            system.offer(|row| {
                row[index] = (price.denom() << levels).into();
                &setting.point.denominator * price.numer().clone()
            });
        }

        *work += (levels + self.staircase.stairs.len() * blocks + blocks.pow(3) / 4) as u64;
        let (prices, scale) = solve_integers(system.equations);
        let is_valid = prices.len() == blocks
            && scale > Int::ZERO
            && prices.is_sorted_by(|this, next| this >= next)
            && prices[blocks - 1] >= Int::ZERO;
        if !is_valid {
            return None;
        }
        let charge = |level| Some(&prices[block_of(level)?] << (levels - level) as u64);
        Some(ExactCharges { nodes: (0..levels).map(charge).collect::<Option<_>>()?, scale })
    }
}

impl ExactCharges {
    /// What the unplaced symbols pay, each in its cheapest slot, less the worth of the free nodes,
    /// for a state that stands on level `depth` of these charges.
    fn bound(&self, setting: &Setting, state: &State, depth: usize, work: &mut u64) -> Int {
        let zero = Int::ZERO;
        let node = |level: usize| self.nodes.get(depth + level).unwrap_or(&zero);
        let charge = |rung: usize| match setting.level_and_degree(rung) {
            (level, 0) => node(level).clone(),
            (level, degree) => node(level) - node(level + degree + 1),
        };
        let worth = state.free.iter().enumerate().map(|(level, &free)| node(level) * free);
        let mut bound = -&worth.sum::<Int>();

        // Bits rise from slot to slot, so a lighter symbol never prefers an earlier one. No charge
        // is negative, so the scan can end where the bits alone are too dear.
        let (mut rank, mut cheapest) = (usize::from(state.placed), usize::from(state.slot));
        while let Some(&group) = setting.groups.of_rank.get(rank) {
            // Counts above 2^53 can share a group and yet differ.
            let count = setting.ranking.count(rank);
            let end = setting.groups.all[usize::from(group)].end as usize;
            let end = if setting.ranking.count(end - 1) == count { end } else { rank + 1 };
            let weight = &self.scale * count;
            let mut least = &weight * setting.bits(cheapest) + charge(cheapest);
            for rung in cheapest + 1.. {
                *work += 1;
                let bits = &weight * setting.bits(rung);
                if bits >= least {
                    break;
                }
                let paid = bits + charge(rung);
                if paid < least {
                    (cheapest, least) = (rung, paid);
                }
            }
            bound = bound + least * (end - rank);
            rank = end;
        }
        bound
    }
}

/// Collects independent equations until they determine every unknown.
struct System {
    unknowns: usize,
    /// The coefficients and then the right-hand side.
    equations: Vec<Vec<Int>>,
    /// The same coefficients in echelon form.
    reduced: Vec<ReducedRow>,
}

struct ReducedRow {
    /// Its entry is 1 here, and that of every later row is 0.
    pivot: usize,
    entries: Vec<f64>,
}

impl System {
    fn new(unknowns: usize) -> Self {
        Self { unknowns, equations: Vec::new(), reduced: Vec::new() }
    }

    /// `equation` fills in the coefficients, which start at zero, and gives the right-hand side.
    fn offer(&mut self, equation: impl FnOnce(&mut [Int]) -> Int) {
        if self.equations.len() == self.unknowns {
            return;
        }
        let mut row = vec![Int::ZERO; self.unknowns];
        let right = equation(&mut row);
        let mut entries: Vec<_> = row.iter().map(|entry| entry.rounded_over(&Int::ONE)).collect();
        let size = entries.iter().fold(0.0, |size, entry| entry.abs().max(size));
        for earlier in &self.reduced {
            let factor = entries[earlier.pivot];
            entries.iter_mut().zip(&earlier.entries).for_each(|(own, by)| *own -= factor * by);
        }
        let by_size = |&a: &usize, &b: &usize| entries[a].abs().total_cmp(&entries[b].abs());
        let largest = (0..self.unknowns).max_by(by_size);
        if let Some(pivot) = largest.filter(|&pivot| entries[pivot].abs() > size * NEGLIGIBLE) {
            let entries = entries.iter().map(|entry| entry / entries[pivot]).collect();
            self.reduced.push(ReducedRow { pivot, entries });
            row.push(right);
            self.equations.push(row);
        }
    }
}
