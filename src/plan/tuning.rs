//! All that a level means, and the numbers that the planner is tuned by.
//!
//! A choice that takes time to decode has a *time price*: bytes that it must save, beyond its own
//! headers, before it is made.

use super::estimate::{BIT, BYTE, Cost, Share};
use crate::format::{Codebook, MAX_BLOCK_LEN, MAX_MODELLED_LEN, MAX_SEGMENTS};
use crate::kernel::{NARROW_STREAMS, PREFIX_STREAMS, WIDE_STREAMS, is_quick_prefix_code};

/// What one level means.
pub(super) struct Tuning {
    pub block_len: usize,
    /// The most trees in a code, unless the caller says otherwise.
    pub trees: usize,
    pub codes: CodeSearch,
    /// The time price of a segment in a long block.
    pub segment_price: Cost,
    /// A short block takes little time anyway, so that price is at most this share of its length.
    pub max_segment_price: Share,
    pub spans: SpanEffort,
    /// Longer units, which are much quicker to plan with, for a first try.
    pub first_unit_len: Option<usize>,
    pub models: ModelEffort,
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
    /// The time price of coding bytes at all, as a share of their length.
    pub coding_price: Share,
    /// The time price of the trees beyond `T_0`: a share of a segment's price, for building them, and a
    /// share of its size, for their slower loops.
    pub extra_trees_price: Share,
    pub extra_trees_share: Share,
    /// A shorter segment gains too little from refitted trees to be worth the search.
    pub min_refit_len: usize,
}

/// How hard a level looks for models.
pub(super) struct ModelEffort {
    /// How many of the likeliest frame lengths are tried.
    pub periods: usize,
    /// The sample on which layouts are compared by their counts.
    pub sample: SampleSize,
    /// Whether to look for the rows of an image.
    pub finds_rows: bool,
    /// The time price of planes.
    pub planes_price: Share,
    /// The time price of each step that an element goes through.
    pub step_price: Share,
    pub contexts: Option<ContextEffort>,
    /// For the bytes that a model makes.
    pub spans: SpanEffort,
    /// Whether models are judged against a plan with none that is cut only as finely as a model's
    /// bytes are. The level's own spans are then planned only if they are to be written.
    pub has_rough_rival: bool,
    /// How far below its estimate the size with no model may be. A model that gains less than this
    /// is checked by coding the block both ways.
    pub doubt: Share,
}

/// How hard a level looks for contexts.
pub(super) struct ContextEffort {
    /// A shorter part cannot pay for the codes of its classes, or for the search.
    pub min_len: usize,
    /// The sample on which the last few layouts are compared with their contexts.
    pub layout_sample: SampleSize,
    /// The sample of a part from which classes are made.
    pub sample: SampleSize,
    pub max_classes: usize,
    /// Each round can double the classes.
    pub rounds: usize,
    /// The time price of gathering at all.
    pub price: Share,
    /// The time price of each class: a share of the part for its turn in each row, and a share of a
    /// segment's price for its table.
    pub class_price: Share,
    pub table_price: Share,
    /// The numbers of groups to try for a second neighbour.
    pub far_groups: &'static [usize],
}

/// One byte in `one_in`, within limits.
#[derive(Clone, Copy)]
pub(super) struct SampleSize {
    pub one_in: usize,
    pub least: usize,
    pub most: usize,
}

const COARSE_SPANS: SpanEffort = SpanEffort {
    min_unit_len: 4096,
    max_units: 256,
    max_units_if_long: 256,
    max_segments: MAX_SEGMENTS,
    halving_rounds: 2,
    refining_rounds: 0,
    rival_block_len: None,
    coding_price: Share(0),
    extra_trees_price: Share(2500),
    extra_trees_share: Share(0),
    min_refit_len: 0,
};

const FAST_SPANS: SpanEffort = SpanEffort { extra_trees_share: Share(100), ..COARSE_SPANS };

/// Helps keep a block of many parts within the format's limit on segments. One that still passes it
/// gets no model.
const MAX_SEGMENTS_IN_A_BODY: usize = 32;

pub(super) const FAST: Tuning = Tuning {
    // Counting and coding then find the block in cache.
    block_len: 1 << 20,
    trees: 3,
    codes: CodeSearch::Quick,
    // A segment takes some 20 microseconds to set up.
    segment_price: 1600 * BYTE,
    max_segment_price: Share(70),
    spans: FAST_SPANS,
    first_unit_len: None,
    models: ModelEffort {
        periods: 1,
        sample: SampleSize { one_in: 96, least: 1536, most: 8 << 10 },
        finds_rows: false,
        planes_price: Share(70),
        step_price: Share(80),
        contexts: None,
        spans: SpanEffort {
            max_segments: MAX_SEGMENTS_IN_A_BODY,
            coding_price: Share(400),
            ..FAST_SPANS
        },
        has_rough_rival: false,
        doubt: Share(100),
    },
};

