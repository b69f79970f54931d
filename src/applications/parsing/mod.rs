//! Optimal parsing dictionaries with several trees (AIVF codes).
//!
//! A dictionary cuts a message into *words* and replaces each by a codeword of fixed width. Rank
//! the A symbols from the likeliest, which has rank 0. Tree k, for k up to A - 2, is used when the
//! next symbol is known to have rank k or more. A node's children are the likeliest symbols that
//! can follow it. A node that lacks children is a word, and the rank of its first missing child
//! names the next tree. No node lacks only its last child, and a root may be the empty word.
//!
//! Among such dictionaries, [`solve`] finds one with the most symbols per word in the long run.
//!
//! ```
//! use aifvzip::applications::parsing;
//! use aifvzip::markov::Options;
//!
//! let solution = parsing::solve(&[6, 3, 1], 4, &Options::new())?;
//! assert!(solution.is_optimal());
//! assert_eq!(solution.symbols_per_word().to_string(), "245/163");
//!
//! let message = [0, 0, 1, 0, 2, 0, 0];
//! let codewords = solution.dictionary().encode(&message)?;
//! assert_eq!(solution.dictionary().decode(&codewords, message.len())?, message);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod dictionary;
mod oracle;
mod splits;
mod tree;

use std::collections::BinaryHeap;

use num_bigint::BigInt;
use num_rational::BigRational;

pub use self::dictionary::{DecodeError, Dictionary, Word};
use self::oracle::Oracle;
use self::tree::Tree;
use super::source::{Source, SourceError};
use crate::markov::{self, Options};

/// The most symbols that can have a count above zero.
pub const MAX_SYMBOLS: usize = 128;

/// The most codewords in a tree.
pub const MAX_WORDS: usize = 4096;

/// The trees' probabilities multiply into the exact fractions, and no budget interrupts the
/// elimination that finds those. These bounds, on their bits and on their bits times the number of
/// trees, keep one elimination to seconds.
const MAX_BITS: u64 = 1 << 16;
const MAX_BITS_IN_ALL: u64 = 1 << 20;

/// Why [`solve`] refused its input.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ParsingError {
    /// The counts are outside the limits.
    #[error(transparent)]
    Source(#[from] SourceError),
    /// The number of codewords is not from 2 to [`MAX_WORDS`].
    #[error("a dictionary has 2 to {MAX_WORDS} words, not {found}")]
    WordCount {
        /// The number asked for.
        found: usize,
    },
    /// The words are so long, or the counts so fine, that exact arithmetic would take too long.
    #[error(
        "the exact fractions would need about {bits} bits, and the limit for this many symbols is \
         {limit}; ask for fewer words or round the weights"
    )]
    FractionsTooLong {
        /// The sum of the trees' depths, times the bits of the counts' total.
        bits: u64,
        /// The lesser of 2^16, and 2^20 over the number of trees.
        limit: u64,
    },
}

/// Finds the best dictionary with `words` codewords in each tree, for a memoryless source that
/// draws symbols in proportion to `counts`.
///
/// # Errors
///
/// If the input is outside the limits that [`ParsingError`] lists. Running out of budget is not an
/// error: see [`Solution::is_optimal`].
pub fn solve(counts: &[u64], words: usize, options: &Options) -> Result<Solution, ParsingError> {
    if !(2..=MAX_WORDS).contains(&words) {
        return Err(ParsingError::WordCount { found: words });
    }
    let source = Source::new(counts, MAX_SYMBOLS)?;
    let mut oracle = Oracle::new(&source, words);

    let depths: u64 = oracle.first_trees().iter().map(|tree| u64::from(tree.depth())).sum();
    let bits = depths * u64::from(source.total().ilog2() + 1);
    let limit = MAX_BITS.min(MAX_BITS_IN_ALL / oracle.first_trees().len() as u64);
    if bits > limit {
        return Err(ParsingError::FractionsTooLong { bits, limit });
    }

    let chain = markov::minimize(&mut oracle, options);
    Ok(Solution { dictionary: Dictionary::new(source, chain.states().to_vec()), chain })
}

/// The dictionary that [`solve`] found.
#[derive(Clone, Debug)]
pub struct Solution {
    dictionary: Dictionary,
    chain: markov::Solution<Tree>,
}

impl Solution {
    /// The trees, which encode and decode.
    pub fn dictionary(&self) -> &Dictionary {
        &self.dictionary
    }

    /// The long-run mean length of a word.
    pub fn symbols_per_word(&self) -> BigRational {
        -self.chain.cost()
    }

    /// Whether the exact certificate held. If not, the budget ran out first.
    pub fn is_optimal(&self) -> bool {
        self.chain.is_optimal()
    }

    /// No dictionary has more symbols per word. It is this one's own figure if it is optimal.
    pub fn upper_bound(&self) -> BigRational {
        -self.chain.lower_bound()
    }

    /// The trees as a Markov chain, in which a tree costs minus the mean length of its words.
    pub fn chain(&self) -> &markov::Solution<impl Sized + use<>> {
        &self.chain
    }

    /// The symbols per word of Tunstall's single tree with no more codewords. `None` if there are
    /// fewer codewords than symbols.
    pub fn tunstall(&self) -> Option<BigRational> {
        let source = self.dictionary.source();
        let inner_nodes = (self.dictionary.words_per_tree() - 1) / (source.len() - 1);

        // Only a likeliest leaf is split, and its probability is at least one over the codewords.
        // That bounds the depth, and so gives a scale at which every probability is whole.
        let likeliest = source.counts[0] as f64 / source.total() as f64;
        let powers = std::iter::successors(Some(1.0), |power| Some(power * likeliest));
        let least = 0.5 / self.dictionary.words_per_tree() as f64;
        let depth = powers.take(inner_nodes).take_while(|&power| power >= least).count();
        let one = BigInt::from(source.total()).pow(depth as u32);

        // The mean length is the sum of the inner nodes' probabilities.
        let mut leaves = BinaryHeap::from([one.clone()]);
        let mut length = BigInt::ZERO;
        for _ in 0..inner_nodes {
            let split = leaves.pop()?;
            let share = &split / source.total();
            leaves.extend(source.counts.iter().map(|&count| &share * count));
            length += split;
        }
        (inner_nodes > 0).then(|| BigRational::new(length, one))
    }
}
