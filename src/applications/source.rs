//! A memoryless source, with its symbols in order of falling count.

use std::cmp::Reverse;

use num_integer::Integer;

const MAX_TOTAL: u128 = 1 << 63;

/// Why counts were refused.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SourceError {
    /// Fewer than two counts are above zero.
    #[error("at least 2 symbols need a count above zero, or there is nothing to code")]
    TooFewSymbols,
    /// Too many counts are above zero.
    #[error("{found} symbols have a count above zero, and the limit for this code is {limit}")]
    TooManySymbols {
        /// How many are.
        found: usize,
        /// How many may be.
        limit: usize,
    },
    /// The counts add up to more than 2^63.
    #[error("the counts add up to {total}, and the limit is 2^63")]
    TotalTooLarge {
        /// Their sum.
        total: u128,
    },
}

/// A message holds a symbol that had no count above zero.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("symbol {symbol} cannot be coded, as it had no count above zero")]
#[non_exhaustive]
pub struct UnknownSymbol {
    /// The offending symbol.
    pub symbol: usize,
}

/// A symbol's place in the order is its *rank*. Equal counts keep their input order.
#[derive(Clone, Debug)]
pub(super) struct Source {
    /// By rank.
    pub symbols: Vec<usize>,
    /// By rank, in lowest terms.
    pub counts: Vec<u64>,
    /// `tails[rank]` is the sum of the counts from `rank` on, and ends with a zero.
    pub tails: Vec<u64>,
    /// By symbol.
    ranks: Vec<Option<usize>>,
}

impl Source {
    pub fn new(counts: &[u64], limit: usize) -> Result<Self, SourceError> {
        let mut symbols: Vec<_> = (0..counts.len()).filter(|&symbol| counts[symbol] > 0).collect();
        match (symbols.len(), counts.iter().copied().map(u128::from).sum()) {
            (..2, _) => return Err(SourceError::TooFewSymbols),
            (found, _) if found > limit => {
                return Err(SourceError::TooManySymbols { found, limit });
            }
            (_, total) if total > MAX_TOTAL => return Err(SourceError::TotalTooLarge { total }),
            _ => {}
        }
        symbols.sort_by_key(|&symbol| Reverse(counts[symbol]));
        let ranks = (0..counts.len()).map(|s| symbols.iter().position(|&t| t == s)).collect();
        let factor = counts.iter().fold(0, |factor, count| count.gcd(&factor));
        let counts: Vec<_> = symbols.iter().map(|&symbol| counts[symbol] / factor).collect();
        let tails = (0..=counts.len()).map(|rank| counts[rank..].iter().sum()).collect();
        Ok(Self { symbols, counts, tails, ranks })
    }

    pub fn len(&self) -> usize {
        self.symbols.len()
    }

    pub fn total(&self) -> u64 {
        self.tails[0]
    }

    pub fn rank(&self, symbol: usize) -> Result<usize, UnknownSymbol> {
        self.ranks.get(symbol).copied().flatten().ok_or(UnknownSymbol { symbol })
    }
}
