//! The byte layout of the container's records, as `docs/format.md` defines it.
//!
//! Each record is a serde struct in bincode's standard encoding: fields in order, a `u8` as
//! itself, wider integers as varints. Checksums and ids would not shrink, so they are [`Fixed32`].

use bincode::config::{self, Config};
use bincode::error::DecodeError;
use byteorder::{ByteOrder, LittleEndian};
use serde::{Deserialize, Serialize};

use super::{Error, Result};

/// The first byte is neither ASCII nor the start of a UTF-8 character, so no text matches.
pub(super) const FRAME_MAGIC: [u8; 4] = *b"\x89AFV";
pub(super) const CODE_MAGIC: [u8; 4] = *b"\x89AFC";
pub(super) const VERSION: u8 = 1;

/// The longest description in a saved code's file.
pub(super) const MAX_DESCRIPTION_LEN: usize = 16 << 10;
/// The size limit under which every record is decoded. The longest is a saved code's file: magic,
/// version, a varint, the description and an id.
pub(super) const MAX_RECORD_LEN: usize = 4 + 1 + 9 + MAX_DESCRIPTION_LEN + 4;

/// Magic, version, flags and a code id.
pub(super) const MAX_FRAME_HEADER_LEN: usize = 4 + 1 + 1 + 4;
/// Two 32-bit varints and a checksum.
pub(super) const MAX_BLOCK_HEADER_LEN: usize = 5 + 5 + 4;
/// The zero byte and a 64-bit varint.
pub(super) const MAX_END_MARKER_LEN: usize = 1 + 9;

/// A 32-bit field that always takes four bytes, least significant first.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Fixed32([u8; 4]);

impl Fixed32 {
    pub(super) fn new(value: u32) -> Self {
        let mut bytes = [0; 4];
        LittleEndian::write_u32(&mut bytes, value);
        Self(bytes)
    }

    pub(super) fn get(self) -> u32 {
        LittleEndian::read_u32(&self.0)
    }
}

/// Opens a frame.
#[derive(Serialize, Deserialize)]
pub(super) struct FrameHeader {
    magic: [u8; 4],
    pub(super) version: u8,
    pub(super) flags: u8,
}

impl FrameHeader {
    /// The flag which says that the id of a saved code follows, as a [`Fixed32`].
    pub(super) const SAVED_CODE: u8 = 1;

    pub(super) fn encode(code_id: Option<u32>) -> Encoded {
        let header = |flags| Self { magic: FRAME_MAGIC, version: VERSION, flags };
        match code_id {
            None => Encoded::new(&header(0)),
            Some(id) => Encoded::new(&(header(Self::SAVED_CODE), Fixed32::new(id))),
        }
    }
}

/// Precedes each block's payload.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct BlockHeader {
    /// The decoded length, plus [`Self::CONTINUED`].
    size: u32,
    payload_len: u32,
    /// The CRC-32 of the frame's content from its start to the end of this block.
    checksum: Fixed32,
}

impl BlockHeader {
    /// Set when the writer already held a byte of the next block, so that no flush ends here and a
    /// reader may wait for that block. Only full blocks have it, where it costs no byte.
    const CONTINUED: u32 = 1 << 31;

    pub(super) fn new(decoded_len: usize, payload_len: usize, continued: bool, crc: u32) -> Self {
        let narrow = |len| u32::try_from(len).expect("a block is at most a few MiB");
        Self {
            size: narrow(decoded_len) | if continued { Self::CONTINUED } else { 0 },
            payload_len: narrow(payload_len),
            checksum: Fixed32::new(crc),
        }
    }

    pub(super) fn decoded_len(self) -> usize {
        (self.size & !Self::CONTINUED) as usize
    }

    pub(super) fn is_continued(self) -> bool {
        self.size & Self::CONTINUED != 0
    }

    pub(super) fn payload_len(self) -> usize {
        self.payload_len as usize
    }

    pub(super) fn checksum(self) -> u32 {
        self.checksum.get()
    }
}

/// Closes a frame.
#[derive(Serialize, Deserialize)]
pub(super) struct EndMarker {
    tag: u8,
    pub(super) decoded_len: u64,
}

impl EndMarker {
    /// No block is empty, so no block header begins with this byte.
    pub(super) const TAG: u8 = 0;

    pub(super) fn encode(decoded_len: u64) -> Encoded {
        Encoded::new(&Self { tag: Self::TAG, decoded_len })
    }
}

/// Opens a saved code's file. The version decides how to read the rest.
#[derive(Serialize, Deserialize)]
pub(super) struct CodeHeader {
    pub(super) magic: [u8; 4],
    pub(super) version: u8,
}

/// A saved code's whole file.
#[derive(Serialize, Deserialize)]
pub(super) struct CodeFile<'a> {
    pub(super) header: CodeHeader,
    pub(super) description: &'a [u8],
    /// The CRC-32 of the description.
    pub(super) id: Fixed32,
}

/// Refuses any version but ours, in the header that begins at `offset`.
pub(super) fn check_version(version: u8, offset: u64) -> Result<()> {
    match version {
        VERSION => Ok(()),
        0 => Err(Error::Corrupt { offset, reason: "there is no format version 0" }),
        value => Err(Error::NewerFormat { offset, field: "format version", value: value.into() }),
    }
}

fn layout() -> impl Config {
    config::standard().with_little_endian().with_limit::<MAX_RECORD_LEN>()
}

/// The bytes of a short record: anything but a [`CodeFile`].
pub(super) struct Encoded {
    bytes: [u8; MAX_BLOCK_HEADER_LEN],
    len: usize,
}

impl Encoded {
    pub(super) fn new(record: &impl Serialize) -> Self {
        let mut bytes = [0; MAX_BLOCK_HEADER_LEN];
        let len = bincode::serde::encode_into_slice(record, &mut bytes, layout())
            .expect("a block header is the longest of the short records");
        Self { bytes, len }
    }
}

impl std::ops::Deref for Encoded {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}

impl CodeFile<'_> {
    pub(super) fn encode(&self) -> Vec<u8> {
        bincode::serde::encode_to_vec(self, layout()).expect("bytes and arrays always encode")
    }
}

/// What the start of some input holds.
pub(super) enum Parsed<T> {
    /// A whole record, `len` bytes long.
    Complete { record: T, len: usize },
    /// The start of a record, which has at least `missing` more bytes.
    Partial { missing: usize },
}

/// Decodes the record at the start of `bytes`, which lie at `offset` in the input.
pub(super) fn decode<'a, T: Deserialize<'a>>(bytes: &'a [u8], offset: u64) -> Result<Parsed<T>> {
    match bincode::serde::borrow_decode_from_slice(bytes, layout()) {
        Ok((record, len)) => Ok(Parsed::Complete { record, len }),
        Err(DecodeError::UnexpectedEnd { additional }) => {
            Ok(Parsed::Partial { missing: additional })
        }
        Err(_) => Err(Error::Corrupt { offset, reason: "a length is out of range" }),
    }
}

/// Decodes the record at the start of a whole input, and returns the bytes after it too.
pub(super) fn split_off<'a, T: Deserialize<'a>>(input: &'a [u8]) -> Result<(T, &'a [u8])> {
    match decode(input, 0)? {
        Parsed::Complete { record, len } => Ok((record, &input[len..])),
        Parsed::Partial { .. } => Err(Error::Truncated { offset: input.len() as u64 }),
    }
}

/// Whether `bytes` agree with `magic` as far as both go.
pub(super) fn could_begin_with(bytes: &[u8], magic: [u8; 4]) -> bool {
    bytes.iter().zip(magic).all(|(&byte, expected)| byte == expected)
}
