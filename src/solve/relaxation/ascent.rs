//! The dual side of the simplex: moving the charges along a direction while the bound rises.
//!
//! As the charges move, groups beside the gaps of the staircase find other slots cheaper. Each such
//! move flattens the slope. The walk ends at the move that would turn it downwards, which becomes
//! a tie, or where two blocks reach the same price and merge.

use super::basis::Direction;
use super::charges::{Block, Charges, SPACE};
use super::staircase::Stair;
use super::{Program, Relaxation, USUAL_STAIRS};
use crate::solve::float::larger;
use crate::solve::ladder::Rung;

/// Rates below this share of the direction's size are rounding errors.
const FLAT: f64 = 1e-9;

/// The first move that will happen in one gap of the staircase.
#[derive(Clone, Copy)]
struct Move {
    distance: f64,
    /// The slots by which the group above the gap goes down or, if negative, the one below goes up.
    drop: i16,
}

const NEVER: Move = Move { distance: f64::INFINITY, drop: 0 };

/// What a slot asks of a symbol, and how fast that changes.
#[derive(Clone, Copy)]
struct Trend {
    bits: f64,
    charge: f64,
    rate: f64,
}

/// What one climb achieved.
pub(super) struct Climb {
    /// The rise in the bound.
    pub gain: f64,
    pub groups_moved: u64,
}

pub(super) struct Ascent {
    rates: Charges,
    flat: f64,
    /// One for the gap before each stair, and one after the last. It may stop short at the
    /// gaps where no charge changes.
    moves: Vec<Move>,
}

impl Ascent {
    pub fn new() -> Self {
        Self { rates: Charges::default(), flat: 0.0, moves: Vec::with_capacity(USUAL_STAIRS) }
    }

    /// Goes as far as pays.
    pub fn climb(
        &mut self,
        program: &Program,
        direction: Direction,
        solution: &mut Relaxation,
    ) -> Climb {
        // A new last block brings more slots into play, with no charge so far.
        solution.rungs_in_play = solution.rungs_needed(program).max(solution.rungs_in_play);
        let changing =
            direction.by_block.iter().rposition(|&rate| rate != 0.0).map_or(0, |last| last + 1);
        let rates = solution.blocks.iter().zip(&direction.by_block[..changing]);
        self.rates.set(rates.map(|(block, &rate)| Block { end: block.end, price: rate }));
        self.flat =
            FLAT * direction.by_block.iter().fold(0.0, |most, rate| larger(rate.abs(), most));
        let (reach, merging) = self.first_merge(&direction, solution);
        self.find_moves(program, solution);

        let (mut slope, mut distance) = (direction.slope, 0.0);
        let mut climb = Climb { gain: 0.0, groups_moved: 0 };
        let merged = loop {
            let (mut gap, mut nearest) = (usize::MAX, reach);
            for (index, next) in self.moves.iter().enumerate() {
                if next.distance < nearest {
                    (gap, nearest) = (index, next.distance);
                }
            }
            if nearest > distance && nearest < f64::INFINITY {
                climb.gain += slope * (nearest - distance);
                distance = nearest;
            }
            if gap == usize::MAX {
                break merging;
            }
            climb.groups_moved += 1;
            match self.make_move(program, solution, gap, slope - direction.slope * FLAT) {
                Some(loss) => slope -= loss,
                None => break None,
            }
        };

        solution.move_prices(direction.by_block, distance);
        if let Some(block) = merged {
            solution.blocks.remove(block);
        }
        solution.charge_nodes(program);
        climb
    }

    /// The distance at which a block's price first comes down to the next one's, and that block.
    fn first_merge(&self, direction: &Direction, solution: &Relaxation) -> (f64, Option<usize>) {
        let (mut reach, mut merging) = (f64::INFINITY, None);
        let (mut next_price, mut next_rate) = (0.0, 0.0);
        for (index, (block, &rate)) in
            solution.blocks.iter().zip(direction.by_block).enumerate().rev()
        {
            let closing = next_rate - rate;
            if closing > self.flat && block.price - next_price < reach * closing {
                (reach, merging) = ((block.price - next_price) / closing, Some(index));
            }
            (next_price, next_rate) = (block.price, rate);
        }
        (reach, merging)
    }

    fn find_moves(&mut self, program: &Program, solution: &Relaxation) {
        let mut moves = std::mem::take(&mut self.moves);
        let stairs = &solution.staircase.stairs;
        moves.clear();
        moves.push(self.move_in(program, solution, 0));
        for (index, above) in stairs.iter().enumerate() {
            moves.push(match stairs.get(index + 1) {
                _ if self.rates.ends_before(program.rung(above.rung)) => break,
                Some(below) => self.move_between(program, solution, above, below),
                None => self.move_in(program, solution, index + 1),
            });
        }
        self.moves = moves;
    }

