//! Lists an archive's structure without decoding it.

use std::io::{BufReader, Read};
use std::iter;

use super::buffer::Buffer;
use super::cursor::Cursor;
use super::parser::Record;
use super::{Error, Result};
use crate::block::{self, SegmentInfo};
use crate::format::container::{BlockHeader, EndMarker, FrameHeader};

/// One part of an archive. Each frame is a header, any number of blocks, and an end.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Part {
    /// The header that opens a frame.
    #[non_exhaustive]
    Header {
        /// Where it begins in the archive.
        offset: u64,
        /// Its length in the archive.
        len: usize,
        /// The format version.
        version: u8,
        /// The [id](super::SavedCode::id) of the saved code that the frame needs, if any.
        code_id: Option<u32>,
    },
    /// A block.
    #[non_exhaustive]
    Block {
        /// Where it begins in the archive.
        offset: u64,
        /// Its length in the archive, header included.
        len: usize,
        /// The length of its header. The rest is the payload.
        header_len: usize,
        /// The number of bytes that it decodes to.
        decoded_len: usize,
        /// The CRC-32 of the frame's content up to the end of this block.
        checksum: u32,
        /// The codings that it uses.
        segments: Vec<SegmentInfo>,
    },
    /// The marker that closes a frame.
    #[non_exhaustive]
    End {
        /// Where it begins in the archive.
        offset: u64,
        /// Its length in the archive.
        len: usize,
        /// The number of bytes that the whole frame decodes to.
        decoded_len: u64,
    },
}

/// Lists the parts of an archive in order, in bounded memory, and stops after the first error.
///
/// It checks the structure but decodes nothing, so it needs no saved code and verifies no checksum.
///
/// ```
/// use aifvzip::{Options, Part, SegmentKind};
///
/// let archive = aifvzip::compress(&[7; 1000], &Options::new())?;
/// for part in aifvzip::inspect(&archive[..]) {
///     match part? {
///         Part::Block { segments, .. } => assert_eq!(segments[0].kind, SegmentKind::Run),
///         Part::End { decoded_len, .. } => assert_eq!(decoded_len, 1000),
///         _ => {}
///     }
/// }
/// # Ok::<(), aifvzip::Error>(())
/// ```
pub fn inspect<R: Read>(reader: R) -> impl Iterator<Item = Result<Part>> {
    let mut cursor = Some(Cursor::in_reader(reader, false));
    let mut payload = Buffer::default();
    iter::from_fn(move || {
        let part = next_part(cursor.as_mut()?, &mut payload).transpose();
        if !matches!(part, Some(Ok(_))) {
            cursor = None;
        }
        part
    })
}

fn next_part(
    cursor: &mut Cursor<BufReader<impl Read>>,
    payload: &mut Buffer,
) -> Result<Option<Part>> {
    let offset = cursor.mark().offset();
    let Some(record) = cursor.next_record()? else {
        return Ok(None);
    };
    let len = (cursor.mark().offset() - offset) as usize;
    Ok(Some(match record {
        Record::Header(FrameHeader { version, code_id }) => {
            Part::Header { offset, len, version, code_id }
        }
        Record::End(EndMarker { decoded_len }) => Part::End { offset, len, decoded_len },
        Record::Block(block) => {
            payload.clear();
            while !cursor.read_payload(payload)? {}
            let BlockHeader { decoded_len, payload_len, checksum, .. } = block.header;
            let segments = block::describe(payload.filled(), decoded_len)
                .map_err(|error| Error::in_block(error, offset))?;
            let (header_len, len) = (len, len + payload_len);
            Part::Block { offset, len, header_len, decoded_len, checksum, segments }
        }
    }))
}
