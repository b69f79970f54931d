//! Making, taking apart and opening archives. The writers here follow `docs/format.md` alone.

use std::io::{Read, Write};
use std::ops::Range;

use aifvzip::{DecodeOptions, Decoder, Encoder, Error, Options, Part};

pub const FRAME_HEADER: &[u8] = b"\x89AFV\x01\x00";
pub const MAX_BLOCK_LEN: usize = 4 << 20;
pub const CONTINUED: u64 = 1 << 31;

pub fn varint(value: u64) -> Vec<u8> {
    let (marker, width) = match value {
        0..=250 => return vec![value as u8],
        251..=0xffff => (251, 2),
        0x1_0000..=0xffff_ffff => (252, 4),
        _ => (253, 8),
    };
    [&[marker], &value.to_le_bytes()[..width]].concat()
}

pub fn block_header(size: u64, payload_len: u64, checksum: u32) -> Vec<u8> {
    [varint(size), varint(payload_len), checksum.to_le_bytes().to_vec()].concat()
}

pub fn end_marker(decoded_len: u64) -> Vec<u8> {
    [vec![0], varint(decoded_len)].concat()
}

/// The payload of a block that is one stored segment.
pub fn stored_payload(data: &[u8]) -> Vec<u8> {
    [&[STORED], data].concat()
}

/// The payload of a block that is one run, of any length.
pub fn run_payload(byte: u8) -> Vec<u8> {
    vec![RUN, byte]
}

const STORED: u8 = 0;
const RUN: u8 = 1;

/// An archive with one block for each of `pieces`.
pub fn flushed(pieces: &[impl AsRef<[u8]>], options: &Options) -> Vec<u8> {
    let mut encoder = Encoder::new(Vec::new(), options).unwrap();
    for piece in pieces {
        encoder.write_all(piece.as_ref()).unwrap();
        encoder.flush().unwrap();
    }
    encoder.finish().unwrap()
}

/// Where each block lies in `archive`, header included.
pub fn block_ranges(archive: &[u8]) -> Vec<Range<usize>> {
    let range = |part: aifvzip::Result<Part>| match part.unwrap() {
        Part::Block { offset, len, .. } => Some(offset as usize..offset as usize + len),
        _ => None,
    };
    aifvzip::inspect(archive).filter_map(range).collect()
}

/// What a [`Decoder`] released, and how it ended.
pub struct Streamed {
    pub released: Vec<u8>,
    pub error: Option<Error>,
}

pub fn stream(reader: impl Read, options: &DecodeOptions) -> Streamed {
    let mut released = Vec::new();
    let error = Decoder::new(reader, options).read_to_end(&mut released).err().map(Error::from);
    Streamed { released, error }
}

/// Checks that `archive` gives `expected` by every way of decoding.
#[track_caller]
pub fn assert_decodes_to(archive: &[u8], expected: &[u8], options: &DecodeOptions) {
    assert!(aifvzip::decompress(archive, expected.len(), options).unwrap() == expected);

    let mut out = vec![0xaa; expected.len()];
    assert_eq!(aifvzip::decompress_into(archive, &mut out, options).unwrap(), expected.len());
    assert!(out == expected);

    let Streamed { released, error } = stream(archive, options);
    assert!(error.is_none(), "{error:?}");
    assert!(released == expected);
}

/// The error for `archive`, which must be the same as a slice and as a stream.
#[track_caller]
pub fn refusal(archive: &[u8], options: &DecodeOptions) -> Error {
    let Err(from_slice) = aifvzip::decompress(archive, 64 << 20, options) else {
        panic!("the slice was accepted");
    };
    let from_stream = stream(archive, options).error.expect("the stream was accepted");
    assert_eq!(from_slice.to_string(), from_stream.to_string());
    from_slice
}
