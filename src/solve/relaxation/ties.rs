//! The ties of a staircase as a linear system, with a row for each tie and a column for each block.
//!
//! An entry is the code space that the block needs if a symbol moves up across the tie. A tie
//! reaches only a few neighbouring blocks, so the rows are short, and are eliminated in order.

use std::ops::Range;

use super::NEGLIGIBLE;
use super::charges::{ByLevel, SPACE};
use crate::solve::ladder::Rung;

#[derive(Clone)]
pub(super) struct Tie {
    /// The upper of its two stairs.
    pub stair: usize,
    /// The levels that need a node more if a symbol moves up from the lower stair.
    pub takes: [u8; 2],
    /// The levels that then need a node less.
    pub frees: [u8; 2],
    /// The right-hand side before a solve. After [`Ties::balance`], the symbols that move up.
    pub amount: f64,
    /// The block whose equation determines it, and one over its entry there.
    pivot: usize,
    reciprocal: f64,
    /// The blocks outside which its row is zero.
    reach: Range<usize>,
}

impl Tie {
    /// The code space of a node on the upper stair's level.
    pub fn space(&self) -> f64 {
        SPACE[self.takes[0]]
    }

    /// The code space that `levels` need if a symbol moves up.
    pub fn space_within(&self, levels: &Range<u8>) -> f64 {
        let space = |level: u8| if levels.contains(&level) { SPACE[level] } else { 0.0 };
        (space(self.takes[0]) - space(self.frees[0]))
            + (space(self.takes[1]) - space(self.frees[1]))
    }
}

/// Row `from` was taken `factor` times from row `into`.
#[derive(Clone, Copy)]
struct Elimination {
    from: usize,
    into: usize,
    factor: f64,
}

pub(super) struct Ties {
    pub all: Vec<Tie>,
    blocks: usize,
    /// The rows after elimination: each is zero at the pivots of those before it. A last column,
    /// which is never read, stands for the levels past the blocks.
    rows: Vec<f64>,
    eliminations: Vec<Elimination>,
}

impl Ties {
    pub fn with_capacity(blocks: usize) -> Self {
        Self {
            all: Vec::with_capacity(blocks),
            blocks: 0,
            rows: Vec::with_capacity(blocks * blocks),
            eliminations: Vec::with_capacity(blocks),
        }
    }

    pub fn clear(&mut self, blocks: usize) {
        self.all.clear();
        self.eliminations.clear();
        self.blocks = blocks;
        self.rows.clear();
        // There are no more independent rows than blocks, and one more may be on trial.
        self.rows.resize((blocks + 1) * (blocks + 1), 0.0);
    }

    /// Adds the tie between `stair` and the next, unless the earlier ties imply it. `block_of` gives
    /// `u8::MAX` for a level past the blocks.
    pub fn add(
        &mut self,
        stair: usize,
        [upper, lower]: [&Rung; 2],
        block_of: &ByLevel<u8>,
    ) -> bool {
        let (takes, frees) = ([upper.level, lower.hole], [lower.level, upper.hole]);
        let width = self.blocks + 1;
        let (earlier, row) = self.rows.split_at_mut(self.all.len() * width);
        let row = &mut row[..width];
        let column = |level: u8| usize::from(block_of[level]).min(self.blocks);
        let deepest =
            takes.into_iter().chain(frees).map(|level| block_of[level].wrapping_add(1)).max();
        let mut reach = column(upper.level)..deepest.map_or(0, usize::from);
        for (level, sign) in [(takes[0], 1.0), (frees[0], -1.0), (takes[1], 1.0), (frees[1], -1.0)]
        {
            row[column(level)] += sign * SPACE[level];
        }

        let steps = self.eliminations.len();
        for (from, tie) in self.all.iter().enumerate() {
            if row[tie.pivot] != 0.0 {
                let factor = row[tie.pivot] * tie.reciprocal;
                for block in tie.reach.clone() {
                    row[block] -= factor * earlier[from * width + block];
                }
                row[tie.pivot] = 0.0;
                reach = reach.start.min(tie.reach.start)..reach.end.max(tie.reach.end);
                self.eliminations.push(Elimination { from, into: self.all.len(), factor });
            }
        }

        let (mut pivot, mut largest) = (0, 0.0);
        for block in reach.clone() {
            if row[block].abs() > largest {
                (pivot, largest) = (block, row[block].abs());
            }
        }
        if largest < NEGLIGIBLE * SPACE[upper.level] {
            row.fill(0.0);
            self.eliminations.truncate(steps);
            return false;
        }
        let reciprocal = 1.0 / row[pivot];
        self.all.push(Tie { stair, takes, frees, amount: 0.0, pivot, reciprocal, reach });
        true
    }

    /// Finds the symbols that each tie must move up to cancel the `excess` code space of the pivot
    /// blocks, and leaves in `excess` what remains of the others'.
    pub fn balance(&mut self, excess: &mut [f64]) {
        let width = self.blocks + 1;
        for (index, tie) in self.all.iter_mut().enumerate() {
            tie.amount = -excess[tie.pivot] * tie.reciprocal;
            for block in tie.reach.clone() {
                excess[block] += tie.amount * self.rows[index * width + block];
            }
            excess[tie.pivot] = 0.0;
        }
        for step in self.eliminations.iter().rev() {
            self.all[step.from].amount -= step.factor * self.all[step.into].amount;
        }
    }

    /// Finds the `changes` in the pivot blocks' prices that make each tie's upper slot dearer than
    /// its lower one by the tie's `amount`.
    pub fn tilt(&mut self, changes: &mut Vec<f64>) {
        changes.clear();
        changes.resize(self.blocks, 0.0);
        for step in &self.eliminations {
            self.all[step.into].amount -= step.factor * self.all[step.from].amount;
        }
        let width = self.blocks + 1;
        for (index, tie) in self.all.iter().enumerate().rev() {
            let mut open = tie.amount;
            for block in tie.reach.clone() {
                open -= changes[block] * self.rows[index * width + block];
            }
            changes[tie.pivot] = open * tie.reciprocal;
        }
    }
}
