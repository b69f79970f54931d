//! The minimum-cost Markov chain problem, solved exactly.
//!
//! A chain has one state of each *type* `0 .. m-1`. A state has a cost and a probability `q_j` of
//! moving on to type j, with `q_0 > 0`. The task is to choose the states whose chain costs least
//! in the long run. At a [`Point`] x, with `x_0 = 0`, a type-k state's [`Plane`] has the height
//! `cost + sum(q_j x_j) - x_k`. A chain's planes meet in one point, at the height of its cost. If
//! no state of any type is lower there, the chain is the cheapest: that is the *certificate*.
//!
//! Implement [`Problem`] to supply the states on demand, or list them in [`StateLists`].
//!
//! ```
//! use aifvzip::markov::{ListedState, Options, StateLists, minimize};
//! use num_rational::BigRational;
//!
//! let ratio = |text: &str| text.parse::<BigRational>().unwrap();
//! let state = |cost, q: [&str; 2]| ListedState::new(ratio(cost), q.map(ratio).to_vec());
//! let mut lists = StateLists::new(vec![
//!     vec![state("3", ["1", "0"]), state("4", ["1/2", "1/2"])],
//!     vec![state("2", ["1", "0"]), state("1", ["1/4", "3/4"])],
//! ])?;
//!
//! let solution = minimize(&mut lists, &Options::new());
//! assert!(solution.is_optimal());
//! assert_eq!((solution.states(), solution.cost()), (&[1, 1][..], &ratio("2")));
//! # Ok::<(), aifvzip::markov::ChainError>(())
//! ```

mod bracket;
mod halving;
mod int;
mod linear;
mod lists;
mod options;
mod plane;
mod point;
mod problem;
mod search;
mod solution;
mod work;

pub(crate) use int::Int;
pub(crate) use linear::{solve_integers, stationary};
pub use lists::{ChainError, ListedState, StateLists};
pub use options::{DEFAULT_BUDGET, Options, Solver};
pub use plane::{Plane, StateFault, intersection};
pub use point::Point;
pub use problem::{Answer, Budget, Candidate, Problem};
pub(crate) use search::{Outcome, search};
pub use solution::{Solution, Step};

/// Finds the cheapest chain, or the cheapest that the budget allows.
///
/// # Panics
///
/// If `problem` breaks its contract by starting with no states, or by giving a plane for another
/// number of types than it started with.
pub fn minimize<P: Problem>(problem: &mut P, options: &Options) -> Solution<P::State> {
    Solution::new(search(problem, options, |_| None))
}
