//! How to search.

/// The work allowed by default, in the units of [`Budget`](super::Budget).
pub const DEFAULT_BUDGET: u64 = 20_000_000;

/// The way to the certificate. All reach the same exact cost.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Solver {
    /// Algorithm 2's nested halving over the states known so far. The oracle is asked only where
    /// the halving ends, and any cheaper states that it finds join the next round.
    #[default]
    Bisect,
    /// Algorithm 2 with the oracle at every probe: the paper's polynomial algorithm.
    BisectDirect,
    /// Algorithm 1: move to where the cheapest states' planes meet, until the point repeats.
    Iterative,
}

/// Options for [`minimize`](super::minimize).
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Options {
    pub(super) solver: Solver,
    pub(super) budget: u64,
    pub(super) trace: bool,
}

impl Default for Options {
    fn default() -> Self {
        Self { solver: Solver::default(), budget: DEFAULT_BUDGET, trace: false }
    }
}

impl Options {
    /// [`Solver::Bisect`] with [`DEFAULT_BUDGET`] and no trace.
    pub fn new() -> Self {
        Self::default()
    }

    /// Sets the algorithm.
    #[must_use]
    pub fn solver(self, solver: Solver) -> Self {
        Self { solver, ..self }
    }

    /// Sets the work after which the search settles for an unproved chain.
    #[must_use]
    pub fn budget(self, budget: u64) -> Self {
        Self { budget, ..self }
    }

    /// Sets whether to record each [`Step`](super::Step).
    #[must_use]
    pub fn trace(self, trace: bool) -> Self {
        Self { trace, ..self }
    }
}
