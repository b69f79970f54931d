//! aifvzip beside other coders, in one run: `benches/peers/run --help`.
//!
//! Everything runs in memory on one thread, into reused buffers. The times include counting,
//! table building and a CRC-32 of the decoded bytes, and every round trip is checked. On
//! 64-bit Linux they are CPU times.

mod chart;
mod clock;
mod codecs;
mod corpus;
mod layout;
mod measure;
mod model_search;
mod report;
mod small_calls;
mod solving;
mod steady;
mod table;
mod targets;

use std::io::{self, Write};
use std::path::PathBuf;
use std::{env, fs};

use anyhow::{Context, Result, ensure};
use clap::builder::RangedU64ValueParser;
use clap::{Parser, ValueEnum};

use codecs::CodecId;
use corpus::Sets;
use measure::Race;
use table::Table;
use targets::Row;

/// Measures aifvzip beside other coders, and prints Markdown tables. Relative paths start at the
/// project's folder.
#[derive(Parser)]
#[command(bin_name = "benches/peers/run")]
struct Args {
    /// The corpus [default: $AIFVZIP_CORPUS, or else corpus/]
    #[arg(value_name = "FOLDER_OR_FILE")]
    roots: Vec<PathBuf>,

    /// The typed set: arrays, tensors and the like [default: a folder "typed" beside the corpus]
    #[arg(long, value_name = "FOLDER_OR_FILE")]
    typed: Vec<PathBuf>,

    /// Keep only the files whose names contain one of these
    #[arg(short, long, value_delimiter = ',', value_name = "TEXT")]
    only: Vec<String>,

    /// The tables to print [default: all, or the ratios if --rows is given]
    #[arg(short, long, value_delimiter = ',')]
    sections: Vec<Section>,

    /// The rows of the table of ratios [default: all]
    #[arg(long, value_delimiter = ',')]
    rows: Vec<Row>,

    /// The codecs of the sections corpus, typed, steady and small [default: all]
    #[arg(short, long, value_delimiter = ',')]
    codecs: Vec<CodecId>,

    /// List each file, in the sections ratios, corpus and typed
    #[arg(short = 'f', long)]
    by_file: bool,

    /// How often each measurement is repeated; the fastest counts
    #[arg(short, long, default_value_t = 7, value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    rounds: usize,

    /// Draw size against speed into this SVG file, for the sections corpus and typed
    #[arg(long, value_name = "PATH")]
    chart: Option<PathBuf>,

    /// Print only this row's findings, as JSON, for the run that started this one.
    #[arg(long, hide = true)]
    findings_of: Option<Row>,

    /// Passed by `cargo bench`.
    #[arg(long, hide = true, overrides_with = "bench")]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Section {
    /// Speeds as multiples of the peers', beside their goals
    Ratios,
    /// Every codec on the typed set
    Typed,
    /// Every codec on the corpus
    Corpus,
    /// 64 MiB from one steady source
    Steady,
    /// Calls of 4 KiB and 64 KiB
    Small,
    /// What looking for a model costs --fast on data that has none
    Search,
    /// The time of a certified solve
    Solve,
}

fn all_if_empty<T: ValueEnum>(chosen: &mut Vec<T>) {
    if chosen.is_empty() {
        chosen.extend_from_slice(T::value_variants());
    }
}

impl Args {
    fn parse_with_defaults() -> Self {
        let mut args = Self::parse();
        if args.roots.is_empty() {
            let samples = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("corpus");
            let chosen = env::var_os("AIFVZIP_CORPUS").filter(|folder| !folder.is_empty());
            args.roots.push(chosen.map_or_else(samples, PathBuf::from));
        }
        if args.typed.is_empty() {
            args.typed.extend(corpus::beside(&args.roots, "typed"));
        }
        if args.sections.is_empty() && !args.rows.is_empty() {
            args.sections.push(Section::Ratios);
        }
        all_if_empty(&mut args.sections);
        all_if_empty(&mut args.rows);
        all_if_empty(&mut args.codecs);
        args
    }
}

fn main() -> Result<()> {
    // `cargo test --all-targets` runs this program too, unoptimised and without `--bench`.
    if !env::args_os().any(|arg| arg == "--bench") {
        return Ok(());
    }
    let args = Args::parse_with_defaults();
    let sets = Sets::load(&args.roots, &args.typed, &args.only)?;
    let mut out = io::stdout().lock();
    if let Some(row) = args.findings_of {
        return Ok(serde_json::to_writer(out, &targets::measure_row(row, &sets, args.rounds)?)?);
    }

    let mut races = Vec::new();
    for &section in &args.sections {
        let tables = match section {
            Section::Ratios => targets::measure(&sets, &args.rows, args.rounds, args.by_file)?,
            Section::Typed => {
                compare("The typed set", &sets.typed, &args.codecs, &args, &mut races)?
            }
            Section::Corpus => {
                let codecs: Vec<_> =
                    args.codecs.iter().copied().filter(|id| !id.needs_types()).collect();
                compare("The corpus", &sets.corpus, &codecs, &args, &mut races)?
            }
            Section::Steady => steady::measure(&args.codecs, args.rounds)?,
            Section::Small => vec![small_calls::measure(&sets, &args.codecs, args.rounds)?],
            Section::Search => vec![model_search::measure(&sets, args.rounds)?],
            Section::Solve => {
                Vec::from_iter(solving::measure(&sets.corpus, &args.roots, args.rounds)?)
            }
        };
        tables.iter().try_for_each(|table| writeln!(out, "{table}"))?;
    }
    if let Some(path) = &args.chart {
        ensure!(!races.is_empty(), "the chart needs the section corpus or typed");
        fs::write(path, chart::draw(&races)?)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}

/// Races `codecs` on one set, unless there is nothing to race, and keeps the race for the chart.
fn compare<'a>(
    title: &'static str,
    samples: &'a [corpus::Sample],
    codecs: &[CodecId],
    args: &Args,
    races: &mut Vec<chart::Row<'a>>,
) -> Result<Vec<Table>> {
    if samples.is_empty() || codecs.is_empty() {
        return Ok(Vec::new());
    }
    let race = Race::run(samples.iter().collect(), codecs, args.rounds)?;
    let mut tables = if args.by_file { report::by_file(title, &race).into() } else { Vec::new() };
    tables.push(report::totals(title, &race));
    races.push(chart::Row { title, race });
    Ok(tables)
}
