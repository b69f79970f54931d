//! Decompresses a stream.
//!
//! The calling thread reads blocks into the pipeline and releases them in order once verified. It
//! reads ahead only past a block marked as continued: after any other, the writer may be waiting
//! for an answer before it sends more.

use std::io::{self, BufRead, Read};
use std::{fmt, mem};

use super::buffer::Buffer;
use super::coding::decode_block;
use super::parser::{Block, Record};
use super::record_reader::RecordReader;
use super::workers::Pipeline;
use super::{DecodeOptions, Error, Result, SavedCode};

/// Decompresses what it reads, in bounded memory.
///
/// No byte is released before its block has passed its checksum, and every good block before a
/// damaged one is released before the error. The data is complete only when a read returns 0.
/// [`fill_buf`](BufRead::fill_buf) lends out a whole block without copying it.
///
/// After the reader fails with `WouldBlock` or `TimedOut`, repeat the call: nothing is lost. After
/// any other error, every later call fails in the same way.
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
    records: RecordReader<R>,
    options: DecodeOptions,
    input: Input,
    /// The saved code of the frame being read.
    code: Option<SavedCode>,
    /// The block whose payload is being read.
    incoming: Option<(Block, Buffers)>,
    /// Whether the last block that was read in full is marked as continued.
    continued: bool,
    pipeline: Pipeline<Result<Buffers>>,
    /// The verified block, of which the caller has yet to take the bytes from `taken` on.
    current: Option<Buffers>,
    taken: usize,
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
}

impl<R: Read> Decoder<R> {
    /// Prepares to decode from `reader`, which needs no buffering. Reads nothing yet.
    pub fn new(reader: R, options: &DecodeOptions) -> Self {
        Self {
            records: RecordReader::new(reader, options.single_frame),
            options: options.clone(),
            input: Input::Open,
            code: None,
            incoming: None,
            continued: false,
            pipeline: Pipeline::new(options.threads),
            current: None,
            taken: 0,
            spare: Vec::new(),
        }
    }

    /// Makes the next block current; at the end of the data there is none.
    fn next_block(&mut self) -> Result<()> {
        if let Some(mut buffers) = self.current.take() {
            buffers.payload.clear();
            self.spare.push(buffers);
        }
        self.taken = 0;
        self.fill_pipeline()?;
        match self.pipeline.wait_for_oldest() {
            Some(Ok(buffers)) => {
                self.current = Some(buffers);
                return Ok(());
            }
            Some(Err(error)) => {
                // Nothing after a bad block may be released, and its error comes first.
                self.pipeline = Pipeline::new(self.options.threads);
                self.input = Input::Failed(error);
            }
            None => {}
        }
        match &mut self.input {
            Input::Failed(error) => Err(error.report()),
            _ => Ok(()),
        }
    }

    /// Reads as far ahead as is safe. Fails only if the reader is not ready and no block is left.
    fn fill_pipeline(&mut self) -> Result<()> {
        while matches!(self.input, Input::Open)
            && (self.pipeline.is_empty() || self.continued && !self.pipeline.is_full())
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
            match self.records.next_record()? {
                Some(Record::Header { code_id, .. }) => {
                    self.code = self.options.code_for(code_id)?.cloned();
                }
                Some(Record::Block(block)) => {
                    self.incoming = Some((block, self.spare.pop().unwrap_or_default()));
                }
                Some(Record::End { .. }) => self.continued = false,
                None => self.input = Input::Ended,
            }
        }
        if let Some((block, buffers)) = &mut self.incoming
            && self.records.read_payload(block, &mut buffers.payload)?
        {
            let (block, buffers) = (*block, mem::take(buffers));
            self.incoming = None;
            self.start_decoding(block, buffers);
        }
        Ok(())
    }

    fn start_decoding(&mut self, block: Block, mut buffers: Buffers) {
        let len = block.header.decoded_len();
        let code = self.code.clone();
        self.continued = block.header.is_continued();
        self.pipeline.submit(len, self.continued, move || {
            let Buffers { payload, decoded } = &mut buffers;
            decode_block(&block, payload.filled(), code.as_ref(), decoded.refill(len))?;
            Ok(buffers)
        });
    }
}

impl<R> Decoder<R> {
    /// The inner reader.
    pub fn get_ref(&self) -> &R {
        self.records.get_ref()
    }

    /// The inner reader. Reading from it in the middle of a frame corrupts the frame.
    pub fn get_mut(&mut self) -> &mut R {
        self.records.get_mut()
    }

    /// Returns the inner reader.
    ///
    /// With [`DecodeOptions::single_frame`], once a read has returned 0, it stands at the first
    /// byte after the frame. At other times the decoder may have read ahead.
    pub fn into_inner(self) -> R {
        self.records.into_inner()
    }

    fn untaken(&self) -> &[u8] {
        self.current.as_ref().map_or(&[], |buffers| &buffers.decoded.filled()[self.taken..])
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
        self.taken += count.min(self.untaken().len());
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
            .field("offset", &self.records.offset())
            .finish_non_exhaustive()
    }
}
