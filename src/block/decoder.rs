//! From a payload to its bytes, or to an account of its segments.

use super::bits::BitReader;
use super::map::Map;
use super::segment::{MAP_TAG, Segment, Streams};
use super::spans::{Carver, Spans};
use super::{BlockError, SegmentKind, SharedCode};
use crate::kernel::StreamDecoder;

/// Decodes payloads, keeping its tables between them.
#[derive(Default)]
pub(crate) struct BlockDecoder {
    streams: StreamDecoder,
}

impl BlockDecoder {
    /// Fills `out`, whose length is the block's decoded length.
    pub fn decode(
        &mut self,
        payload: &[u8],
        shared: Option<&SharedCode>,
        out: &mut [u8],
    ) -> Result<(), BlockError> {
        for_each_segment(payload, out.len(), |Parsed { segment, spans, .. }| match segment {
            Segment::Stored(mut bytes) => {
                for piece in Carver::new(out).carve(spans) {
                    let (part, rest) = bytes.split_at(piece.len());
                    piece.copy_from_slice(part);
                    bytes = rest;
                }
                Ok(())
            }
            Segment::Run(byte) => {
                Carver::new(out).carve(spans).into_iter().for_each(|piece| piece.fill(byte));
                Ok(())
            }
            Segment::Coded(book, streams) => {
                self.streams.load(&book, spans.byte_len());
                streams.decode(&self.streams, spans, out)
            }
            Segment::SavedCode(streams) => {
                let missing = BlockError::Corrupt("a segment uses a code that its frame lacks");
                streams.decode(shared.ok_or(missing)?.decoder(), spans, out)
            }
        })
    }
}

/// A segment in its place in a block.
struct Parsed<'a> {
    segment: Segment<'a>,
    spans: &'a Spans,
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
        let segment = Segment::read(&mut payload, spans.byte_len())?;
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
        let decoded_len = spans.byte_len();
        let (kind, book, streams) = match &segment {
            Segment::Stored(_) => (SegmentKind::Stored, None, None),
            Segment::Run(_) => (SegmentKind::Run, None, None),
            Segment::Coded(book, streams) => (SegmentKind::Coded, Some(book), Some(streams)),
            Segment::SavedCode(streams) => (SegmentKind::SavedCode, None, Some(streams)),
        };
        let body_len = match kind {
            SegmentKind::Stored => decoded_len,
            _ => streams.map_or(0, Streams::byte_len),
        };
        segments.push(SegmentInfo {
            kind,
            decoded_len,
            spans: spans.count(),
            symbols: book.map_or(0, |book| book.alphabet().len()),
            trees: book.map_or(0, |book| book.reachable_trees()),
            streams: streams.map_or(0, Streams::count),
            header_len: encoded_len - body_len,
            encoded_len,
        });
        Ok(())
    })?;
    Ok(segments)
}
