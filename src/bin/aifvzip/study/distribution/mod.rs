//! Distributions as people have them, turned into named whole counts.
//!
//! A table goes from text to [`rows`], to a symbol and a weight [`columns`], to [`weights`].

mod columns;
mod header;
mod json_table;
mod list;
mod one_column;
mod printout;
mod rows;
mod total;
mod uniq;
mod weights;

use std::collections::HashMap;
use std::ffi::OsStr;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, ensure};
use encoding_rs::Encoding;

use self::columns::ColumnChoice;
use self::rows::Separator;
use self::weights::{Dialect, Reading};
use super::named_code::byte_name;
use super::read::{DecimalMark, Document, open_file, strict_json};
use super::show::note;
use crate::counting::count_input;

/// Symbols in input order with their counts, of which at least one is positive.
pub struct Distribution {
    pub symbols: Vec<String>,
    pub counts: Vec<u64>,
    /// False if the input held only weights, so that the symbols' names are made up.
    pub is_named: bool,
}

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

    /// A table of symbol and weight: CSV, TSV, a JSON object or `uniq -c` output; - is stdin
    #[arg(long, group = "source", value_name = "FILE")]
    table: Option<PathBuf>,

    /// The table's column of symbols, by header or by number from 1 [default: detected]
    #[arg(long, requires = "table", value_name = "COLUMN")]
    symbol_column: Option<String>,

    /// The table's column of weights, by header or by number from 1 [default: detected]
    #[arg(long, requires = "table", value_name = "COLUMN")]
    weight_column: Option<String>,

    /// The table's decimal mark [default: detected]
    #[arg(long, requires = "table", value_name = "MARK")]
    decimal: Option<DecimalMark>,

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
        let distribution = if let Some(list) = &self.counts {
            list::read_counts(list, self.round).context("--counts")
        } else if let Some(list) = &self.probs {
            list::read_probabilities(list, self.round).context("--probs")
        } else if let Some(path) = &self.table {
            Document::load(path, self.encoding, |document| self.read_table(document, path))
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

    fn read_table(&self, document: &Document, path: &Path) -> Result<Distribution> {
        let choice = ColumnChoice {
            symbol: self.symbol_column.as_deref(),
            weight: self.weight_column.as_deref(),
        };
        let as_json = strict_json(document);
        let table = match json_table::recognise(&as_json, path)? {
            Some(json) => json_table::read(json, choice)?,
            None => {
                let stripped = printout::strip(document);
                let grid =
                    rows::split(stripped.as_ref().unwrap_or(document), choice, self.decimal)?;
                let may_have_total = grid.separator != Separator::Uniq;
                let mut table = columns::read(grid, choice)?;
                table.reading.may_have_total = may_have_total;
                table
            }
        };
        let stated_mark = self.decimal.or(table.reading.stated_mark);
        let reading = Reading { stated_mark, round: self.round, ..table.reading };
        weights::to_distribution(table.entries, &reading)
    }
}

impl Distribution {
    /// The bytes that occur in a file, in byte order.
    fn of_bytes(path: &Path) -> Result<Self> {
        let mut input = open_file(path)?;
        let is_table =
            |ending| ["csv", "tsv"].iter().any(|table| OsStr::eq_ignore_ascii_case(ending, table));
        if path.extension().is_some_and(is_table) {
            note(format!("counting the bytes of {}; --table reads it as a table", input.name()));
        }
        let counts = count_input(&mut input)?;
        let present = (0..=u8::MAX).zip(counts).filter(|&(_, count)| count > 0);
        let (symbols, counts): (Vec<_>, _) =
            present.map(|(byte, count)| (byte_name(byte), count)).unzip();
        ensure!(!symbols.is_empty(), "{}: is empty, so there is nothing to code", input.name());
        Ok(Self { symbols, counts, is_named: true })
    }

    /// The count of each of a code's `symbols`; 0 for one that is not listed.
    ///
    /// Bare weights go by position, unless the code bears the names made up for them.
    pub fn counts_for(&self, symbols: &[String]) -> Result<Vec<u64>> {
        if !self.is_named && !symbols.iter().all(|symbol| self.symbols.contains(symbol)) {
            let (found, expected) = (self.counts.len(), symbols.len());
            ensure!(found == expected, "{found} weights for a code of {expected} symbols");
            return Ok(self.counts.clone());
        }
        let index_of: HashMap<_, _> = symbols.iter().zip(0..).collect();
        let mut counts = vec![0; symbols.len()];
        for (name, &count) in self.symbols.iter().zip(&self.counts) {
            match index_of.get(name) {
                Some(&index) => counts[index] = count,
                None => ensure!(count == 0, "{name:?} has a weight but no codeword"),
            }
        }
        Ok(counts)
    }
}

/// One symbol's weight as it was written.
struct Entry {
    /// As messages call it: "line 3" or "item 3".
    place: String,
    symbol: Option<String>,
    weight: String,
}

/// A table's entries, and what its form says about how to read their weights.
struct Table {
    entries: Vec<Entry>,
    reading: Reading,
}

impl Table {
    fn new(entries: Vec<Entry>, dialect: Dialect) -> Self {
        Self { entries, reading: Reading::of(dialect) }
    }
}
