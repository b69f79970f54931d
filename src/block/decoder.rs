//! From a payload to its bytes.

use super::SharedCode;
use crate::format::{BlockError, Carver, Map, Segment, Spans, Streams};
use crate::kernel::{Stream, StreamDecoder};

/// Decodes payloads, keeping its tables between them.
#[derive(Default)]
pub(crate) struct BlockDecoder {
    streams: StreamDecoder,
}

impl BlockDecoder {
    /// Fills `out`, whose length is the block's decoded length.
    pub fn decode(
        &mut self,
        mut payload: &[u8],
        shared: Option<&SharedCode>,
        out: &mut [u8],
    ) -> Result<(), BlockError> {
        for spans in Map::read(&mut payload, out.len())?.segments() {
            self.decode_segment(
                Segment::read(&mut payload, spans.byte_len())?,
                spans,
                shared,
                out,
            )?;
        }
        check_end(payload)
    }

    fn decode_segment(
        &mut self,
        segment: Segment<'_>,
        spans: &Spans,
        shared: Option<&SharedCode>,
        out: &mut [u8],
    ) -> Result<(), BlockError> {
        match segment {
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
                decode_streams(&self.streams, &streams, spans, out)
            }
            Segment::SavedCode(streams) => {
                let missing = BlockError::Corrupt("a segment uses a code that its frame lacks");
                decode_streams(shared.ok_or(missing)?.decoder(), &streams, spans, out)
            }
        }
    }
}

/// Fills the `spans` of `out` under the code loaded in `decoder`.
fn decode_streams(
    decoder: &StreamDecoder,
    streams: &Streams<'_>,
    spans: &Spans,
    out: &mut [u8],
) -> Result<(), BlockError> {
    let (mut end, mut out) = (0, Carver::new(out));
    let placed = streams.lens.iter().zip(spans.shares(streams.lens.len())).map(|(&len, share)| {
        end += len;
        Stream { bytes: end - len..end, out: out.carve(&share) }
    });
    Ok(decoder.decode(streams.bytes, placed)?)
}

pub(super) fn check_end(rest: &[u8]) -> Result<(), BlockError> {
    if rest.is_empty() {
        Ok(())
    } else {
        Err(BlockError::Corrupt("bytes follow a block's segments"))
    }
}
