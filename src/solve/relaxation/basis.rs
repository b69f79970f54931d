//! The primal side of the simplex: how the tied groups must split, and what is wrong with that.
//!
//! Each block must use exactly the code space that reaches it, and each tie is one unknown. If the
//! splits that achieve this are all possible, and no level uses more nodes than it has, the charges
//! are the best. Otherwise the fault gives a direction in which the bound rises.

use std::ops::Range;

use super::charges::{Block, ByLevel, SPACE};
use super::ties::Ties;
use super::{NEGLIGIBLE, Program, Relaxation, USUAL_BLOCKS};
use crate::solve::ladder::NO_HOLE;
use crate::solve::search::WINDOW;

/// A change in the blocks' prices that keeps the ties.
pub(super) struct Direction<'a> {
    pub by_block: &'a [f64],
    /// How fast the bound rises at first.
    pub slope: f64,
}

enum Fault {
    /// Some `levels` from the start of a block use `excess` more code space than they have.
    Space { block: usize, levels: Range<u8>, excess: f64 },
    /// A stair holds `-shortfall` symbols of a tied group.
    Split { stair: usize, group: u16, shortfall: f64 },
}

pub(super) struct Basis {
    ties: Ties,
    /// The nodes that each level's symbols take, less those that arrive as holes or are free.
    demand: ByLevel<f64>,
    /// The levels from here on have no demand and lie in no block.
    end: u8,
    block_of: ByLevel<u8>,
    /// By block.
    excess: Vec<f64>,
    direction: Vec<f64>,
}

impl Basis {
    pub fn new() -> Self {
        Self {
            ties: Ties::with_capacity(USUAL_BLOCKS),
            demand: ByLevel::default(),
            end: 0,
            block_of: ByLevel([u8::MAX; _]),
            excess: Vec::with_capacity(USUAL_BLOCKS),
            direction: Vec::with_capacity(USUAL_BLOCKS),
        }
    }

    /// Takes in a solution's stairs, with each tied group wholly on its first one, and finds the
    /// ties. Returns what the symbols pay there less the worth of the free nodes.
    pub fn load(&mut self, program: &Program, solution: &mut Relaxation) -> f64 {
        loop {
            match self.try_load(program, solution) {
                Ok(value) => return value,
                Err(stair) => {
                    let group = solution.staircase.stairs[stair].first;
                    solution.staircase.take_off(stair, group);
                }
            }
        }
    }

    /// Fails with the lower stair of a tie that the others imply.
    fn try_load(&mut self, program: &Program, solution: &mut Relaxation) -> Result<f64, usize> {
        self.demand.0[..self.end.into()].fill(0.0);
        self.block_of.0[..self.end.into()].fill(u8::MAX);
        self.demand[NO_HOLE] = 0.0;
        self.end = program.rungs[solution.rungs_in_play - 1].level + WINDOW as u8;
        for (demand, &free) in self.demand.0.iter_mut().zip(&program.state.free) {
            *demand = -f64::from(free);
        }
        let (mut rank, mut weight) = (program.placed, program.weight);
        let (mut bits, mut value) = (0.0, 0.0);
        for stair in &mut solution.staircase.stairs {
            let (rung, group) = (program.rung(stair.rung), program.group(stair.last));
            stair.end = group.end;
            self.demand[rung.level] += group.end - rank;
            self.demand[rung.hole] -= group.end - rank;
            value += weight * (rung.bits - bits);
            (rank, weight, bits) = (group.end, group.after, rung.bits);
        }

        self.excess.clear();
        let mut level = 0;
        for (block, index) in solution.blocks.iter().zip(0..) {
            let mut excess = 0.0;
            while level < block.end {
                excess += self.demand[level] * SPACE[level];
                self.block_of[level] = index;
                level += 1;
            }
            value += excess * block.price;
            self.excess.push(excess);
        }

        self.ties.clear(solution.blocks.len());
        for (stair, pair) in solution.staircase.stairs.windows(2).enumerate() {
            if pair[0].last == pair[1].first {
                let rungs = [program.rung(pair[0].rung), program.rung(pair[1].rung)];
                if !self.ties.add(stair, rungs, &self.block_of) {
                    return Err(stair + 1);
                }
            }
        }
        Ok(value)
    }

    /// Changes the loaded solution's charges so that each tied group pays the same in both its slots
    /// again, after the slots' bits have changed. Returns the change in its value.
    pub fn restore_ties(&mut self, program: &Program, solution: &mut Relaxation) -> f64 {
        for tie in &mut self.ties.all {
            let stairs = &solution.staircase.stairs[tie.stair..];
            let weight = program.group(stairs[0].last).weight;
            let paid =
                |i: usize| solution.charges.terms(program.rung(stairs[i].rung)).paid_by(weight);
            tie.amount = paid(1) - paid(0);
        }
        self.ties.tilt(&mut self.direction);
        solution.move_prices(&self.direction, 1.0);
        solution.charge_nodes(program);
        self.direction.iter().zip(&self.excess).map(|(change, excess)| change * excess).sum()
    }

