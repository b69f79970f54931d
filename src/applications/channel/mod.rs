//! Optimal codes for noiseless channels whose letters have costs and constraints.
//!
//! A code has a table for each state of the [`Channel`]. A table gives each symbol a path from
//! that state, and no path is the start of another. The next symbol is coded in the state where
//! the path ends. Among such codes, [`solve`] finds one with the least long-run cost per symbol.
//!
//! ```
//! use aifvzip::applications::channel::{self, Channel};
//! use aifvzip::markov::Options;
//!
//! // One to three zeros between ones, for a source of fair bits.
//! let limited = Channel::run_length_limited(1, Some(3))?;
//! let solution = channel::solve(&[1, 1], &limited, &Options::new())?;
//! assert!(solution.is_optimal());
//! assert_eq!(solution.cost().to_string(), "11/6");
//!
//! let message = [1, 1, 0, 1, 0, 0];
//! let letters = solution.code().encode(&message)?;
//! assert!(!letters.concat().contains("11") && !letters.concat().contains("0000"));
//! assert_eq!(solution.code().decode(&letters)?, message);
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod bound;
mod chain;
mod code;
mod frontier;
mod graph;
mod prices;
mod problems;
mod search;
mod table;
mod walks;

use num_rational::BigRational;

use self::chain::{Chain, Verdict};
pub use self::code::{Code, Codeword, DecodeError};
pub use self::graph::{Channel, ChannelError, Edge, EdgeFault, MAX_COST, MAX_EDGES, MAX_STATES};
use self::prices::Prices;
use self::problems::{HomeTable, OneTable, Perturbed};
use self::search::Tables;
use super::source::{Source, SourceError};
use crate::markov::{self, Budget, Options, Step};

/// The most symbols that can have a count above zero.
pub const MAX_SYMBOLS: usize = 256;

/// Finds the cheapest code on `channel` for a memoryless source that draws symbols in proportion
/// to `counts`.
///
/// It first finds the best [`SingleTable`], and never returns a dearer code. The budget applies to
/// each of the two searches.
///
/// # Errors
///
/// If the counts are outside the limits. Running out of budget is not an error: see
/// [`Solution::is_optimal`].
pub fn solve(
    counts: &[u64],
    channel: &Channel,
    options: &Options,
) -> Result<Solution, SourceError> {
    let source = Source::new(counts, MAX_SYMBOLS)?;
    let single = markov::minimize(&mut OneTable::new(&source, channel), options);
    let HomeTable { home, table } = single.states()[0].clone();

    let mut guesses = Tables::new(&source, channel, Prices::at_capacity(channel));
    let guesses = (0..channel.states().len()).map(|state| guesses.quick(state).table);
    let mut tables: Vec<_> = guesses.collect();
    let guessed = Chain::new(&source, channel, tables.clone());
    tables[home] = table;
    let first = guessed.or_cheaper(Chain::new(&source, channel, tables));

    let mut problem = Perturbed::new(&source, channel, &first.tables);
    let perturbed = markov::minimize(&mut problem, options);
    let mut budget = Budget::new(problem.unspent);
    let mut chain = Chain::new(&source, channel, perturbed.states().to_vec()).or_cheaper(first);
    let Verdict { floor, oracle_calls } = chain.improve(&source, channel, &mut budget);
    let floor = floor.map(|floor| floor.max(capacity_floor(&source, channel)));

    Ok(Solution {
        code: Code::new(source, channel, &chain.tables),
        cost: chain.cost,
        floor,
        point: chain.point,
        oracle_calls: perturbed.oracle_calls() + oracle_calls,
        steps: perturbed.steps().to_vec(),
        single_table: SingleTable {
            state: home,
            cost: single.cost().clone(),
            is_optimal: single.is_optimal(),
        },
    })
}

/// The entropy over the capacity, lowered by far more than the floats' rounding.
fn capacity_floor(source: &Source, channel: &Channel) -> BigRational {
    let shares = source.counts.iter().map(|&count| count as f64 / source.total() as f64);
    let entropy: f64 = shares.map(|share| -share * share.log2()).sum();
    let millionths = entropy / channel.capacity() * (1.0 - 1e-9) * 1e6;
    BigRational::new((millionths as u64).into(), 1_000_000.into())
}

/// The best code of one table, whose codewords all leave one state and return to it.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SingleTable {
    /// That state.
    pub state: usize,
    /// The mean cost per symbol.
    pub cost: BigRational,
    /// Whether it was proved the best. If not, the budget ran out first.
    pub is_optimal: bool,
}

/// The code that [`solve`] found.
#[derive(Clone, Debug)]
pub struct Solution {
    code: Code,
    cost: BigRational,
    floor: Option<BigRational>,
    point: Vec<BigRational>,
    oracle_calls: u64,
    steps: Vec<Step>,
    single_table: SingleTable,
}

impl Solution {
    /// The tables, which encode and decode.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The long-run cost per symbol, which is the same from every state.
    pub fn cost(&self) -> &BigRational {
        &self.cost
    }

    /// Whether the exact certificate held, with the tables' true probabilities.
    pub fn is_optimal(&self) -> bool {
        self.floor.is_none()
    }

    /// No code with a table for each state costs less. It is the cost if the code is optimal.
    pub fn lower_bound(&self) -> &BigRational {
        self.floor.as_ref().unwrap_or(&self.cost)
    }

    /// For each state from 1 on, how much more it costs to start there than in state 0.
    pub fn point(&self) -> &[BigRational] {
        &self.point
    }

    /// How often the cheapest table of one state was asked for, not counting the single table.
    pub fn oracle_calls(&self) -> u64 {
        self.oracle_calls
    }

    /// The trace, if it was asked for. It covers the search on a chain that is perturbed by a rare
    /// jump to state 0, and not the last rounds on the true chain.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }

    /// What the tables of the other states are measured against.
    pub fn single_table(&self) -> &SingleTable {
        &self.single_table
    }
}
