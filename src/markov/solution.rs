//! What a search returns.

use num_rational::BigRational;

use super::{Outcome, stationary};

/// The chain that [`minimize`](super::minimize) found.
#[derive(Clone, Debug)]
pub struct Solution<S> {
    states: Vec<S>,
    cost: BigRational,
    point: Vec<BigRational>,
    stationary: Vec<BigRational>,
    floor: Option<BigRational>,
    oracle_calls: u64,
    steps: Vec<Step>,
}

impl<S> Solution<S> {
    pub(super) fn new(outcome: Outcome<S>) -> Self {
        let rows: Vec<_> = outcome.chain.iter().map(|state| state.plane.probabilities()).collect();
        Self {
            cost: outcome.cost(),
            point: outcome.point.coordinates(),
            stationary: stationary(&rows).expect("every state can move to type 0"),
            states: outcome.chain.into_iter().map(|chosen| chosen.state).collect(),
            floor: outcome.floor,
            oracle_calls: outcome.oracle_calls,
            steps: outcome.steps,
        }
    }

    /// The chosen state of each type.
    pub fn states(&self) -> &[S] {
        &self.states
    }

    /// The chain's long-run cost per step.
    pub fn cost(&self) -> &BigRational {
        &self.cost
    }

    /// Where the chain's planes meet: the paper's x* if the chain is optimal.
    pub fn point(&self) -> &[BigRational] {
        &self.point
    }

    /// The long-run share of steps spent in each type.
    pub fn stationary(&self) -> &[BigRational] {
        &self.stationary
    }

    /// Whether the exact certificate held.
    pub fn is_optimal(&self) -> bool {
        self.floor.is_none()
    }

    /// No chain costs less than this. It is the cost itself if the chain is optimal.
    pub fn lower_bound(&self) -> &BigRational {
        self.floor.as_ref().unwrap_or(&self.cost)
    }

    /// How often the cheapest state of one type was asked for.
    pub fn oracle_calls(&self) -> u64 {
        self.oracle_calls
    }

    /// The trace, which is empty unless it was asked for.
    pub fn steps(&self) -> &[Step] {
        &self.steps
    }
}

/// One step of a search: a probe of the halving on `x_1`, or a test of the certificate.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Step {
    pub(super) point: Vec<BigRational>,
    pub(super) bracket: Option<[BigRational; 2]>,
    pub(super) cost: BigRational,
    pub(super) oracle_calls: u64,
}

impl Step {
    /// The point `(x_1, .., x_(m-1))` that was examined.
    pub fn point(&self) -> &[BigRational] {
        &self.point
    }

    /// For a probe, the low and high ends of the interval in which `x_1` was sought; `None` for a
    /// test of the certificate.
    pub fn bracket(&self) -> Option<&[BigRational; 2]> {
        self.bracket.as_ref()
    }

    /// The cost of the chain that was lowest at a probe, or of the chain under test.
    pub fn cost(&self) -> &BigRational {
        &self.cost
    }

    /// The oracle calls up to and including this step.
    pub fn oracle_calls(&self) -> u64 {
        self.oracle_calls
    }
}
