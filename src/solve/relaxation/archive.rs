//! The solutions found so far, by state.
//!
//! The prices move little from one round to the next, so a search meets the same states again, and
//! a state's own last solution is then a far better start than its parent's.

use std::ops::Range;

use super::charges::Block;
use super::staircase::Stair;
use super::{Program, Relaxation};
use crate::solve::search::StateMap;

/// Once the archive holds this many stairs, which take 1 MB, it takes no more until it is emptied.
const MAX_STAIRS: usize = 1 << 16;

/// Room for this many solutions, of this many stairs, spares most searches any growing.
const USUAL_SOLUTIONS: usize = 56;
const MEAN_STAIRS: usize = 20;

struct Record {
    blocks: Range<usize>,
    stairs: Range<usize>,
    origin_weight: f64,
}

pub(super) struct Archive {
    records: StateMap<Record>,
    blocks: Vec<Block>,
    stairs: Vec<Stair>,
}

impl Archive {
    pub fn new() -> Self {
        Self {
            records: StateMap::with_capacity_and_hasher(USUAL_SOLUTIONS, Default::default()),
            blocks: Vec::with_capacity(USUAL_SOLUTIONS * MEAN_STAIRS / 4),
            stairs: Vec::with_capacity(USUAL_SOLUTIONS * MEAN_STAIRS),
        }
    }

    pub fn is_full(&self) -> bool {
        self.stairs.len() >= MAX_STAIRS
    }

    pub fn clear(&mut self) {
        self.records.clear();
        self.blocks.clear();
        self.stairs.clear();
    }

    pub fn save(&mut self, program: &Program, solution: &Relaxation) {
        if !self.is_full() {
            let record = Record {
                blocks: append(&mut self.blocks, &solution.blocks),
                stairs: append(&mut self.stairs, &solution.staircase.stairs),
                origin_weight: solution.origin_weight,
            };
            self.records.insert(program.state.key(), record);
        }
    }

    /// Makes `solution` the one that was saved for the program's state, if there is one.
    pub fn restore(&self, program: &Program, solution: &mut Relaxation) -> bool {
        let Some(record) = self.records.get(&program.state.key()) else { return false };
        solution.blocks.clear();
        solution.blocks.extend_from_slice(&self.blocks[record.blocks.clone()]);
        solution.staircase.stairs.clear();
        solution.staircase.stairs.extend_from_slice(&self.stairs[record.stairs.clone()]);
        solution.origin_weight = record.origin_weight;
        solution.charge_nodes(program);
        true
    }
}

fn append<T: Copy>(all: &mut Vec<T>, more: &[T]) -> Range<usize> {
    all.extend_from_slice(more);
    all.len() - more.len()..all.len()
}