pub(super) const DEFAULT: Tuning = Tuning {
    // One solve serves more bytes, and two threads still fit in 64 MiB.
    block_len: MAX_MODELLED_LEN,
    trees: 3,
    codes: CodeSearch::Proved,
    segment_price: 1200 * BYTE,
    max_segment_price: Share(50),
    spans: SpanEffort {
        min_unit_len: 256,
        max_units: 4096,
        // Units of 1 KiB count much faster, which matters most on long inputs.
        max_units_if_long: 2048,
        halving_rounds: 4,
        refining_rounds: 2,
        rival_block_len: Some(16 << 10),
        ..COARSE_SPANS
    },
    first_unit_len: Some(1024),
    models: ModelEffort {
        periods: 2,
        sample: SampleSize { one_in: 32, least: 2 << 10, most: 24 << 10 },
        finds_rows: true,
        planes_price: Share(70),
        step_price: Share(30),
        contexts: Some(ContextEffort {
            min_len: 8 << 10,
            layout_sample: SampleSize { one_in: 16, least: 16 << 10, most: 96 << 10 },
            sample: SampleSize { one_in: 8, least: 64 << 10, most: 128 << 10 },
            max_classes: 64,
            rounds: 8,
            price: Share(100),
            class_price: Share(5),
            table_price: Share(250),
            far_groups: &[],
        }),
        spans: SpanEffort {
            min_unit_len: 1024,
            max_units: 1024,
            max_units_if_long: 2048,
            max_segments: MAX_SEGMENTS_IN_A_BODY,
            halving_rounds: 3,
            refining_rounds: 1,
            coding_price: Share(20),
            extra_trees_price: Share(1200),
            extra_trees_share: Share(30),
            ..COARSE_SPANS
        },
        has_rough_rival: false,
        doubt: Share(150),
    },
};

pub(super) const BEST: Tuning = Tuning {
    // The search holds many times its block, and two threads must fit in 64 MiB.
    block_len: 1 << 20,
    trees: 4,
    codes: CodeSearch::Refitted,
    segment_price: 0,
    max_segment_price: Share(0),
    spans: SpanEffort {
        min_unit_len: 32,
        max_units: 8192,
        halving_rounds: 8,
        refining_rounds: 6,
        ..COARSE_SPANS
    },
    first_unit_len: None,
    models: ModelEffort {
        periods: 3,
        sample: SampleSize { one_in: 8, least: 32 << 10, most: 128 << 10 },
        finds_rows: true,
        planes_price: Share(10),
        step_price: Share(10),
        contexts: Some(ContextEffort {
            min_len: 1 << 10,
            layout_sample: SampleSize { one_in: 2, least: 256 << 10, most: 512 << 10 },
            sample: SampleSize { one_in: 1, least: MAX_MODELLED_LEN, most: MAX_MODELLED_LEN },
            max_classes: 192,
            rounds: 9,
            price: Share(10),
            class_price: Share(0),
            table_price: Share(0),
            far_groups: &[4, 32],
        }),
        spans: SpanEffort {
            min_unit_len: 64,
            max_units: 4096,
            max_segments: MAX_SEGMENTS_IN_A_BODY,
            halving_rounds: 6,
            refining_rounds: 4,
            min_refit_len: 64 << 10,
            ..COARSE_SPANS
        },
        // With refitted trees, estimates are too loose for a fine plan to be worth its time.
        has_rough_rival: true,
        // Refitted trees can go well below the entropy.
        doubt: Share(2500),
    },
};

/// The paper's code and nothing else: one for as many bytes as the format allows.
pub(super) const PLAIN: Tuning = Tuning {
    block_len: MAX_BLOCK_LEN,
    trees: 3,
    codes: CodeSearch::Plain,
    segment_price: 0,
    spans: SpanEffort { max_segments: 1, ..COARSE_SPANS },
    ..FAST
};

pub(super) const LONG_BLOCK_LEN: usize = 1 << 20;
/// A first plan in longer units needs this many of them.
pub(super) const MIN_FIRST_UNITS: usize = 96;
/// A long block keeps it. Others do unless shorter units promise to save this share of its size.
pub(super) const FINER_UNITS_PRICE: Share = Share(40);

// Time prices.

/// A segment takes as long to set up as this many spans take to follow.
pub(super) const SPANS_PER_SEGMENT: Cost = 110;
/// A time price is not lowered below this, which is less than any header.
pub(super) const LOWEST_PRICE: Cost = 16 * BYTE;
/// A lowered price adds segments only up to this number, which bounds what it costs in speed.
pub(crate) const MAX_SEGMENTS_AT_A_LOWER_PRICE: usize = 10;

