//! One block to its payload and back, with the checksum that chains it to its frame.

use std::ops::Range;

use crc32fast::Hasher;

use super::parser::Block;
use super::scratch::Scratch;
use super::{Error, Options, Result, SavedCode};
use crate::block::{BlockDecoder, BlockEncoder, CodeTally, EncodedBlock, ModelInfo};
use crate::format::MAX_PAYLOAD_OVERHEAD;
use crate::format::container::{BlockHeader, EndMarker, ShortRecord};

static ENCODERS: Scratch<BlockEncoder> = Scratch::new();
static DECODERS: Scratch<BlockDecoder> = Scratch::new();

/// What is known of a block before its place in the frame is.
pub(super) struct CodedBlock {
    decoded_len: usize,
    payload_len: usize,
    continued: bool,
    /// Over this block alone, so that blocks need not wait for each other.
    hasher: Hasher,
    pub(super) codes: CodeTally,
    pub(super) models: Vec<ModelInfo>,
}

/// The room in which a block of `len` bytes is coded: the longest header, then the longest payload.
pub(super) const fn block_room(len: usize) -> usize {
    BlockHeader::MAX_LEN + len + MAX_PAYLOAD_OVERHEAD
}

/// Writes the payload of `data` to its place in `room`, which is at least [`block_room`] long.
pub(super) fn encode_block(
    data: &[u8],
    continued: bool,
    options: &Options,
    room: &mut [u8],
) -> CodedBlock {
    let mut hasher = Hasher::new();
    hasher.update(data);
    let (settings, room) = (options.block_settings(), &mut room[BlockHeader::MAX_LEN..]);
    let shared = options.code.as_ref().map(SavedCode::shared);
    let EncodedBlock { payload_len, codes, models } =
        ENCODERS.with(|encoder| encoder.encode(data, &settings, shared, room));
    CodedBlock { decoded_len: data.len(), payload_len, continued, hasher, codes, models }
}

/// The checksum and length of the blocks written to a frame so far.
#[derive(Default)]
pub(super) struct Chain {
    hasher: Hasher,
    decoded_len: u64,
}

impl Chain {
    /// Makes `block` the frame's next. Puts its header in front of its payload in `room`, and
    /// returns where the two lie.
    pub(super) fn link(&mut self, block: &CodedBlock, room: &mut [u8]) -> Range<usize> {
        self.hasher.combine(&block.hasher);
        self.decoded_len += block.decoded_len as u64;
        let checksum = self.hasher.clone().finalize();
        let &CodedBlock { decoded_len, continued, payload_len, .. } = block;
        let header = BlockHeader { decoded_len, continued, payload_len, checksum }.write();
        let start = BlockHeader::MAX_LEN - header.len();
        room[start..BlockHeader::MAX_LEN].copy_from_slice(&header);
        start..BlockHeader::MAX_LEN + block.payload_len
    }

    pub(super) fn end_marker(&self) -> ShortRecord {
        EndMarker { decoded_len: self.decoded_len }.write()
    }
}

/// Decodes `payload` into `out`, which has the block's decoded length, and verifies it.
pub(super) fn decode_block(
    block: &Block,
    payload: &[u8],
    code: Option<&SavedCode>,
    out: &mut [u8],
) -> Result<()> {
    DECODERS
        .with(|decoder| decoder.decode(payload, code.map(SavedCode::shared), out))
        .map_err(|error| Error::in_block(error, block.offset))?;
    let mut hasher = Hasher::new_with_initial(block.checksum_before);
    hasher.update(out);
    if hasher.finalize() != block.header.checksum {
        let reason = "checksum mismatch: the block is damaged or out of place";
        return Err(Error::Corrupt { offset: block.offset, reason });
    }
    Ok(())
}
