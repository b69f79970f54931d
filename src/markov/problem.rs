//! What the search needs to know about a problem.

use num_rational::BigRational;

use super::{Plane, Point};

/// A finite set of permissible states for each of m types.
pub trait Problem {
    /// What names a state to the caller.
    type State;

    /// Any permissible chain: one state of each type, in order, and at least one. The search
    /// starts where their planes meet, and never returns a dearer chain.
    fn start(&mut self) -> Vec<Candidate<Self::State>>;

    /// The oracle: the state of this type whose plane is lowest at `point`.
    ///
    /// An oracle that has to search charges its work to `budget`. When that runs out, it answers
    /// with [`Answer::unproved`].
    fn cheapest(
        &mut self,
        state_type: usize,
        point: &Point,
        budget: &mut Budget,
    ) -> Answer<Self::State>;
}

/// A state with its plane.
#[derive(Clone, Debug)]
pub struct Candidate<S> {
    pub(crate) state: S,
    pub(crate) plane: Plane,
}

impl<S> Candidate<S> {
    /// Pairs a state with its plane.
    pub fn new(state: S, plane: Plane) -> Self {
        Self { state, plane }
    }

    /// The state's plane.
    pub fn plane(&self) -> &Plane {
        &self.plane
    }
}

/// What the oracle found.
#[derive(Clone, Debug)]
pub struct Answer<S> {
    pub(super) best: Candidate<S>,
    /// Present only if `best` may not be the lowest.
    pub(super) floor: Option<BigRational>,
}

impl<S> Answer<S> {
    /// No state of the type is lower than `best`.
    pub fn proved(best: Candidate<S>) -> Self {
        Self { best, floor: None }
    }

    /// `best` is the lowest state found, and no state of the type has a height under `floor`.
    pub fn unproved(best: Candidate<S>, floor: BigRational) -> Self {
        Self { best, floor: Some(floor) }
    }

    /// The lowest state found.
    pub fn into_best(self) -> Candidate<S> {
        self.best
    }
}

/// The work that a search may still do. It counts steps and not time, so a result never depends
/// on the machine. A unit is about one plane's height at one point, if the types are few and the
/// numbers short. Longer arithmetic is charged in proportion.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Budget {
    remaining: u64,
}

impl Budget {
    /// A budget of this many units.
    pub fn new(units: u64) -> Self {
        Self { remaining: units }
    }

    /// The units left.
    pub fn remaining(&self) -> u64 {
        self.remaining
    }

    /// Takes `units` away, stopping at zero.
    pub fn spend(&mut self, units: u64) {
        self.remaining = self.remaining.saturating_sub(units);
    }
}
