//! Samples: short pieces spread over some bytes.

use std::ops::Range;

use super::tuning::{MAX_SAMPLED_PER_SKIPPED, SAMPLE_PIECE_LEN, SampleSize};

/// Ascending, disjoint pieces.
pub(super) struct Sample {
    pub pieces: Vec<Range<usize>>,
}

impl Sample {
    /// A sample of `len` bytes, which is all of them if it would not be much less.
    pub fn new(len: usize, size: SampleSize) -> Self {
        let wanted = (len / size.one_in).clamp(size.least, size.most);
        if wanted + wanted / MAX_SAMPLED_PER_SKIPPED >= len {
            return Self { pieces: std::iter::once(0..len).collect() };
        }
        let pieces = spread(len - SAMPLE_PIECE_LEN, wanted / SAMPLE_PIECE_LEN, SAMPLE_PIECE_LEN);
        Self { pieces: pieces.map(|start| start..start + SAMPLE_PIECE_LEN).collect() }
    }

    /// The bytes in all the pieces.
    pub fn len(&self) -> usize {
        self.pieces.iter().map(|piece| piece.len()).sum()
    }
}

/// `count` places below `len`, at least `gap` apart. They are uneven, so that they do not all fall in
/// the same column of a table.
pub(super) fn spread(len: usize, count: usize, gap: usize) -> impl Iterator<Item = usize> {
    /// Multiples of the golden ratio, modulo 1, are spread evenly however many are taken.
    const GOLDEN_RATIO: u32 = 0x9E37_79B9;
    let stride = len / count;
    (0..count).map(move |index| {
        let fraction = u64::from((index as u32 + 1).wrapping_mul(GOLDEN_RATIO));
        index * stride + ((fraction * stride.saturating_sub(gap) as u64) >> 32) as usize
    })
}

/// Up to `count` places whose bytes differ from those `step` before them, since a flat background is
/// the same at every distance. They are `first` plus multiples of `step`, and `first` is at least `step`.
pub(super) fn changes(bytes: &[u8], first: usize, step: usize, count: usize) -> Vec<usize> {
    /// Bounds the search through a background.
    const MAX_STEPS: usize = 256;
    let next_change = |start: usize| {
        let mut places = (first + start * step..bytes.len()).step_by(step).take(MAX_STEPS);
        places.find(|&place| bytes[place] != bytes[place - step])
    };
    spread((bytes.len() - first) / step, count, 0).filter_map(next_change).collect()
}
