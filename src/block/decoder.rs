//! From a payload to its bytes.

use super::SharedCode;
use crate::format::{
    BlockError, Carver, Layout, MAX_MODELLED_LEN, PayloadReader, Segment, Spans, Streams,
};
use crate::kernel::{Cpu, Stream, StreamDecoder};
use crate::model::contexts::Dealer;
use crate::model::{Above, Workspace, planes, sparse, tuples};

/// Decodes payloads, keeping its tables and working memory between them.
#[derive(Default)]
pub(crate) struct BlockDecoder {
    cpu: Cpu,
    streams: StreamDecoder,
    parts: Workspace,
    dealer: Dealer,
    sparse: Workspace,
}

impl BlockDecoder {
    /// Fills `out`, whose length is the block's decoded length.
    pub fn decode(
        &mut self,
        payload: &[u8],
        shared: Option<&SharedCode>,
        mut out: &mut [u8],
    ) -> Result<(), BlockError> {
        let Self { cpu, streams, parts, dealer, sparse } = self;
        let mut reader = Reader { payload: PayloadReader::new(payload), streams, shared };
        for len in reader.payload.regions(out.len())? {
            let region = out.split_off_mut(..len).expect("the regions add up to the block");
            if len > MAX_MODELLED_LEN {
                // This region has no use for the models' memory, and its map may need as much again.
                (*parts, *dealer, *sparse) = Default::default();
            }
            match reader.payload.layout(len)? {
                Layout::Bytes => reader.part(dealer, sparse, Above::default(), region)?,
                Layout::Tuples(header) => {
                    let part = parts.take(header.part_len(len));
                    reader.part(dealer, sparse, Above::default(), part)?;
                    tuples::join(*cpu, &header, part, region)?;
                }
                Layout::Planes(header) => {
                    let (body, frames) = (header.body(len), header.frames(len));
                    let (head, tail) = reader.payload.edges(&header, len)?.split_at(body.start);
                    region[..body.start].copy_from_slice(head);
                    region[body.end..].copy_from_slice(tail);
                    let parts = parts.take(body.len());
                    for start in (0..body.len()).step_by(frames) {
                        let (above, rest) = parts.split_at_mut(start);
                        reader.part(dealer, sparse, Above(above), &mut rest[..frames])?;
                    }
                    planes::join(*cpu, &header, parts, &mut region[body]);
                }
            }
        }
        reader.payload.finish()
    }
}

/// One payload being decoded. Each method fills `out` from what comes next.
struct Reader<'a> {
    payload: PayloadReader<'a>,
    streams: &'a mut StreamDecoder,
    shared: Option<&'a SharedCode>,
}

impl Reader<'_> {
    fn part(
        &mut self,
        dealer: &mut Dealer,
        memory: &mut Workspace,
        above: Above<'_>,
        out: &mut [u8],
    ) -> Result<(), BlockError> {
        match self.payload.contexts(out.len(), above.count(out.len()))? {
            Some(contexts) => dealer.join(&contexts, above, out, |leaf| self.leaf(memory, leaf)),
            None => self.leaf(memory, out),
        }
    }

    fn leaf(&mut self, memory: &mut Workspace, out: &mut [u8]) -> Result<(), BlockError> {
        let Some(header) = self.payload.sparse(out.len())? else { return self.body(out) };
        let (gaps, others) = memory.take(header.gaps() + header.others).split_at_mut(header.gaps());
        self.body(gaps)?;
        self.body(others)?;
        sparse::join(sparse::Split { header, gaps, others }, out)
    }

    fn body(&mut self, out: &mut [u8]) -> Result<(), BlockError> {
        self.payload
            .map(out.len())?
            .segments()
            .iter()
            .try_for_each(|spans| self.segment(spans, out))
    }

    fn segment(&mut self, spans: &Spans, out: &mut [u8]) -> Result<(), BlockError> {
        match self.payload.segment(spans.byte_len())? {
            Segment::Stored(mut bytes) => {
                for piece in Carver::new(out).carve(spans) {
                    let (part, rest) = bytes.split_at(piece.len());
                    piece.copy_from_slice(part);
                    bytes = rest;
                }
                Ok(())
            }
            Segment::Run(byte) => {
                Carver::new(out).carve(spans).for_each(|piece| piece.fill(byte));
                Ok(())
            }
            Segment::Coded(book, streams) => {
                self.streams.load(&book, spans.byte_len(), streams.lens.len());
                decode_streams(self.streams, &streams, spans, out)
            }
            Segment::SavedCode(streams) => {
                let missing = BlockError::Corrupt("a segment uses a code that its frame lacks");
                decode_streams(self.shared.ok_or(missing)?.decoder(), &streams, spans, out)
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
        Stream { bytes: end - len..end, out: out.carve(&share).collect() }
    });
    Ok(decoder.decode(streams.bytes, placed)?)
}