/// The time price of sparse runs, which take a second segment and a scattered store for each byte.
pub(super) const SPARSE_PRICE: Share = Share(200);
/// Tuples decode faster than their bytes, so they are taken even if they seem this much larger.
pub(super) const TUPLES_BONUS: Share = Share(150);
/// A region needs codes of its own, and they learn from fewer bytes. It must save a share of its
/// size, and some bytes.
pub(super) const REGION_PRICE: Share = Share(150);
pub(super) const REGION_HEADERS: Cost = 200 * BYTE;

// Models.

/// Sparse runs are tried where one byte has at least this share.
pub(super) const MIN_COMMON_SHARE: Share = Share(6000);
/// A shorter block is left as bytes: the headers of planes or tuples would take the gain.
pub(super) const MIN_MODELLED_LEN: usize = 256;
/// A sample is made of pieces of this length.
pub(super) const SAMPLE_PIECE_LEN: usize = 384;
/// A sample that would leave out no more than one byte for this many that it takes saves little time,
/// so it takes them all.
pub(super) const MAX_SAMPLED_PER_SKIPPED: usize = 4;
/// Each lane starts without its context, so lanes should be long; a tile should fit the cache, and
/// spans cannot see drift within it.
pub(super) const LANE_LEN: usize = 1024;
/// With a neighbour d bytes back, lanes are at least this many times d.
pub(super) const LANE_LEN_PER_DISTANCE: usize = 256;
/// A frame longer than any element is tried only if the sample holds this many frames.
pub(super) const MIN_SAMPLED_FRAMES: usize = 64;
/// The longest row or record that is looked for, in bytes.
pub(super) const MAX_ROW_LEN: usize = 16 << 10;
pub(super) const MAX_RECORD_LEN: usize = 4 << 10;
/// The bytes that are compared with all those before them, to find a row.
pub(super) const ROW_PROBES: usize = 512;
/// The same for a record. Only equal bytes count there, so each probe says less.
pub(super) const RECORD_PROBES: usize = 4 * ROW_PROBES;
/// A record is looked for only at lengths that a part holds this many times, since no probe can lie
/// in the first.
pub(super) const MIN_RECORDS: usize = 4;
/// How many of the likeliest record lengths are tried as neighbours. Each takes a count of the sample.
pub(super) const RECORD_LENS_TRIED: usize = 2;
/// Rows are looked for even in planes that are this much larger than the bytes: in a scan, the row
/// above can predict well although the byte before does not.
pub(super) const ROW_ALLOWANCE: Share = Share(5000);
/// A part that its own counts shrink by less than this is nearly noise. It gets a smaller sample,
/// since only a strong context could help.
pub(super) const NOISE_SHARE: Share = Share(100);
pub(super) const NOISE_SAMPLE: SampleSize =
    SampleSize { one_in: 32, least: 8 << 10, most: 32 << 10 };
/// A shorter part is never stored on the word of that sample, which would be too much of it to save
/// time.
pub(super) const MIN_SAMPLED_NOISE_LEN: usize = 4 * NOISE_SAMPLE.least;
/// Spans can gain more than the one code that a sample is judged by. A part is stored uncounted only
/// if this many times the sample's gain would not pay for coding it.
pub(super) const SPANS_GAIN_MARGIN: Cost = 8;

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
/// The redundancy, in bits a byte, of Huffman codes.
pub(super) const HUFFMAN_WASTE: f32 = 0.03;
/// A sample's entropy falls short of its source's by this many bits for each byte value that it has:
/// 1 / (2 ln 2).
pub(super) const SAMPLE_BIAS_BITS: f32 = 0.72;
/// What a change of class adds to a context's table.
pub(super) const CLASS_RUN_SIZE: Cost = 8 * BIT;
/// The fixed fields of a class: its length, its tag and those of a short segment.
pub(super) const CLASS_HEADER: Cost = 16 * BYTE;
/// The bytes of a class are scattered, so naming each takes this much, up to a total for the alphabet.
pub(super) const ALPHABET_PER_SYMBOL: Cost = 4 * BIT;
pub(super) const MAX_ALPHABET_SIZE: Cost = 20 * BYTE;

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
pub(crate) fn stream_count(book: &Codebook, segment_len: usize) -> usize {
    match segment_len {
        0..1024 => 1,
        4096..65536 if is_quick_prefix_code(book, segment_len) => PREFIX_STREAMS,
        1024..8192 => NARROW_STREAMS / 2,
        8192..65536 => NARROW_STREAMS,
        _ => WIDE_STREAMS,
    }
}
