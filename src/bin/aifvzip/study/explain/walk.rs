//! A message's way through a code, as a table of steps and as JSON.

use aifvzip::code::Codeword;
use serde_json::{Value, json};

use crate::study::named_code::NamedCode;
use crate::study::show::{TextTable, codeword_label, symbol_label};
use crate::text::{plural, printable};

/// How many of the unread bits a row shows.
const UNREAD_SHOWN: usize = 24;
/// Stands in a look-ahead for the end of the bits.
const END: &str = "(end)";

/// One symbol's passage through the code; the same in both directions.
struct Step<'a> {
    symbol: &'a str,
    tree: usize,
    codeword: &'a Codeword,
    /// The bits from this codeword on.
    unread: &'a str,
}

impl Step<'_> {
    /// The bits after the codeword that show that it is the longest one: up to the first 1, where
    /// the way down from the master would need a 0.
    fn look_ahead(&self) -> &str {
        let after = &self.unread[self.codeword.len()..];
        match self.codeword.degree() {
            0 => "",
            _ => after.split_inclusive('1').next().unwrap_or(""),
        }
    }

    fn look_ahead_label(&self) -> String {
        match self.look_ahead() {
            _ if self.codeword.degree() == 0 => "-".into(),
            bits if bits.ends_with('1') => bits.into(),
            bits => format!("{bits}{END}"),
        }
    }
}

pub struct Walk<'a> {
    named: &'a NamedCode,
    steps: Vec<Step<'a>>,
    bits: &'a str,
    unread: &'a str,
}

impl<'a> Walk<'a> {
    pub fn new(named: &'a NamedCode, message: &[usize], bits: &'a str) -> Self {
        let (mut steps, mut tree, mut unread) = (Vec::new(), 0, bits);
        for &symbol in message {
            let codeword = &named.code.trees()[tree].codewords()[symbol];
            steps.push(Step { symbol: &named.symbols[symbol], tree, codeword, unread });
            (tree, unread) = (codeword.degree(), &unread[codeword.len()..]);
        }
        Self { named, steps, bits, unread }
    }

    pub fn encoding(&self) -> [String; 2] {
        let mut table =
            TextTable::new([">step", "symbol", "tree", "codeword", "look-ahead", "next tree"]);
        for (number, step) in (1..).zip(&self.steps) {
            table.push([
                format!("{number}"),
                symbol_label(step.symbol),
                format!("T_{}", step.tree),
                codeword_label(step.codeword),
                step.look_ahead_label(),
                format!("T_{}", step.codeword.degree()),
            ]);
        }
        let bits = if self.bits.is_empty() { "ε" } else { self.bits };
        let table = format!("Encoding (Procedure 1)\n{table}{}", self.key());
        [table, format!("{}: {bits}\n", self.sizes("Encoded", "as"))]
    }

    pub fn decoding_table(&self) -> String {
        let mut table = TextTable::new([
            ">step",
            ">unread",
            "tree",
            "codeword",
            "look-ahead",
            "symbol",
            "next tree",
        ]);
        for (number, step) in (1..).zip(&self.steps) {
            table.push([
                format!("{number}"),
                match step.unread.split_at_checked(UNREAD_SHOWN) {
                    Some((shown, rest)) if !rest.is_empty() => format!("{shown}…"),
                    _ => step.unread.into(),
                },
                format!("T_{}", step.tree),
                codeword_label(step.codeword),
                step.look_ahead_label(),
                symbol_label(step.symbol),
                format!("T_{}", step.codeword.degree()),
            ]);
        }
        format!("Decoding (Procedure 2)\n{table}{}", self.key())
    }

    /// The meaning of the look-ahead, and of each sign that the steps use.
    fn key(&self) -> String {
        let has = |is_so: fn(&Step) -> bool| self.steps.iter().any(is_so);
        let lines = [
            (has(|_| true), "look-ahead: the later bits that show that the codeword has ended"),
            (
                has(|step| step.codeword.degree() == 0),
                "-: none is needed, as the codeword is a leaf",
            ),
            (
                has(|step| step.look_ahead_label().ends_with(END)),
                "(end): the bits run out, which shows it too",
            ),
            (has(|step| step.codeword.is_empty()), "ε: the empty codeword, which takes no bits"),
        ];
        lines
            .iter()
            .filter(|(is_used, _)| *is_used)
            .map(|(_, line)| format!("  {line}\n"))
            .collect()
    }

    pub fn decoded(&self, length_was_guessed: bool) -> String {
        let mut text =
            format!("{}: {}\n", self.sizes("Decoded", "from"), printable(&self.message()));
        if !self.unread.is_empty() {
            text += &format!("Left unread: {}\n", self.unread);
        }
        let tree = self.steps.last().map_or(0, |step| step.codeword.degree());
        let silent = self.named.code.trees()[tree].codewords().iter().position(Codeword::is_empty);
        if let Some(symbol) = silent.filter(|_| length_was_guessed) {
            let symbol = symbol_label(&self.named.symbols[symbol]);
            text += &format!(
                "T_{tree} codes {symbol} with no bits, so the message may go on; --symbols gives \
                 its length.\n"
            );
        }
        text
    }

    fn sizes(&self, verb: &str, preposition: &str) -> String {
        let bits = plural((self.bits.len() - self.unread.len()) as u64, "bit");
        format!("{verb} {} {preposition} {bits}", plural(self.steps.len() as u64, "symbol"))
    }

    /// The symbols run together if they are characters or bytes, and parted by spaces otherwise.
    fn message(&self) -> String {
        let is_byte = |name: &str| name.len() == 4 && name.starts_with("0x");
        let is_atom = |name: &String| name.chars().count() == 1 || is_byte(name);
        let gap = if self.named.symbols.iter().all(is_atom) { "" } else { " " };
        self.steps.iter().map(|step| step.symbol).collect::<Vec<_>>().join(gap)
    }

    pub fn to_json(&self) -> Value {
        let step = |step: &Step| {
            json!({
                "symbol": step.symbol,
                "tree": step.tree,
                "codeword": step.codeword.to_string(),
                "degree": step.codeword.degree(),
                "look_ahead": step.look_ahead(),
            })
        };
        let steps = Value::from_iter(self.steps.iter().map(step));
        json!({"message": self.message(), "bits": self.bits, "steps": steps})
    }
}
