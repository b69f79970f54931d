//! The symbols from heaviest to lightest, which is the order in which every tree places them.

use num_integer::Integer;

use super::MAX_SYMBOLS;

const INDEX_BITS: u32 = MAX_SYMBOLS.ilog2();

/// Equal counts keep their input order. A symbol's place in the order is its *rank*.
pub(super) struct Ranking {
    symbols: Vec<u16>,
    /// `tails[rank]` is the weight from `rank` on, and ends with a zero.
    tails: Vec<u64>,
    /// By rank, rounded.
    weights: Vec<f64>,
}

impl Ranking {
    /// Takes 1 to [`MAX_SYMBOLS`] positive counts that add up to at most 2^63.
    pub fn new(counts: &[u64]) -> Self {
        let symbols: Vec<u16> = if counts.iter().all(|count| count.leading_zeros() >= INDEX_BITS) {
            // Sorting plain words is about twice as fast as sorting by key.
            let key = |(symbol, count): (usize, &u64)| !count << INDEX_BITS | symbol as u64;
            let mut keys: Vec<_> = counts.iter().enumerate().map(key).collect();
            keys.sort_unstable();
            keys.iter().map(|&key| (key % MAX_SYMBOLS as u64) as u16).collect()
        } else {
            let mut symbols: Vec<_> = (0..counts.len() as u16).collect();
            symbols.sort_by_key(|&symbol| !counts[usize::from(symbol)]);
            symbols
        };

        let mut tails = vec![0; counts.len() + 1];
        let mut tail = 0;
        for (entry, &symbol) in tails.iter_mut().zip(&symbols).rev() {
            tail += counts[usize::from(symbol)];
            *entry = tail;
        }
        let weights = symbols.iter().map(|&symbol| counts[usize::from(symbol)] as f64).collect();
        Self { symbols, tails, weights }
    }

    pub fn len(&self) -> usize {
        self.symbols.len()
    }

    /// The input index of each rank.
    pub fn symbols(&self) -> &[u16] {
        &self.symbols
    }

    pub fn count(&self, rank: usize) -> u64 {
        self.tails[rank] - self.tails[rank + 1]
    }

    /// The greatest common divisor of the counts.
    pub fn common_factor(&self) -> u64 {
        let mut factor = 0;
        for rank in (0..self.len()).rev() {
            factor = self.count(rank).gcd(&factor);
            if factor == 1 {
                break;
            }
        }
        factor
    }

    pub fn weights(&self) -> &[f64] {
        &self.weights
    }

    /// From `rank` on, each symbol's weight and that of all after it.
    pub fn weights_and_rests(&self, rank: usize) -> impl Iterator<Item = (&f64, &u64)> {
        self.weights[rank..].iter().zip(&self.tails[rank + 1..])
    }

    /// The weight of the symbols from `rank` on.
    pub fn tail(&self, rank: usize) -> u64 {
        self.tails[rank]
    }
}
