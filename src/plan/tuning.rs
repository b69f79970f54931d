//! All that a level means, and the numbers that the planner is tuned by.
//!
//! A choice that takes time to decode has a *time price*: bytes that it must save, beyond its own
//! headers, before it is made.

use super::estimate::{BIT, BYTE, Cost};
use crate::format::MAX_BLOCK_LEN;
use crate::kernel::{NARROW_STREAMS, WIDE_STREAMS};

/// What one level means.
pub(super) struct Tuning {
    pub block_len: usize,
    /// The most trees in a code, unless the caller says otherwise.
    pub trees: usize,
    pub codes: CodeSearch,
    /// The time price of a segment in a long block.
    pub segment_price: Cost,
    pub spans: SpanEffort,
}

/// How a segment's code is found.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum CodeSearch {
    /// The certified optimum with all the trees allowed, whether or not fewer would be smaller.
    Plain,
    /// One greedy code, with no claim of optimality.
    Quick,
    /// Certified optima, with as many trees as pay.
    Proved,
    /// Those, and then trees refitted to the bytes that reach them.
    Refitted,
}

/// How finely a block is cut into spans.
#[derive(Clone, Copy)]
pub(super) struct SpanEffort {
    pub min_unit_len: usize,
    /// Units grow beyond their least length to keep to this number.
    pub max_units: usize,
    /// The same beyond [`LONG_BLOCK_LEN`].
    pub max_units_if_long: usize,
    pub max_segments: usize,
    /// How often a halving may re-sort its units.
    pub halving_rounds: usize,
    pub refining_rounds: usize,
    /// The time price falls while a Huffman coder with blocks this long would be smaller.
    pub rival_block_len: Option<usize>,
}

/// About the bytes that a segment's set-up, some 20 microseconds, is worth at the faster levels.
const SEGMENT_PRICE: Cost = 1200 * BYTE;

pub(super) const FAST: Tuning = Tuning {
    // Counting and coding then find the block in cache.
    block_len: 1 << 20,
    trees: 3,
    codes: CodeSearch::Quick,
    segment_price: SEGMENT_PRICE,
    spans: SpanEffort {
        min_unit_len: 4096,
        max_units: 256,
        max_units_if_long: 256,
        max_segments: crate::format::MAX_SEGMENTS,
        halving_rounds: 2,
        refining_rounds: 0,
        rival_block_len: None,
    },
};

pub(super) const DEFAULT: Tuning = Tuning {
    // One solve serves more bytes, and two threads still fit in 64 MiB.
    block_len: 2 << 20,
    trees: 3,
    codes: CodeSearch::Proved,
    segment_price: SEGMENT_PRICE,
    spans: SpanEffort {
        min_unit_len: 256,
        max_units: 4096,
        // Units of 1 KiB count much faster, which matters most on long inputs.
        max_units_if_long: 2048,
        halving_rounds: 4,
        refining_rounds: 2,
        rival_block_len: Some(16 << 10),
        ..FAST.spans
    },
};

pub(super) const BEST: Tuning = Tuning {
    block_len: DEFAULT.block_len,
    trees: 4,
    codes: CodeSearch::Refitted,
    segment_price: 0,
    spans: SpanEffort {
        min_unit_len: 32,
        max_units: 16384,
        max_units_if_long: 16384,
        halving_rounds: 8,
        refining_rounds: 6,
        ..FAST.spans
    },
};

/// The paper's code and nothing else: one for as many bytes as the format allows.
pub(super) const PLAIN: Tuning = Tuning {
    block_len: MAX_BLOCK_LEN,
    trees: 3,
    codes: CodeSearch::Plain,
    segment_price: 0,
    spans: SpanEffort { max_segments: 1, ..FAST.spans },
};

pub(super) const LONG_BLOCK_LEN: usize = 1 << 20;

// Time prices.

/// A short block takes little time anyway, so a segment's price is at most one byte in this many.
pub(super) const BLOCK_BYTES_PER_PRICE_BYTE: usize = 200;
/// A segment takes as long to set up as this many spans take to follow.
pub(super) const SPANS_PER_SEGMENT: Cost = 110;
/// The trees beyond `T_0` take this fraction of a segment's set-up: one in four.
pub(super) const EXTRA_TREES_PER_SEGMENT: Cost = 4;
/// A time price is not lowered below this, which is less than any header.
pub(super) const LOWEST_PRICE: Cost = 16 * BYTE;
/// A lowered price adds segments only up to this number, which bounds what it costs in speed.
pub(crate) const MAX_SEGMENTS_AT_A_LOWER_PRICE: usize = 10;

// Typical sizes, for estimates.

/// What one more span adds to the map.
pub(super) const SPAN_SIZE: Cost = 9 * BIT;
/// The tag of a run or of stored bytes, and its place in the map.
pub(super) const UNCODED_HEADER: Cost = 4 * BYTE;
/// A coded segment's fixed fields and the ends of its streams.
pub(super) const CODED_HEADER: Cost = 24 * BYTE;
/// What `T_0` takes to describe, for each byte of the alphabet.
pub(super) const FIRST_TREE_PER_SYMBOL: Cost = 3 * BIT;
/// What a byte costs, beyond the rarest ones, under a code that lacks it: a place in the description.
pub(super) const NEW_BYTE_BITS: f32 = 4.0;
/// The redundancy, in bits a byte, of Huffman codes and of AIFV-3 codes.
pub(super) const HUFFMAN_WASTE: f32 = 0.03;
pub(super) const AIFV_WASTE: f32 = 0.005;

/// The bytes that the trees beyond `T_0` add to a description.
pub(super) fn extra_trees_len(symbols: usize) -> usize {
    3 + symbols * 2 / 5
}

// Codes.

/// A code that leaves less than one part in this many of Huffman's redundancy ends the search.
pub(super) const REDUNDANCY_LEFT: usize = 4;
/// Codes with more trees than this nearly always get refitted, so a quick start serves for them.
pub(super) const MAX_SOLVED_TREES: usize = 3;
/// Refitting seldom gains after this many rounds.
pub(super) const REFIT_ROUNDS: usize = 6;
/// How many bytes' worth of a segment's overall distribution each refitted tree's counts are mixed
/// with. It keeps rare bytes at the same rank in all trees, which shortens the description.
pub(super) const REFIT_PRIOR_BYTES: u64 = 2000;

/// How many streams a segment gets. More decode faster, but each costs nearly two bytes, and some
/// time at its end.
pub(crate) fn stream_count(segment_len: usize) -> usize {
    match segment_len {
        0..1024 => 1,
        1024..8192 => NARROW_STREAMS / 2,
        8192..65536 => NARROW_STREAMS,
        _ => WIDE_STREAMS,
    }
}
