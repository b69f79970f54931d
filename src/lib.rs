//! An entropy coder built on provably optimal AIFV codes.
//!
//! Like Huffman coding, FSE and rANS, it gains from bytes that are unevenly frequent, and does not
//! look for repeated strings. Huffman's code can waste up to a bit on each byte. An AIFV-3 code
//! switches among three trees and wastes at most a third of a bit.
//!
//! ```
//! use aifvzip::{DecodeOptions, Options};
//!
//! let data = b"aaaaaaab".repeat(1000);
//! let archive = aifvzip::compress(&data, &Options::new())?;
//! assert!(archive.len() < data.len() / 8); // Less than a bit for each byte.
//!
//! let max_len = 1 << 20;
//! assert_eq!(aifvzip::decompress(&archive, max_len, &DecodeOptions::new())?, data);
//! # Ok::<(), aifvzip::Error>(())
//! ```
//!
//! | You have | Use |
//! |---|---|
//! | Bytes in memory | [`compress`] and [`decompress`] |
//! | A file, pipe or socket of any length | [`Encoder`] and [`Decoder`] |
//! | An archive, and want a part of it | [`Decoder::seek_to_range`], [`Decoder::skip_to_range`] |
//! | Many short messages | [`SavedCode`] |
//! | An archive to look into | [`inspect`] |
//! | Symbol counts, and want their optimal code | [`solve`] |
//! | A code to check, or to run bit by bit | [`code`] |
//! | A minimum-cost Markov chain problem | [`markov`] |
//! | Fixed-width codewords, or a channel with constraints | [`applications`] |
//!
//! The default `cli` feature builds the `aifvzip` command. Turn it off to use only the library.

#![warn(missing_docs)]
#![deny(unsafe_code)]

pub mod applications;
mod block;
pub mod code;
mod format;
mod frame;
#[cfg(any(test, fuzzing))]
#[doc(hidden)]
pub mod fuzzing;
#[allow(unsafe_code)]
mod kernel;
pub mod markov;
mod model;
mod plan;
pub mod solve;

pub use block::{ModelInfo, SegmentInfo, SegmentKind, StoredCode};
pub use frame::{
    DecodeOptions, Decoder, Encoder, Error, Options, Part, Result, SavedCode, Summary, compress,
    compress_bound, compress_into, decoded_len, decompress, decompress_into, inspect,
};
pub use kernel::count_bytes;
/// The exact fractions of [`solve`], [`markov`] and [`code`], from the crate num-rational 0.4.
#[doc(no_inline)]
pub use num_rational::BigRational;
pub use plan::{ElementType, Level, Model};

/// Runs the examples of the manual as tests.
#[cfg(doctest)]
#[doc = include_str!("../README.md")]
#[doc = include_str!("../docs/library.md")]
struct Manual;
