//! Pictures of codes, as SVG and as Graphviz, and the chart of `compare`.

mod chain;
pub mod chart;
mod dot;
mod figure;
mod layout;
mod svg;
mod target;
mod trees;

use std::path::{Path, PathBuf};

use aifvzip::code::{Analysis, MAX_TREES};
use anyhow::{Result, ensure};
use num_rational::BigRational;
use num_traits::Zero;
use unicode_width::UnicodeWidthChar;

pub use self::target::PictureWriter;
use super::named_code::NamedCode;
use super::show::{symbol_label, to_float};
use crate::files::is_standard_stream;

const INK: &str = "#1f2933";
const MUTED: &str = "#616e7c";
const LINE: &str = "#9aa5b1";
const FAINT: &str = "#e4e7eb";

/// The colours of one tree, which the masters that lead to it share.
struct Hue {
    strong: &'static str,
    pale: &'static str,
}

static HUES: [Hue; MAX_TREES] = [
    Hue { strong: "#1f6fb2", pale: "#dcebf8" },
    Hue { strong: "#c8580a", pale: "#fde5cf" },
    Hue { strong: "#0b8262", pale: "#d3f1e6" },
    Hue { strong: "#8445b5", pale: "#ecdff7" },
    Hue { strong: "#bf2c5f", pale: "#fadce7" },
];

#[derive(clap::Args)]
pub struct PictureArgs {
    /// Draw the trees into this file, as SVG; - is stdout
    #[arg(long, value_name = "FILE")]
    svg: Option<PathBuf>,

    /// Write the same picture for Graphviz, to stdout if there is no FILE
    #[arg(long, value_name = "FILE", num_args = 0..=1, default_missing_value = "-")]
    dot: Option<PathBuf>,

    #[command(flatten)]
    writer: PictureWriter,
}

/// Whether one of the `pictures` goes to stdout, where it takes the place of the text report.
pub fn takes_stdout(pictures: &[&Option<PathBuf>], prints_data: bool) -> Result<bool> {
    let paths = pictures.iter().copied().flatten();
    let count = paths.filter(|path| is_standard_stream(path)).count();
    ensure!(
        count + usize::from(prints_data) <= 1,
        "two outputs cannot share standard output; give the picture a file name"
    );
    Ok(count == 1)
}

impl PictureArgs {
    pub fn are_wanted(&self) -> bool {
        self.svg.is_some() || self.dot.is_some()
    }

    pub fn takes_stdout(&self, prints_json: bool) -> Result<bool> {
        takes_stdout(&[&self.svg, &self.dot], prints_json)
    }

    pub fn check_targets(&self) -> Result<()> {
        self.svg.iter().chain(&self.dot).try_for_each(|path| self.writer.check(path))
    }

    /// Writes the pictures that were asked for, never over one of the `inputs`.
    pub fn write(&self, figure: &Figure, inputs: &[&Path]) -> Result<()> {
        if let Some(path) = &self.svg {
            self.writer.write(path, &figure::render(figure), inputs)?;
        }
        if let Some(path) = &self.dot {
            self.writer.write_dot(path, &dot::render(figure), inputs)?;
        }
        Ok(())
    }
}

/// What a picture of a code shows.
pub struct Figure<'a> {
    pub code: &'a NamedCode,
    /// Without weights there are no probabilities and no Markov chain to draw.
    counts: Option<&'a [u64]>,
    analysis: Option<&'a Analysis>,
    pub title: String,
    pub subtitle: String,
}

impl<'a> Figure<'a> {
    /// The trees alone, for a code that comes with no weights.
    pub fn new(code: &'a NamedCode, title: String, subtitle: String) -> Self {
        Self { code, counts: None, analysis: None, title, subtitle }
    }

    /// Adds the probabilities of the code's symbols, and the chain that they give.
    pub fn with_weights(self, counts: &'a [u64], analysis: &'a Analysis) -> Self {
        Self { counts: Some(counts), analysis: Some(analysis), ..self }
    }

    /// Each symbol's probability, if there are weights.
    fn probability_labels(&self) -> Option<Vec<String>> {
        let total: u128 = self.counts?.iter().copied().map(u128::from).sum();
        let label = |&count: &u64| probability_label(&BigRational::new(count.into(), total.into()));
        Some(self.counts?.iter().map(label).collect())
    }

    /// Whether the trees are too broad to hang from their roots, as the paper draws them.
    fn is_sideways(&self) -> bool {
        let widest = self.code.symbols.iter().map(|s| node_label(s).chars().count()).max();
        let leaves = self.code.symbols.len() * self.code.code.trees().len();
        leaves * (widest.unwrap_or(0) + 4) > 180
    }
}

/// A symbol's name, cut short if it would crowd its neighbours.
fn node_label(symbol: &str) -> String {
    const MAX_COLUMNS: usize = 18;
    let label = symbol_label(symbol);
    let mut columns = 0;
    let overflow = label.char_indices().find(|(_, character)| {
        columns += character.width().unwrap_or(0);
        columns > MAX_COLUMNS
    });
    overflow.map_or(label.clone(), |(at, _)| format!("{}…", &label[..at]))
}

/// Three decimals, but never 0.000 for something that happens.
fn probability_label(probability: &BigRational) -> String {
    match to_float(probability) {
        tiny if tiny < 0.0005 && !probability.is_zero() => format!("{tiny:.0e}"),
        value => format!("{value:.3}"),
    }
}
