//! One pass over a file, which counts it and compresses it with every number of trees.

use std::io::{self, Read, Write};

use aifvzip::solve::solve;
use aifvzip::{Encoder, Options, count_bytes};
use anyhow::{Context, Result};
use num_bigint::BigInt;
use num_rational::BigRational;

use crate::args::SolverArgs;
use crate::files::Input;
use crate::study::baseline::{entropy, redundancy_removed};
use crate::study::show::to_float;
use crate::study::solve_options;

/// The results for a file, or for all of them.
pub struct Measurement {
    /// Already printable.
    pub name: String,
    pub bytes: u64,
    /// In bits per byte.
    pub entropy: f64,
    /// With 1 tree, 2 trees, and so on.
    pub codes: Vec<CodeResult>,
}

pub struct CodeResult {
    pub trees: usize,
    pub model_cost: ModelCost,
    /// Whether the model cost was proved to be the least possible.
    pub is_optimal: bool,
    pub compressed_bytes: u64,
}

/// Bits per byte under one code for each whole file, without headers.
pub enum ModelCost {
    OfFile(BigRational),
    /// Weighted by size. As a fraction it would run to as many digits as there are files.
    Mean(f64),
}

impl CodeResult {
    pub fn model_bits(&self) -> f64 {
        match &self.model_cost {
            ModelCost::OfFile(exact) => to_float(exact),
            ModelCost::Mean(mean) => *mean,
        }
    }
}

impl Measurement {
    pub fn of(mut input: Input, max_trees: usize, search: &SolverArgs) -> Result<Self> {
        let name = input.name().to_owned();
        let _progress = input.show_progress();
        let (counts, sizes) =
            count_and_compress(&mut input, max_trees, search).with_context(|| name.clone())?;
        let bytes = counts.iter().sum();
        let codes = (1..).zip(sizes).map(|(trees, compressed_bytes)| {
            let (cost, is_optimal) = if bytes == 0 {
                (BigInt::ZERO.into(), true)
            } else {
                let solution = solve(&counts, &solve_options(trees, search))?;
                (solution.cost().clone(), solution.is_optimal())
            };
            Ok(CodeResult {
                trees,
                model_cost: ModelCost::OfFile(cost),
                is_optimal,
                compressed_bytes,
            })
        });
        let codes = codes.collect::<Result<_>>().with_context(|| name.clone())?;
        Ok(Self { name, bytes, entropy: entropy(&counts), codes })
    }

    /// Adds up at least one file, each coded on its own.
    pub fn total(files: &[Self]) -> Self {
        let bytes: u64 = files.iter().map(|file| file.bytes).sum();
        let mean = |bits: &dyn Fn(&Self) -> f64| {
            files.iter().map(|file| bits(file) * file.bytes as f64).sum::<f64>()
                / bytes.max(1) as f64
        };
        let codes = (0..files[0].codes.len()).map(|index| CodeResult {
            trees: index + 1,
            model_cost: ModelCost::Mean(mean(&|file| file.codes[index].model_bits())),
            is_optimal: files.iter().all(|file| file.codes[index].is_optimal),
            compressed_bytes: files.iter().map(|file| file.codes[index].compressed_bytes).sum(),
        });
        Self {
            name: "total".into(),
            bytes,
            entropy: mean(&|file| file.entropy),
            codes: codes.collect(),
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
        redundancy_removed(self.entropy, self.huffman().model_bits(), self.last().model_bits())
    }
}

/// The histogram, and the archive's size for each number of trees. Reading once serves pipes too.
fn count_and_compress(
    input: &mut Input,
    max_trees: usize,
    search: &SolverArgs,
) -> Result<([u64; 256], Vec<u64>)> {
    let options = || Options::new().solver(search.solver()).budget(search.budget());
    let encoders =
        (1..=max_trees).map(|trees| Encoder::new(io::sink(), &options().max_trees(trees)));
    let mut encoders = encoders.collect::<Result<Vec<_>, _>>()?;
    let mut counts = [0; 256];
    let mut buffer = vec![0; 128 << 10];
    while let len @ 1.. = input.read(&mut buffer)? {
        count_bytes(&buffer[..len], &mut counts);
        encoders.iter_mut().try_for_each(|encoder| encoder.write_all(&buffer[..len]))?;
    }
    encoders.iter_mut().try_for_each(Encoder::try_finish)?;
    Ok((counts, encoders.iter().map(|encoder| encoder.summary().bytes_out()).collect()))
}
