//! Feeds the parser from a reader. Every call can be repeated after the reader fails.

use std::io::{self, BufReader, ErrorKind, Read};

use super::buffer::Buffer;
use super::parser::{Block, Parser, Record};
use super::records::Parsed;
use super::{Error, Result};

/// Saves system calls on headers and tiny blocks; longer reads bypass the buffer.
const READ_BUFFER_LEN: usize = 8 << 10;

pub(super) struct RecordReader<R> {
    reader: BufReader<R>,
    parser: Parser,
    /// The start of the record being read.
    partial: Buffer,
}

impl<R: Read> RecordReader<R> {
    pub(super) fn new(reader: R, single_frame: bool) -> Self {
        // Without a buffer, each read asks only for bytes that the frame is known to have.
        let capacity = if single_frame { 0 } else { READ_BUFFER_LEN };
        Self {
            reader: BufReader::with_capacity(capacity, reader),
            parser: Parser::new(single_frame),
            partial: Buffer::default(),
        }
    }

    /// The next record, or `None` at the end. A block's payload must be read before the next call.
    pub(super) fn next_record(&mut self) -> Result<Option<Record>> {
        while !self.parser.is_done() {
            let missing = match self.parser.parse(self.partial.filled())? {
                Parsed::Complete { record, .. } => {
                    self.partial.clear();
                    return Ok(Some(record));
                }
                Parsed::Partial { missing } => missing,
            };
            let limit = self.partial.len() + missing;
            if read_some(&mut self.reader, &mut self.partial, limit)? == 0 {
                self.parser.end_of_input(self.partial.filled())?;
                break;
            }
        }
        Ok(None)
    }

    /// Adds to the payload of `block`, asking the reader at most once, and says if it is complete.
    pub(super) fn read_payload(&mut self, block: &Block, payload: &mut Buffer) -> Result<bool> {
        let len = block.header.payload_len();
        if !self.reader.buffer().is_empty() {
            read_some(&mut self.reader, payload, len)?;
        }
        if payload.len() < len && read_some(&mut self.reader, payload, len)? == 0 {
            let missing = (len - payload.len()) as u64;
            return Err(Error::Truncated { offset: self.parser.offset() - missing });
        }
        Ok(payload.len() == len)
    }
}

impl<R> RecordReader<R> {
    /// Where the next record begins.
    pub(super) fn offset(&self) -> u64 {
        self.parser.offset()
    }

    pub(super) fn get_ref(&self) -> &R {
        self.reader.get_ref()
    }

    pub(super) fn get_mut(&mut self) -> &mut R {
        self.reader.get_mut()
    }

    pub(super) fn into_inner(self) -> R {
        self.reader.into_inner()
    }
}

/// One successful read that fills `buffer` towards a length of `limit`. Zero means the end.
pub(super) fn read_some(
    reader: &mut impl Read,
    buffer: &mut Buffer,
    limit: usize,
) -> io::Result<usize> {
    loop {
        match reader.read(buffer.room_up_to(limit)) {
            Ok(count) => {
                buffer.advance(count);
                return Ok(count);
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}
