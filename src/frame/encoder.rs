//! Compresses a stream.
//!
//! Input gathers in a block buffer, full blocks go through the pipeline, and each coded block
//! waits in the outbox until the writer has taken all of it. Every step that can fail comes before
//! any input is accepted, so a call that fails with `WouldBlock` can simply be repeated.

use std::io::{self, ErrorKind, Read, Write};
use std::ops::Range;
use std::{fmt, mem, thread};

use super::buffer::Buffer;
use super::coding::{Chain, CodedBlock, block_room, encode_block};
use super::workers::Pipeline;
use super::{Error, Options, Result, SavedCode, Summary};
use crate::block::ModelInfo;
use crate::format::container::FrameHeader;

/// Keeps the list of models short, however long the stream.
const MAX_LISTED_MODELS: usize = 64;

/// The steps by which [`Encoder::read_from`] grows its first buffer. Zeroing one for a whole block
/// would take longer than coding a short stream.
const FIRST_READ_LENS: [usize; 2] = [16 << 10, 128 << 10];

/// Compresses what is written to it into one frame, in bounded memory.
///
/// **Call [`finish`](Self::finish) at the end.** An encoder that is merely dropped leaves a frame
/// that reads as truncated, so an early return cannot pass off part of the data as all of it.
///
/// [`flush`](Write::flush) makes everything written so far decodable at the far end. It ends the
/// current block, so frequent flushes cost size. Without them, the bytes are those of
/// [`compress`](super::compress()), however the input is cut into writes.
///
/// After the writer fails with `WouldBlock` or `TimedOut`, repeat the call to `write`, `flush`,
/// `read_from` or `try_finish`: nothing is lost. As on any writer, a failed `write_all` may have
/// taken part of its input; [`Summary::bytes_in`] says where to go on. After any other failure of
/// the writer, every later call fails too.
///
/// ```
/// use std::io::Write;
/// use aifvzip::{DecodeOptions, Encoder, Options};
///
/// let mut encoder = Encoder::new(Vec::new(), &Options::new())?;
/// encoder.write_all(b"first line\n")?;
/// encoder.write_all(b"second line\n")?;
/// let archive = encoder.finish()?;
///
/// let text = aifvzip::decompress(&archive, 1000, &DecodeOptions::new())?;
/// assert_eq!(text, b"first line\nsecond line\n");
/// # Ok::<(), aifvzip::Error>(())
/// ```
pub struct Encoder<W: Write> {
    /// `None` only once `finish` has taken it.
    writer: Option<W>,
    options: Options,
    /// Holds up to one byte more than a block. That byte proves that the block is continued.
    input: Buffer,
    pipeline: Pipeline<FinishedJob>,
    chain: Chain,
    /// Coded bytes, of which the writer has yet to take the `unsent` ones.
    outbox: Buffer,
    unsent: Range<usize>,
    spare_inputs: Vec<Buffer>,
    spare_outputs: Vec<Buffer>,
    summary: Summary,
    models: Vec<ModelInfo>,
    state: State,
    finish_on_drop: bool,
}

enum State {
    Open,
    /// The end marker is in the outbox, or written but not flushed.
    Closing,
    Finished,
    Failed(Error),
}

struct FinishedJob {
    block: CodedBlock,
    input: Buffer,
    output: Buffer,
}

impl<W: Write> Encoder<W> {
    /// Starts a frame. Nothing reaches `writer` before the first write, flush or finish.
    ///
    /// # Errors
    ///
    /// [`Error::TreeCount`] if [`Options::max_trees`] is out of range.
    pub fn new(writer: W, options: &Options) -> Result<Self> {
        options.validate()?;
        let mut encoder = Self {
            writer: Some(writer),
            options: options.clone(),
            input: Buffer::default(),
            pipeline: Pipeline::new(options.threads),
            chain: Chain::default(),
            outbox: Buffer::default(),
            unsent: 0..0,
            spare_inputs: Vec::new(),
            spare_outputs: Vec::new(),
            summary: Summary::default(),
            models: Vec::new(),
            state: State::Open,
            finish_on_drop: false,
        };
        encoder.post(&FrameHeader::write(options.code.as_ref().map(SavedCode::id)));
        Ok(encoder)
    }

