//! The bytes of one segment: its kind, its header and its streams.

use super::bits::{BitReader, BitWriter};
use super::{BlockError, description};
use crate::kernel::{Codebook, Stream, StreamBuffer, StreamEncoder};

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

/// How many streams the encoder gives a segment. Each costs about two bytes, and six keep a
/// scalar decoder busy without running out of registers.
pub(super) fn stream_count(segment_len: usize) -> usize {
    match segment_len {
        0..1024 => 1,
        1024..8192 => 3,
        _ => 6,
    }
}

/// Stream i of n codes the symbols from `len * i / n` up to the next stream's.
pub(super) fn share_lens(len: usize, streams: usize) -> impl Iterator<Item = usize> {
    (0..streams).map(move |i| len * (i + 1) / streams - len * i / streams)
}

/// The shares of `data` that each of `streams` streams codes.
pub(super) fn shares(mut data: &[u8], streams: usize) -> impl Iterator<Item = &[u8]> {
    share_lens(data.len(), streams).filter_map(move |len| data.split_off(..len))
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
    /// Replaces this segment with `data` in `streams` streams, under the code loaded in `encoder`.
    pub fn encode(
        &mut self,
        header: CodedHeader,
        encoder: &StreamEncoder,
        data: &[u8],
        streams: usize,
    ) {
        self.streams.clear();
        let encode = |share| encoder.encode(share, &mut self.streams) as u32;
        let lens: Vec<u32> = shares(data, streams).map(encode).collect();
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

    pub fn write(&mut self, out: &mut Vec<u8>) {
        std::mem::take(&mut self.header).finish(out);
        out.extend_from_slice(self.streams.as_slice());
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
pub(super) struct Streams<'a>(pub Vec<&'a [u8]>);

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
        let streams = lens.into_iter().map(|len| payload.split_off(..len).ok_or(PAST_THE_END));
        streams.collect::<Result<_, _>>().map(Self)
    }

    /// Each stream with its share of `out`.
    pub fn paired_with<'s>(&'s self, mut out: &'s mut [u8]) -> impl Iterator<Item = Stream<'s>> {
        let shares = share_lens(out.len(), self.0.len());
        let pair = move |(&bytes, len)| Some(Stream { bytes, out: out.split_off_mut(..len)? });
        self.0.iter().zip(shares).filter_map(pair)
    }
}
