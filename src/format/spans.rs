//! A segment's bytes, which lie in spans of its block, and the share that each stream codes.

use std::ops::Range;

/// Ascending, disjoint ranges of a block, taken as if they were joined.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Spans {
    /// Narrow, since a map can have a quarter of a million.
    ranges: Vec<Range<u32>>,
    byte_len: usize,
}

impl Spans {
    /// Adds a range that lies after all the others.
    pub fn push(&mut self, range: Range<usize>) {
        self.byte_len += range.len();
        self.ranges.push(range.start as u32..range.end as u32);
    }

    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.ranges.iter().map(|range| range.start as usize..range.end as usize)
    }

    pub fn count(&self) -> usize {
        self.ranges.len()
    }

    pub fn byte_len(&self) -> usize {
        self.byte_len
    }

    /// Stream i of n codes the bytes from `byte_len * i / n` up to the next stream's.
    pub fn shares(&self, streams: usize) -> impl Iterator<Item = Self> {
        let (mut ranges, mut rest) = (self.ranges(), 0..0);
        (0..streams).map(move |i| {
            let len = self.byte_len * (i + 1) / streams - self.byte_len * i / streams;
            let expected = self.count() / streams + 2;
            let mut share =
                Self { ranges: Vec::with_capacity(expected + expected / 2), byte_len: 0 };
            while share.byte_len < len {
                if rest.is_empty() {
                    rest = ranges.next().expect("the shares add up to the ranges");
                }
                let end = rest.end.min(rest.start + len - share.byte_len);
                share.push(std::mem::replace(&mut rest.start, end)..end);
            }
            share
        })
    }

    pub fn pieces_of<'a>(&self, block: &'a [u8]) -> impl Iterator<Item = &'a [u8]> {
        self.ranges().map(|range| &block[range])
    }
}

/// Hands out parts of a block for writing, in ascending order.
pub struct Carver<'a> {
    rest: &'a mut [u8],
    offset: usize,
}

impl<'a> Carver<'a> {
    pub fn new(block: &'a mut [u8]) -> Self {
        Self { rest: block, offset: 0 }
    }

    /// The pieces of `spans`, which lie after all that was carved before.
    pub fn carve(&mut self, spans: &Spans) -> impl Iterator<Item = &'a mut [u8]> {
        let piece = |range: Range<usize>| {
            let from_start = &mut std::mem::take(&mut self.rest)[range.start - self.offset..];
            let piece;
            (piece, self.rest) = from_start.split_at_mut(range.len());
            self.offset = range.end;
            piece
        };
        spans.ranges().map(piece)
    }
}

/// A segment's bytes, for the encoder.
#[derive(Clone, Copy)]
pub struct Source<'a> {
    pub block: &'a [u8],
    pub spans: &'a Spans,
}

impl Source<'_> {
    pub fn len(self) -> usize {
        self.spans.byte_len()
    }
}
