//! `aifvzip solve --words` and `--channel`: optimal codes of other kinds than AIFV.

mod channel;
mod channel_file;
mod dictionary;

use std::collections::BTreeSet;
use std::path::PathBuf;

use aifvzip::applications::parsing::MAX_WORDS;
use aifvzip::markov::Options;
use anyhow::Result;
use clap::builder::RangedU64ValueParser;
use serde_json::Value;

use self::channel::ChannelReport;
use self::dictionary::DictionaryReport;
use super::distribution::Distribution;
use super::show::{self, symbol_label};
use crate::args::SolverArgs;

/// Codewords that would fill more lines than this are left to the JSON.
const MAX_LISTED: usize = 300;

#[derive(clap::Args)]
#[command(next_help_heading = "Other kinds of code")]
#[group(multiple = false, conflicts_with_all = ["trees", "svg", "dot"])]
pub struct ApplicationArgs {
    /// Find a parsing dictionary with this many codewords of one width, from 2 to 4096
    #[arg(long, value_name = "D")]
    #[arg(value_parser = RangedU64ValueParser::<usize>::new().range(2..=MAX_WORDS as u64))]
    words: Option<usize>,

    /// Find a code for a channel: a run-length limit, as rll:2,7 or rll:1,inf, or a JSON file
    ///
    /// The file lists each state's edges as letter, cost and next state, as in
    /// {"channel": [[["0", 1, 0], ["1", 3, 0]]]}
    #[arg(long, value_name = "CHANNEL")]
    channel: Option<PathBuf>,
}

impl ApplicationArgs {
    /// Solves and prints; `None` if neither kind of code was asked for.
    pub fn run(
        &self,
        distribution: &Distribution,
        search: &SolverArgs,
        trace: bool,
        as_json: bool,
    ) -> Option<Result<()>> {
        let options = Options::new().solver(search.solver()).budget(search.budget()).trace(trace);
        if let Some(words) = self.words {
            let report = DictionaryReport::solve(distribution, words, &options);
            return Some(report.and_then(|report| print(&report, distribution, as_json)));
        }
        let report = ChannelReport::solve(distribution, self.channel.as_ref()?, &options);
        Some(report.and_then(|report| print(&report, distribution, as_json)))
    }
}

trait Report {
    fn to_json(&self) -> Value;
    fn sections(&self) -> Vec<String>;
}

fn print(report: &impl Report, distribution: &Distribution, as_json: bool) -> Result<()> {
    if as_json {
        return show::print_json(&report.to_json());
    }
    let weighted = distribution.symbols.iter().zip(&distribution.counts);
    let unused = weighted.filter(|&(_, &count)| count == 0).map(|(name, _)| symbol_label(name));
    let unused = match Vec::from_iter(unused).join(", ") {
        none if none.is_empty() => none,
        names => format!("Left out, as the weight is zero: {names}\n"),
    };
    show::print_sections(
        &[vec![distribution.source_text()], report.sections(), vec![unused]].concat(),
    )
}

/// Writes strings of names: side by side if each name is one character, and otherwise apart.
struct Speller {
    separator: &'static str,
}

impl Speller {
    fn for_alphabet<'a>(mut names: impl Iterator<Item = &'a String>) -> Self {
        let is_short = names.all(|name| symbol_label(name).chars().count() == 1);
        Self { separator: if is_short { "" } else { " " } }
    }

    fn spell<'a>(&self, names: impl Iterator<Item = &'a String>) -> String {
        let labels: Vec<_> = names.map(|name| symbol_label(name)).collect();
        if labels.is_empty() { "ε".into() } else { labels.join(self.separator) }
    }
}

/// A paragraph for each of the `tables` that a message can reach from table 0, where a table's
/// rows lead to `nexts`. One line stands for them if they are too long.
fn listing(noun: &str, nexts: &[Vec<usize>], paragraph: impl Fn(usize) -> String) -> Vec<String> {
    let mut reached = BTreeSet::from([0]);
    for _ in nexts {
        reached.extend(reached.clone().into_iter().flat_map(|table| &nexts[table]));
    }
    let (used, rows) = (reached.len(), reached.len() * nexts[0].len());
    let mut sections = Vec::new();
    if rows <= MAX_LISTED {
        sections.extend(reached.into_iter().map(paragraph));
    }
    let mut notes = String::new();
    if used < nexts.len() {
        notes += &format!("Messages use {used} of the {} {noun}.\n", nexts.len());
    }
    if rows > MAX_LISTED {
        notes += &format!("The {rows} codewords are too many to show here; --json lists them.\n");
    }
    sections.push(notes);
    sections
}
