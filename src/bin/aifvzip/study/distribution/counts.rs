//! Named whole counts, with an account of where they came from.

use std::collections::{HashMap, HashSet};
use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::counting::count_input;
use crate::study::named_code::byte_name;
use crate::study::read::{excerpt, open_file};
use crate::study::show::note;
use crate::text::{plural, printable};

/// What fits a terminal of 80 columns, beside the words that join it.
const LINE_WIDTH: usize = 74;

/// Symbols in input order with their counts, of which at least one is positive.
#[derive(Default)]
pub struct Distribution {
    pub symbols: Vec<String>,
    pub counts: Vec<u64>,
    /// False if the input held only weights, so that the symbols' names are made up.
    pub is_named: bool,
    /// The sum of the weights as they were written.
    pub total: String,
    /// Completes "read from".
    pub source: String,
    /// What was passed over, and what was chosen for the user.
    pub notes: Vec<String>,
}

impl Distribution {
    /// The bytes that occur in a file, in byte order.
    pub fn of_bytes(path: &Path) -> Result<Self> {
        let mut input = open_file(path)?;
        let name = input.name().to_owned();
        let suffix = path.extension().unwrap_or_default();
        let mut notes = Vec::new();
        if input.may_be_archive().with_context(|| name.clone())? {
            notes.push(format!(
                "{name} is an archive, so these are counts of compressed bytes; `aifvzip info \
                 --trees` shows the codes that it stores"
            ));
        } else if ["csv", "tsv"].iter().any(|table| suffix.eq_ignore_ascii_case(table)) {
            notes.push(format!("counting the bytes of {name}; --table reads it as a table"));
        }
        let present = (0..=u8::MAX).zip(count_input(&mut input)?).filter(|&(_, count)| count > 0);
        let (symbols, counts): (Vec<_>, Vec<_>) =
            present.map(|(byte, count)| (byte_name(byte), count)).unzip();
        ensure!(!symbols.is_empty(), "{name}: is empty, so there is nothing to code");
        let (total, source) =
            (counts.iter().sum::<u64>().to_string(), format!("the bytes of {name}"));
        Ok(Self { symbols, counts, is_named: true, total, source, notes })
    }

    /// The paragraph that opens a report.
    pub fn source_text(&self) -> String {
        let symbols = plural(self.symbols.len() as u64, "symbol");
        let read = format!("Read {symbols}, of total weight {},", self.total);
        let gap = if read.len() + self.source.len() < LINE_WIDTH { ' ' } else { '\n' };
        format!("{read}{gap}from {}.\n", printable(&self.source))
    }

    pub fn print_notes(&self) {
        self.notes.iter().for_each(note);
    }

    /// The count of each of a code's `symbols`; 0 for one that is not listed.
    ///
    /// Bare weights go by position, unless the code bears the names made up for them.
    pub fn counts_for(&self, symbols: &[String]) -> Result<Vec<u64>> {
        let own: HashSet<_> = self.symbols.iter().collect();
        if !self.is_named && !symbols.iter().all(|symbol| own.contains(symbol)) {
            let (found, expected) = (self.counts.len(), symbols.len());
            ensure!(found == expected, "{found} weights for a code of {expected} symbols");
            return Ok(self.counts.clone());
        }
        let index_of: HashMap<_, _> = symbols.iter().zip(0..).collect();
        let mut counts = vec![0; symbols.len()];
        for (name, &count) in self.symbols.iter().zip(&self.counts) {
            match index_of.get(name) {
                Some(&index) => counts[index] = count,
                None => ensure!(count == 0, "{} has a weight but no codeword", excerpt(name)),
            }
        }
        Ok(counts)
    }
}
