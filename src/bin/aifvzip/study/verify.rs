//! `aifvzip verify`: anyone's code against the definitions, and against the optimum.

use std::path::PathBuf;

use aifvzip::code::{Analysis, Code, CodeError};
use aifvzip::solve::{Solution, solve};
use anyhow::{Context, Result};
use clap::ArgGroup;
use num_rational::BigRational;
use num_traits::Zero;
use serde_json::{Value, json};

use super::baseline::Baseline;
use super::code_file::CodeFile;
use super::distribution::DistributionArgs;
use super::draw::{Figure, PictureArgs};
use super::show::chain::ChainView;
use super::show::{self, code_name, decimal, to_float};
use super::solve_options;
use crate::args::SolverArgs;
use crate::text::plural;

const EXAMPLES: &str = r#"The status is 0 for a valid code, optimal or not, and 1 for any other. Without weights, the counts that `solve` recorded in the file are used, if there are any.

Only "trees" is needed, an array of codewords for each tree:
  {"trees": [[{"symbol": "a", "codeword": "", "degree": 1},
              {"symbol": "b", "codeword": "00", "degree": 0}],
             [{"symbol": "a", "codeword": "1", "degree": 0},
              {"symbol": "b", "codeword": "01", "degree": 0}]]}

Examples:
  aifvzip verify code.json
  aifvzip verify code.json --probs 0.9,0.1
  aifvzip verify code.json --table letters.csv --svg code.svg"#;

#[derive(clap::Args)]
#[command(group = ArgGroup::new("source"), after_help = EXAMPLES)]
pub struct Args {
    /// The code, as `solve --json` or `info --trees --json` writes it; - is stdin
    #[arg(value_name = "CODE.json")]
    code: PathBuf,

    /// A file whose bytes give the weights
    #[arg(group = "source")]
    file: Option<PathBuf>,

    /// Print JSON, with exact fractions
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    pictures: PictureArgs,

    #[command(flatten)]
    solver: SolverArgs,

    #[command(flatten)]
    distribution: DistributionArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let prints_picture = args.pictures.takes_stdout(args.json)?;
    args.pictures.check_targets()?;
    let read = CodeFile::load(&args.code);
    if let Err(error) = &read
        && args.json
    {
        show::print_json(&fault_json(error))?;
    }
    let (named, recorded_counts) = read?;
    let distribution = args.distribution.read(args.file.as_deref())?;
    let counts = match &distribution {
        Some(distribution) => {
            distribution.print_notes();
            Some(distribution.counts_for(&named.symbols)?)
        }
        None => recorded_counts.unwrap_or_else(|error| {
            show::note(format_args!("the counts in the file were not used: {error}"));
            None
        }),
    };
    let rating = counts.map(|counts| Rating::new(&named.code, counts, &args.solver)).transpose()?;

    let trees = named.code.trees().len();
    let kind = if trees == 1 { "prefix".into() } else { code_name(trees) };
    let title = format!("A valid {kind} code for {}", plural(named.symbols.len() as u64, "symbol"));
    let mut figure = Figure::new(&named, title.clone(), String::new());
    if let Some(Rating { counts, analysis, .. }) = &rating {
        figure.subtitle = format!("{} bits per symbol", decimal(analysis.cost()));
        figure = figure.with_weights(counts, analysis);
    }
    let inputs = [Some(&*args.code), args.file.as_deref(), args.distribution.table()];
    args.pictures.write(&figure, &inputs.into_iter().flatten().collect::<Vec<_>>())?;

    if prints_picture {
        return Ok(());
    }
    if args.json {
        let mut report = json!({"valid": true, "m": trees});
        rating.inspect(|rating| rating.add_to(&mut report));
        return show::print_json(&report);
    }
    let source = distribution.map(|distribution| distribution.source_text());
    let stand_in = |tree| format!("T_{tree} is a stand-in for a tree that is never reached.\n");
    let stand_ins: String = named.stand_ins.iter().map(stand_in).collect();
    let mut sections = vec![source.unwrap_or_default(), format!("{title}\n{stand_ins}")];
    sections.extend(rating.map_or_else(
        || vec!["Give --counts, --probs, --table or a file to see its cost.\n".into()],
        |rating| rating.sections(),
    ));
    show::print_sections(&sections)
}

fn fault_json(error: &anyhow::Error) -> Value {
    let mut report = json!({"valid": false, "error": format!("{error:#}")});
    if let Some(CodeError::Node { tree, node, .. }) = error.downcast_ref() {
        report["tree"] = json!(tree);
        report["node"] = json!(node);
    }
    report
}

/// A code's cost on some weights, beside the best code with as many trees.
struct Rating {
    counts: Vec<u64>,
    analysis: Analysis,
    baseline: Baseline,
    best: Solution,
}

impl Rating {
    fn new(code: &Code, counts: Vec<u64>, solver: &SolverArgs) -> Result<Self> {
        if counts.contains(&0) {
            show::note("the optimum spends no codewords on the symbols of weight zero");
        }
        let options = solve_options(code.trees().len(), solver);
        Ok(Self {
            analysis: code.analyze(&counts)?,
            baseline: Baseline::of(&counts)?,
            best: solve(&counts, &options).context("cannot find the optimum")?,
            counts,
        })
    }

    /// The most by which the cost can exceed the optimum; exact if that was proved.
    fn distance(&self) -> BigRational {
        self.analysis.cost() - self.best.lower_bound()
    }

    fn is_optimal(&self) -> bool {
        self.best.is_optimal() && self.distance().is_zero()
    }

    fn sections(&self) -> Vec<String> {
        let distance = self.distance();
        let shown = show::gap(&distance);
        let (best_name, verdict) = match (self.best.is_optimal(), self.is_optimal()) {
            (true, true) => {
                ("Optimum", "This code is optimal: its distance from the optimum is 0.".into())
            }
            (true, false) => (
                "Optimum",
                format!("Distance from the optimum: {shown} bits per symbol, exactly {distance}."),
            ),
            (false, _) => (
                "Best found",
                format!(
                    "Distance from the optimum: at most {shown} bits per symbol. The budget ran \
                     out before the optimum was proved; --budget raises it."
                ),
            ),
        };
        let costs = [("This code", self.analysis.cost()), (best_name, self.best.cost())];
        let chain = ChainView::of_code(&self.analysis).to_text();
        vec![self.baseline.to_text(&costs) + &verdict + "\n", chain]
    }

    fn add_to(&self, report: &mut Value) {
        let if_proved = |value: &BigRational| self.best.is_optimal().then(|| value.to_string());
        report["cost"] = json!(self.analysis.cost().to_string());
        report["cost_decimal"] = json!(to_float(self.analysis.cost()));
        report["optimal"] = json!(self.is_optimal());
        report["optimum"] = json!(if_proved(self.best.cost()));
        report["distance"] = json!(if_proved(&self.distance()));
        report["lower_bound"] = json!(self.best.lower_bound().to_string());
        self.baseline.add_to(report);
        report["mean_lengths"] = json!(show::fractions(self.analysis.mean_lengths()));
        ChainView::of_code(&self.analysis).add_to(report);
    }
}
