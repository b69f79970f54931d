//! The compressor's way in: slots for positive counts, with no codewords or reduced fractions.

use super::oracle::cheapest_code;
use super::prices::Prices;
use super::ranking::Ranking;
use super::{huffman, quick};
use crate::code::Slot;
use crate::markov::{Options, Solver};

/// A code as `trees[k][symbol]`.
pub(crate) struct Fit {
    pub trees: Vec<Vec<Slot>>,
    pub certified: bool,
}

pub(crate) fn huffman_slots(counts: &[u64]) -> Vec<Slot> {
    let ranking = Ranking::new(counts);
    huffman::shape(&ranking).slots(&ranking)
}

/// The cheapest code with `trees` trees, or the best found within `budget`.
pub(crate) fn optimal_slots(counts: &[u64], trees: usize, solver: Solver, budget: u64) -> Fit {
    let ranking = Ranking::new(counts);
    let outcome = cheapest_code(&ranking, trees, &Options::new().solver(solver).budget(budget));
    let trees = outcome.chain.iter().map(|tree| tree.state.slots(&ranking)).collect();
    Fit { trees, certified: outcome.floor.is_none() }
}

/// A good code with `trees` trees, or Huffman's one tree if that is no worse.
pub(crate) fn quick_slots(counts: &[u64], trees: usize) -> Fit {
    let ranking = Ranking::new(counts);
    let code = quick::code(&ranking, trees);
    let reached = if code[0].tally().has_masters() { trees } else { 1 };
    let trees = code[..reached].iter().map(|shape| shape.slots(&ranking)).collect();
    Fit { trees, certified: false }
}

/// A good tree of type `tree_type` for a code with `trees` trees, at the standard prices.
pub(crate) fn refit_tree(counts: &[u64], tree_type: usize, trees: usize) -> Vec<Slot> {
    let ranking = Ranking::new(counts);
    quick::tree(&ranking, tree_type, &Prices::standard(trees)).slots(&ranking)
}
