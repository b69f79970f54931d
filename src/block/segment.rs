//! The bytes of one segment: its kind, its header and its streams.

use super::bits::{BitReader, BitWriter};
use super::payload::Payload;
use super::spans::{Carver, Source, Spans};
use super::{BlockError, description};
use crate::kernel::{
    Codebook, LANES, Stream, StreamBuffer, StreamDecoder, StreamEncoder, WIDE_LANES,
};

/// How a segment's bytes are held.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum SegmentKind {
    /// As they are.
    Stored,
    /// One byte, repeated.
    Run,
    /// Coded with trees that the segment describes.
    Coded,
    /// Coded with the frame's saved code.
    SavedCode,
}

pub(super) const STORED_TAG: u8 = 0;
pub(super) const RUN_TAG: u8 = 1;
const CODED_TAG: u8 = 2;
const SAVED_CODE_TAG: u8 = 3;
/// Starts a payload of several segments in place of a segment's tag.
pub(super) const MAP_TAG: u8 = 4;

const MAX_STREAMS: usize = 64;
/// The Golomb order of the shortest stream's length.
const LEN_ORDER: u32 = 10;
const EXCESS_WIDTH_BITS: u32 = 5;

const PAST_THE_END: BlockError = BlockError::Corrupt("a segment runs past its block");

/// How many streams the encoder gives a segment. More decode faster, but each costs nearly two
/// bytes, and some time at its end.
pub(super) fn stream_count(segment_len: usize) -> usize {
    match segment_len {
        0..1024 => 1,
        1024..8192 => LANES / 2,
        8192..65536 => LANES,
        _ => WIDE_LANES,
    }
}

/// The tag and description of a coded segment, which its streams' lengths complete.
#[derive(Clone)]
pub(super) struct CodedHeader(BitWriter);

impl CodedHeader {
    pub fn describing(book: &Codebook) -> Self {
        let mut bits = BitWriter::default();
        bits.fixed(CODED_TAG.into(), 8);
        description::write(book, &mut bits);
        Self(bits)
    }

    pub fn for_saved_code() -> Self {
        let mut bits = BitWriter::default();
        bits.fixed(SAVED_CODE_TAG.into(), 8);
        Self(bits)
    }

    pub fn byte_len(&self) -> usize {
        self.0.byte_len()
    }
}

/// A coded segment in the making.
#[derive(Default)]
pub(super) struct CodedSegment {
    header: BitWriter,
    streams: StreamBuffer,
}

impl CodedSegment {
    /// Replaces this segment with `source` in `streams` streams, under the code loaded in `encoder`.
    pub fn encode(
        &mut self,
        header: CodedHeader,
        encoder: &StreamEncoder,
        source: Source<'_>,
        streams: usize,
    ) {
        self.streams.clear();
        let encode =
            |share: Spans| encoder.encode(share.pieces_of(source.block), &mut self.streams) as u32;
        let lens: Vec<u32> = source.spans.shares(streams).map(encode).collect();
        let shortest = lens.iter().copied().min().unwrap_or(0);
        let excess = lens.iter().copied().max().unwrap_or(0) - shortest;

        let mut bits = header.0;
        bits.golomb(streams as u32 - 1, 1);
        bits.golomb(shortest, LEN_ORDER);
        if streams > 1 {
            let width = u32::BITS - excess.leading_zeros();
            bits.fixed(width, EXCESS_WIDTH_BITS);
            lens.iter().for_each(|len| bits.fixed(len - shortest, width));
        }
        self.header = bits;
    }

    pub fn byte_len(&self) -> usize {
        self.header.byte_len() + self.streams.as_slice().len()
    }

    pub fn write(&mut self, out: &mut Payload<'_>) {
        out.append(&std::mem::take(&mut self.header).finish());
        out.append(self.streams.as_slice());
    }
}

/// A segment read from a payload.
pub(super) enum Segment<'a> {
    Stored(&'a [u8]),
    Run(u8),
    Coded(Codebook, Streams<'a>),
    SavedCode(Streams<'a>),
}

/// The bit streams of a coded segment.
pub(super) struct Streams<'a> {
    bytes: &'a [u8],
    lens: Vec<usize>,
}

impl<'a> Segment<'a> {
    /// Takes a segment of `decoded_len` bytes off the front of `payload`.
    pub fn read(payload: &mut &'a [u8], decoded_len: usize) -> Result<Self, BlockError> {
        match *payload.split_off_first().ok_or(PAST_THE_END)? {
            STORED_TAG => payload.split_off(..decoded_len).map(Self::Stored).ok_or(PAST_THE_END),
            RUN_TAG => payload.split_off_first().copied().map(Self::Run).ok_or(PAST_THE_END),
            CODED_TAG => {
                let mut bits = BitReader::new(payload);
                let book = description::read(&mut bits)?;
                Ok(Self::Coded(book, Streams::read(bits, payload)?))
            }
            SAVED_CODE_TAG => Streams::read(BitReader::new(payload), payload).map(Self::SavedCode),
            MAP_TAG => Err(BlockError::Corrupt("a segment map stands where a segment should")),
            unknown => Err(BlockError::UnknownKind(unknown)),
        }
    }
}

impl<'a> Streams<'a> {
    /// Reads the rest of a header from `bits`, and leaves `payload` after the streams.
    fn read(mut bits: BitReader<'a>, payload: &mut &'a [u8]) -> Result<Self, BlockError> {
        let count = bits.golomb(1) as usize + 1;
        if count > MAX_STREAMS {
            return Err(BlockError::Corrupt("a segment has more than 64 streams"));
        }
        let shortest = bits.golomb(LEN_ORDER) as usize;
        let width = if count > 1 { bits.fixed(EXCESS_WIDTH_BITS) } else { 0 };
        let lens: Vec<usize> = (0..count).map(|_| shortest + bits.fixed(width) as usize).collect();
        *payload = bits.finish()?;
        let total = lens.iter().try_fold(0usize, |total, &len| total.checked_add(len));
        let bytes = total.and_then(|total| payload.split_off(..total)).ok_or(PAST_THE_END)?;
        Ok(Self { bytes, lens })
    }

    pub fn count(&self) -> usize {
        self.lens.len()
    }

    pub fn byte_len(&self) -> usize {
        self.bytes.len()
    }

    /// Fills the `spans` of `block` under the code loaded in `decoder`.
    pub fn decode(
        &self,
        decoder: &StreamDecoder,
        spans: &Spans,
        block: &mut [u8],
    ) -> Result<(), BlockError> {
        let (mut end, mut block) = (0, Carver::new(block));
        let streams = self.lens.iter().zip(spans.shares(self.count())).map(|(&len, share)| {
            end += len;
            Stream { bytes: end - len..end, out: block.carve(&share) }
        });
        Ok(decoder.decode(self.bytes, streams)?)
    }
}
