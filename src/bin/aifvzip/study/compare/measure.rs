//! One pass over a file, which counts it and compresses it in each way that is compared.

use std::io::{self, Read, Sink, Write};
use std::num::NonZero;
use std::{iter, thread};

use aifvzip::solve::solve;
use aifvzip::{Encoder, Model, Options, count_bytes};
use anyhow::{Context, Result};
use num_bigint::BigInt;
use num_rational::BigRational;

use crate::args::SolverArgs;
use crate::files::Input;
use crate::progress::ByteCounter;
use crate::study::baseline::{entropy, redundancy_removed};
use crate::study::show::to_float;
use crate::study::solve_options;

/// Small enough for the bytes to stay in the cache while every encoder copies them.
const READ_LEN: usize = 128 << 10;

/// The results for a file, or for all of them.
pub struct Measurement {
    /// Already printable.
    pub name: String,
    pub bytes: u64,
    /// In bits per byte.
    pub entropy: f64,
    /// With 1 tree, 2 trees, and so on.
    pub codes: Vec<CodeResult>,
    /// The size of `compress -m 1 --model none`: Huffman's codes, with splitting and no more.
    pub split_bytes: u64,
}

pub struct CodeResult {
    pub trees: usize,
    pub cost: Cost,
    /// Whether the cost was proved to be the least possible.
    pub is_optimal: bool,
    /// The size of `compress --plain` with this many trees.
    pub plain_bytes: u64,
    /// The size of `compress` with at most this many trees.
    pub compressed_bytes: u64,
}

/// Bits per byte under one code for each whole file, without headers.
pub enum Cost {
    OfFile(BigRational),
    /// Weighted by size. As a fraction it would run to as many digits as there are files.
    Mean(f64),
}

/// The bytes that each technique saves, or costs if negative.
///
/// The last three are the steps from plain Huffman to `compress`, each on top of the one before.
pub struct Savings {
    /// The plain code with the most trees, over plain Huffman.
    pub plain: i64,
    pub splitting: i64,
    pub models: i64,
    pub trees: i64,
}

impl CodeResult {
    pub fn bits_per_byte(&self) -> f64 {
        match &self.cost {
            Cost::OfFile(exact) => to_float(exact),
            Cost::Mean(mean) => *mean,
        }
    }
}

impl Measurement {
    pub fn of(mut input: Input, max_trees: usize, search: &SolverArgs) -> Result<Self> {
        let mut trials = Trials::new(max_trees, search)?;
        let _progress = input.show_progress_of(&trials.mean_done);
        trials.measure(&mut input, search).with_context(|| input.name().to_owned())
    }

    /// Adds up at least one file, each coded on its own.
    pub fn total(files: &[Self]) -> Self {
        let sum = |bytes: &dyn Fn(&Self) -> u64| files.iter().map(bytes).sum::<u64>();
        let bytes = sum(&|file| file.bytes);
        let mean = |bits: &dyn Fn(&Self) -> f64| {
            files.iter().map(|file| bits(file) * file.bytes as f64).sum::<f64>()
                / bytes.max(1) as f64
        };
        let codes = (0..files[0].codes.len()).map(|index| CodeResult {
            trees: index + 1,
            cost: Cost::Mean(mean(&|file| file.codes[index].bits_per_byte())),
            is_optimal: files.iter().all(|file| file.codes[index].is_optimal),
            plain_bytes: sum(&|file| file.codes[index].plain_bytes),
            compressed_bytes: sum(&|file| file.codes[index].compressed_bytes),
        });
        Self {
            name: "total".into(),
            bytes,
            entropy: mean(&|file| file.entropy),
            codes: codes.collect(),
            split_bytes: sum(&|file| file.split_bytes),
        }
    }

    pub fn huffman(&self) -> &CodeResult {
        &self.codes[0]
    }

    /// The code with the most trees.
    pub fn last(&self) -> &CodeResult {
        &self.codes[self.codes.len() - 1]
    }

    /// The share of Huffman's redundancy that the code with the most trees removes.
    pub fn redundancy_removed(&self) -> Option<f64> {
        let (huffman, last) = (self.huffman().bits_per_byte(), self.last().bits_per_byte());
        redundancy_removed(self.entropy, huffman, last)
    }

