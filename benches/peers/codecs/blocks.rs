//! The least framing that makes a file codec of a block coder.
//!
//! A block is a 24-bit header, `payload length << 2 | kind`, and its payload. Blocks are
//! checksummed while they are in cache.

use anyhow::{Result, bail};
use byteorder::{ByteOrder, LittleEndian};
use crc32fast::Hasher;

use super::{Checksum, Codec, Packed};
use crate::layout::Region;

const HEADER_LEN: usize = 3;
/// The longest payload that a header can describe.
pub const MAX_LEN: usize = (1 << 22) - 1;

const STORED: u32 = 0;
const RUN: u32 = 1;
const CODED: u32 = 2;

/// What a coder made of a block.
pub enum Outcome {
    Incompressible,
    /// The block repeats one byte.
    Run,
    /// The payload's length.
    Coded(usize),
}

/// Codes a block with a table of its own.
pub trait BlockCoder {
    fn encode(&mut self, block: &[u8], payload: &mut [u8]) -> Result<Outcome>;

    fn decode(&mut self, payload: &[u8], block: &mut [u8]) -> Result<()>;

    /// See [`Codec::setup`].
    fn setup(&self) -> Option<String> {
        None
    }
}

/// Returns the length of the header and the payload.
pub fn write_block(coder: &mut impl BlockCoder, block: &[u8], packed: &mut [u8]) -> Result<usize> {
    let (header, payload) = packed.split_at_mut(HEADER_LEN);
    let (kind, len) = match coder.encode(block, payload)? {
        Outcome::Coded(len) if len < block.len() => (CODED, len),
        Outcome::Run => {
            payload[0] = block[0];
            (RUN, 1)
        }
        Outcome::Coded(_) | Outcome::Incompressible => {
            payload[..block.len()].copy_from_slice(block);
            (STORED, block.len())
        }
    };
    LittleEndian::write_u24(header, (len as u32) << 2 | kind);
    Ok(HEADER_LEN + len)
}

/// Takes one block off the front of `packed`.
pub fn read_block(coder: &mut impl BlockCoder, packed: &mut &[u8], block: &mut [u8]) -> Result<()> {
    let header = LittleEndian::read_u24(packed);
    let payload;
    (payload, *packed) = packed[HEADER_LEN..].split_at(header as usize >> 2);
    match header & 3 {
        STORED => block.copy_from_slice(payload),
        RUN => block.fill(payload[0]),
        CODED => coder.decode(payload, block)?,
        kind => bail!("unknown block kind {kind}"),
    }
    Ok(())
}

pub struct Blocks<C> {
    coder: C,
    block_len: usize,
}

impl<C> Blocks<C> {
    pub fn new(coder: C, block_len: usize) -> Self {
        Self { coder, block_len }
    }
}

impl<C: BlockCoder> Codec for Blocks<C> {
    fn compress(&mut self, data: &[u8], _: &[Region], packed: &mut [u8]) -> Result<Packed> {
        let mut hasher = Hasher::new();
        let mut len = 0;
        for block in data.chunks(self.block_len) {
            hasher.update(block);
            len += write_block(&mut self.coder, block, &mut packed[len..])?;
        }
        Ok(Packed { len, checksum: Some(hasher.finalize()) })
    }

    fn decompress(
        &mut self,
        mut packed: &[u8],
        _: &[Region],
        restored: &mut [u8],
    ) -> Result<Checksum> {
        let mut hasher = Hasher::new();
        for block in restored.chunks_mut(self.block_len) {
            read_block(&mut self.coder, &mut packed, block)?;
            hasher.update(block);
        }
        Ok(Some(hasher.finalize()))
    }

    fn setup(&self) -> Option<String> {
        self.coder.setup()
    }
}