    /// Makes dropping the encoder finish the frame, except during a panic.
    ///
    /// This is for an encoder that is handed away as a `Box<dyn Write>`. Errors in finishing go
    /// unseen, and a frame that was abandoned halfway looks complete.
    #[must_use]
    pub fn finish_on_drop(mut self) -> Self {
        self.finish_on_drop = true;
        self
    }

    /// Compresses all of `reader`, and returns the number of bytes read.
    ///
    /// This is [`io::copy`] with one copy less. The frame stays open for more.
    ///
    /// # Errors
    ///
    /// Those of the reader and of the writer. What was read before the error is kept.
    pub fn read_from(&mut self, mut reader: impl Read) -> io::Result<u64> {
        let before = self.summary.bytes_in;
        loop {
            let mut limit = self.make_room()?;
            if let Some(len) =
                FIRST_READ_LENS.into_iter().find(|&len| self.summary.bytes_in < len as u64)
            {
                limit = limit.min(len);
            }
            match self.input.read_from(&mut reader, limit)? {
                0 => return Ok(self.summary.bytes_in - before),
                count => self.summary.bytes_in += count as u64,
            }
        }
    }

    /// Ends the frame, flushes the writer and returns it.
    ///
    /// # Errors
    ///
    /// Those of the writer. For one that may fail with `WouldBlock`, first repeat
    /// [`try_finish`](Self::try_finish) until it succeeds.
    pub fn finish(mut self) -> io::Result<W> {
        self.finish_on_drop = false;
        self.try_finish()?;
        Ok(self.writer.take().expect("only `finish` takes the writer"))
    }

    /// Ends the frame and flushes the writer, but keeps the encoder, which takes no more input.
    ///
    /// # Errors
    ///
    /// Those of the writer. After `WouldBlock`, call it again.
    pub fn try_finish(&mut self) -> io::Result<()> {
        self.send_everything()?;
        if matches!(self.state, State::Open) {
            self.post(&self.chain.end_marker());
            self.state = State::Closing;
        }
        if matches!(self.state, State::Closing) {
            self.flush()?;
            self.state = State::Finished;
        }
        Ok(())
    }

    /// The totals so far, which are final after [`try_finish`](Self::try_finish).
    pub fn summary(&self) -> Summary {
        self.summary
    }

    /// The first 64 different models that the blocks so far have used, in the order of first use.
    pub fn models(&self) -> &[ModelInfo] {
        &self.models
    }

    /// The inner writer.
    pub fn get_ref(&self) -> &W {
        self.writer.as_ref().expect("only `finish` takes the writer")
    }

    /// The inner writer. Writing to it in the middle of the frame corrupts the frame.
    pub fn get_mut(&mut self) -> &mut W {
        self.writer.as_mut().expect("only `finish` takes the writer")
    }

    /// Gets `input` ready for at least one more byte, and returns the length that it may reach.
    fn make_room(&mut self) -> io::Result<usize> {
        if matches!(self.state, State::Closing | State::Finished) {
            return Err(io::Error::new(ErrorKind::InvalidInput, "the frame is already finished"));
        }
        let block_len = self.options.block_len();
        self.send_ready()?;
        if self.input.len() > block_len {
            self.cut_block();
            self.send_ready()?;
        }
        Ok(block_len + 1)
    }

    /// Starts coding the block in `input`. The outbox must be empty.
    fn cut_block(&mut self) {
        let continued = self.input.len() > self.options.block_len();
        let next_byte = if continued { self.input.pop() } else { None };
        let input = mem::take(&mut self.input);
        let mut output = self.spare_outputs.pop().unwrap_or_default();
        let options = self.options.clone();
        self.pipeline.submit(input.len(), continued, move || {
            let room = output.refill(block_room(input.len()));
            let block = encode_block(input.filled(), continued, &options, room);
            FinishedJob { block, input, output }
        });
        // The next block reuses the oldest job's buffer, so no more exist than the pipeline holds.
        if self.pipeline.is_full() {
            self.move_oldest_to_outbox();
        }
        self.input = self.spare_inputs.pop().unwrap_or_default();
        self.input.extend(next_byte.as_slice());
    }

