//! The one walk through an archive's records, so that slices, streams, seeks and `inspect` accept
//! the same structure. They differ only in how they pass a payload: borrow it, read it or seek.

use std::io::{self, BufRead, BufReader, ErrorKind, Read, Seek, SeekFrom};

use super::buffer::Buffer;
use super::parser::{Parser, Record};
use super::{Error, Result};
use crate::format::container::ShortRecord;

/// Saves system calls on headers and tiny blocks; longer reads bypass the buffer.
const READ_BUFFER_LEN: usize = 8 << 10;

/// A place in an archive. Every call that reads can be repeated after the source has failed.
pub(super) struct Cursor<S> {
    source: S,
    at: Mark,
}

/// All that a cursor knows besides its source, so that it can return to a place.
#[derive(Clone, Copy)]
pub(super) struct Mark {
    parser: Parser,
    /// The bytes taken from the source.
    offset: u64,
    /// What has been taken of a record that is not complete.
    partial: ShortRecord,
    /// What is still to be taken of the latest block's payload.
    payload_left: usize,
}

impl Mark {
    pub(super) fn start(single_frame: bool) -> Self {
        let parser = Parser::new(single_frame);
        Self { parser, offset: 0, partial: ShortRecord::default(), payload_left: 0 }
    }

    pub(super) fn offset(&self) -> u64 {
        self.offset
    }

    /// The decoded length of the blocks whose headers lie before this place.
    pub(super) fn content_len(&self) -> u64 {
        self.parser.content_len()
    }

    /// Whether the headers before this place show an archive of at least `len` bytes of content.
    pub(super) fn has_reached(&self, len: u64) -> bool {
        self.parser.has_reached(len)
    }
}

impl<S> Cursor<S> {
    pub(super) fn mark(&self) -> &Mark {
        &self.at
    }
}

impl<S: BufRead> Cursor<S> {
    /// The next record, or `None` at the end. A block's payload must be passed before the next call.
    pub(super) fn next_record(&mut self) -> Result<Option<Record>> {
        debug_assert_eq!(self.at.payload_left, 0);
        let Mark { parser, offset, partial, .. } = &mut self.at;
        while !parser.is_done() {
            let window = match self.source.fill_buf() {
                Ok([]) => return parser.end_of_input(partial, *offset).map(|()| None),
                Ok(available) => partial.extended(available),
                Err(error) if error.kind() == ErrorKind::Interrupted => continue,
                Err(error) => return Err(error.into()),
            };
            let mut rest = &window[..];
            let record = parser.parse(&mut rest, *offset - partial.len() as u64)?;
            let unused = if record.is_some() { rest.len() } else { 0 };
            let taken = window.len() - partial.len() - unused;
            self.source.consume(taken);
            *offset += taken as u64;
            let Some(record) = record else {
                *partial = window;
                continue;
            };
            *partial = ShortRecord::default();
            if let Record::Block(block) = &record {
                self.at.payload_left = block.header.payload_len;
            }
            return Ok(Some(record));
        }
        Ok(None)
    }

    fn pass(&mut self, count: usize) {
        self.at.offset += count as u64;
        self.at.payload_left -= count;
    }
}

impl<'a> Cursor<&'a [u8]> {
    pub(super) fn in_slice(archive: &'a [u8], single_frame: bool) -> Self {
        Self { source: archive, at: Mark::start(single_frame) }
    }

    /// Passes the latest block's payload, and lends it out.
    pub(super) fn borrow_payload(&mut self) -> Result<&'a [u8]> {
        let Some(payload) = self.source.split_off(..self.at.payload_left) else {
            return Err(Error::Truncated { offset: self.at.offset + self.source.len() as u64 });
        };
        self.pass(payload.len());
        Ok(payload)
    }
}

impl<R: Read> Cursor<BufReader<R>> {
    pub(super) fn in_reader(reader: R, single_frame: bool) -> Self {
        // The buffer is filled only when a byte is needed, so one of one byte never reads ahead.
        let capacity = if single_frame { 1 } else { READ_BUFFER_LEN };
        Self { source: BufReader::with_capacity(capacity, reader), at: Mark::start(single_frame) }
    }

    /// Adds to the latest block's `payload`, asking the reader at most once, and says whether the
    /// payload is complete.
    pub(super) fn read_payload(&mut self, payload: &mut Buffer) -> Result<bool> {
        let len = payload.len() + self.at.payload_left;
        let mut asked_reader = false;
        while payload.len() < len && !asked_reader {
            asked_reader = self.source.buffer().is_empty();
            match payload.read_from(&mut self.source, len)? {
                0 => return Err(Error::Truncated { offset: self.at.offset }),
                count => self.pass(count),
            }
        }
        Ok(payload.len() == len)
    }
}

/// Every seek is relative, since the archive need not begin where the reader does.
impl<R: Read + Seek> Cursor<BufReader<R>> {
    /// Passes the latest block's payload, of which only the last byte is read, to see that it exists.
    pub(super) fn seek_past_payload(&mut self) -> Result<()> {
        let all_but_one = self.at.payload_left - 1;
        self.source.seek_relative(all_but_one as i64)?;
        self.pass(all_but_one);
        match self.source.read_exact(&mut [0]) {
            Ok(()) => self.pass(1),
            Err(error) if error.kind() == ErrorKind::UnexpectedEof => {
                let here = self.source.stream_position()?;
                let end = self.source.seek(SeekFrom::End(0))?;
                self.at.offset = self.at.offset.wrapping_sub(here).wrapping_add(end);
                return Err(Error::Truncated { offset: self.at.offset });
            }
            Err(error) => return Err(error.into()),
        }
        Ok(())
    }

    /// Goes to a place that this cursor has been to. If that fails, it stays where it is.
    pub(super) fn return_to(&mut self, mark: Mark) -> io::Result<()> {
        self.source.seek_relative(mark.offset.wrapping_sub(self.at.offset) as i64)?;
        self.at = mark;
        Ok(())
    }
}

impl<R> Cursor<BufReader<R>> {
    pub(super) fn get_ref(&self) -> &R {
        self.source.get_ref()
    }

    pub(super) fn get_mut(&mut self) -> &mut R {
        self.source.get_mut()
    }

    pub(super) fn into_inner(self) -> R {
        self.source.into_inner()
    }
}
