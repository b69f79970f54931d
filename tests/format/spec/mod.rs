//! A second decoder, which follows the three pages `docs/format*.md` rule by rule.
//!
//! It is slow, and shares nothing with the library. Change it only to follow those pages.

mod codewords;
mod contexts;
mod description;
mod frame;
mod input;
mod map;
mod payload;
mod planes;
mod sparse;
mod streams;
mod tuples;

pub use codewords::{Attempt, Slot, Tree};
pub use contexts::{Contexts, Tap};
pub use description::{Code, MAX_DEPTH, Predictor, Ranking, max_degree};
pub use frame::{SavedCode, archive, bare_message, saved_code};
pub use payload::Payload;
pub use planes::Planes;
pub use sparse::Sparse;
pub use streams::{Coding, stream_range};
pub use tuples::Tuples;

/// Why an input is refused.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Refusal {
    NotAifvzip,
    NotSavedCode,
    NewerFormat,
    Truncated,
    /// Holds the rule that is broken.
    Corrupt(&'static str),
    /// Corrupt, but only in that the four bytes at `offset` are not `computed`.
    Checksum {
        offset: usize,
        computed: u32,
    },
    TrailingBytes,
    MissingCode,
    WrongCode,
    /// A bare message is longer than its reader's cap.
    TooLarge,
}

pub type Result<T> = std::result::Result<T, Refusal>;

fn require(holds: bool, rule: &'static str) -> Result<()> {
    if holds { Ok(()) } else { Err(Refusal::Corrupt(rule)) }
}
