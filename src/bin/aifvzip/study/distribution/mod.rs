//! Distributions as people have them, turned into named whole counts.
//!
//! A [`list`] or a [`table`] gives [`entries`], whose [`weights`] become [`counts`]. The readers
//! print nothing: whatever they pass over or choose is among the notes of their result.

mod counts;
mod entries;
mod list;
mod table;
mod total;
mod vocabulary;
mod weights;

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use encoding_rs::Encoding;

pub use self::counts::Distribution;
use self::entries::Kind;
use self::table::TableArgs;
use super::read::Document;

/// Where the weights come from. Each command adds its own argument for a file of bytes, with the
/// id `file`, to the group `source`.
#[derive(clap::Args)]
#[command(next_help_heading = "Distribution")]
pub struct DistributionArgs {
    /// Whole counts, as 45,30,20,5 or a=45,b=30
    #[arg(long, group = "source", value_name = "LIST", allow_hyphen_values = true)]
    counts: Option<String>,

    /// Probabilities, read exactly, as 0.45,3/10,20%,5e-2 or a=0.6,b=0.4
    #[arg(long, group = "source", value_name = "LIST", allow_hyphen_values = true)]
    probs: Option<String>,

    /// A table of symbols and weights: CSV, JSON, `uniq -c` output or a printout; - is stdin
    #[arg(long, group = "source", value_name = "FILE")]
    table: Option<PathBuf>,

    #[command(flatten)]
    layout: TableArgs,

    /// The table's encoding, such as shift_jis [default: UTF-8, UTF-16 or Windows-1252]
    #[arg(long, requires = "table", value_name = "LABEL", value_parser = parse_encoding)]
    encoding: Option<&'static Encoding>,

    /// Round the probabilities to this many decimals, if they are too fine to use exactly
    #[arg(long, conflicts_with = "file", value_name = "DECIMALS")]
    #[arg(value_parser = clap::value_parser!(u32).range(1..=18))]
    round: Option<u32>,
}

fn parse_encoding(label: &str) -> Result<&'static Encoding> {
    Encoding::for_label_no_replacement(label.as_bytes())
        .context("not an encoding; try utf-8, windows-1250, shift_jis or gbk")
}

impl DistributionArgs {
    /// The distribution that the flags give, or else that of the bytes of `file`.
    pub fn read(&self, file: Option<&Path>) -> Result<Option<Distribution>> {
        let read_list = |list, kind, flag| {
            let entries = list::read(list, kind, flag);
            entries.and_then(|entries| weights::count(entries, self.round)).context(flag)
        };
        let distribution = if let Some(list) = &self.counts {
            read_list(list, Kind::Counts, "--counts")
        } else if let Some(list) = &self.probs {
            read_list(list, Kind::Probabilities, "--probs")
        } else if let Some(path) = &self.table {
            Document::load(path, self.encoding, |document| {
                weights::count(table::read(document, path, &self.layout)?, self.round)
            })
        } else if let Some(path) = file {
            Distribution::of_bytes(path)
        } else {
            return Ok(None);
        };
        distribution.map(Some)
    }

    pub fn table(&self) -> Option<&Path> {
        self.table.as_deref()
    }
}
