//! Decompresses a stream.
//!
//! The calling thread reads blocks into the pipeline and releases them in order once verified. It
//! reads ahead only past a block marked as continued: after any other, the writer may be waiting
//! for an answer before it sends more.

mod index;
mod range;

use std::io::{self, BufRead, BufReader, Read};
use std::ops::Range;
use std::{fmt, mem};

use self::index::Index;
use self::range::Wanted;
use super::buffer::Buffer;
use super::coding::decode_block;
use super::cursor::Cursor;
use super::parser::{Block, Record};
use super::workers::Pipeline;
use super::{DecodeOptions, Error, Result};

/// Decompresses what it reads, in bounded memory.
///
/// No byte is released before its block has passed its checksum, and every good block before a
/// damaged one is released before the error. The data is complete only when a read returns 0.
/// [`fill_buf`](BufRead::fill_buf) lends out a whole block without copying it.
///
/// After the reader fails with `WouldBlock` or `TimedOut`, repeat the call: nothing is lost. After
/// any other error, every later read fails in the same way.
///
/// Over a reader that can seek, so can the decoder, in the decompressed content.
/// [`seek_to_range`](Self::seek_to_range) and, on any reader, [`skip_to_range`](Self::skip_to_range)
/// decode only the blocks that hold a range.
///
/// With threads, the decoder reads a few blocks ahead, but never past a point where the encoder
/// was flushed. If the reader is not ready, the blocks at hand are released first. Only a reader
/// that *blocks* between flushes can delay them, and with one thread not even that.
///
/// ```
/// use std::io::BufRead;
/// use aifvzip::{DecodeOptions, Decoder, Options};
///
/// let archive = aifvzip::compress(b"first line\nsecond line\n", &Options::new())?;
///
/// let decoder = Decoder::new(&archive[..], &DecodeOptions::new());
/// let lines = decoder.lines().collect::<Result<Vec<_>, _>>()?;
/// assert_eq!(lines, ["first line", "second line"]);
/// # Ok::<(), aifvzip::Error>(())
/// ```
pub struct Decoder<R> {
    cursor: Cursor<BufReader<R>>,
    index: Index,
    options: DecodeOptions,
    input: Input,
    wanted: Wanted,
    /// The block whose payload is being read.
    incoming: Option<(Block, Buffers)>,
    /// Whether the last block that was read in full is marked as continued.
    continued: bool,
    /// False for the first block after a seek, which may be the only one that the caller wants.
    reads_ahead: bool,
    pipeline: Pipeline<Job>,
    /// The verified block that reads are served from. Any blocks in flight follow it.
    current: Buffers,
    spare: Vec<Buffers>,
}

enum Input {
    Open,
    Ended,
    /// Reported once the blocks before it have been released.
    Failed(Error),
}

#[derive(Default)]
struct Buffers {
    payload: Buffer,
    decoded: Buffer,
    /// Where `decoded` begins in the content.
    start: u64,
}

impl Buffers {
    fn content(&self) -> Range<u64> {
        self.start..self.start + self.decoded.len() as u64
    }
}

struct Job {
    content: Range<u64>,
    outcome: Result<Buffers>,
}

impl<R: Read> Decoder<R> {
    /// Prepares to decode from `reader`, which needs no buffering. Reads nothing yet.
    pub fn new(reader: R, options: &DecodeOptions) -> Self {
        let cursor = Cursor::in_reader(reader, options.single_frame);
        Self {
            index: Index::new(*cursor.mark()),
            cursor,
            options: options.clone(),
            input: Input::Open,
            wanted: Wanted::default(),
            incoming: None,
            continued: false,
            reads_ahead: true,
            pipeline: Pipeline::new(options.threads),
            current: Buffers::default(),
            spare: Vec::new(),
        }
    }

    /// Makes current the block that holds the next wanted byte, if there is one.
    fn next_block(&mut self) -> Result<()> {
        if self.wanted.is_empty() && self.cursor.mark().has_reached(self.wanted.next) {
            return Ok(());
        }
        let used = mem::take(&mut self.current);
        self.recycle(used);
        loop {
            self.fill_pipeline()?;
            match self.pipeline.wait_for_oldest() {
                Ok(None) => break,
                // The caller has skipped it since it was begun.
                Ok(Some(job)) if job.content.end <= self.wanted.next => {}
                Ok(Some(Job { outcome: Ok(buffers), .. })) => {
                    self.current = buffers;
                    self.reads_ahead = true;
                    return Ok(());
                }
                Ok(Some(Job { outcome: Err(error), .. })) => return Err(self.fail(error)),
                Err(error) => return Err(self.fail(error.into())),
            }
        }
        let (position, len) = (self.wanted.min_len, self.cursor.mark().content_len());
        match &mut self.input {
            Input::Failed(error) => Err(error.report()),
            Input::Ended if len < position => Err(Error::PastEnd { position, len }),
            Input::Ended | Input::Open => Ok(()),
        }
    }

    /// Whether the cursor has passed every block that a range needs.
    fn has_read_all_wanted(&self) -> bool {
        let has_reached = |end| self.cursor.mark().has_reached(end);
        // An empty range needs only a header to show that it exists.
        (self.incoming.is_none() || self.wanted.is_empty())
            && self.wanted.end.is_some_and(has_reached)
    }

