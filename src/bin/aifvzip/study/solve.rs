//! `aifvzip solve`: the optimal code for a distribution.

use std::path::PathBuf;

use aifvzip::code::Analysis;
use aifvzip::solve::{Solution, solve};
use anyhow::{Context, Result};
use clap::ArgGroup;
use serde_json::{Value, json};

use super::applications::ApplicationArgs;
use super::baseline::{Baseline, redundancy_removed};
use super::distribution::{Distribution, DistributionArgs};
use super::show::chain::ChainView;
use super::show::search::SearchView;
use super::show::{self, code_name, decimal, symbol_label, to_float};
use super::{Figure, NamedCode, PictureArgs, TreeCount, solve_options};
use crate::args::SolverArgs;
use crate::text::plural;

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

    /// Show each step of the search: its point, bracket, cost and oracle calls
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

struct Report {
    distribution: Distribution,
    solution: Solution,
    /// The code, with the names and counts of the symbols that have codewords.
    named: NamedCode,
    counts: Vec<u64>,
    analysis: Analysis,
    baseline: Baseline,
}

impl Report {
    fn new(distribution: Distribution, solution: Solution) -> Result<Self> {
        let coded = solution.symbols().iter();
        let (symbols, counts): (_, Vec<_>) =
            coded.map(|&i| (distribution.symbols[i].clone(), distribution.counts[i])).unzip();
        Ok(Self {
            named: NamedCode::new(solution.code().clone(), symbols),
            analysis: solution.code().analyze(&counts)?,
            baseline: Baseline::of(&counts)?,
            counts,
            distribution,
            solution,
        })
    }

    fn name(&self) -> String {
        code_name(self.named.code.trees().len())
    }

    fn title(&self) -> String {
        let (name, symbols) = (self.name(), plural(self.counts.len() as u64, "symbol"));
        match self.solution.is_optimal() {
            true => format!("Optimal {name} code for {symbols}"),
            false => format!("Unproved {name} code for {symbols}"),
        }
    }

    fn search(&self) -> SearchView<'_> {
        SearchView::from(&self.solution)
    }

    fn figure(&self) -> Figure<'_> {
        let (cost, entropy) = (decimal(self.solution.cost()), self.baseline.entropy);
        let mut subtitle = format!("{cost} bits per symbol, against an entropy of {entropy:.6}");
        if self.named.code.trees().len() > 1 {
            subtitle += &format!(" and Huffman’s {}", decimal(&self.baseline.huffman));
        }
        Figure {
            analysis: Some(&self.analysis),
            ..Figure::new(&self.named, self.title(), subtitle)
        }
    }

    fn sections(&self) -> Vec<String> {
        let solution = &self.solution;
        let mut sections = vec![self.search().trace_text(), self.title() + "\n"];
        sections.push(self.named.to_text(Some(&self.counts)));

        let weighted = self.distribution.symbols.iter().zip(&self.distribution.counts);
        let unused: Vec<_> =
            weighted.filter(|&(_, &count)| count == 0).map(|(s, _)| symbol_label(s)).collect();
        if !unused.is_empty() {
            sections.push(format!("No codeword, as the weight is zero: {}\n", unused.join(", ")));
        }

        let name = self.name();
        let own_row = (self.named.code.trees().len() > 1).then_some((&*name, solution.cost()));
        sections.extend([
            ChainView::of_code(&self.analysis).to_text(),
            self.search().point_text(),
            self.baseline.to_text(own_row.as_slice()),
            self.verdict(),
        ]);
        sections
    }

    fn verdict(&self) -> String {
        let Baseline { entropy, huffman } = &self.baseline;
        let gain = redundancy_removed(*entropy, to_float(huffman), to_float(self.solution.cost()))
            .filter(|_| self.named.code.trees().len() > 1)
            .map(|share| {
                format!("{} removes {:.1}% of Huffman's redundancy.\n", self.name(), share * 100.0)
            });
        gain.unwrap_or_default() + &self.search().verdict()
    }

    fn to_json(&self) -> Value {
        self.search().to_json(|report| {
            self.baseline.add_to(report);
            report["symbols"] = json!(self.distribution.symbols);
            report["counts"] = json!(self.distribution.counts);
            self.named.add_to(report);
            report["mean_lengths"] = json!(show::fractions(self.analysis.mean_lengths()));
            ChainView::of_code(&self.analysis).add_to(report);
        })
    }
}
