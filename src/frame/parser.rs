//! Reads an archive's records in order and checks all that needs no decoding. Does no I/O, so the
//! slice functions, the stream decoder and `inspect` accept exactly the same structure.

use super::records::{
    self, BlockHeader, CODE_MAGIC, EndMarker, FRAME_MAGIC, Fixed32, FrameHeader, Parsed,
};
use super::{Error, Result};
use crate::block::{MAX_BLOCK_LEN, MAX_PAYLOAD_OVERHEAD};

/// Magic numbers of files that get mistaken for ours. None is longer than our own.
const FOREIGN_FORMATS: [(&[u8], &str); 7] = [
    (b"\x1f\x8b", "gzip"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"\xfd7zX", "xz"),
    (b"BZh", "bzip2"),
    (b"\x04\x22\x4d\x18", "lz4"),
    (b"PK\x03\x04", "zip"),
    (&CODE_MAGIC, "a saved code"),
];

/// A checked record.
pub(super) enum Record {
    Header { version: u8, code_id: Option<u32> },
    Block(Block),
    End { decoded_len: u64 },
}

/// A block whose lengths are within the format's limits, with all it takes to verify it alone.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub(super) offset: u64,
    pub(super) header: BlockHeader,
    /// The CRC-32 of the frame's content before this block, as the previous block stored it.
    pub(super) checksum_before: u32,
}

#[derive(Clone, Copy)]
enum Position {
    Start,
    InFrame { checksum: u32, decoded_len: u64 },
    AfterFrame,
}

pub(super) struct Parser {
    position: Position,
    /// Where the next record begins. A block's payload counts as passed once its header is.
    offset: u64,
    single_frame: bool,
}

impl Parser {
    pub(super) fn new(single_frame: bool) -> Self {
        Self { position: Position::Start, offset: 0, single_frame }
    }

    pub(super) fn offset(&self) -> u64 {
        self.offset
    }

    /// Whether the one frame that was asked for has ended.
    pub(super) fn is_done(&self) -> bool {
        self.single_frame && matches!(self.position, Position::AfterFrame)
    }

    /// Parses the record at the start of `bytes`, and moves past it if it is complete.
    pub(super) fn parse(&mut self, bytes: &[u8]) -> Result<Parsed<Record>> {
        match (self.position, bytes.first()) {
            (Position::Start | Position::AfterFrame, _) => self.frame_header(bytes),
            (Position::InFrame { .. }, None) => Ok(Parsed::Partial { missing: 1 }),
            (Position::InFrame { decoded_len, .. }, Some(&EndMarker::TAG)) => {
                self.end_marker(bytes, decoded_len)
            }
            (Position::InFrame { checksum, decoded_len }, Some(_)) => {
                self.block_header(bytes, checksum, decoded_len)
            }
        }
    }

    /// Checks that the input may end here, where `rest` is the partial record left over.
    pub(super) fn end_of_input(&self, rest: &[u8]) -> Result<()> {
        match self.position {
            Position::AfterFrame if rest.is_empty() => Ok(()),
            Position::Start if !records::could_begin_with(rest, FRAME_MAGIC) => Err(foreign(rest)),
            _ => Err(Error::Truncated { offset: self.offset + rest.len() as u64 }),
        }
    }

    fn frame_header(&mut self, bytes: &[u8]) -> Result<Parsed<Record>> {
        let offset = self.offset;
        if !records::could_begin_with(bytes, FRAME_MAGIC) {
            return match self.position {
                // A few more bytes may tell which format this is.
                Position::Start if bytes.len() < FRAME_MAGIC.len() => {
                    Ok(Parsed::Partial { missing: FRAME_MAGIC.len() - bytes.len() })
                }
                Position::Start => Err(foreign(bytes)),
                _ => Err(Error::TrailingBytes { offset }),
            };
        }
        let (FrameHeader { version, flags, .. }, mut len) = match records::decode(bytes, offset)? {
            Parsed::Complete { record, len } => (record, len),
            Parsed::Partial { missing } => return Ok(Parsed::Partial { missing }),
        };
        records::check_version(version, offset)?;
        if flags & !FrameHeader::SAVED_CODE != 0 {
            return Err(Error::NewerFormat { offset, field: "frame flags", value: flags.into() });
        }
        let mut code_id = None;
        if flags & FrameHeader::SAVED_CODE != 0 {
            match records::decode::<Fixed32>(&bytes[len..], offset)? {
                Parsed::Complete { record, len: id_len } => {
                    code_id = Some(record.get());
                    len += id_len;
                }
                Parsed::Partial { missing } => return Ok(Parsed::Partial { missing }),
            }
        }
        self.position = Position::InFrame { checksum: 0, decoded_len: 0 };
        self.offset += len as u64;
        Ok(Parsed::Complete { record: Record::Header { version, code_id }, len })
    }

    fn block_header(
        &mut self,
        bytes: &[u8],
        checksum_before: u32,
        len_before: u64,
    ) -> Result<Parsed<Record>> {
        let offset = self.offset;
        let (header, len) = match records::decode::<BlockHeader>(bytes, offset)? {
            Parsed::Complete { record, len } => (record, len),
            Parsed::Partial { missing } => return Ok(Parsed::Partial { missing }),
        };
        let corrupt = |reason| Error::Corrupt { offset, reason };
        if !(1..=MAX_BLOCK_LEN).contains(&header.decoded_len()) {
            return Err(corrupt("the block's decoded length is outside the format's limits"));
        }
        if !(1..=header.decoded_len() + MAX_PAYLOAD_OVERHEAD).contains(&header.payload_len()) {
            return Err(corrupt("the block's payload length is outside the format's limits"));
        }
        let Some(decoded_len) = len_before.checked_add(header.decoded_len() as u64) else {
            return Err(corrupt("the frame's length does not fit in 64 bits"));
        };
        self.position = Position::InFrame { checksum: header.checksum(), decoded_len };
        self.offset += (len + header.payload_len()) as u64;
        let block = Block { offset, header, checksum_before };
        Ok(Parsed::Complete { record: Record::Block(block), len })
    }

    fn end_marker(&mut self, bytes: &[u8], blocks_len: u64) -> Result<Parsed<Record>> {
        let offset = self.offset;
        let (EndMarker { decoded_len, .. }, len) = match records::decode(bytes, offset)? {
            Parsed::Complete { record, len } => (record, len),
            Parsed::Partial { missing } => return Ok(Parsed::Partial { missing }),
        };
        if decoded_len != blocks_len {
            let reason = "the blocks do not add up to the length in the end marker";
            return Err(Error::Corrupt { offset, reason });
        }
        self.position = Position::AfterFrame;
        self.offset += len as u64;
        Ok(Parsed::Complete { record: Record::End { decoded_len }, len })
    }
}

fn foreign(start: &[u8]) -> Error {
    let known = FOREIGN_FORMATS.iter().find(|(magic, _)| start.starts_with(magic));
    Error::NotAifvzip { looks_like: known.map(|&(_, name)| name) }
}