    /// Puts a record in the outbox, which must be empty.
    fn post(&mut self, record: &[u8]) {
        self.outbox.refill(record.len()).copy_from_slice(record);
        self.unsent = 0..record.len();
    }

    fn move_oldest_to_outbox(&mut self) {
        debug_assert!(self.unsent.is_empty());
        let FinishedJob { block, mut input, mut output } = match self.pipeline.wait_for_oldest() {
            Ok(Some(job)) => job,
            Ok(None) => return,
            Err(error) => {
                self.state = State::Failed(error.into());
                return;
            }
        };
        self.unsent = self.chain.link(&block, output.filled_mut());
        self.outbox = output;
        self.summary.bytes_coded += input.len() as u64;
        self.summary.codes += block.codes;
        for model in block.models {
            if self.models.len() < MAX_LISTED_MODELS && !self.models.contains(&model) {
                self.models.push(model);
            }
        }
        input.clear();
        self.spare_inputs.push(input);
    }

    /// Sends all that takes no waiting for a worker.
    fn send_ready(&mut self) -> io::Result<()> {
        self.send_outbox()?;
        while self.pipeline.oldest_is_done() {
            self.move_oldest_to_outbox();
            self.send_outbox()?;
        }
        Ok(())
    }

    fn send_everything(&mut self) -> io::Result<()> {
        self.send_outbox()?;
        while self.input.len() > 0 {
            self.cut_block();
            self.send_outbox()?;
        }
        while !self.pipeline.is_empty() {
            self.move_oldest_to_outbox();
            self.send_outbox()?;
        }
        Ok(())
    }

    fn send_outbox(&mut self) -> io::Result<()> {
        if let State::Failed(error) = &mut self.state {
            return Err(error.report().into());
        }
        if self.unsent.is_empty() {
            return Ok(());
        }
        while !self.unsent.is_empty() {
            let count = self.call_writer(|writer, unsent| match writer.write(unsent)? {
                0 => Err(ErrorKind::WriteZero.into()),
                count => Ok(count),
            })?;
            self.unsent.start += count;
            self.summary.bytes_out += count as u64;
        }
        self.unsent = 0..0;
        self.spare_outputs.push(mem::take(&mut self.outbox));
        Ok(())
    }

    /// Lends out the writer and the unsent bytes, until the call is not interrupted.
    fn call_writer<T>(&mut self, call: impl Fn(&mut W, &[u8]) -> io::Result<T>) -> io::Result<T> {
        let writer = self.writer.as_mut().expect("only `finish` takes the writer");
        let mut error = loop {
            match call(writer, &self.outbox.filled()[self.unsent.clone()]) {
                Ok(result) => return Ok(result),
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                Err(error) => break Error::Io(error),
            }
        };
        if error.is_transient() {
            return Err(error.into());
        }
        // The caller's `write_all` has lost its place, so the frame must never be completed.
        let reported = error.report();
        self.state = State::Failed(error);
        Err(reported.into())
    }
}

impl<W: Write> Write for Encoder<W> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = bytes.len().min(self.make_room()? - self.input.len());
        self.input.extend(&bytes[..count]);
        self.summary.bytes_in += count as u64;
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.send_everything()?;
        self.call_writer(|writer, _| writer.flush())
    }
}

impl<W: Write> Drop for Encoder<W> {
    fn drop(&mut self) {
        if self.finish_on_drop && !thread::panicking() {
            // There is nobody to tell; a frame that could not be finished reads as truncated.
            self.try_finish().ok();
        }
    }
}

impl<W: Write> fmt::Debug for Encoder<W> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Encoder")
            .field("options", &self.options)
            .field("summary", &self.summary)
            .finish_non_exhaustive()
    }
}
