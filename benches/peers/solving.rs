//! The time of one certified AIFV-3 solve, also as the input that huff0 compresses meanwhile.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use aifvzip::solve::{SolveOptions, solve};
use anyhow::{Context, Result, ensure};
use serde::Deserialize;

use crate::clock::keep_fastest;
use crate::codecs::CodecId;
use crate::corpus::{Sample, beside, unreadable};
use crate::measure::{Direction, Race};
use crate::table::Table;

/// A list of further histograms, `[{"name": "...", "counts": [...]}]`, used if it lies beside
/// the corpus.
const OPTIMA: &str = "optima.json";

const MUST_MIB: f64 = 0.15;
const AIM_MIB: f64 = 0.05;

#[derive(Deserialize)]
struct Histogram {
    name: String,
    counts: Vec<u64>,
    #[serde(skip, default = "unmeasured")]
    time: Duration,
}

fn unmeasured() -> Duration {
    Duration::MAX
}

impl Histogram {
    fn of(sample: &Sample) -> Self {
        let mut counts = vec![0; 256];
        sample.data.iter().for_each(|&byte| counts[usize::from(byte)] += 1);
        Self { name: sample.path(), counts, time: unmeasured() }
    }

    fn time_one_solve(&mut self) -> Result<()> {
        let options = SolveOptions::new().trees(3);
        let solution = keep_fastest(&mut self.time, || solve(&self.counts, &options))
            .with_context(|| format!("cannot solve {}", self.name))?;
        ensure!(solution.is_optimal(), "the solve of {} ended without a certificate", self.name);
        Ok(())
    }
}

/// `None` if there are no samples.
pub fn measure(samples: &[Sample], roots: &[PathBuf], rounds: usize) -> Result<Option<Table>> {
    if samples.is_empty() {
        return Ok(None);
    }
    let mut corpus: Vec<_> = samples.iter().map(Histogram::of).collect();
    let mut optima = match beside(roots, OPTIMA) {
        Some(path) => read_histograms(&path).with_context(|| unreadable(&path))?,
        None => Vec::new(),
    };
    let mut huff0 = Race::run(samples.iter().collect(), &[CodecId::Huff0], rounds)?;
    for _ in 0..rounds {
        huff0.run_round()?;
        corpus.iter_mut().chain(&mut optima).try_for_each(Histogram::time_one_solve)?;
    }
    corpus.sort_by_key(|histogram| histogram.time);
    optima.sort_by_key(|histogram| histogram.time);

    let fastest = huff0.yardstick(CodecId::Huff0).context("huff0 did not run")?;
    let huff0_speed = huff0.timed_total(fastest).speed(Direction::Compress);
    let huff0_mib_per_second = huff0_speed * 1e6 / f64::from(1 << 20);
    let median = (corpus[(corpus.len() - 1) / 2].time + corpus[corpus.len() / 2].time) / 2;
    let header = ["Histogram", "ms", "MiB of huff0", "x median"];
    let mut table = Table::new("One certified AIFV-3 solve", header);
    let mut add_row = |label: String, time: Duration| {
        let figures = [
            format!("{:.3}", time.as_secs_f64() * 1e3),
            format!("{:.3}", time.as_secs_f64() * huff0_mib_per_second),
            format!("{:.1}x", time.div_duration_f64(median)),
        ];
        table.row(&label, figures);
    };
    add_row(format!("Median of {} files", corpus.len()), median);
    for (set, histograms) in [("file", &corpus), ("entry of optima.json", &optima)] {
        if let Some(slowest) = histograms.last() {
            add_row(format!("Slowest {set}: {}", slowest.name), slowest.time);
        }
    }
    table.note(format!("The median must be at most {MUST_MIB} MiB, and aims at {AIM_MIB}."));
    Ok(Some(table))
}

fn read_histograms(path: &Path) -> Result<Vec<Histogram>> {
    Ok(serde_json::from_slice(&fs::read(path)?)?)
}
