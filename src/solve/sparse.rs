//! The trees of a tiny alphabet that cannot fill their spine.
//!
//! The search covers trees that use every node and only the useful degrees. Any other type-k tree
//! can be improved, or matched, by moving a deep leaf up, unless the only symbol deeper than k is
//! the one that `0^k 1` must hold. That leaves room for at most `2^k` symbols, so such trees are
//! simply listed.

use super::prices::Prices;
use super::ranking::Ranking;
use super::shape::Shape;
use crate::code::{MAX_TREES, Slot, assign_codewords};

/// Every valid multiset of slots in which one symbol sits at `0^k 1` and the rest above it.
pub(super) struct SparseTrees(Vec<Vec<Slot>>);

impl SparseTrees {
    pub fn new(symbols: usize, tree_type: usize) -> Self {
        let mut listing = Listing { symbols, tree_type, slots: Vec::new(), found: Vec::new() };
        if tree_type > 0 && symbols <= 1 << tree_type {
            let mut free = [0; MAX_TREES];
            free[0] = 1;
            listing.slots.push(Slot { depth: tree_type as u8 + 1, degree: 0 });
            listing.extend(Slot::default(), free);
        }
        Self(listing.found)
    }

    pub fn cheapest(&mut self, ranking: &Ranking, prices: &Prices) -> Option<Shape> {
        let filled = self.0.iter_mut().map(|slots| {
            slots.sort_by(|&this, &that| prices.compare_slots(this, that).then(this.cmp(&that)));
            let mut shape = Shape::new();
            slots.iter().for_each(|&slot| shape.push(ranking, slot, 1));
            shape
        });
        filled.min_by(|this, that| prices.compare(this.tally(), that.tally()))
    }
}

struct Listing {
    symbols: usize,
    tree_type: usize,
    slots: Vec<Slot>,
    found: Vec<Vec<Slot>>,
}

impl Listing {
    /// Adds slots from `slot` on, with `free[depth]` nodes open at each depth.
    fn extend(&mut self, slot: Slot, mut free: [usize; MAX_TREES]) {
        if self.slots.len() == self.symbols {
            if assign_codewords::<u64>(&self.slots, self.tree_type).is_some() {
                self.found.push(self.slots.clone());
            }
            return;
        }
        let (depth, degree) = (usize::from(slot.depth), usize::from(slot.degree));
        let hole = depth + degree + 1;
        if degree > 0 && hole > self.tree_type {
            if depth < self.tree_type {
                free[depth + 1] += 2 * free[depth];
                self.extend(Slot { depth: slot.depth + 1, degree: 0 }, free);
            }
            return;
        }

        self.extend(Slot { degree: slot.degree + 1, ..slot }, free);
        if free[depth] > 0 {
            free[depth] -= 1;
            if degree > 0 {
                free[hole] += 1;
            }
            self.slots.push(slot);
            self.extend(slot, free);
            self.slots.pop();
        }
    }
}
