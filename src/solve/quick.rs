//! A good code without a search: greedy trees, repriced a few times, checked against Huffman's.

use super::dive::dive;
use super::huffman;
use super::prices::{Prices, ROUNDING};
use super::ranking::Ranking;
use super::shape::Shape;
use super::sparse::SparseTrees;
use crate::code::MAX_TREES;

const MAX_ROUNDS: usize = 4;

/// Trees built at prices this close to their own are not worth building again.
const SETTLED_BITS: f64 = 0.08;

/// `trees` trees that cost no more than Huffman's code.
pub(super) fn code(ranking: &Ranking, trees: usize) -> Vec<Shape> {
    let build = |prices: &Prices| (0..trees).map(|k| tree(ranking, k, prices)).collect::<Vec<_>>();
    let mut prices = Prices::standard(trees);
    let mut best = build(&prices);
    let (mut least, mut next_prices) = evaluate(&best);
    for _ in 1..MAX_ROUNDS {
        if next_prices.fall_from(&prices).max(prices.fall_from(&next_prices)) < SETTLED_BITS {
            break;
        }
        prices = next_prices.clamped();
        let mut code = build(&prices);
        for (new, old) in code.iter_mut().zip(&best) {
            if prices.compare(old.tally(), new.tally()).is_le() {
                new.clone_from(old);
            }
        }
        let cost;
        (cost, next_prices) = evaluate(&code);
        if cost <= least {
            (best, least) = (code, cost);
        }
    }

    let huffman = huffman::shape(ranking);
    if least * (1.0 + 16.0 * ROUNDING) >= prices.value(huffman.tally()) {
        best[0] = huffman;
    }
    best
}

/// A good tree of one type.
pub(super) fn tree(ranking: &Ranking, tree_type: usize, prices: &Prices) -> Shape {
    let symbols = ranking.len();
    let full = (symbols > tree_type).then(|| dive(ranking, tree_type, prices));
    let sparse = (symbols <= tree_type + 1)
        .then(|| SparseTrees::new(symbols, tree_type).cheapest(ranking, prices));
    let trees = full.into_iter().chain(sparse.flatten());
    trees
        .min_by(|this, that| prices.compare(this.tally(), that.tally()))
        .expect("an alphabet too small for a full tree has a sparse one")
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