    fn trend(&self, solution: &Relaxation, rung: &Rung) -> Trend {
        let (charge, rate) = (solution.charges.of_slot(rung), self.rates.of_slot(rung));
        Trend { bits: rung.bits, charge, rate }
    }

    fn move_in(&self, program: &Program, solution: &Relaxation, gap: usize) -> Move {
        let stairs = &solution.staircase.stairs;
        let (stair, group, empty) = if gap == 0 {
            (&stairs[0], stairs[0].first, program.first_rung..stairs[0].rung)
        } else if gap == stairs.len() {
            let stair = &stairs[gap - 1];
            (stair, stair.last, stair.rung + 1..solution.rungs_in_play as u16)
        } else {
            return self.move_between(program, solution, &stairs[gap - 1], &stairs[gap]);
        };
        let top = program.rung(empty.start.min(stair.rung));
        let mut first = FirstMove { found: NEVER, flat: self.flat * SPACE[top.level] };
        let (from, weight) =
            (self.trend(solution, program.rung(stair.rung)), program.group(group).weight);
        for rung in empty {
            first.consider(
                weight,
                from,
                self.trend(solution, program.rung(rung)),
                drop_to(stair, rung),
            );
        }
        first.found
    }

    #[inline(always)]
    fn move_between(
        &self,
        program: &Program,
        solution: &Relaxation,
        above: &Stair,
        below: &Stair,
    ) -> Move {
        let top = program.rung(above.rung);
        let (upper, lower) =
            (self.trend(solution, top), self.trend(solution, program.rung(below.rung)));
        let mut first = FirstMove { found: NEVER, flat: self.flat * SPACE[top.level] };
        let gaining = upper.rate - lower.rate;
        if above.last != below.first && gaining.abs() > first.flat {
            let span = drop_to(above, below.rung);
            let (group, drop) =
                if gaining > 0.0 { (above.last, span) } else { (below.first, -span) };
            let behind = program.group(group).weight * (lower.bits - upper.bits)
                + (lower.charge - upper.charge);
            first.found = Move { distance: behind / gaining, drop };
        }
        for rung in above.rung + 1..below.rung {
            let empty = self.trend(solution, program.rung(rung));
            first.consider(program.group(above.last).weight, upper, empty, drop_to(above, rung));
            first.consider(program.group(below.first).weight, lower, empty, drop_to(below, rung));
        }
        first.found
    }

    /// Moves the whole group and returns the slope that this costs, if that is under `slope`.
    /// Otherwise ties the group between its old slot and the new one.
    fn make_move(
        &mut self,
        program: &Program,
        solution: &mut Relaxation,
        gap: usize,
        slope: f64,
    ) -> Option<f64> {
        let drop = self.moves[gap].drop;
        let is_downwards = drop > 0;
        let staircase = &mut solution.staircase;
        let mut from = gap - usize::from(is_downwards);
        let stair = staircase.stairs[from];
        let rung = stair.rung.wrapping_add_signed(drop);
        let group = if is_downwards { stair.last } else { stair.first };
        let was_tied = (group == stair.last && staircase.is_tie(from))
            || (group == stair.first && from > 0 && staircase.is_tie(from - 1));
        let symbols = program.group(group).end - program.start_of(group);
        let rate = |rung: u16| self.rates.of_slot(program.rung(rung));
        let loss = symbols * (rate(stair.rung) - rate(rung));

        let is_new_stair = staircase.put_on(gap, group, rung);
        if was_tied || loss >= slope {
            return None;
        }
        // The gap after this one may change too, and so has to be listed.
        if self.moves.len() == gap + 1 && gap < staircase.stairs.len() - usize::from(is_new_stair) {
            self.moves.push(NEVER);
        }
        if is_new_stair {
            self.moves.insert(gap, NEVER);
            from += usize::from(!is_downwards);
        }
        let mut changed = gap..gap + 1 + usize::from(is_new_stair);
        if staircase.take_off(from, group) {
            self.moves.remove(from);
            changed = from.min(gap)..(changed.end - 1).max(from + 1);
        }
        for gap in changed {
            self.moves[gap] = self.move_in(program, solution, gap);
        }
        Some(loss)
    }
}

fn drop_to(from: &Stair, to: u16) -> i16 {
    to as i16 - from.rung as i16
}

/// The nearest of the moves considered so far.
struct FirstMove {
    found: Move,
    flat: f64,
}

impl FirstMove {
    fn consider(&mut self, weight: f64, from: Trend, to: Trend, drop: i16) {
        let gaining = from.rate - to.rate;
        if gaining > self.flat {
            let behind = weight * (to.bits - from.bits) + (to.charge - from.charge);
            if behind < self.found.distance * gaining {
                self.found = Move { distance: behind / gaining, drop };
            }
        }
    }
}