    /// Whether the block after those in flight is wanted, and sure to come.
    fn may_read_ahead(&self) -> bool {
        self.continued && self.reads_ahead && !self.has_read_all_wanted()
    }

    /// Reads as far ahead as is safe. Fails only if the reader is not ready and no block is left.
    fn fill_pipeline(&mut self) -> Result<()> {
        while matches!(self.input, Input::Open)
            && !self.has_read_all_wanted()
            && (self.pipeline.is_empty() || self.may_read_ahead() && !self.pipeline.is_full())
        {
            match self.read_block() {
                // A short read shows a reader that may be slow: put the caller first.
                Ok(()) if self.incoming.is_some() && self.pipeline.oldest_is_done() => break,
                Ok(()) => {}
                Err(error) if !error.is_transient() => self.input = Input::Failed(error),
                Err(error) if self.pipeline.is_empty() => return Err(error),
                Err(_) => break,
            }
        }
        Ok(())
    }

    /// Reads the next record, or more of a payload, and starts decoding a block that is complete.
    fn read_block(&mut self) -> Result<()> {
        if self.incoming.is_none() {
            match self.cursor.next_record()? {
                // A frame needs its code even if it has no blocks, unless it is being skipped.
                Some(Record::Header(header))
                    if self.cursor.mark().has_reached(self.wanted.next) =>
                {
                    self.options.code_for(header.code_id)?;
                }
                Some(Record::Header(_)) => {}
                Some(Record::Block(block)) => {
                    self.incoming = Some((block, self.spare.pop().unwrap_or_default()));
                }
                Some(Record::End(_)) => self.continued = false,
                None => self.input = Input::Ended,
            }
        }
        if !self.has_read_all_wanted()
            && let Some((block, buffers)) = &mut self.incoming
            && self.cursor.read_payload(&mut buffers.payload)?
        {
            let (block, buffers) = (*block, mem::take(buffers));
            self.incoming = None;
            self.continued = block.header.continued;
            if block.content().end > self.wanted.next {
                self.start_decoding(block, buffers)?;
            } else {
                self.recycle(buffers);
            }
        }
        Ok(())
    }

    fn start_decoding(&mut self, block: Block, mut buffers: Buffers) -> Result<()> {
        let len = block.header.decoded_len;
        let code = self.options.code_for(block.code_id)?.cloned();
        self.pipeline.submit(len, self.may_read_ahead(), move || {
            let Buffers { payload, decoded, start } = &mut buffers;
            *start = block.content().start;
            let outcome =
                decode_block(&block, payload.filled(), code.as_ref(), decoded.refill(len));
            Job { content: block.content(), outcome: outcome.map(|()| buffers) }
        });
        Ok(())
    }

    fn recycle(&mut self, mut buffers: Buffers) {
        // The empty stand-in for a current block has no memory to offer.
        if buffers.payload.len() > 0 {
            buffers.payload.clear();
            self.spare.push(buffers);
        }
    }

    /// Makes `error` that of every later read. No block in flight is released.
    fn fail(&mut self, mut error: Error) -> Error {
        self.pipeline.clear();
        let reported = error.report();
        self.input = Input::Failed(error);
        reported
    }

    /// Forgets all that was read, once the cursor has been moved.
    fn start_afresh(&mut self) {
        self.pipeline.clear();
        let used = mem::take(&mut self.current);
        self.recycle(used);
        (self.input, self.incoming) = (Input::Open, None);
        (self.continued, self.reads_ahead) = (false, false);
    }
}

impl<R> Decoder<R> {
    /// Where the next byte to be read lies in the decompressed content.
    pub fn position(&self) -> u64 {
        self.wanted.next
    }

    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        self.cursor.get_ref()
    }

    /// The inner reader. Reading from it in the middle of a frame corrupts the frame.
    pub fn get_mut(&mut self) -> &mut R {
        self.cursor.get_mut()
    }

    /// Returns the inner reader.
    ///
    /// With [`DecodeOptions::single_frame`], once a read has returned 0, it stands at the first
    /// byte after the frame. At other times the decoder may have read ahead.
    pub fn into_inner(self) -> R {
        self.cursor.into_inner()
    }

    /// The wanted bytes of the current block.
    fn untaken(&self) -> &[u8] {
        let held = self.current.content();
        let end = self.wanted.end.unwrap_or(u64::MAX).min(held.end);
        if !(held.start..end).contains(&self.wanted.next) {
            return &[];
        }
        let index = |position| (position - held.start) as usize;
        &self.current.decoded.filled()[index(self.wanted.next)..index(end)]
    }
}

impl<R: Read> BufRead for Decoder<R> {
    fn fill_buf(&mut self) -> io::Result<&[u8]> {
        if self.untaken().is_empty() {
            self.next_block()?;
        }
        Ok(self.untaken())
    }

    fn consume(&mut self, count: usize) {
        self.wanted.next += count.min(self.untaken().len()) as u64;
    }
}

impl<R: Read> Read for Decoder<R> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        if out.is_empty() {
            return Ok(0);
        }
        let count = self.fill_buf()?.read(out)?;
        self.consume(count);
        Ok(count)
    }
}

impl<R> fmt::Debug for Decoder<R> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Decoder")
            .field("options", &self.options)
            .field("offset", &self.cursor.mark().offset())
            .finish_non_exhaustive()
    }
}
