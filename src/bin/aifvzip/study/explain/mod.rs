//! `aifvzip explain`: Procedures 1 and 2, one symbol at a time.

mod walk;

use std::collections::HashMap;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use aifvzip::code::{BitDecoder, Code, CodeError, Codeword};
use aifvzip::solve::solve;
use anyhow::{Context, Result, bail, ensure};
use clap::ArgGroup;

use self::walk::Walk;
use super::code_file::CodeFile;
use super::distribution::DistributionArgs;
use super::named_code::{NamedCode, byte_name};
use super::show::search::SearchView;
use super::{DEFAULT_TREES, show, solve_options};
use crate::args::{SolverArgs, tree_count};
use crate::files::is_standard_stream;

/// A longer table of codewords would push the steps off the screen; `solve` shows it.
const MAX_SYMBOLS_SHOWN: usize = 16;

const EXAMPLES: &str = "\
The look-ahead is the bits after a codeword that tell the decoder that it has ended: none after \
a leaf, and up to the first 1 after any other master.

Examples:
  aifvzip explain --counts 45,30,20,5 --encode cbab
  aifvzip explain book1 -m 2 --encode 'the end'
  aifvzip solve --counts 45,30,20,5 --json > code.json
  aifvzip explain code.json --encode cbab
  aifvzip explain code.json --decode 0101101
  aifvzip explain words.json --encode 'the white rabbit'";

#[derive(clap::Args)]
#[command(group = ArgGroup::new("source").required(true))]
#[command(group = ArgGroup::new("input").required(true), after_help = EXAMPLES)]
pub struct Args {
    /// A code, as `solve --json` or `info --trees --json` writes it, with - for stdin; or any other
    /// file, whose bytes are counted
    #[arg(group = "source", value_name = "CODE.json|FILE")]
    file: Option<PathBuf>,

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

    /// The number of trees to solve a distribution for, from 1 (Huffman) to 5 [default: 3]
    #[arg(short = 'm', long, value_name = "N", value_parser = tree_count())]
    trees: Option<usize>,

    #[command(flatten)]
    solver: SolverArgs,

    #[command(flatten)]
    distribution: DistributionArgs,
}

impl Args {
    /// The code to step through, and the paragraphs that show it if it was solved for here.
    fn code(&self) -> Result<(NamedCode, Vec<String>)> {
        if let Some(path) = self.file.as_deref().filter(|path| holds_a_code(path)) {
            let (named, _) = CodeFile::load(path)?;
            let trees = named.code.trees().len();
            ensure!(
                self.trees.is_none_or(|wanted| wanted == trees),
                "-m is for a distribution; the number of trees in this code is {trees}"
            );
            return Ok((named, Vec::new()));
        }
        let distribution =
            self.distribution.read(self.file.as_deref())?.context("no code given")?;
        distribution.print_notes();
        let options = solve_options(self.trees.unwrap_or(DEFAULT_TREES), &self.solver);
        let solution = solve(&distribution.counts, &options)?;
        SearchView::from(&solution).note_if_unproved();
        let named = NamedCode::solved(&solution, &distribution.symbols);
        let mut code_text = named.title(solution.is_optimal()) + "\n";
        if named.symbols.len() <= MAX_SYMBOLS_SHOWN {
            code_text += &named.to_text(Some(&distribution.counts_for(&named.symbols)?));
        }
        Ok((named, vec![distribution.source_text(), code_text]))
    }
}

/// Whether a file is meant as a code, even a faulty one, and not as bytes to count. A stream
/// cannot be looked into and read again, so it is always a code.
fn holds_a_code(path: &Path) -> bool {
    /// Room for any comment that may stand before the JSON.
    const HEAD_LEN: u64 = 1 << 16;
    let is_named_so = path.extension().is_some_and(|suffix| suffix.eq_ignore_ascii_case("json"));
    if is_named_so || is_standard_stream(path) || !path.is_file() {
        return true;
    }
    let mut head = Vec::new();
    let read = File::open(path).and_then(|file| file.take(HEAD_LEN).read_to_end(&mut head));
    // What is left is the same in every encoding that a code may have.
    head.retain(u8::is_ascii_graphic);
    let head = String::from_utf8_lossy(&head).to_ascii_lowercase();
    read.is_err() || head.starts_with("{\"") || head.contains("\"codeword\":")
}

pub fn run(args: &Args) -> Result<()> {
    let (named, mut sections) = args.code()?;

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
        (false, _) if args.encode.is_some() => {
            sections.extend(walk.encoding());
            show::print_sections(&sections)
        }
        (false, outcome) => {
            // The steps that worked show how the decoder came to the one that did not.
            let summary = outcome.is_ok().then(|| walk.decoded(args.symbols.is_none()));
            sections.extend([walk.decoding_table(), summary.unwrap_or_default()]);
            show::print_sections(&sections)?;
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
