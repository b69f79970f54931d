//! From symbol counts to the cheapest AIFV-m code, with a proof.
//!
//! ```
//! use aifvzip::solve::{SolveOptions, solve};
//!
//! let solution = solve(&[45, 30, 20, 5], &SolveOptions::new().trees(3))?;
//! assert!(solution.is_optimal());
//! assert_eq!(solution.cost().to_string(), "6553/3780");
//! # Ok::<(), aifvzip::solve::SolveError>(())
//! ```

mod dive;
mod fit;
mod float;
mod huffman;
mod ladder;
mod oracle;
mod prices;
mod quick;
mod ranking;
mod relaxation;
mod rough;
mod search;
mod shape;
mod solution;
mod sparse;

pub(crate) use fit::{Fit, huffman_slots, optimal_slots, quick_slots, refit_tree};
#[doc(hidden)]
pub use oracle::TreeProblems;
pub use solution::Solution;

use crate::code::MAX_TREES;
use crate::markov::{self, Solver};
use ranking::Ranking;

/// The work that a solve may do by default. See [`SolveOptions::budget`].
pub const DEFAULT_BUDGET: u64 = markov::DEFAULT_BUDGET;

/// The most symbols that can have a non-zero count.
pub const MAX_SYMBOLS: usize = 4096;

const MAX_TOTAL: u128 = 1 << 63;

/// Options for [`solve`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct SolveOptions {
    trees: usize,
    search: markov::Options,
}

impl Default for SolveOptions {
    fn default() -> Self {
        Self { trees: 3, search: markov::Options::new() }
    }
}

impl SolveOptions {
    /// Three trees, [`Solver::Bisect`], [`DEFAULT_BUDGET`] and no trace.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets m, from 1 (a Huffman code) to [`MAX_TREES`].
    #[must_use]
    pub fn trees(self, trees: usize) -> Self {
        Self { trees, ..self }
    }

    /// Sets the algorithm.
    #[must_use]
    pub fn solver(self, solver: Solver) -> Self {
        Self { search: self.search.solver(solver), ..self }
    }

    /// Sets the work after which the search settles for an unproved code, which is still no worse
    /// than Huffman's. It counts steps and not time, so the result is the same on every machine.
    #[must_use]
    pub fn budget(self, budget: u64) -> Self {
        Self { search: self.search.budget(budget), ..self }
    }

    /// Sets whether to record [`Solution::steps`].
    #[must_use]
    pub fn trace(self, trace: bool) -> Self {
        Self { search: self.search.trace(trace), ..self }
    }
}

/// Why [`solve`] refused its input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum SolveError {
    /// The number of trees is not from 1 to [`MAX_TREES`].
    #[error("a code has 1 to {MAX_TREES} trees, not {found}")]
    TreeCount {
        /// The number asked for.
        found: usize,
    },
    /// No count is above zero.
    #[error("no symbol has a count above zero")]
    NoSymbols,
    /// More than [`MAX_SYMBOLS`] counts are above zero.
    #[error("{found} symbols have a count above zero, and the limit is {MAX_SYMBOLS}")]
    TooManySymbols {
        /// How many are.
        found: usize,
    },
    /// The counts add up to more than 2^63.
    #[error("the counts add up to {total}, and the limit is 2^63")]
    TotalTooLarge {
        /// Their sum.
        total: u128,
    },
}

/// Finds the cheapest code for a memoryless source that draws symbols in proportion to `counts`.
///
/// A symbol whose count is zero gets no codeword: see [`Solution::symbols`]. A lone symbol gets the
/// empty codeword in `T_0`, and so costs nothing.
///
/// # Errors
///
/// If the counts or the number of trees are outside the limits that [`SolveError`] lists. Running
/// out of budget is not an error: see [`Solution::is_optimal`].
pub fn solve(counts: &[u64], options: &SolveOptions) -> Result<Solution, SolveError> {
    if !(1..=MAX_TREES).contains(&options.trees) {
        return Err(SolveError::TreeCount { found: options.trees });
    }
    match counts.iter().filter(|&&count| count > 0).count() {
        0 => return Err(SolveError::NoSymbols),
        found if found > MAX_SYMBOLS => return Err(SolveError::TooManySymbols { found }),
        _ => {}
    }
    let total = counts.iter().map(|&count| u128::from(count)).sum();
    if total > MAX_TOTAL {
        return Err(SolveError::TotalTooLarge { total });
    }

    let (symbols, weights): (Vec<_>, Vec<_>) =
        counts.iter().copied().enumerate().filter(|&(_, count)| count > 0).unzip();
    let ranking = Ranking::new(&weights);
    let outcome = oracle::cheapest_code(&ranking, options.trees, &options.search);
    Ok(Solution::new(outcome, &ranking, symbols))
}
