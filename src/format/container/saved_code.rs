//! A saved code's file, and the length that opens a bare message under such a code.

use super::RecordError::{self, Corrupt, Incomplete};
use super::fields::{Fixed32, MAX_VARINT_LEN, Magic, ShortRecord, Signature, read_varint, to_vec};

const MAX_DESCRIPTION_LEN: usize = 16 << 10;

/// A saved code's whole file.
#[derive(Clone, Copy)]
pub(crate) struct CodeFile<'a> {
    pub description: &'a [u8],
}

impl<'a> CodeFile<'a> {
    pub const MAGIC: Magic = *b"\x89AFC";
    /// The signature, the description with its length, and the id.
    pub const MAX_LEN: usize = Signature::LEN + MAX_VARINT_LEN + MAX_DESCRIPTION_LEN + Fixed32::LEN;

    /// The number by which a frame names this code. It is also the file's checksum.
    pub fn id(self) -> u32 {
        crc32fast::hash(self.description)
    }

    pub fn write(self) -> Vec<u8> {
        to_vec(&(Signature::new(Self::MAGIC), self.description, Fixed32::new(self.id())))
    }

    pub fn read(input: &mut &'a [u8]) -> Result<Self, RecordError> {
        Signature::read(input, Self::MAGIC)?;
        let len: u64 = read_varint(input, "the description's length is wider than 64 bits")?;
        if len > MAX_DESCRIPTION_LEN as u64 {
            return Err(Corrupt("the code's description is too long"));
        }
        let file = Self { description: input.split_off(..len as usize).ok_or(Incomplete)? };
        if Fixed32::read(input)? != file.id() {
            return Err(Corrupt("checksum mismatch in the code"));
        }
        Ok(file)
    }
}

/// Precedes a bare message's stream.
#[derive(Clone, Copy)]
pub(crate) struct MessageHeader {
    pub decoded_len: u64,
}

impl MessageHeader {
    pub fn write(self) -> ShortRecord {
        ShortRecord::new(&self.decoded_len)
    }

    pub fn read(input: &mut &[u8]) -> Result<Self, RecordError> {
        Ok(Self { decoded_len: read_varint(input, "the message's length is wider than 64 bits")? })
    }
}
