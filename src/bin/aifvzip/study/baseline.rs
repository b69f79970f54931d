//! What a code's cost is held against: the entropy, and Huffman's code.

use aifvzip::solve::{SolveOptions, solve};
use anyhow::Result;
use num_rational::BigRational;
use serde_json::{Value, json};

use super::show::{TextTable, decimal, to_float};

/// Below this many bits, a redundancy is lost in the rounding of the entropy.
const NEGLIGIBLE: f64 = 1e-12;

pub struct Baseline {
    pub entropy: f64,
    pub huffman: BigRational,
}

impl Baseline {
    pub fn of(counts: &[u64]) -> Result<Self> {
        let huffman = solve(counts, &SolveOptions::new().trees(1))?.cost().clone();
        Ok(Self { entropy: entropy(counts), huffman })
    }

    /// A table of the entropy, Huffman's cost and the named `costs`.
    pub fn to_text(&self, costs: &[(&str, &BigRational)]) -> String {
        let mut table = TextTable::new(["", ">bits per symbol", ">redundancy", "exact cost"]);
        table.push(["Entropy".into(), format!("{:.6}", self.entropy)]);
        for &(name, cost) in [("Huffman", &self.huffman)].iter().chain(costs) {
            let redundancy = format!("{:.6}", (to_float(cost) - self.entropy).max(0.0));
            table.push([name.into(), decimal(cost), redundancy, cost.to_string()]);
        }
        format!("{table}  Redundancy is the cost above the entropy, which no code can beat.\n")
    }

    /// Adds the entropy and Huffman's cost to a JSON object.
    pub fn add_to(&self, report: &mut Value) {
        report["entropy"] = json!(self.entropy);
        report["huffman_cost"] = json!(self.huffman.to_string());
    }
}

/// In bits per symbol; 0 for no symbols.
pub fn entropy(counts: &[u64]) -> f64 {
    let total: f64 = counts.iter().map(|&count| count as f64).sum();
    let shares = counts.iter().filter(|&&count| count > 0).map(|&count| count as f64 / total);
    shares.fold(0.0, |sum, share| sum - share * share.log2())
}

/// The share of Huffman's redundancy that a code of this `cost` removes, if there is any.
pub fn redundancy_removed(entropy: f64, huffman: f64, cost: f64) -> Option<f64> {
    let redundancy = huffman - entropy;
    (redundancy > NEGLIGIBLE).then(|| (huffman - cost) / redundancy)
}
