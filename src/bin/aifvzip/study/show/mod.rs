//! Results as text and JSON. Nothing from an input reaches the terminal except through here.

pub mod chain;
mod json;
pub mod search;
mod table;
pub mod trace;

use std::fmt::Display;
use std::io::{self, Write};

use aifvzip::code::Codeword;
use anyhow::Result;
use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::{Signed, ToPrimitive};

pub use self::json::{fractions, print_json};
pub use self::table::TextTable;
use crate::text::printable;
use crate::{progress, report};

/// Writes to stdout.
pub fn print(text: &str) -> Result<()> {
    progress::erase();
    let mut stdout = io::stdout().lock();
    stdout.write_all(text.as_bytes())?;
    Ok(stdout.flush()?)
}

/// Writes paragraphs that end in a line break to stdout, with a blank line between them.
pub fn print_sections(sections: &[String]) -> Result<()> {
    let sections: Vec<_> = sections.iter().map(String::as_str).filter(|s| !s.is_empty()).collect();
    print(&sections.join("\n"))
}

/// Tells the user, on stderr, of a choice that was made for them.
pub fn note(text: impl Display) {
    report::warn(format_args!("note: {text}"));
}

/// A symbol's name made visible: controls are escaped, and outer white space is put in quotes.
pub fn symbol_label(symbol: &str) -> String {
    let shown = printable(symbol);
    if shown.is_empty() || shown.trim() != shown { format!("\"{shown}\"") } else { shown }
}

/// A codeword's bits, or the paper's ε if it has none.
pub fn codeword_label(codeword: &Codeword) -> String {
    if codeword.is_empty() { "ε".into() } else { codeword.to_string() }
}

/// "Huffman" for one tree, otherwise as in "AIFV-3".
pub fn code_name(trees: usize) -> String {
    if trees == 1 { "Huffman".into() } else { format!("AIFV-{trees}") }
}

pub fn to_float(value: &BigRational) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}

/// Rounds to six decimals, exactly at any magnitude.
pub fn decimal(value: &BigRational) -> String {
    let millionths = (value * BigInt::from(1_000_000)).round().to_integer();
    let sign = if millionths.is_negative() { "-" } else { "" };
    format!("{sign}{}.{:06}", millionths.abs() / 1_000_000, millionths.abs() % 1_000_000)
}

/// `count` out of `total`: six decimals, but never 0.000000 for something that happens.
pub fn share(count: u64, total: u128) -> String {
    let share = BigRational::new(count.into(), total.into());
    match to_float(&share) {
        tiny if count > 0 && tiny < 1e-6 => format!("{tiny:.2e}"),
        _ => decimal(&share),
    }
}

/// As in "6553/3780 = 1.733598".
pub fn exact_and_decimal(value: &BigRational) -> String {
    if value.is_integer() { value.to_string() } else { format!("{value} = {}", decimal(value)) }
}

/// A difference that may be far below a millionth and yet matter.
pub fn gap(value: &BigRational) -> String {
    match to_float(value) {
        small if small != 0.0 && small.abs() < 1e-4 => format!("{small:.2e}"),
        _ => decimal(value),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn decimals_are_rounded_to_the_nearest_millionth() {
        let shown = |fraction: &str| decimal(&fraction.parse().unwrap());
        assert_eq!(shown("2/3"), "0.666667");
        assert_eq!(shown("-1/8"), "-0.125000");
        assert_eq!(shown("-1/9999999"), "0.000000");
        assert_eq!(shown("9007199254740993"), "9007199254740993.000000");
    }
}
