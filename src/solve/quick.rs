//! A good code without a search: greedy trees, repriced a few times, checked against Huffman's.

use super::dive::{Holes, dive};
use super::huffman;
use super::prices::{Prices, ROUNDING};
use super::ranking::Ranking;
use super::rough::{RoughTally, rough_meeting};
use super::shape::Shape;
use super::sparse::SparseTrees;

/// The rounds that may follow the first, which makes [`Holes::Plenty`] at the standard prices.
const LATER_ROUNDS: [Holes; 3] = [Holes::Plenty, Holes::Sparing, Holes::Plenty];

/// A first round that gains this many bits a symbol on Huffman's code has met no plateau.
const CLEAR_GAIN_BITS: f64 = 0.01;

/// Trees built at prices this close to their own are not worth building again.
const SETTLED_BITS: f64 = 0.08;

/// Prices this close to those of an earlier round would give much the same trees again.
const SAME_TREES_BITS: f64 = 0.005;

/// `trees` trees that cost no more than Huffman's code.
pub(super) fn code(ranking: &Ranking, trees: usize) -> Vec<Shape> {
    let mut builders: Vec<_> = (0..trees).map(|k| TreeBuilder::new(ranking, k)).collect();
    let mut build = |prices: &Prices, holes| -> Vec<_> {
        builders.iter_mut().map(|builder| builder.build(prices, holes)).collect()
    };
    let standard = Prices::standard(trees);
    let huffman = huffman::shape(ranking);
    let huffman_cost = standard.value(huffman.tally());

    let mut best = build(&standard, Holes::Plenty);
    let (mut least, mut own_prices) = evaluate(&best);
    let is_clear_gain = huffman_cost - least >= CLEAR_GAIN_BITS * ranking.tail(0) as f64;
    let moved = own_prices.fall_from(&standard).max(standard.fall_from(&own_prices));
    if is_clear_gain && moved < SETTLED_BITS {
        return best;
    }

    let mut plenty_prices = standard;
    for holes in LATER_ROUNDS {
        let prices = own_prices.clamped();
        if holes == Holes::Plenty {
            if prices.shift_from(&plenty_prices) < SAME_TREES_BITS {
                continue;
            }
            plenty_prices = prices.clone();
        }
        let mut code = build(&prices, holes);
        for (new, old) in code.iter_mut().zip(&best) {
            if prices.compare(old.tally(), new.tally()).is_le() {
                new.clone_from(old);
            }
        }
        let cost;
        (cost, own_prices) = evaluate(&code);
        if cost <= least {
            (best, least) = (code, cost);
        }
    }

    if least * (1.0 + 16.0 * ROUNDING) >= huffman_cost {
        best[0] = huffman;
    }
    best
}

/// A good tree of one type at the standard prices.
pub(super) fn tree(ranking: &Ranking, tree_type: usize, trees: usize) -> Shape {
    TreeBuilder::new(ranking, tree_type).build(&Prices::standard(trees), Holes::Plenty)
}

struct TreeBuilder<'a> {
    ranking: &'a Ranking,
    tree_type: usize,
    /// Only for an alphabet that can barely fill the spine, or not at all.
    sparse: Option<SparseTrees>,
}

impl<'a> TreeBuilder<'a> {
    fn new(ranking: &'a Ranking, tree_type: usize) -> Self {
        let is_tiny = ranking.len() <= tree_type + 1;
        Self {
            ranking,
            tree_type,
            sparse: is_tiny.then(|| SparseTrees::new(ranking.len(), tree_type)),
        }
    }

    fn build(&mut self, prices: &Prices, holes: Holes) -> Shape {
        let Self { ranking, tree_type, .. } = *self;
        let full = (ranking.len() > tree_type).then(|| dive(ranking, tree_type, prices, holes));
        let sparse = self.sparse.as_mut().and_then(|sparse| sparse.cheapest(ranking, prices));
        let best = full
            .into_iter()
            .chain(sparse)
            .min_by(|this, that| prices.compare(this.tally(), that.tally()));
        best.expect("an alphabet too small for a full tree has a sparse one")
    }
}

/// The code's cost times the total weight, and the prices at which its planes meet.
fn evaluate(code: &[Shape]) -> (f64, Prices) {
    let rough = |shape: &Shape| RoughTally::from(shape.tally());
    rough_meeting(code.iter().map(rough))
}
