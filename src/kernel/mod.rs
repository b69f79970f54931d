//! The table-driven loops that files go through, and the only home of `unsafe` in the library.
//!
//! A *stream* is exactly Procedure 1's output from `T_0`, first bit highest in its byte, padded
//! to a whole byte with ones: zeros could turn a last master into one of its descendants.

mod codebook;
mod count;
#[cfg(target_arch = "x86_64")]
mod count_avx512;
mod cpu;
mod decode;
mod decode_table;
mod encode;
#[cfg(target_arch = "x86_64")]
mod encode_avx512;
#[cfg(any(test, fuzzing))]
mod fuzzing;
mod output;
mod pack;
#[cfg(target_arch = "x86_64")]
mod pack_avx2;
#[cfg(target_arch = "x86_64")]
mod pack_avx512;
mod plain;
#[cfg(test)]
mod tests;
#[cfg(target_arch = "x86_64")]
mod tree_scan;
#[cfg(target_arch = "x86_64")]
mod vector;
mod walk;
#[cfg(target_arch = "x86_64")]
mod walk_avx512;

pub(crate) use codebook::{Codebook, MAX_DEPTH};
pub use count::count_bytes;
pub(crate) use count::{UnitCounts, count_units};
pub(crate) use cpu::Cpu;
pub(crate) use decode::{Stream, StreamDecoder};
pub(crate) use encode::{StreamBuffer, StreamEncoder};
#[cfg(any(test, fuzzing))]
pub(crate) use fuzzing::check_against_procedures;
pub(crate) use walk::{LANES, WIDE_LANES};

/// A stream that is not the encoding of as many symbols as it was said to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BadStream;