    pub fn savings(&self) -> Savings {
        let saved = |before: u64, after: u64| before as i64 - after as i64;
        let (huffman, last) = (self.huffman(), self.last());
        Savings {
            plain: saved(huffman.plain_bytes, last.plain_bytes),
            splitting: saved(huffman.plain_bytes, self.split_bytes),
            models: saved(self.split_bytes, huffman.compressed_bytes),
            trees: saved(huffman.compressed_bytes, last.compressed_bytes),
        }
    }

    /// [`Savings::plain`] as a share of plain Huffman's archive, which is never empty.
    pub fn plain_share_saved(&self) -> f64 {
        self.savings().plain as f64 / self.huffman().plain_bytes as f64
    }
}

/// An encoder for each archive whose size is wanted. Feeding them side by side serves pipes too.
struct Trials {
    /// By number of trees, as is `full`.
    plain: Vec<Encoder<Sink>>,
    full: Vec<Encoder<Sink>>,
    split: Encoder<Sink>,
    /// The input bytes that an encoder has finished with, on average.
    mean_done: ByteCounter,
}

impl Trials {
    fn new(max_trees: usize, search: &SolverArgs) -> Result<Self> {
        // The encoders share the cores, and so the memory. With one thread each they would take
        // turns on the caller's.
        let cores = thread::available_parallelism().map_or(1, NonZero::get);
        let threads = cores.div_ceil(max_trees).max(2).min(cores);
        let common =
            Options::new().solver(search.solver()).budget(search.budget()).threads(threads);
        let start = |options: Options| Encoder::new(io::sink(), &options);
        let by_trees = |plain: bool| -> Result<Vec<_>, _> {
            (1..=max_trees)
                .map(|trees| start(common.clone().max_trees(trees).plain(plain)))
                .collect()
        };
        Ok(Self {
            plain: by_trees(true)?,
            full: by_trees(false)?,
            split: start(common.clone().max_trees(1).model(Model::None))?,
            mean_done: ByteCounter::default(),
        })
    }

    fn measure(&mut self, input: &mut Input, search: &SolverArgs) -> Result<Measurement> {
        let mut counts = [0; 256];
        let mut buffer = vec![0; READ_LEN];
        while let len @ 1.. = input.read(&mut buffer)? {
            count_bytes(&buffer[..len], &mut counts);
            self.advance(|encoder| encoder.write_all(&buffer[..len]))?;
        }
        // Solving comes before finishing, so that the bar is full only when all is done.
        let optima = (1..=self.plain.len()).map(|trees| optimum(&counts, trees, search));
        let optima = optima.collect::<Result<Vec<_>>>()?;
        self.advance(Encoder::try_finish)?;

        let size = |encoder: &Encoder<Sink>| encoder.summary().bytes_out();
        let codes = optima.into_iter().enumerate().map(|(index, (cost, is_optimal))| CodeResult {
            trees: index + 1,
            cost: Cost::OfFile(cost),
            is_optimal,
            plain_bytes: size(&self.plain[index]),
            compressed_bytes: size(&self.full[index]),
        });
        Ok(Measurement {
            name: input.name().to_owned(),
            bytes: counts.iter().sum(),
            entropy: entropy(&counts),
            codes: codes.collect(),
            split_bytes: size(&self.split),
        })
    }

    /// Takes the same `step` with every encoder.
    fn advance(&mut self, step: impl Fn(&mut Encoder<Sink>) -> io::Result<()>) -> io::Result<()> {
        let mut encoders: Vec<_> = self
            .plain
            .iter_mut()
            .chain(&mut self.full)
            .chain(iter::once(&mut self.split))
            .collect();
        for index in 0..encoders.len() {
            step(encoders[index])?;
            let done: u64 = encoders.iter().map(|encoder| encoder.summary().bytes_coded()).sum();
            self.mean_done.set(done / encoders.len() as u64);
        }
        Ok(())
    }
}

/// The least cost found for `counts`, and whether it was proved.
fn optimum(counts: &[u64; 256], trees: usize, search: &SolverArgs) -> Result<(BigRational, bool)> {
    if counts.iter().all(|&count| count == 0) {
        return Ok((BigInt::ZERO.into(), true));
    }
    let solution = solve(counts, &solve_options(trees, search))?;
    Ok((solution.cost().clone(), solution.is_optimal()))
}
