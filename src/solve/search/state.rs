//! A partial tree, reduced to what decides the cost of finishing it.

use std::collections::HashMap;
use std::hash::{BuildHasherDefault, Hasher};
use std::ops::RangeInclusive;

use crate::code::MAX_TREES;

/// The levels on which nodes can be waiting: this one, and those that its masters' holes reach.
pub(in crate::solve) const WINDOW: usize = MAX_TREES + 1;

/// Neither the depth nor the tree's type is part of it, so all trees share what is learnt.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::solve) struct State {
    /// The free nodes on this level, and the holes due on the next ones.
    pub free: [i16; WINDOW],
    pub placed: u16,
    /// The slot to fill next, as an index into this level's degrees.
    pub slot: u16,
}

impl State {
    /// The empty tree of this type.
    ///
    /// `0^k` must be an intermediate-1 node. Children can be swapped, so any inner node of depth k
    /// will do: the tree owes one node there, and gets one child back.
    pub fn root(tree_type: usize) -> Self {
        let mut free = [0; WINDOW];
        free[0] = 1;
        if tree_type > 0 {
            (free[tree_type], free[tree_type + 1]) = (-1, 1);
        }
        Self { free, placed: 0, slot: 0 }
    }

    pub fn key(&self) -> u128 {
        let start = u128::from(self.placed) << 16 | u128::from(self.slot);
        self.free.iter().fold(start, |key, &nodes| key << 16 | u128::from(nodes as u16))
    }

    /// How many of the `unplaced` symbols may go in the next slot. The nodes that stay free will
    /// split, and each child needs a symbol; only leaves can bring that need down.
    pub fn choices(&self, unplaced: i16) -> RangeInclusive<i16> {
        let needed = self.free[0] + self.free.iter().sum::<i16>();
        let least = if self.slot == 0 { (needed - unplaced).max(0) } else { 0 };
        least..=self.free[0].min(unplaced)
    }

    /// The state after `symbols` go in the next slot, with `degrees` the slots of a level.
    pub fn after(mut self, symbols: i16, degrees: &[u8]) -> Self {
        let degree = usize::from(degrees[usize::from(self.slot)]);
        self.placed += symbols as u16;
        self.free[0] -= symbols;
        // Comparing each level, where indexing would do, keeps the state in registers.
        for hole in 2..WINDOW {
            self.free[hole] += if hole == degree + 1 { symbols } else { 0 };
        }
        self.slot += 1;
        if usize::from(self.slot) == degrees.len() {
            let [split, next, b, c, d, e] = self.free;
            (self.free, self.slot) = ([2 * split + next, b, c, d, e, 0], 0);
        }
        self
    }

    pub fn is_closed(&self) -> bool {
        self.free == [0; WINDOW]
    }

    /// Whether what is owed can be paid, with some node left over.
    pub fn has_room(&self) -> bool {
        let mut nodes = 0;
        let solvent = self.free.iter().all(|&due| {
            nodes = 2 * nodes + i32::from(due);
            nodes >= 0
        });
        solvent && nodes > 0
    }
}

/// A table by [`State::key`].
pub(in crate::solve) type StateMap<T> = HashMap<u128, T, BuildHasherDefault<KeyHasher>>;

/// One folded multiplication. The keys are not chosen by anyone, and SipHash would be most of the
/// cost of a look-up.
#[derive(Default)]
pub(in crate::solve) struct KeyHasher(u64);

impl Hasher for KeyHasher {
    fn write(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.write_u128(byte.into()));
    }

    fn write_u128(&mut self, key: u128) {
        let low = self.0 ^ key as u64 ^ 0x9e37_79b9_7f4a_7c15;
        let high = (key >> 64) as u64 ^ 0xd1b5_4a32_d192_ed03;
        let product = u128::from(low) * u128::from(high);
        self.0 = product as u64 ^ (product >> 64) as u64;
    }

    fn finish(&self) -> u64 {
        self.0
    }
}
