//! From a payload to its bytes, or to an account of its segments.

use std::ops::Range;

use super::bits::BitReader;
use super::map::Map;
use super::segment::{MAP_TAG, Segment};
use super::{BlockError, SegmentKind, SharedCode};
use crate::kernel::StreamDecoder;

/// Decodes payloads, keeping its tables and scratch memory between them.
#[derive(Default)]
pub(crate) struct BlockDecoder {
    streams: StreamDecoder,
    /// A segment of several spans, before they go to their places.
    joined: Vec<u8>,
}

impl BlockDecoder {
    /// Fills `out`, whose length is the block's decoded length.
    pub fn decode(
        &mut self,
        payload: &[u8],
        shared: Option<&SharedCode>,
        out: &mut [u8],
    ) -> Result<(), BlockError> {
        for_each_segment(payload, out.len(), |Parsed { segment, spans, .. }| {
            let len = total_len(spans);
            let (decoder, streams) = match &segment {
                Segment::Stored(bytes) => {
                    scatter(bytes, spans, out);
                    return Ok(());
                }
                Segment::Run(byte) => {
                    spans.iter().for_each(|span| out[span.clone()].fill(*byte));
                    return Ok(());
                }
                Segment::Coded(book, streams) => {
                    self.streams.load(book, len);
                    (&self.streams, streams)
                }
                Segment::SavedCode(streams) => {
                    let missing = BlockError::Corrupt("a segment uses a code that its frame lacks");
                    (shared.ok_or(missing)?.decoder(), streams)
                }
            };
            if let [span] = spans {
                return Ok(decoder.decode(streams.paired_with(&mut out[span.clone()]))?);
            }
            if self.joined.len() < len {
                self.joined.resize(len, 0);
            }
            decoder.decode(streams.paired_with(&mut self.joined[..len]))?;
            scatter(&self.joined, spans, out);
            Ok(())
        })
    }
}

fn scatter(mut joined: &[u8], spans: &[Range<usize>], out: &mut [u8]) {
    for span in spans {
        let (part, rest) = joined.split_at(span.len());
        out[span.clone()].copy_from_slice(part);
        joined = rest;
    }
}

fn total_len(spans: &[Range<usize>]) -> usize {
    spans.iter().map(Range::len).sum()
}

/// A segment in its place in a block.
struct Parsed<'a> {
    segment: Segment<'a>,
    spans: &'a [Range<usize>],
    /// Its bytes in the payload; the first segment's include the map.
    encoded_len: usize,
}

fn for_each_segment(
    mut payload: &[u8],
    block_len: usize,
    mut visit: impl FnMut(Parsed<'_>) -> Result<(), BlockError>,
) -> Result<(), BlockError> {
    let mut unread = payload.len();
    let map = if let [MAP_TAG, rest @ ..] = payload {
        let mut bits = BitReader::new(rest);
        let map = Map::read(&mut bits, block_len)?;
        payload = bits.finish()?;
        map
    } else {
        Map::whole(block_len)
    };
    for spans in map.segments() {
        let segment = Segment::read(&mut payload, total_len(spans))?;
        let encoded_len = std::mem::replace(&mut unread, payload.len()) - payload.len();
        visit(Parsed { segment, spans, encoded_len })?;
    }
    if unread == 0 { Ok(()) } else { Err(BlockError::Corrupt("bytes follow a block's segments")) }
}

/// One segment: all the spans of a block that share a coding.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct SegmentInfo {
    /// How its bytes are held.
    pub kind: SegmentKind,
    /// The number of bytes that it decodes to.
    pub decoded_len: usize,
    /// The number of separate places in the block that those bytes go to.
    pub spans: usize,
    /// The number of byte values that its own code covers; 0 if it describes no code.
    pub symbols: usize,
    /// The number of trees that it describes.
    pub trees: usize,
    /// The number of its bit streams.
    pub streams: usize,
    /// The part of `encoded_len` that is neither streams nor stored bytes.
    pub header_len: usize,
    /// Its size in the archive. A block's first segment includes the map of the spans.
    pub encoded_len: usize,
}

/// Checks a payload's headers and reports on its segments, without decoding their streams.
pub(crate) fn describe(payload: &[u8], block_len: usize) -> Result<Vec<SegmentInfo>, BlockError> {
    let mut segments = Vec::new();
    for_each_segment(payload, block_len, |Parsed { segment, spans, encoded_len }| {
        let decoded_len = total_len(spans);
        let (kind, book, streams) = match &segment {
            Segment::Stored(_) => (SegmentKind::Stored, None, &[][..]),
            Segment::Run(_) => (SegmentKind::Run, None, &[][..]),
            Segment::Coded(book, streams) => (SegmentKind::Coded, Some(book), &streams.0[..]),
            Segment::SavedCode(streams) => (SegmentKind::SavedCode, None, &streams.0[..]),
        };
        let body_len = match kind {
            SegmentKind::Stored => decoded_len,
            _ => streams.iter().map(|stream| stream.len()).sum(),
        };
        segments.push(SegmentInfo {
            kind,
            decoded_len,
            spans: spans.len(),
            symbols: book.map_or(0, |book| book.alphabet().len()),
            trees: book.map_or(0, |book| book.reachable_trees()),
            streams: streams.len(),
            header_len: encoded_len - body_len,
            encoded_len,
        });
        Ok(())
    })?;
    Ok(segments)
}
