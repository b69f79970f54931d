//! `aifvzip chain`: the minimum-cost Markov chain problem, on explicit lists of states.

mod problem;

use std::path::PathBuf;

use aifvzip::markov::{Options, minimize};
use anyhow::Result;
use serde_json::json;

use self::problem::{ChainProblem, State};
use super::read::Document;
use super::show::chain::ChainView;
use super::show::search::SearchView;
use super::show::{self, TextTable, exact_and_decimal, symbol_label};
use crate::args::SolverArgs;

const EXAMPLES: &str = r#"The file lists the permissible states of each type, from type 0. A state has a cost, the probabilities q of moving to each type, and perhaps a name. The q must sum to exactly 1, with q_0 above 0; write a third as "1/3".
  {"states": [[{"name": "idle", "cost": 3, "q": [1, 0]},
               {"name": "warm", "cost": 4, "q": [0.5, 0.5]}],
              [{"name": "stop", "cost": 2, "q": [1, 0]},
               {"name": "run", "cost": 1, "q": ["1/4", "3/4"]}]]}

Examples:
  aifvzip chain states.json
  aifvzip chain states.json --solver iterative --trace"#;

#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Args {
    /// The lists of states; - is stdin
    #[arg(value_name = "FILE.json")]
    file: PathBuf,

    /// Print JSON, with exact fractions
    #[arg(long)]
    json: bool,

    /// Show each step of the search: the point that it tried, and the cost there
    #[arg(long)]
    trace: bool,

    #[command(flatten)]
    solver: SolverArgs,
}

pub fn run(args: &Args) -> Result<()> {
    let mut problem = Document::load(&args.file, None, |document| {
        document.note().inspect(|guess| show::note(guess));
        ChainProblem::read(document)
    })?;
    let options = Options::new().solver(args.solver.solver()).budget(args.solver.budget());
    let solution = minimize(&mut problem.lists, &options.trace(args.trace));

    let chosen: Vec<_> =
        problem.states.iter().zip(solution.states()).map(|(list, &index)| &list[index]).collect();
    let chain = ChainView {
        letter: 'S',
        cost_heading: "cost",
        costs: &Vec::from_iter(chosen.iter().map(|state| state.cost.clone())),
        transitions: &Vec::from_iter(chosen.iter().map(|state| state.transitions.clone())),
        stationary: solution.stationary(),
    };
    // A chain's cost is a mean of its states' costs, which a search that stops early has not shown.
    let cheapest = problem.states.iter().flatten().map(|state| &state.cost).min();
    let search = SearchView::from(&solution).at_least(cheapest.unwrap_or(solution.cost()));
    search.note_if_unproved();

    if args.json {
        let describe = |state: &&State| json!({"index": state.index, "name": state.name, "cost": state.cost.to_string()});
        return show::print_json(&search.to_json(|report| {
            report["chain"] = chosen.iter().map(describe).collect();
            chain.add_to(report);
        }));
    }
    let title = if solution.is_optimal() { "Cheapest chain" } else { "Cheapest chain found" };
    show::print_sections(&[
        format!("Cost per step: {}\n{}", exact_and_decimal(solution.cost()), search.verdict()),
        format!("{title}\n{}", choice_table(&chosen)),
        chain.to_text(),
        search.point_text(),
        search.trace_text(),
    ])
}

fn choice_table(chosen: &[&State]) -> TextTable {
    let has_names = chosen.iter().any(|state| state.name.is_some());
    let mut table =
        TextTable::new(["state", ">index"].into_iter().chain(has_names.then_some("name")));
    for (state_type, state) in chosen.iter().enumerate() {
        let place = [format!("S_{state_type}"), state.index.to_string()];
        table.push(place.into_iter().chain(state.name.as_deref().map(symbol_label)));
    }
    table
}
