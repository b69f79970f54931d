//! What a solve returns.

use num_rational::BigRational;

use super::ranking::Ranking;
use super::shape::Shape;
use crate::code::Code;
use crate::markov::{Outcome, Step};

/// The code that [`solve`](super::solve) found.
#[derive(Clone, Debug)]
pub struct Solution {
    code: Code,
    symbols: Vec<usize>,
    cost: BigRational,
    floor: Option<BigRational>,
    point: Vec<BigRational>,
    oracle_calls: u64,
    steps: Vec<Step>,
}

impl Solution {
    pub(super) fn new(outcome: Outcome<Shape>, ranking: &Ranking, symbols: Vec<usize>) -> Self {
        let slots: Vec<_> = outcome.chain.iter().map(|tree| tree.state.slots(ranking)).collect();
        Self {
            code: Code::from_slots(&slots).expect("the solver builds only valid trees"),
            symbols,
            cost: outcome.cost(),
            point: outcome.point.coordinates(),
            floor: outcome.floor.map(|floor| floor.max(BigRational::default())),
            oracle_calls: outcome.oracle_calls,
            steps: outcome.steps,
        }
    }

    /// The code, which has as many trees as were asked for even if some are never reached.
    pub fn code(&self) -> &Code {
        &self.code
    }

    /// The indices of the non-zero counts, in order. The code's symbol i stands for `symbols()[i]`.
    pub fn symbols(&self) -> &[usize] {
        &self.symbols
    }

    /// The long-run bits per symbol.
    pub fn cost(&self) -> &BigRational {
        &self.cost
    }

    /// Whether the exact certificate held. If not, the budget ran out first.
    pub fn is_optimal(&self) -> bool {
        self.floor.is_none()
    }

    /// No code with this many trees costs less. It is the cost itself if the code is optimal.
    pub fn lower_bound(&self) -> &BigRational {
        self.floor.as_ref().unwrap_or(&self.cost)
    }

    /// `x_1 .. x_(m-1)`, where the trees' planes meet: the paper's x* if the code is optimal.
    pub fn point(&self) -> &[BigRational] {
        &self.point
    }

    /// How often the cheapest tree of one type was asked for.
    pub fn oracle_calls(&self) -> u64 {
        self.oracle_calls
    }

    /// The trace, which is empty unless it was asked for.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }
}
