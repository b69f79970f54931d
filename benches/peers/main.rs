//! aifvzip beside other entropy coders, in one run:
//! `cargo bench --features peers --bench peers [-- FOLDER...]`.
//!
//! Everything runs in memory on one thread, into reused buffers. The times include counting,
//! table building and a CRC-32 of the decoded bytes, and every round trip is checked.

mod chart;
mod codecs;
mod corpus;
mod measure;
mod report;
mod solving;
mod steady;
mod table;

use std::io::{self, Write};
use std::path::PathBuf;
use std::{env, fs};

use anyhow::{Context, Result};
use clap::builder::RangedU64ValueParser;
use clap::{Parser, ValueEnum};

use codecs::CodecId;
use corpus::Sample;
use measure::Race;

/// Measures aifvzip beside huff0, FSE, rANS and zlib, and prints Markdown tables.
#[derive(Parser)]
#[command(bin_name = "cargo bench --features peers --bench peers --")]
struct Args {
    /// Folders or files to measure [default: $AIFVZIP_CORPUS, or else corpus/]
    #[arg(value_name = "FOLDER")]
    roots: Vec<PathBuf>,

    /// The tables to print
    #[arg(short, long, value_delimiter = ',', default_value = "files,folders,speed,steady,solve")]
    sections: Vec<Section>,

    /// The codecs to run [default: all]
    #[arg(short, long, value_delimiter = ',')]
    codecs: Vec<CodecId>,

    /// How often each measurement is repeated; the fastest counts
    #[arg(short, long, default_value_t = 9, value_parser = RangedU64ValueParser::<usize>::new().range(1..))]
    rounds: usize,

    /// Draw size against speed into this SVG file
    #[arg(long, value_name = "PATH")]
    chart: Option<PathBuf>,

    /// Passed by `cargo bench`.
    #[arg(long, hide = true, overrides_with = "bench")]
    bench: bool,
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Section {
    /// Sizes by file
    Files,
    /// Sizes by folder
    Folders,
    /// Speeds by file
    FileSpeeds,
    /// Speeds in total, and as multiples of the peers'
    Speed,
    /// 64 MiB from one steady source
    Steady,
    /// The time of a certified solve
    Solve,
}

impl Args {
    fn parse_with_defaults() -> Self {
        let mut args = Self::parse();
        if args.roots.is_empty() {
            let samples = || PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("corpus");
            let chosen = env::var_os("AIFVZIP_CORPUS").filter(|folder| !folder.is_empty());
            args.roots.push(chosen.map_or_else(samples, PathBuf::from));
        }
        if args.codecs.is_empty() {
            args.codecs = CodecId::value_variants().to_vec();
        }
        args
    }

    fn wants(&self, section: Section) -> bool {
        self.sections.contains(&section)
    }
}

fn main() -> Result<()> {
    // `cargo test --all-targets` runs this program too, unoptimised and without `--bench`.
    if !env::args_os().any(|arg| arg == "--bench") {
        return Ok(());
    }
    let args = Args::parse_with_defaults();
    let samples = corpus::load(&args.roots)?;
    let mut out = io::stdout().lock();
    compare_codecs(&args, &samples, &mut out)?;
    if args.wants(Section::Steady) {
        writeln!(out, "{}", steady::measure(&args.codecs, args.rounds)?)?;
    }
    if args.wants(Section::Solve) {
        writeln!(out, "{}", solving::measure(&samples, &args.roots, args.rounds)?)?;
    }
    Ok(())
}

fn compare_codecs(args: &Args, samples: &[Sample], out: &mut impl Write) -> Result<()> {
    let needs_speeds =
        args.wants(Section::Speed) || args.wants(Section::FileSpeeds) || args.chart.is_some();
    if !(needs_speeds || args.wants(Section::Files) || args.wants(Section::Folders)) {
        return Ok(());
    }
    let mut race = Race::new(samples, &args.codecs)?;
    race.run(if needs_speeds { args.rounds } else { 1 })?;

    let tables = [
        (Section::Files, Some(report::file_sizes(&race))),
        (Section::Folders, Some(report::folder_sizes(&race))),
        (Section::FileSpeeds, Some(report::file_speeds(&race))),
        (Section::Speed, Some(report::speeds(&race))),
        (Section::Speed, report::speed_ratios(&race)),
    ];
    for table in
        tables.into_iter().filter_map(|(section, table)| table.filter(|_| args.wants(section)))
    {
        writeln!(out, "{table}")?;
    }
    if needs_speeds {
        write!(out, "Best of {} rounds.", args.rounds)?;
        for entrant in &race.entrants {
            if let Some(setup) = entrant.codec.setup() {
                write!(out, " {}: {setup}.", entrant.id.name())?;
            }
        }
        writeln!(out, "\n")?;
    }
    if let Some(path) = &args.chart {
        fs::write(path, chart::draw(&race)?)
            .with_context(|| format!("cannot write {}", path.display()))?;
    }
    Ok(())
}
