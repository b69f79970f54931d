//! The payload of one block, as docs/format-block.md specifies it.
//!
//! A block is cut into *spans* where its statistics change. All the spans that look alike form one
//! *segment*, which is coded as if they were joined: one code, one solve, one decoding table and
//! one set of streams, however often the statistics alternate.

mod bits;
mod choose;
mod decoder;
mod description;
mod encoder;
mod map;
mod payload;
mod plan;
mod refit;
mod segment;
mod shared;
mod spans;
#[cfg(test)]
mod tests;

pub use decoder::SegmentInfo;
pub(crate) use decoder::{BlockDecoder, describe};
#[cfg(any(test, fuzzing))]
pub(crate) use description::{read_description, write_description};
pub(crate) use encoder::{BlockEncoder, EncodedBlock};
pub use segment::SegmentKind;
pub(crate) use shared::SharedCode;

use crate::kernel::BadStream;
use crate::markov::Solver;

/// The most bytes that a block decodes to.
pub(crate) const MAX_BLOCK_LEN: usize = 4 << 20;

/// A payload is at most this much longer than its bytes: the kind of a stored segment.
pub(crate) const MAX_PAYLOAD_OVERHEAD: usize = 1;

/// How hard the encoder works. Every level writes the same format.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Level {
    /// Quick near-optimal codes, never worse than Huffman's and never called optimal.
    Fast,
    /// Each stored code is the certified optimum, with its number of trees, for the bytes that it
    /// covers.
    #[default]
    Default,
    /// The smallest output: fine splitting, and trees refitted to the bytes that reach them.
    Best,
}

impl Level {
    /// The length of a full block.
    pub(crate) fn block_len(self) -> usize {
        match self {
            // Counting and coding then find the block in cache.
            Self::Fast => 1 << 20,
            // One solve serves more bytes, and two threads still fit in 64 MiB.
            Self::Default | Self::Best => 2 << 20,
        }
    }

    /// The bytes that a segment must save, beyond its header, to be worth the time that its code
    /// takes to build and to load. A short block takes little time anyway, so it asks for less.
    fn min_saving(self, block_len: usize) -> usize {
        match self {
            Self::Fast | Self::Default => (block_len / 200).min(1200),
            Self::Best => 0,
        }
    }
}

/// What decides the bytes of a payload, besides the data.
#[derive(Clone, Copy)]
pub(crate) struct Settings<'a> {
    pub level: Level,
    pub max_trees: usize,
    pub solver: Solver,
    pub budget: u64,
    pub shared: Option<&'a SharedCode>,
}

/// How many stored codes were proved optimal, and how many were not.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct CodeTally {
    pub certified: u64,
    pub unproved: u64,
}

impl std::ops::AddAssign for CodeTally {
    fn add_assign(&mut self, other: Self) {
        self.certified += other.certified;
        self.unproved += other.unproved;
    }
}

/// Why a payload cannot be decoded.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum BlockError {
    Corrupt(&'static str),
    /// A segment kind that a later version may define.
    UnknownKind(u8),
}

impl From<BadStream> for BlockError {
    fn from(_: BadStream) -> Self {
        Self::Corrupt("a bit stream does not decode to its symbols")
    }
}
