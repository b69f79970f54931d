//! Knows which record comes next in an archive, and checks the rules that span records.

use std::ops::Range;

use super::{Error, Result};
use crate::format::container::{BlockHeader, CodeFile, EndMarker, FrameHeader, RecordError};

/// Magic numbers of files that get mistaken for ours. None is longer than our own.
const FOREIGN_FORMATS: [(&[u8], &str); 7] = [
    (b"\x1f\x8b", "gzip"),
    (b"\x28\xb5\x2f\xfd", "zstd"),
    (b"\xfd7zX", "xz"),
    (b"BZh", "bzip2"),
    (b"\x04\x22\x4d\x18", "lz4"),
    (b"PK\x03\x04", "zip"),
    (&CodeFile::MAGIC, "a saved code"),
];

/// A checked record.
pub(super) enum Record {
    Header(FrameHeader),
    Block(Block),
    End(EndMarker),
}

/// A block's header, with all else that it takes to decode and verify the block alone.
#[derive(Clone, Copy)]
pub(super) struct Block {
    pub(super) header: BlockHeader,
    /// Where the header begins in the archive.
    pub(super) offset: u64,
    /// The id of the saved code that its frame names.
    pub(super) code_id: Option<u32>,
    /// The CRC-32 of the frame's content before this block, as the previous block stored it.
    pub(super) checksum_before: u32,
    content_start: u64,
}

impl Block {
    /// Where its bytes lie in the archive's content, which runs on across frames.
    pub(super) fn content(&self) -> Range<u64> {
        self.content_start..self.content_start + self.header.decoded_len as u64
    }
}

#[derive(Clone, Copy)]
enum Place {
    Start,
    InFrame(OpenFrame),
    AfterFrame,
}

#[derive(Clone, Copy)]
struct OpenFrame {
    code_id: Option<u32>,
    content_start: u64,
    /// The checksum that the latest block stored.
    checksum: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Parser {
    place: Place,
    /// The decoded length of all blocks so far.
    content_len: u64,
    single_frame: bool,
}

impl Parser {
    pub(super) fn new(single_frame: bool) -> Self {
        Self { place: Place::Start, content_len: 0, single_frame }
    }

    pub(super) fn content_len(&self) -> u64 {
        self.content_len
    }

    /// Whether the input has been found to be an archive, with at least `len` bytes of content.
    pub(super) fn has_reached(&self, len: u64) -> bool {
        self.content_len >= len && !matches!(self.place, Place::Start)
    }

    /// Whether the one frame that was asked for has ended.
    pub(super) fn is_done(&self) -> bool {
        self.single_frame && matches!(self.place, Place::AfterFrame)
    }

    /// Takes the next record, which begins at `offset`, off the front of `input`. If `input` ends
    /// too early, returns `None` and expects the same record again.
    pub(super) fn parse(&mut self, input: &mut &[u8], offset: u64) -> Result<Option<Record>> {
        let start = *input;
        let record = match self.place {
            Place::Start | Place::AfterFrame => self.frame_header(input),
            Place::InFrame(frame) => self.block_or_end(input, frame, offset),
        };
        match (record, self.place) {
            (Ok(record), _) => Ok(Some(record)),
            (Err(RecordError::Incomplete), _) => Ok(None),
            // A few more bytes may tell which format this is.
            (Err(RecordError::WrongMagic), Place::Start) => {
                if start.len() < FrameHeader::MAGIC.len() { Ok(None) } else { Err(foreign(start)) }
            }
            (Err(RecordError::WrongMagic), _) => Err(Error::TrailingBytes { offset }),
            (Err(RecordError::Corrupt(reason)), _) => Err(Error::Corrupt { offset, reason }),
            (Err(RecordError::Unknown { field, value }), _) => {
                Err(Error::NewerFormat { offset, field, value: value.into() })
            }
        }
    }

    /// Checks that the input may end after `len` bytes, the last of which are an unparsed `rest`.
    pub(super) fn end_of_input(&self, rest: &[u8], len: u64) -> Result<()> {
        let is_foreign = || matches!(FrameHeader::read(&mut &*rest), Err(RecordError::WrongMagic));
        match self.place {
            Place::AfterFrame if rest.is_empty() => Ok(()),
            Place::Start if is_foreign() => Err(foreign(rest)),
            _ => Err(Error::Truncated { offset: len }),
        }
    }

    fn frame_header(&mut self, input: &mut &[u8]) -> Result<Record, RecordError> {
        let header = FrameHeader::read(input)?;
        let content_start = self.content_len;
        self.place =
            Place::InFrame(OpenFrame { code_id: header.code_id, content_start, checksum: 0 });
        Ok(Record::Header(header))
    }

    fn block_or_end(
        &mut self,
        input: &mut &[u8],
        frame: OpenFrame,
        offset: u64,
    ) -> Result<Record, RecordError> {
        if let Some(end) = EndMarker::read(input)? {
            if end.decoded_len != self.content_len - frame.content_start {
                let reason = "the blocks do not add up to the length in the end marker";
                return Err(RecordError::Corrupt(reason));
            }
            self.place = Place::AfterFrame;
            return Ok(Record::End(end));
        }
        let header = BlockHeader::read(input)?;
        let content_start = self.content_len;
        self.content_len = content_start
            .checked_add(header.decoded_len as u64)
            .ok_or(RecordError::Corrupt("the content's length does not fit in 64 bits"))?;
        self.place = Place::InFrame(OpenFrame { checksum: header.checksum, ..frame });
        let OpenFrame { code_id, checksum: checksum_before, .. } = frame;
        Ok(Record::Block(Block { header, offset, code_id, checksum_before, content_start }))
    }
}

fn foreign(start: &[u8]) -> Error {
    let known = FOREIGN_FORMATS.iter().find(|(magic, _)| start.starts_with(magic));
    Error::NotAifvzip { looks_like: known.map(|&(_, name)| name) }
}
