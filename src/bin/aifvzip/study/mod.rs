//! The commands that build, check and draw codes.

mod applications;
mod baseline;
mod chain;
mod code_file;
mod compare;
mod distribution;
mod draw;
mod explain;
mod named_code;
mod read;
mod show;
mod solve;
mod solve_report;
mod verify;

use std::process::ExitCode;

use aifvzip::solve::SolveOptions;
use anyhow::Result;

pub use self::draw::{Figure, PictureArgs};
pub use self::named_code::NamedCode;
use crate::args::{SolverArgs, tree_count};

#[derive(clap::Subcommand)]
pub enum Command {
    /// Set entropy, Huffman and AIFV side by side on files
    Compare(compare::Args),
    /// Find the optimal AIFV code for a distribution, and draw it
    Solve(solve::Args),
    /// Check a code against the definitions, and measure it against the optimum
    Verify(verify::Args),
    /// Step through encoding or decoding with a code, or with the one for a distribution
    Explain(explain::Args),
    /// Find the cheapest Markov chain among lists of states
    Chain(chain::Args),
}

pub fn run(command: Command) -> Result<ExitCode> {
    match command {
        Command::Compare(args) => return compare::run(&args),
        Command::Solve(args) => solve::run(&args)?,
        Command::Verify(args) => verify::run(&args)?,
        Command::Explain(args) => explain::run(&args)?,
        Command::Chain(args) => chain::run(&args)?,
    }
    Ok(ExitCode::SUCCESS)
}

/// The number of trees that the paper solves for.
const DEFAULT_TREES: usize = 3;

#[derive(clap::Args)]
struct TreeCount {
    /// The number of trees, from 1 (Huffman) to 5
    #[arg(short = 'm', long, value_name = "N", default_value_t = DEFAULT_TREES, value_parser = tree_count())]
    trees: usize,
}

impl TreeCount {
    fn get(&self) -> usize {
        self.trees
    }
}

fn solve_options(trees: usize, search: &SolverArgs) -> SolveOptions {
    SolveOptions::new().trees(trees).solver(search.solver()).budget(search.budget())
}
