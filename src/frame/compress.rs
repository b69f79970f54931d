//! Compresses a slice in one call.

use std::sync::{Mutex, PoisonError};

use super::buffer::{Buffer, zeroed};
use super::coding::{Chain, CodedBlock, block_room, encode_block};
use super::workers::{MIN_PARALLEL_LEN, run_in_order};
use super::{Error, Options, Result, SavedCode};
use crate::format::MAX_PAYLOAD_OVERHEAD;
use crate::format::container::{BlockHeader, EndMarker, FrameHeader};

/// What a frame of one block adds at most. Its total takes a 32-bit varint, four bytes less than
/// the longest.
const FIRST_BLOCK_OVERHEAD: usize =
    FrameHeader::MAX_LEN + BlockHeader::MAX_LEN + MAX_PAYLOAD_OVERHEAD + (EndMarker::MAX_LEN - 4);
const FIXED_GROWTH: usize = 32;
const _: () = assert!(FIRST_BLOCK_OVERHEAD <= FIXED_GROWTH);

/// Further blocks are long enough to add less than one byte in this many.
const GROWTH_DIVISOR: usize = 10_000;

/// The most bytes that `len` bytes compress to, with any options: `len` + 32 + 0.01%.
///
/// This holds for an [`Encoder`](super::Encoder) too, unless it is flushed: each flush can add
/// 15 bytes.
///
/// ```
/// assert_eq!(aifvzip::compress_bound(1_000_000), 1_000_132);
/// ```
pub const fn compress_bound(len: usize) -> usize {
    len.saturating_add(FIXED_GROWTH + len / GROWTH_DIVISOR)
}

/// Compresses `data` into one frame.
///
/// The vector has capacity for the worst case, so shrink it if it is to be kept for long.
///
/// ```
/// use aifvzip::{DecodeOptions, Options};
///
/// let data = b"aaaaaaab".repeat(1000);
/// let archive = aifvzip::compress(&data, &Options::new())?;
/// assert!(archive.len() < data.len() / 8); // No Huffman code gets under one bit a byte.
///
/// assert_eq!(aifvzip::decompress(&archive, data.len(), &DecodeOptions::new())?, data);
/// # Ok::<(), aifvzip::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::TreeCount`] if [`Options::max_trees`] is out of range; [`Error::Io`] if there is no
/// memory for the result.
pub fn compress(data: &[u8], options: &Options) -> Result<Vec<u8>> {
    let mut archive = zeroed(compress_bound(data.len()))?;
    let len = compress_into(data, &mut archive, options)?;
    archive.truncate(len);
    Ok(archive)
}

/// Compresses `data` into one frame at the start of `out`, and returns the frame's length. The
/// rest of `out` may be overwritten.
///
/// ```
/// let data = b"abracadabra";
/// let mut out = vec![0; aifvzip::compress_bound(data.len())];
/// let len = aifvzip::compress_into(data, &mut out, &aifvzip::Options::new())?;
/// assert_eq!(out[..len], aifvzip::compress(data, &aifvzip::Options::new())?);
/// # Ok::<(), aifvzip::Error>(())
/// ```
///
/// # Errors
///
/// [`Error::BufferTooSmall`] if the frame does not fit, which [`compress_bound`] bytes rule out;
/// [`Error::TreeCount`] if [`Options::max_trees`] is out of range.
pub fn compress_into(data: &[u8], out: &mut [u8], options: &Options) -> Result<usize> {
    options.validate()?;
    let mut frame = Frame { out, len: 0, chain: Chain::default() };
    frame.append(&FrameHeader::write(options.code.as_ref().map(SavedCode::id)))?;

    let block_len = options.block_len();
    let count = data.len().div_ceil(block_len);
    let mut pieces =
        (1..).zip(data.chunks(block_len)).map(|(nth, data)| Piece { data, continued: nth < count });

    let spare_buffers = Mutex::new(Vec::new());
    let spare_buffers = || spare_buffers.lock().unwrap_or_else(PoisonError::into_inner);
    let jobs = pieces.by_ref().map(|piece| {
        let mut buffer = spare_buffers().pop().unwrap_or_default();
        move || (piece.code_aside(options, &mut buffer), buffer)
    });
    let worth_sharing = data.len().saturating_sub(MIN_PARALLEL_LEN).div_ceil(block_len);
    run_in_order(options.threads, worth_sharing, block_len, jobs, |(block, mut buffer)| {
        frame.append_coded(&block, &mut buffer)?;
        spare_buffers().push(buffer);
        Ok(())
    })
    .unwrap_or_else(|| pieces.try_for_each(|piece| frame.code_and_append(piece, options)))?;
    frame.append(&frame.chain.end_marker())?;
    Ok(frame.len)
}

/// The bytes of one block, and whether another block follows.
#[derive(Clone, Copy)]
struct Piece<'a> {
    data: &'a [u8],
    continued: bool,
}

impl Piece<'_> {
    fn code_aside(self, options: &Options, buffer: &mut Buffer) -> CodedBlock {
        encode_block(self.data, self.continued, options, buffer.refill(block_room(self.data.len())))
    }
}

/// A frame that fills the first `len` bytes of `out` so far.
struct Frame<'a> {
    out: &'a mut [u8],
    len: usize,
    chain: Chain,
}

impl Frame<'_> {
    fn append(&mut self, bytes: &[u8]) -> Result<()> {
        let end = self.len + bytes.len();
        let Some(room) = self.out.get_mut(self.len..end) else {
            return Err(Error::BufferTooSmall { capacity: self.out.len() });
        };
        room.copy_from_slice(bytes);
        self.len = end;
        Ok(())
    }

    fn append_coded(&mut self, block: &CodedBlock, buffer: &mut Buffer) -> Result<()> {
        let place = self.chain.link(block, buffer.filled_mut());
        self.append(&buffer.filled()[place])
    }

    /// Codes a block on this thread: in place, if there is room for the worst case.
    fn code_and_append(&mut self, piece: Piece<'_>, options: &Options) -> Result<()> {
        let Some(room) = self.out[self.len..].get_mut(..block_room(piece.data.len())) else {
            let mut buffer = Buffer::default();
            return self.append_coded(&piece.code_aside(options, &mut buffer), &mut buffer);
        };
        let block = encode_block(piece.data, piece.continued, options, room);
        let place = self.chain.link(&block, room);
        self.len += place.len();
        // A header is shorter than its room only before a payload under 64 KiB: little moves.
        if place.start > 0 {
            room.copy_within(place, 0);
        }
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Level;

    #[test]
    fn every_level_has_blocks_long_enough_for_the_size_bound() {
        // The four bytes are for the end marker's growth once the total passes 32 bits.
        let block_overhead = BlockHeader::MAX_LEN + MAX_PAYLOAD_OVERHEAD + 4;
        for level in [Level::Fast, Level::Default, Level::Best] {
            assert!(
                block_overhead <= Options::new().level(level).block_len() / GROWTH_DIVISOR,
                "{level:?}"
            );
        }
    }
}
