//! What `solve` says about the code that it found: as text, as JSON and as a picture.

use aifvzip::code::Analysis;
use aifvzip::solve::Solution;
use anyhow::Result;
use serde_json::{Value, json};

use super::baseline::{Baseline, redundancy_removed};
use super::distribution::Distribution;
use super::draw::Figure;
use super::named_code::NamedCode;
use super::show::chain::ChainView;
use super::show::search::SearchView;
use super::show::{self, code_name, decimal, symbol_label, to_float};
use crate::text::plural;

pub struct Report {
    distribution: Distribution,
    solution: Solution,
    /// The code, with the names and counts of the symbols that have codewords.
    named: NamedCode,
    counts: Vec<u64>,
    analysis: Analysis,
    baseline: Baseline,
}

impl Report {
    pub fn new(distribution: Distribution, solution: Solution) -> Result<Self> {
        let named = NamedCode::solved(&solution, &distribution.symbols);
        let counts: Vec<_> = solution.symbols().iter().map(|&i| distribution.counts[i]).collect();
        let (analysis, baseline) = (named.code.analyze(&counts)?, Baseline::of(&counts)?);
        Ok(Self { distribution, solution, named, counts, analysis, baseline })
    }

    pub fn search(&self) -> SearchView<'_> {
        SearchView::from(&self.solution)
    }

    fn is_huffman(&self) -> bool {
        self.named.code.trees().len() == 1
    }

    pub fn figure(&self) -> Figure<'_> {
        let (cost, entropy) = (decimal(self.solution.cost()), self.baseline.entropy);
        let mut subtitle = format!("{cost} bits per symbol, against an entropy of {entropy:.6}");
        if !self.is_huffman() {
            subtitle += &format!(" and Huffman’s {}", decimal(&self.baseline.huffman));
        }
        let title = self.named.title(self.solution.is_optimal());
        Figure::new(&self.named, title, subtitle).with_weights(&self.counts, &self.analysis)
    }

    /// The paragraphs of the text: what was read, the result, the code, and then the details.
    pub fn sections(&self) -> Vec<String> {
        let chain = (!self.is_huffman()).then(|| ChainView::of_code(&self.analysis).to_text());
        vec![
            self.distribution.source_text(),
            self.result_text(),
            format!("Codewords\n{}", self.named.to_text(Some(&self.counts))),
            self.unused_text(),
            chain.unwrap_or_default(),
            self.search().point_text(),
            self.search().trace_text(),
        ]
    }

    fn result_text(&self) -> String {
        let (name, cost) = (code_name(self.named.code.trees().len()), self.solution.cost());
        let own_row = (!self.is_huffman()).then_some((&*name, cost));
        let mut text = self.named.title(self.solution.is_optimal()) + "\n";
        text += &self.baseline.to_text(own_row.as_slice());
        let Baseline { entropy, huffman } = &self.baseline;
        if let Some(share) = redundancy_removed(*entropy, to_float(huffman), to_float(cost))
            && !self.is_huffman()
        {
            text += &format!("{name} removes {:.1}% of Huffman's redundancy.\n", share * 100.0);
        }
        text + &self.search().verdict()
    }

    fn unused_text(&self) -> String {
        /// A histogram may have thousands of empty bins; the JSON lists them all.
        const MAX_LISTED: usize = 12;
        let weighted = self.distribution.symbols.iter().zip(&self.distribution.counts);
        let mut unused = weighted.filter(|&(_, &count)| count == 0).map(|(s, _)| symbol_label(s));
        let listed = Vec::from_iter(unused.by_ref().take(MAX_LISTED)).join(", ");
        let others = match unused.count() {
            _ if listed.is_empty() => return String::new(),
            0 => String::new(),
            others => format!(" and {}", plural(others as u64, "other")),
        };
        format!("No codeword, as the weight is zero: {listed}{others}\n")
    }

    pub fn to_json(&self) -> Value {
        self.search().to_json(|report| {
            self.baseline.add_to(report);
            report["symbols"] = json!(self.distribution.symbols);
            report["counts"] = json!(self.distribution.counts);
            self.named.add_to(report);
            report["mean_lengths"] = json!(show::fractions(self.analysis.mean_lengths()));
            ChainView::of_code(&self.analysis).add_to(report);
        })
    }
}
