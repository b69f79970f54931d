//! The loops that files go through, and the only home of `unsafe` in the library.
//!
//! The files here hold tables and drivers that are the same on every CPU. `arch` holds the inner
//! loops for each CPU family, and chooses among them.
//!
//! A *stream* is exactly Procedure 1's output from `T_0`, first bit highest in its byte, padded
//! to a whole byte with ones: zeros could turn a last master into one of its descendants.

mod arch;
mod closeness;
mod count;
mod deal;
mod decode;
mod decode_table;
pub(crate) mod digits;
mod encode;
mod entropy;
#[cfg(any(test, fuzzing))]
mod fuzzing;
mod output;
mod plain;
mod prefix;
mod rounds;
mod seen;
#[cfg(test)]
mod tests;
mod walk;
pub(crate) mod words;

pub(crate) use arch::{Cpu, Row};
pub(crate) use closeness::{closeness_at, closeness_by_distance};
pub use count::count_bytes;
pub(crate) use count::{Counts, UnitCounts, count_units};
pub(crate) use deal::{
    Cursors, DEAL_SLACK, Matrix, Neighbour, Rule, deal, gather, translate, transpose,
};
pub(crate) use decode::{Stream, StreamDecoder};
pub(crate) use encode::{StreamBuffer, StreamEncoder};
pub(crate) use entropy::{Census, IdealCode, Prices};
#[cfg(any(test, fuzzing))]
pub(crate) use fuzzing::check_against_procedures;
pub(crate) use prefix::{PREFIX_STREAMS, is_quick_prefix_code};
pub(crate) use seen::{PriceTable, Seen, held_out_bits};
pub(crate) use walk::{NARROW_STREAMS, WIDE_STREAMS};

use crate::format::{BlockError, Codebook, MAX_DEPTH};

/// A stream that is not the encoding of as many symbols as it was said to hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct BadStream;

impl From<BadStream> for BlockError {
    fn from(_: BadStream) -> Self {
        Self::Corrupt("a bit stream does not decode to its symbols")
    }
}
