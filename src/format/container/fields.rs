//! The types of field that records are made of.
//!
//! Fields are in bincode's standard encoding: a `u8` as itself, wider integers as varints.
//! Checksums and ids would not shrink as varints, so they are [`Fixed32`].

use std::ops::Deref;

use bincode::config::{self, Config};
use bincode::error::DecodeError;
use byteorder::{ByteOrder, LittleEndian};
use serde::de::DeserializeOwned;
use serde::{Deserialize, Serialize};

use super::RecordError;

pub(super) const MAX_VARINT32_LEN: usize = 5;
pub(super) const MAX_VARINT_LEN: usize = 9;

const VERSION: u8 = 1;

/// The bytes that open a file and tell its kind. The first is neither ASCII nor the start of a
/// UTF-8 character, so no text matches.
pub(super) type Magic = [u8; 4];

/// A 32-bit field that always takes four bytes, least significant first.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub(super) struct Fixed32([u8; 4]);

impl Fixed32 {
    pub const LEN: usize = 4;

    pub fn new(value: u32) -> Self {
        let mut bytes = [0; Self::LEN];
        LittleEndian::write_u32(&mut bytes, value);
        Self(bytes)
    }

    pub fn read(input: &mut &[u8]) -> Result<u32, RecordError> {
        let bytes = input.split_off(..Self::LEN).ok_or(RecordError::Incomplete)?;
        Ok(LittleEndian::read_u32(bytes))
    }
}

/// A magic number, and the version that decides how to read what follows.
#[derive(Serialize)]
pub(super) struct Signature {
    magic: Magic,
    version: u8,
}

impl Signature {
    pub const LEN: usize = size_of::<Magic>() + 1;

    pub fn new(magic: Magic) -> Self {
        Self { magic, version: VERSION }
    }

    /// Returns the version. A wrong magic number is refused from its first wrong byte on.
    pub fn read(input: &mut &[u8], magic: Magic) -> Result<u8, RecordError> {
        for expected in magic {
            if read_byte(input)? != expected {
                return Err(RecordError::WrongMagic);
            }
        }
        match read_byte(input)? {
            VERSION => Ok(VERSION),
            0 => Err(RecordError::Corrupt("there is no format version 0")),
            value => Err(RecordError::Unknown { field: "format version", value }),
        }
    }
}

fn encoding() -> impl Config {
    config::standard().with_little_endian()
}

pub(super) fn read_byte(input: &mut &[u8]) -> Result<u8, RecordError> {
    input.split_off_first().copied().ok_or(RecordError::Incomplete)
}

/// Reads a varint. `too_wide` is the message for a first byte that announces more than a `T`.
pub(super) fn read_varint<T: DeserializeOwned>(
    input: &mut &[u8],
    too_wide: &'static str,
) -> Result<T, RecordError> {
    match bincode::serde::decode_from_slice(input, encoding()) {
        Ok((value, len)) => {
            *input = &input[len..];
            Ok(value)
        }
        Err(DecodeError::UnexpectedEnd { .. }) => Err(RecordError::Incomplete),
        Err(_) => Err(RecordError::Corrupt(too_wide)),
    }
}

/// The bytes of `fields`, in order. A slice among them is preceded by its length, as a varint.
pub(super) fn to_vec(fields: &impl Serialize) -> Vec<u8> {
    bincode::serde::encode_to_vec(fields, encoding()).expect("integers and bytes always encode")
}

/// The bytes of a record of bounded length: any but a saved code's file.
#[derive(Clone, Copy, Default)]
pub(crate) struct ShortRecord {
    bytes: [u8; Self::MAX_LEN],
    len: usize,
}

impl ShortRecord {
    /// A block's header is the longest.
    pub const MAX_LEN: usize = super::BlockHeader::MAX_LEN;

    pub(super) fn new(fields: &impl Serialize) -> Self {
        let mut bytes = [0; Self::MAX_LEN];
        let len = bincode::serde::encode_into_slice(fields, &mut bytes, encoding())
            .expect("no short record is longer than a block's header");
        Self { bytes, len }
    }

    /// These bytes followed by as many of `more` as fit.
    pub fn extended(mut self, more: &[u8]) -> Self {
        let count = more.len().min(Self::MAX_LEN - self.len);
        self.bytes[self.len..][..count].copy_from_slice(&more[..count]);
        self.len += count;
        self
    }
}

impl Deref for ShortRecord {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        &self.bytes[..self.len]
    }
}
