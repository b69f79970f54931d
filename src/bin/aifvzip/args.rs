//! The command line.

use aifvzip::markov::Solver;
use aifvzip::solve::DEFAULT_BUDGET;
use clap::{Args, ValueEnum};

/// How optimal codes are searched for.
#[derive(Args, Clone, Debug)]
pub struct SolverArgs {
    /// The algorithm that finds the optimum; all reach the same cost
    #[arg(long, value_enum, value_name = "NAME", default_value_t = SolverName::Bisect)]
    solver: SolverName,

    /// The work allowed for one code, after which the best found so far is used, unproved
    #[arg(long, value_name = "STEPS", default_value_t = DEFAULT_BUDGET)]
    budget: u64,
}

impl SolverArgs {
    pub fn solver(&self) -> Solver {
        match self.solver {
            SolverName::Bisect => Solver::Bisect,
            SolverName::BisectDirect => Solver::BisectDirect,
            SolverName::Iterative => Solver::Iterative,
        }
    }

    pub fn budget(&self) -> u64 {
        self.budget
    }
}

#[derive(Clone, Copy, Debug, ValueEnum)]
enum SolverName {
    /// Binary search over the states known so far
    Bisect,
    /// Binary search with the oracle at every probe
    BisectDirect,
    /// Move to the intersection of the cheapest states until none is cheaper
    Iterative,
}
