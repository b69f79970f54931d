//! The bytes of one segment: its kind, its header and its streams.

use super::bits::{BitReader, BitWriter};
use super::tag::Tag;
use super::{BlockError, Codebook, Payload, Source, description, require};

const MAX_STREAMS: usize = 64;
/// The Golomb order of the shortest stream's length.
const LEN_ORDER: u32 = 10;
const EXCESS_WIDTH_BITS: u32 = 5;

const PAST_THE_END: BlockError = BlockError::Corrupt("a segment runs past its block");

/// The tag and description of a coded segment, which its streams' lengths complete.
#[derive(Clone)]
pub struct CodedHeader(BitWriter);

impl CodedHeader {
    pub fn describing(book: &Codebook) -> Self {
        let mut bits = Tag::Coded.header();
        description::write(book, &mut bits);
        Self(bits)
    }

    pub fn for_saved_code() -> Self {
        Self(Tag::SavedCode.header())
    }

    pub fn byte_len(&self) -> usize {
        self.0.byte_len()
    }

    /// The whole header, for streams of these lengths in bytes. The streams follow it.
    pub fn finish(self, lens: &[u32]) -> Vec<u8> {
        let shortest = lens.iter().copied().min().unwrap_or(0);
        let excess = lens.iter().copied().max().unwrap_or(0) - shortest;

        let mut bits = self.0;
        bits.golomb(lens.len() as u32 - 1, 1);
        bits.golomb(shortest, LEN_ORDER);
        if lens.len() > 1 {
            let width = u32::BITS - excess.leading_zeros();
            bits.fixed(width, EXCESS_WIDTH_BITS);
            lens.iter().for_each(|len| bits.fixed(len - shortest, width));
        }
        bits.finish()
    }
}

/// A segment read from a payload.
pub enum Segment<'a> {
    Stored(&'a [u8]),
    Run(u8),
    Coded(Codebook, Streams<'a>),
    SavedCode(Streams<'a>),
}

/// The bit streams of a coded segment.
pub struct Streams<'a> {
    /// All the streams, one after another.
    pub bytes: &'a [u8],
    pub lens: Vec<usize>,
}

impl<'a> Segment<'a> {
    pub fn write_stored(source: Source<'_>, out: &mut Payload<'_>) {
        out.append(&[Tag::Stored as u8]);
        source.spans.pieces_of(source.block).for_each(|piece| out.append(piece));
    }

    pub fn write_run(byte: u8, out: &mut Payload<'_>) {
        out.append(&[Tag::Run as u8, byte]);
    }

    /// Takes a segment of `decoded_len` bytes off the front of `payload`.
    pub fn read(payload: &mut &'a [u8], decoded_len: usize) -> Result<Self, BlockError> {
        let tag;
        (tag, *payload) = Tag::split_off(payload)?;
        match tag {
            Tag::Stored => payload.split_off(..decoded_len).map(Self::Stored).ok_or(PAST_THE_END),
            Tag::Run => payload.split_off_first().copied().map(Self::Run).ok_or(PAST_THE_END),
            Tag::Coded => {
                let mut bits = BitReader::new(payload);
                let book = description::read(&mut bits)?;
                Ok(Self::Coded(book, Streams::read(bits, payload)?))
            }
            Tag::SavedCode => Streams::read(BitReader::new(payload), payload).map(Self::SavedCode),
            Tag::Map => Err(BlockError::Corrupt("a segment map stands where a segment should")),
            Tag::Regions | Tag::Planes | Tag::Tuples | Tag::Contexts | Tag::Sparse => {
                Err(BlockError::Corrupt("a block's models are nested out of order"))
            }
        }
    }
}

impl<'a> Streams<'a> {
    /// Reads the rest of a header from `bits`, and leaves `payload` after the streams.
    fn read(mut bits: BitReader<'a>, payload: &mut &'a [u8]) -> Result<Self, BlockError> {
        let count = bits.golomb(1) as usize + 1;
        require(count <= MAX_STREAMS, "a segment has more than 64 streams")?;
        let shortest = bits.golomb(LEN_ORDER) as usize;
        let width = if count > 1 { bits.fixed(EXCESS_WIDTH_BITS) } else { 0 };
        let lens: Vec<usize> = (0..count).map(|_| shortest + bits.fixed(width) as usize).collect();
        *payload = bits.finish()?;
        let total = lens.iter().try_fold(0usize, |total, &len| total.checked_add(len));
        let bytes = total
            .and_then(|total| payload.split_off(..total))
            .ok_or(BlockError::Corrupt("a segment's streams run past its block"))?;
        Ok(Self { bytes, lens })
    }
}
