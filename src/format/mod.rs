//! The bytes of an archive, as docs/format.md and the pages after it specify them.
//!
//! Everything here is frozen: each field is read beside where it is written, and nothing here
//! makes a choice that a later version might make better.
//!
//! A block is cut into *spans* where its statistics change. All the spans that look alike form one
//! *segment*, which is coded as if they were joined: one code, one solve, one decoding table and
//! one set of streams, however often the statistics alternate.

mod bits;
mod codebook;
pub(crate) mod container;
mod description;
mod map;
mod model;
mod payload;
mod reader;
mod segment;
mod spans;
mod tag;

pub(crate) use codebook::{Codebook, MAX_DEPTH, TreeSlots, Word, code_with_stand_ins};
pub(crate) use description::{read_description, write_description};
pub(crate) use map::{MAX_SEGMENTS, Map};
pub(crate) use model::{
    Contexts, Far, LANES, Layout, MAX_MODELLED_LEN, MAX_REGIONS, Planes, Sparse, Tap, Tuples,
    write_regions,
};
pub(crate) use payload::Payload;
pub(crate) use reader::{MAX_BLOCK_SEGMENTS, PayloadReader};
pub(crate) use segment::{CodedHeader, Segment, Streams};
pub(crate) use spans::{Carver, Source, Spans};

/// The most bytes that a block decodes to.
pub(crate) const MAX_BLOCK_LEN: usize = 4 << 20;

/// A payload is at most this much longer than its bytes: the tag of a stored segment.
pub(crate) const MAX_PAYLOAD_OVERHEAD: usize = 1;

/// Why a payload cannot be decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BlockError {
    Corrupt(&'static str),
    /// A tag that a later version may define.
    UnknownKind(u8),
}

/// Fails with `broken`, which says how the input breaks the rule, unless the rule `holds`.
fn require(holds: bool, broken: &'static str) -> Result<(), BlockError> {
    if holds { Ok(()) } else { Err(BlockError::Corrupt(broken)) }
}
