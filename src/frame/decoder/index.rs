//! Finds a position of the content in a seekable archive, from the blocks' headers alone.

use std::io::{BufReader, Read, Seek};

use crate::frame::Result;
use crate::frame::cursor::{Cursor, Mark};
use crate::frame::parser::Record;

/// The least content between two remembered places. It is shorter than a full block of any level,
/// yet keeps the index small when blocks are tiny.
const SPACING: u64 = 256 << 10;

/// The places that earlier searches have passed, so that no search walks far twice.
pub(super) struct Index {
    start: Mark,
    /// In the order of the archive. Each lies between two records.
    passed: Vec<Mark>,
}

impl Index {
    pub(super) fn new(start: Mark) -> Self {
        Self { start, passed: Vec::new() }
    }

    /// The place before the block that holds the byte at `position`, or else the archive's end.
    /// Leaves `cursor` anywhere.
    pub(super) fn find(
        &mut self,
        position: u64,
        cursor: &mut Cursor<BufReader<impl Read + Seek>>,
    ) -> Result<Found> {
        let before = self.passed.partition_point(|mark| mark.content_len() <= position);
        cursor.return_to(*self.passed[..before].last().unwrap_or(&self.start))?;
        loop {
            let mark = *cursor.mark();
            let remembered = self.passed.last().unwrap_or(&self.start).content_len();
            if mark.content_len().saturating_sub(remembered) >= SPACING {
                self.passed.push(mark);
            }
            match cursor.next_record()? {
                None => return Ok(Found { mark, content_end: mark.content_len() }),
                Some(Record::Block(block)) if block.content().end > position => {
                    return Ok(Found { mark, content_end: block.content().end });
                }
                Some(Record::Block(_)) => cursor.seek_past_payload()?,
                Some(Record::Header(_) | Record::End(_)) => {}
            }
        }
    }
}

/// Where a search has ended.
pub(super) struct Found {
    pub(super) mark: Mark,
    /// The end of the block that was found; or if there is none, the length of the content.
    pub(super) content_end: u64,
}
