//! `aifvzip solve`: the optimal code for a distribution.

use std::path::PathBuf;

use aifvzip::solve::solve;
use anyhow::{Context, Result};
use clap::ArgGroup;

use super::applications::ApplicationArgs;
use super::distribution::DistributionArgs;
use super::solve_report::Report;
use super::{PictureArgs, TreeCount, show, solve_options};
use crate::args::SolverArgs;

const EXAMPLES: &str = "\
A symbol of weight zero gets no codeword. Bare weights are named a, b, c, ... or, past 26 of \
them, s1, s2, ... The limits are 4096 symbols and counts that add up to 2^63.

Examples:
  aifvzip solve --counts 45,30,20,5
  aifvzip solve --probs 0.9,1/20,5% -m 2 --trace
  aifvzip solve book1 --svg book1.svg
  aifvzip solve --counts 90,5,3,2 --dot | dot -Tpdf > code.pdf
  aifvzip solve --table letters.csv --json > code.json
  aifvzip solve --counts 6,3,1 --words 4
  aifvzip solve --counts 1,1 --channel rll:1,3
  sort words.txt | uniq -c | aifvzip solve --table -";

#[derive(clap::Args)]
#[command(group = ArgGroup::new("source").required(true), after_help = EXAMPLES)]
pub struct Args {
    /// A file whose bytes are counted; - is stdin
    #[arg(group = "source")]
    file: Option<PathBuf>,

    #[command(flatten)]
    trees: TreeCount,

    /// Print JSON, with exact fractions, that `verify` and `explain` can read
    #[arg(long)]
    json: bool,

    /// Show each step of the search: the point that it tried, and the cost there
    #[arg(long)]
    trace: bool,

    #[command(flatten)]
    pictures: PictureArgs,

    #[command(flatten)]
    solver: SolverArgs,

    #[command(flatten)]
    distribution: DistributionArgs,

    #[command(flatten)]
    application: ApplicationArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let prints_picture = args.pictures.takes_stdout(args.json)?;
    args.pictures.check_targets()?;
    let distribution = args.distribution.read(args.file.as_deref())?.context("no weights given")?;
    distribution.print_notes();
    if let Some(outcome) = args.application.run(&distribution, &args.solver, args.trace, args.json)
    {
        return outcome;
    }
    let options = solve_options(args.trees.get(), &args.solver).trace(args.trace);
    let solution = solve(&distribution.counts, &options)?;
    let report = Report::new(distribution, solution)?;

    let inputs: Vec<_> =
        args.file.as_deref().into_iter().chain(args.distribution.table()).collect();
    args.pictures.write(&report.figure(), &inputs)?;
    report.search().note_if_unproved();
    if args.json {
        show::print_json(&report.to_json())
    } else if prints_picture {
        Ok(())
    } else {
        show::print_sections(&report.sections())
    }
}
