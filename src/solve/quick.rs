//! A good code without a search: greedy trees, repriced a few times, checked against Huffman's.

use super::dive::{Holes, dive};
use super::huffman;
use super::prices::{Prices, ROUNDING};
use super::ranking::Ranking;
use super::shape::Shape;
use super::sparse::SparseTrees;
use crate::code::MAX_TREES;

/// The rounds that may follow the first, which makes [`Holes::Plenty`] at the standard prices.
const LATER_ROUNDS: [Holes; 3] = [Holes::Plenty, Holes::Sparing, Holes::Plenty];

/// A first round that gains this many bits a symbol on Huffman's code has met no plateau.
const CLEAR_GAIN_BITS: f64 = 0.01;

/// Trees built at prices this close to their own are not worth building again.
const SETTLED_BITS: f64 = 0.08;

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

    for holes in LATER_ROUNDS {
        let prices = own_prices.clamped();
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

/// One row of a chain from which the higher types have been eliminated: an excursion that starts
/// in this type and lasts until the chain is next in a type that remains.
#[derive(Clone, Copy, Default)]
struct Excursion {
    bits: f64,
    symbols: f64,
    to: [f64; MAX_TREES],
}

/// The code's cost times the total weight, and the prices at which its planes meet.
///
/// Eliminating types one by one needs no subtraction, so the cost is accurate to a few roundings
/// however rarely the chain returns to `T_0`.
fn evaluate(code: &[Shape]) -> (f64, Prices) {
    let total = code[0].tally().by_degree.iter().sum::<u64>() as f64;
    let mut rows = [Excursion::default(); MAX_TREES];
    for (row, shape) in rows.iter_mut().zip(code) {
        let to = shape.tally().by_degree.map(|weight| weight as f64);
        *row = Excursion { bits: shape.tally().length as f64, symbols: total, to };
    }
    let leaving = |row: &Excursion, own: usize| row.to[..own].iter().sum::<f64>();
    for last in (1..code.len()).rev() {
        let through = rows[last];
        for row in &mut rows[..last] {
            let visits = row.to[last] / leaving(&through, last);
            row.bits += visits * through.bits;
            row.symbols += visits * through.symbols;
            row.to.iter_mut().zip(&through.to[..last]).for_each(|(to, on)| *to += visits * on);
        }
    }

    let cost = rows[0].bits / rows[0].symbols;
    let mut prices = [0.0; MAX_TREES];
    for (own, row) in rows.iter().enumerate().take(code.len()).skip(1) {
        let onwards: f64 = row.to[..own].iter().zip(&prices).map(|(to, price)| to * price).sum();
        prices[own] = (row.bits - cost * row.symbols + onwards) / leaving(row, own);
    }
    (cost * total, Prices::rough(&prices[..code.len()]))
}
