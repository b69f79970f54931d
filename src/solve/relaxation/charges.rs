//! What nodes and slots are charged.

use std::ops::{Index, IndexMut};

use crate::solve::ladder::{LEVELS, Rung};

/// A number for each level. The index wraps, which spares the inner loops a bounds check.
pub(super) struct ByLevel<T>(pub [T; LEVELS]);

impl<T: Copy + Default> Default for ByLevel<T> {
    fn default() -> Self {
        Self([T::default(); LEVELS])
    }
}

impl<T> Index<u8> for ByLevel<T> {
    type Output = T;

    fn index(&self, level: u8) -> &T {
        &self.0[usize::from(level) % LEVELS]
    }
}

impl<T> IndexMut<u8> for ByLevel<T> {
    fn index_mut(&mut self, level: u8) -> &mut T {
        &mut self.0[usize::from(level) % LEVELS]
    }
}

/// `2^-level`: a node's share of the code space of a node on level 0.
pub(super) static SPACE: ByLevel<f64> = {
    let mut space = [1.0; LEVELS];
    let mut level = 1;
    while level < LEVELS {
        space[level] = space[level - 1] / 2.0;
        level += 1;
    }
    ByLevel(space)
};

/// Levels that share one price for code space. All nodes of the last level are used up there, so
/// the price can be lower in the next block. Past the last block it is zero.
#[derive(Clone, Copy, Debug)]
pub(super) struct Block {
    /// The level after its last.
    pub end: u8,
    /// `L_d 2^d`.
    pub price: f64,
}

/// `L_d` for every level d, or how fast it changes.
#[derive(Default)]
pub(super) struct Charges {
    nodes: ByLevel<f64>,
    /// The levels from here on are charged nothing.
    end: u8,
}

impl Charges {
    pub fn set(&mut self, blocks: impl Iterator<Item = Block>) {
        let mut level = 0;
        for block in blocks {
            while level < block.end {
                self.nodes[level] = block.price * SPACE[level];
                level += 1;
            }
        }
        for uncharged in level..self.end {
            self.nodes[uncharged] = 0.0;
        }
        self.end = level;
    }

    /// Whether this slot and all later ones are charged nothing.
    pub fn ends_before(&self, rung: &Rung) -> bool {
        self.end <= rung.level
    }

    pub fn of_node(&self, level: u8) -> f64 {
        self.nodes[level]
    }

    /// The charge for the slot's node, less the refund for its hole.
    pub fn of_slot(&self, rung: &Rung) -> f64 {
        self.nodes[rung.level] - self.nodes[rung.hole]
    }

    pub fn terms(&self, rung: &Rung) -> Terms {
        Terms { bits: rung.bits, charge: self.of_slot(rung) }
    }
}

/// What one slot asks of a symbol.
#[derive(Clone, Copy)]
pub(super) struct Terms {
    pub bits: f64,
    pub charge: f64,
}

impl Terms {
    pub fn paid_by(self, weight: f64) -> f64 {
        weight * self.bits + self.charge
    }
}
