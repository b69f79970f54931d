//! How far the decoders' inner loops may run.
//!
//! In a *round*, a loop loads the eight bytes at a stream's position and takes some steps. Positions
//! are in bits from the start of the input.

use std::ops::Range;

/// How many rounds load only from `input`, whatever the entries hold: a round moves `position` on by
/// the trailing zeros of a word, which are at most 64. The assembly loops are safe only within this.
#[inline]
pub(super) fn rounds_within(position: usize, input: &[u8]) -> usize {
    input.len().saturating_sub(position / 8) / 8
}

/// A load from a position below this one does not reach the last byte of `stream`.
#[inline]
pub(super) fn last_load(stream: &Range<usize>) -> usize {
    8 * stream.end.saturating_sub(8)
}

/// How many rounds of at most `round_bits` can run, whatever the bits are, with no load reaching the
/// last byte of `stream`. So none of their symbols comes from the padding.
#[inline]
pub(super) fn rounds_left(
    position: usize,
    round_bits: usize,
    stream: &Range<usize>,
    input: &[u8],
) -> usize {
    let rounds = last_load(stream).saturating_sub(position).div_ceil(round_bits);
    rounds.min(rounds_within(position, input))
}
