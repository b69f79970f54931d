//! Two more kinds of optimal code that are minimum-cost Markov chains.
//!
//! | Module | Codes | A chain's states are |
//! |---|---|---|
//! | [`parsing`] | Strings of symbols as codewords of one width | Parse trees |
//! | [`channel`] | Symbols as letters that have costs and constraints | Tables of codewords |
//!
//! Each is a [`Problem`](crate::markov::Problem) that uses only what [`markov`](crate::markov)
//! makes public. A symbol is an index into the counts. One whose count is zero cannot be coded.

pub mod channel;
pub mod parsing;
mod source;

pub use source::{SourceError, UnknownSymbol};
