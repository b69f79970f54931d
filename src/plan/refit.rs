//! Fitting each tree to the bytes that really reach it.
//!
//! The tree in use depends on the byte before, so in real data each tree sees its own
//! distribution. Fitting to those can go below the order-0 entropy. New trees route the bytes
//! differently in turn, so this is a heuristic: it repeats a few times and keeps the smallest.

use super::tuning::{REFIT_PRIOR_BYTES, REFIT_ROUNDS, stream_count};
use crate::code::MAX_TREES;
use crate::format::{Codebook, CodedHeader, Source};
use crate::kernel::StreamEncoder;
use crate::solve::refit_tree;

/// `counts[tree][byte]`.
type TreeCounts = [[u32; 256]; MAX_TREES];

/// A code with at most `trees` trees that holds `source` in fewer bytes than `start`, if one turns up.
pub(super) fn refit(start: Codebook, trees: usize, source: Source<'_>) -> Option<Codebook> {
    let encoder = &mut StreamEncoder::default();
    let mut counts = count_by_tree(&start, source, encoder);
    let mut smallest_len = coded_len(&start, &counts);
    let mut smallest = None;
    for _ in 0..REFIT_ROUNDS {
        let fit = |tree| refit_tree(&smoothed(&counts, tree, start.alphabet()), tree, trees);
        let Some(book) = Codebook::new(start.alphabet().to_vec(), (0..trees).map(fit).collect())
        else {
            break;
        };
        counts = count_by_tree(&book, source, encoder);
        let len = coded_len(&book, &counts);
        if len < smallest_len {
            (smallest, smallest_len) = (Some(book), len);
        }
    }
    smallest
}

fn count_by_tree(book: &Codebook, source: Source<'_>, encoder: &mut StreamEncoder) -> TreeCounts {
    let mut counts = [[0; 256]; MAX_TREES];
    encoder.load(book);
    for share in source.spans.shares(stream_count(book, source.len())) {
        encoder.count_by_tree(share.pieces_of(source.block), &mut counts);
    }
    counts
}

/// The description and the streams, short of their padding.
fn coded_len(book: &Codebook, counts: &TreeCounts) -> usize {
    let mut bits = 0;
    for (slots, counts) in book.slots().iter().zip(counts) {
        for (slot, &byte) in slots.iter().zip(book.alphabet()) {
            bits += u64::from(slot.depth) * u64::from(counts[usize::from(byte)]);
        }
    }
    CodedHeader::describing(book).byte_len() + (bits / 8) as usize
}

/// Positive weights for the alphabet in one tree.
fn smoothed(counts: &TreeCounts, tree: usize, alphabet: &[u8]) -> Vec<u64> {
    let overall = |byte: usize| counts.iter().map(|counts| u64::from(counts[byte])).sum::<u64>();
    let total: u64 = (0..256).map(overall).sum();
    let weight =
        |byte: usize| u64::from(counts[tree][byte]) * total + overall(byte) * REFIT_PRIOR_BYTES;
    alphabet.iter().map(|&byte| weight(byte.into())).collect()
}