    /// Splits the loaded solution's tied groups. If that is not feasible, loosens the basis and
    /// says where to go.
    pub fn improving_direction(
        &mut self,
        program: &Program,
        solution: &mut Relaxation,
    ) -> Option<Direction<'_>> {
        self.ties.balance(&mut self.excess);
        let fault = self.unbalanced_block(solution).or_else(|| {
            self.split_ties(solution);
            self.worst_fault(program, solution)
        })?;
        let slope = self.aim(solution, fault);
        Some(Direction { by_block: &self.direction, slope })
    }

    fn split_ties(&mut self, solution: &mut Relaxation) {
        for tie in &self.ties.all {
            solution.staircase.stairs[tie.stair].end += tie.amount;
            for (taken, freed) in tie.takes.into_iter().zip(tie.frees) {
                self.demand[taken] += tie.amount;
                self.demand[freed] -= tie.amount;
            }
        }
    }

    /// A block that has no tie to balance it, and is out of balance.
    fn unbalanced_block(&self, solution: &Relaxation) -> Option<Fault> {
        let mut start = 0;
        for (block, (&excess, own)) in self.excess.iter().zip(&solution.blocks).enumerate() {
            if excess.abs() > NEGLIGIBLE * SPACE[(own.end - 1).min(start + 16)] {
                return Some(Fault::Space { block, levels: start..own.end, excess });
            }
            start = own.end;
        }
        None
    }

    /// The fault that involves the most code space.
    fn worst_fault(&self, program: &Program, solution: &Relaxation) -> Option<Fault> {
        let (mut worst, mut most) = (None, 0.0);
        let mut consider = |amount: f64, space: f64, fault: Fault| {
            if amount > NEGLIGIBLE && amount * space > most {
                (worst, most) = (Some(fault), amount * space);
            }
        };

        let staircase = &solution.staircase;
        for tie in &self.ties.all {
            let (stair, upper) = (tie.stair, &staircase.stairs[tie.stair]);
            let group = upper.last;
            let is_chained = stair > 0 && staircase.stairs[stair - 1].last == group;
            let start =
                if is_chained { staircase.stairs[stair - 1].end } else { program.start_of(group) };
            let shortfall = start - upper.end;
            consider(shortfall, tie.space(), Fault::Split { stair, group, shortfall });
            if !(staircase.is_tie(stair + 1) && staircase.stairs[stair + 1].last == group) {
                let (stair, shortfall) = (stair + 1, upper.end - program.group(group).end);
                consider(shortfall, tie.space(), Fault::Split { stair, group, shortfall });
            }
        }

        let mut check = |block: usize, levels: Range<u8>, splitting: f64| {
            if splitting < -NEGLIGIBLE {
                let space = SPACE[levels.end - 1];
                let excess = -splitting * space;
                consider(-splitting, space, Fault::Space { block, levels, excess });
            }
        };
        // Counting the nodes that split upwards from a block's end halves any error at each level.
        let mut start = 0;
        for (block, own) in solution.blocks.iter().enumerate() {
            let mut splitting = 0.0;
            for end in (start + 1..own.end).rev() {
                splitting = 0.5 * (splitting + self.demand[end]);
                check(block, start..end, splitting);
            }
            start = own.end;
        }
        let mut splitting = 0.0;
        let deepest = program.rungs[solution.rungs_in_play - 1].level;
        for level in start..(deepest + 1).min(program.deepest_block_end()) {
            splitting = 2.0 * splitting - self.demand[level];
            check(solution.blocks.len(), start..level + 1, splitting);
        }
        worst
    }

    /// Sets the direction that `fault` calls for, frees what was at fault, and returns the slope.
    fn aim(&mut self, solution: &mut Relaxation, fault: Fault) -> f64 {
        match fault {
            Fault::Split { stair, group, shortfall } => {
                for tie in &mut self.ties.all {
                    let side = f64::from(tie.stair == stair) - f64::from(tie.stair + 1 == stair);
                    let is_own = solution.staircase.stairs[tie.stair].last == group;
                    tie.amount = if is_own { side } else { 0.0 };
                }
                self.ties.tilt(&mut self.direction);
                solution.staircase.take_off(stair, group);
                shortfall
            }
            Fault::Space { block, levels, excess } => {
                // The other prices must undo what the price of these levels does to the ties.
                let sign = 1f64.copysign(excess);
                for tie in &mut self.ties.all {
                    tie.amount = -sign * tie.space_within(&levels);
                }
                self.ties.tilt(&mut self.direction);
                let whole = solution.blocks.get(block).copied();
                if whole.is_none_or(|whole| whole.end != levels.end) {
                    let price = whole.map_or(0.0, |whole| whole.price);
                    solution.blocks.insert(block, Block { end: levels.end, price });
                    self.direction.insert(block, self.direction.get(block).copied().unwrap_or(0.0));
                }
                self.direction[block] += sign;
                excess.abs()
            }
        }
    }
}
