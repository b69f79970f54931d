//! `aifvzip explain`: Procedures 1 and 2, one symbol at a time.

use std::collections::HashMap;
use std::path::PathBuf;

use aifvzip::code::{BitDecoder, Code, CodeError, Codeword};
use anyhow::{Result, bail, ensure};
use clap::ArgGroup;
use serde_json::{Value, json};

use super::code_file::CodeFile;
use super::named_code::{NamedCode, byte_name};
use super::read::Document;
use super::show::{self, TextTable, codeword_label, symbol_label};
use crate::text::{plural, printable};

/// How many of the unread bits a row shows.
const UNREAD_SHOWN: usize = 24;

const EXAMPLES: &str = "\
The look-ahead is the bits after a codeword that tell the decoder that it has ended: none after \
a leaf, and up to the first 1 after any other master.

Examples:
  aifvzip solve --counts 45,30,20,5 --json > code.json
  aifvzip explain code.json --encode cbab
  aifvzip explain code.json --decode 0101101
  aifvzip explain words.json --encode 'the white rabbit'";

#[derive(clap::Args)]
#[command(group = ArgGroup::new("input").required(true), after_help = EXAMPLES)]
pub struct Args {
    /// The code, in the JSON that `solve --json` writes; - is stdin
    #[arg(value_name = "CODE.json")]
    code: PathBuf,

    /// Encode these symbols, run together or parted by spaces or commas
    #[arg(long, group = "input", value_name = "MESSAGE", allow_hyphen_values = true)]
    encode: Option<String>,

    /// Decode these bits
    #[arg(long, group = "input", value_name = "BITS")]
    decode: Option<String>,

    /// Decode this many symbols [default: until the bits are used up]
    #[arg(long, conflicts_with = "encode", value_name = "N")]
    #[arg(value_parser = clap::value_parser!(u32).range(..=1_000_000))]
    symbols: Option<u32>,

    /// Print JSON
    #[arg(long)]
    json: bool,
}

pub fn run(args: &Args) -> Result<()> {
    let named = Document::load(&args.code, None, |document| CodeFile::read(document)?.check())?;

    let mut message = Vec::new();
    let (bits, outcome) = if let Some(text) = &args.encode {
        message = split_message(text, &named.symbols)?;
        (named.code.encode(&message)?, Ok(()))
    } else {
        let bits = parse_bits(args.decode.as_deref().unwrap_or_default())?;
        let outcome = decode(&named.code, &bits, args.symbols, &mut message);
        (bits, outcome)
    };
    let bits: String = bits.iter().map(|&bit| if bit { '1' } else { '0' }).collect();
    let walk = Walk::new(&named, &message, &bits);

    match (args.json, outcome) {
        (true, Ok(())) => show::print_json(&walk.to_json()),
        (true, Err(error)) => Err(error),
        (false, _) if args.encode.is_some() => show::print_sections(&walk.encoding()),
        (false, outcome) => {
            // The steps that worked show how the decoder came to the one that did not.
            let summary = outcome.is_ok().then(|| walk.decoded(args.symbols.is_none()));
            show::print_sections(&[walk.decoding_table(), summary.unwrap_or_default()])?;
            outcome
        }
    }
}

/// Cuts `text` into symbols, taking at each point the longest that lets the rest be cut too.
fn split_message(text: &str, symbols: &[String]) -> Result<Vec<usize>> {
    let index_of: HashMap<_, _> = symbols.iter().map(|symbol| symbol.as_bytes()).zip(0..).collect();
    let longest = symbols.iter().map(String::len).max().unwrap_or(0).max(1);
    let bytes = text.as_bytes();
    // Each way to go on from `at`, best first: where it ends, and its symbol unless it is a gap.
    let cuts = |at: usize| {
        let index_of = &index_of;
        let named = (at + 1..=bytes.len().min(at + longest))
            .rev()
            .filter_map(move |end| Some((end, Some(*index_of.get(&bytes[at..end])?))));
        let raw_byte = index_of.get(byte_name(bytes[at]).as_bytes()).map(|&i| (at + 1, Some(i)));
        let is_gap = bytes[at] == b',' || bytes[at].is_ascii_whitespace();
        named.chain(raw_byte).chain(is_gap.then_some((at + 1, None)))
    };

    let mut best_cut = vec![None; bytes.len()];
    for at in (0..bytes.len()).rev() {
        best_cut[at] = cuts(at).find(|&(end, _)| best_cut.get(end).is_none_or(Option::is_some));
    }
    let (mut message, mut at) = (Vec::new(), 0);
    while at < bytes.len() {
        // Where no cut can finish, the longest one leads towards the culprit.
        let Some((end, symbol)) = best_cut[at].or_else(|| cuts(at).next()) else {
            let rest = String::from_utf8_lossy(&bytes[at..]);
            let rest: String = rest.chars().take(20).collect();
            bail!("--encode: no symbol of the code starts {rest:?}");
        };
        message.extend(symbol);
        at = end;
    }
    Ok(message)
}

fn parse_bits(text: &str) -> Result<Vec<bool>> {
    let digits = text.chars().filter(|&c| !c.is_whitespace() && c != '_');
    let bit = |digit| match digit {
        '0' | '1' => Ok(digit == '1'),
        _ => bail!("--decode: bits are 0 and 1, not {digit:?}"),
    };
    digits.map(bit).collect()
}

/// Runs Procedure 2, leaving in `message` whatever was decoded before any error.
fn decode(code: &Code, bits: &[bool], count: Option<u32>, message: &mut Vec<usize>) -> Result<()> {
    let is_silent =
        code.symbol_count() == 1 && code.trees()[0].codewords()[0] == Codeword::new([], 0);
    ensure!(
        !is_silent || bits.is_empty(),
        "this code sends no bits for its one symbol, so these cannot come from it"
    );
    let mut decoder = BitDecoder::new(code);
    bits.iter().for_each(|&bit| decoder.push(bit));
    decoder.finish();
    while match count {
        Some(count) => message.len() < count as usize,
        None => decoder.bits_consumed() < bits.len() as u64,
    } {
        let symbol = decoder.pull()?;
        message.push(symbol.ok_or(CodeError::UnfinishedCodeword { tree: decoder.tree() })?);
    }
    Ok(())
}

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
            bits => format!("{bits}(end)"),
        }
    }
}

struct Walk<'a> {
    named: &'a NamedCode,
    steps: Vec<Step<'a>>,
    bits: &'a str,
    unread: &'a str,
}

impl<'a> Walk<'a> {
    fn new(named: &'a NamedCode, message: &[usize], bits: &'a str) -> Self {
        let (mut steps, mut tree, mut unread) = (Vec::new(), 0, bits);
        for &symbol in message {
            let codeword = &named.code.trees()[tree].codewords()[symbol];
            steps.push(Step { symbol: &named.symbols[symbol], tree, codeword, unread });
            (tree, unread) = (codeword.degree(), &unread[codeword.len()..]);
        }
        Self { named, steps, bits, unread }
    }

    fn encoding(&self) -> [String; 2] {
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
        [format!("Procedure 1\n{table}"), format!("{}: {bits}\n", self.sizes("Encoded", "as"))]
    }

    fn decoding_table(&self) -> String {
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
        format!("Procedure 2\n{table}")
    }

    fn decoded(&self, length_was_guessed: bool) -> String {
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

    fn to_json(&self) -> Value {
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
