//! A code's cost and point in floats, which steer the heuristics and prove nothing.

use super::prices::Prices;
use super::shape::Tally;
use crate::code::MAX_TREES;

/// A [`Tally`] in floats, which may be that of a tree whose symbols split between slots.
#[derive(Clone, Copy, Default)]
pub(super) struct RoughTally {
    pub length: f64,
    pub by_degree: [f64; MAX_TREES],
}

impl From<&Tally> for RoughTally {
    fn from(tally: &Tally) -> Self {
        Self { length: tally.length as f64, by_degree: tally.by_degree.map(|weight| weight as f64) }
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
pub(super) fn rough_meeting(code: impl ExactSizeIterator<Item = RoughTally>) -> (f64, Prices) {
    let trees = code.len();
    let mut rows = [Excursion::default(); MAX_TREES];
    for (row, tally) in rows.iter_mut().zip(code) {
        let to = tally.by_degree;
        *row = Excursion { bits: tally.length, symbols: to.iter().sum(), to };
    }
    let total = rows[0].symbols;
    let leaving = |row: &Excursion, own: usize| row.to[..own].iter().sum::<f64>();
    for last in (1..trees).rev() {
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
    for (own, row) in rows.iter().enumerate().take(trees).skip(1) {
        let onwards: f64 = row.to[..own].iter().zip(&prices).map(|(to, price)| to * price).sum();
        prices[own] = (row.bits - cost * row.symbols + onwards) / leaving(row, own);
    }
    (cost * total, Prices::rough(&prices[..trees]))
}
