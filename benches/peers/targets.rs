//! The speeds that aifvzip is held to, each as a multiple of one peer's on one kind of data.

use std::env;
use std::process::{Command, Stdio};

use anyhow::{Context, Result, ensure};
use clap::ValueEnum;
use serde::{Deserialize, Serialize};

use crate::codecs::CodecId;
use crate::corpus::{Sample, Sets};
use crate::layout::Kind;
use crate::measure::{Direction, Race, Score};
use crate::report::both_speeds;
use crate::table::{Table, grouped, multiple};

/// Names the highest tier of kernels that aifvzip may use. It is read once in a process.
const CPU_VARIABLE: &str = "AIFVZIP_CPU";

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Row {
    /// The default level on the corpus, against rANS of order 1
    Corpus,
    /// The same on quality scores
    Quality,
    /// --fast on safetensors files, against byte planes and huff0
    Tensors,
    /// --fast on audio, images and columns, against pcodec
    FastArrays,
    /// The default level on the same
    Arrays,
    /// --fast --model none on the corpus, against huff0
    FastNoModel,
    /// The same with the AVX2 kernels
    Avx2,
    /// The same with the portable kernels
    Portable,
    /// The default level with --model none on the corpus, against huff0
    NoModel,
}

/// The least multiple of the peer's speed that will do, and the one to work towards.
#[derive(Clone, Copy)]
struct Goal {
    must: f64,
    aim: f64,
}

impl Goal {
    fn verdict(self, measured: f64) -> &'static str {
        match measured {
            _ if measured >= self.aim => "aim met",
            _ if measured >= self.must => "met",
            _ => "SHORT",
        }
    }
}

struct Target {
    ours: CodecId,
    peer: CodecId,
    /// By direction.
    goals: Option<[Goal; 2]>,
}

impl Row {
    fn name(self) -> String {
        self.to_possible_value().expect("no row is hidden").get_name().to_owned()
    }

    fn target(self) -> Target {
        use CodecId::*;
        let goals = |pairs: [(f64, f64); 2]| Some(pairs.map(|(must, aim)| Goal { must, aim }));
        let (ours, peer, goals) = match self {
            Self::Corpus | Self::Quality => (Default, Rans1, goals([(0.3, 1.0), (1.0, 1.5)])),
            Self::Tensors => (Fast, Planes, goals([(0.7, 1.0), (0.9, 1.25)])),
            Self::FastArrays => (Fast, Pcodec, goals([(4.0, 8.0), (1.0, 1.5)])),
            Self::Arrays => (Default, Pcodec, goals([(1.0, 2.0), (0.6, 1.0)])),
            Self::FastNoModel => (FastNoModel, Huff0, goals([(0.9, 1.2), (1.0, 1.25)])),
            Self::Avx2 => (FastNoModel, Huff0, goals([(0.7, 1.0), (0.85, 1.0)])),
            Self::Portable => (FastNoModel, Huff0, None),
            Self::NoModel => (NoModel, Huff0, goals([(0.35, 1.0), (1.0, 1.25)])),
        };
        Target { ours, peer, goals }
    }

    fn cpu(self) -> Option<&'static str> {
        match self {
            Self::Avx2 => Some("avx2"),
            Self::Portable => Some("portable"),
            _ => None,
        }
    }

    /// What its data is called, and the timed files of that.
    fn data(self, sets: &Sets) -> (&'static str, Vec<&Sample>) {
        let is = |kind| move |sample: &&Sample| sample.layout.kind == kind;
        let (name, mut samples): (_, Vec<_>) = match self {
            Self::Quality => {
                ("quality scores", sets.all().filter(is(Kind::QualityScores)).collect())
            }
            Self::Tensors => ("safetensors", sets.all().filter(is(Kind::Safetensors)).collect()),
            Self::FastArrays | Self::Arrays => {
                ("arrays", sets.typed.iter().filter(is(Kind::Array)).collect())
            }
            _ => ("corpus", sets.corpus.iter().collect()),
        };
        samples.retain(|sample| sample.timed);
        (name, samples)
    }
}

/// What one row adds to the table of ratios, and its listing by file.
#[derive(Serialize, Deserialize)]
pub struct Findings {
    ratios: Table,
    by_file: Table,
}

