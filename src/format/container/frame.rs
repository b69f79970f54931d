//! The records of a frame: its header, a header before each block's payload, and its end marker.

use super::RecordError::{self, Corrupt};
use super::fields::{
    Fixed32, MAX_VARINT_LEN, MAX_VARINT32_LEN, Magic, ShortRecord, Signature, read_byte,
    read_varint,
};
use crate::format::{MAX_BLOCK_LEN, MAX_PAYLOAD_OVERHEAD};

/// Opens a frame.
#[derive(Clone, Copy)]
pub(crate) struct FrameHeader {
    pub version: u8,
    /// The id of the saved code that the frame needs.
    pub code_id: Option<u32>,
}

impl FrameHeader {
    pub const MAGIC: Magic = *b"\x89AFV";
    /// The signature, the flags and a code id.
    pub const MAX_LEN: usize = Signature::LEN + 1 + Fixed32::LEN;

    const NO_FLAGS: u8 = 0;
    /// The flag which says that a code id follows.
    const SAVED_CODE: u8 = 1;

    pub fn write(code_id: Option<u32>) -> ShortRecord {
        let signature = Signature::new(Self::MAGIC);
        match code_id {
            None => ShortRecord::new(&(signature, Self::NO_FLAGS)),
            Some(id) => ShortRecord::new(&(signature, Self::SAVED_CODE, Fixed32::new(id))),
        }
    }

    pub fn read(input: &mut &[u8]) -> Result<Self, RecordError> {
        let version = Signature::read(input, Self::MAGIC)?;
        let code_id = match read_byte(input)? {
            Self::NO_FLAGS => None,
            Self::SAVED_CODE => Some(Fixed32::read(input)?),
            value => return Err(RecordError::Unknown { field: "frame flags", value }),
        };
        Ok(Self { version, code_id })
    }
}

/// Precedes each block's payload.
#[derive(Clone, Copy)]
pub(crate) struct BlockHeader {
    pub decoded_len: usize,
    /// Whether the writer already held a byte of the next block, so that no flush ends here and a
    /// reader may wait for that block.
    pub continued: bool,
    pub payload_len: usize,
    /// The CRC-32 of the frame's content from its start to the end of this block.
    pub checksum: u32,
}

impl BlockHeader {
    /// The two lengths and the checksum.
    pub const MAX_LEN: usize = 2 * MAX_VARINT32_LEN + Fixed32::LEN;

    /// The bit of the first field that holds `continued`; the others hold the decoded length.
    const CONTINUED: u32 = 1 << 31;

    pub fn write(self) -> ShortRecord {
        let narrow = |len| u32::try_from(len).expect("a block is at most a few MiB");
        let size = narrow(self.decoded_len) | if self.continued { Self::CONTINUED } else { 0 };
        ShortRecord::new(&(size, narrow(self.payload_len), Fixed32::new(self.checksum)))
    }

    pub fn read(input: &mut &[u8]) -> Result<Self, RecordError> {
        let size: u32 = read_varint(input, "the block's size is wider than 32 bits")?;
        let payload_len: u32 = read_varint(input, "the payload's length is wider than 32 bits")?;
        let header = Self {
            decoded_len: (size & !Self::CONTINUED) as usize,
            continued: size & Self::CONTINUED != 0,
            payload_len: payload_len as usize,
            checksum: Fixed32::read(input)?,
        };
        if header.decoded_len == 0 {
            Err(Corrupt("the block decodes to no bytes"))
        } else if header.decoded_len > MAX_BLOCK_LEN {
            Err(Corrupt("the block decodes to more than 4 MiB"))
        } else if header.payload_len == 0 {
            Err(Corrupt("the block has no payload"))
        } else if header.payload_len > header.decoded_len + MAX_PAYLOAD_OVERHEAD {
            Err(Corrupt("the payload is longer than the block's bytes would be if stored"))
        } else {
            Ok(header)
        }
    }
}

/// Closes a frame.
#[derive(Clone, Copy)]
pub(crate) struct EndMarker {
    /// The length of the frame's content.
    pub decoded_len: u64,
}

impl EndMarker {
    /// The tag and the length.
    pub const MAX_LEN: usize = 1 + MAX_VARINT_LEN;

    /// No block is empty, so no block's header begins with this byte.
    const TAG: u8 = 0;

    pub fn write(self) -> ShortRecord {
        ShortRecord::new(&(Self::TAG, self.decoded_len))
    }

    /// `None` if a block's header comes next instead.
    pub fn read(input: &mut &[u8]) -> Result<Option<Self>, RecordError> {
        let Some(rest) = input.strip_prefix(&[Self::TAG]) else { return Ok(None) };
        *input = rest;
        let decoded_len = read_varint(input, "the end marker's length is wider than 64 bits")?;
        Ok(Some(Self { decoded_len }))
    }
}