/// The table of ratios, after each row's listing if `by_file`. Rows with no files are left out.
pub fn measure(sets: &Sets, rows: &[Row], rounds: usize, by_file: bool) -> Result<Vec<Table>> {
    let mut tables = Vec::new();
    let mut ratios = ratio_table();
    for &row in rows.iter().filter(|row| !row.data(sets).1.is_empty()) {
        let findings = match row.cpu() {
            Some(cpu) => in_another_process(row, cpu)?,
            None => measure_row(row, sets, rounds)?,
        };
        ratios.append(findings.ratios);
        tables.extend(by_file.then_some(findings.by_file));
    }
    ratios.note("Size is aifvzip's over the peer's. A row is judged against the peer's fastest setting, or pcodec's default.");
    ratios.note("`benches/processes.sh xz` sets `--best` against xz.");
    tables.push(ratios);
    Ok(tables)
}

fn in_another_process(row: Row, cpu: &str) -> Result<Findings> {
    let output = Command::new(env::current_exe()?)
        .args(["--findings-of", &row.name()])
        .args(env::args_os().skip(1))
        .env(CPU_VARIABLE, cpu)
        .stderr(Stdio::inherit())
        .output()
        .context("cannot run the benchmark again")?;
    ensure!(output.status.success(), "the run with {CPU_VARIABLE}={cpu} failed");
    Ok(serde_json::from_slice(&output.stdout)?)
}

fn ratio_table() -> Table {
    let goal = ["Must", "Aim", "Verdict"];
    let header =
        [&["Row: level, data", "Against", "Size", "Compress"][..], &goal, &["Decompress"], &goal];
    Table::new("Speed as a multiple of a peer's", header.concat())
}

/// Measures with the kernels that this process has.
pub fn measure_row(row: Row, sets: &Sets, rounds: usize) -> Result<Findings> {
    let (target, (data, samples)) = (row.target(), row.data(sets));
    let race = Race::run(samples, &[target.ours, target.peer], rounds)?;
    let ours = &race.entrants[0];
    let level = target.ours.name().strip_prefix("aifvzip ").unwrap_or("default");
    let title = format!("{}: {level}, {data}", row.name());
    let size = |own: &Score, peer: &Score| {
        format!("{:.3}x", own.packed_len as f64 / peer.packed_len as f64)
    };

    let mut ratios = ratio_table();
    let mut peers: Vec<_> = race.entrants[1..].iter().collect();
    peers.sort_by_key(|peer| !peer.is_yardstick());
    for peer in &peers {
        let [own, other] = [ours, peer].map(|entrant| race.timed_total(entrant));
        let mut cells = vec![peer.name(), size(&own, &other)];
        for (index, direction) in Direction::BOTH.into_iter().enumerate() {
            let measured = own.speed_over(&other, direction);
            let goal = target.goals.filter(|_| peer.is_yardstick()).map(|goals| goals[index]);
            let judged = |goal: Goal| {
                [format!("{}x", goal.must), format!("{}x", goal.aim), goal.verdict(measured).into()]
            };
            cells.push(multiple(measured));
            cells.extend(goal.map(judged).unwrap_or_default());
        }
        ratios.row(if peer.is_yardstick() { &title } else { "" }, cells);
    }

    let header =
        ["File", "Bytes", "Peer's bytes", "Size", "MB/s", "Peer's MB/s", "Compress", "Decompress"];
    let against = peers.first().map_or_else(|| "no peer".to_owned(), |peer| peer.short_name());
    let mut by_file = Table::new(format!("{title}, against {against}"), header);
    if let Some(peer) = peers.first() {
        let files = race.samples.iter().enumerate();
        let files = files.map(|(i, sample)| (sample.path(), [ours.scores[i], peer.scores[i]]));
        let total = ("Total".to_owned(), [ours, peer].map(|entrant| race.timed_total(entrant)));
        for (name, [own, other]) in files.chain([total]) {
            let mut cells =
                vec![grouped(own.packed_len), grouped(other.packed_len), size(&own, &other)];
            cells.extend([own, other].map(both_speeds));
            cells.extend(
                Direction::BOTH.map(|direction| multiple(own.speed_over(&other, direction))),
            );
            by_file.row(&name, cells);
        }
    }
    Ok(Findings { ratios, by_file })
}
