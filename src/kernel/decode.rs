//! Decodes a segment's streams, several at once.
//!
//! Most of each stream goes through the *walk*, which logs the automaton's entries, and is then
//! *packed* from the log into bytes. Most codes of one tree go to `prefix` instead. A CPU that can do both for many streams at once does that first.
//! A plain loop takes the last steps and checks where the stream ends.

use std::ops::Range;

use byteorder::{BigEndian, ByteOrder};

use super::decode_table::{DecodeTable, INDEX_BITS, MAX_BYTES_PER_STEP, MIN_BRANCH_WIDTH};
use super::output::Output;
use super::plain::{PlainCoder, check_padding};
use super::prefix::{PrefixDecoder, is_quick_prefix_code};
use super::rounds::rounds_left;
use super::walk::{
    Head, Heads, Logs, MAX_ROUND_BITS, MAX_ROUNDS, NARROW_STREAMS, STEPS_PER_ROUND, index_of,
    refill,
};
use super::{BadStream, Codebook, Cpu};
use crate::code::Slot;

/// Where a stream lies in the input, and the pieces that its symbols fill in turn.
pub(crate) struct Stream<'a> {
    pub bytes: Range<usize>,
    pub out: Vec<&'a mut [u8]>,
}

/// Decodes streams of one codebook at a time.
#[derive(Default)]
pub(crate) struct StreamDecoder {
    cpu: Cpu,
    table: DecodeTable,
    /// `slots[tree][byte]`, to find where a stream ends when its last step holds extra symbols.
    slots: Vec<[Slot; 256]>,
    prefix: PrefixDecoder,
    method: Method,
}

/// How the loaded code is decoded.
#[derive(Default)]
enum Method {
    #[default]
    Automaton,
    Prefix,
    /// For a code that does not fit the automaton's table.
    BitByBit(PlainCoder),
}

impl StreamDecoder {
    #[cfg(any(test, fuzzing))]
    pub fn on(cpu: Cpu) -> Self {
        Self { cpu, ..Self::default() }
    }

    /// Prepares for `book`, to be fastest on `streams` streams of `message_len` symbols in all.
    pub fn load(&mut self, book: &Codebook, message_len: usize, streams: usize) {
        if streams < self.cpu.kernels().min_wide_streams()
            && is_quick_prefix_code(book, message_len)
        {
            self.prefix.load(self.cpu, book);
            self.method = Method::Prefix;
            return;
        }
        let built = self.cpu.run(
            #[inline(always)]
            || self.table.build(book, message_len),
        );
        self.method =
            if built.is_ok() { Method::Automaton } else { Method::BitByBit(PlainCoder::new(book)) };
        self.slots.resize(book.words().len(), [Slot::default(); 256]);
        for (slots, words) in self.slots.iter_mut().zip(book.words()) {
            words.iter().for_each(|word| slots[usize::from(word.byte)] = word.slot);
        }
    }

    /// Fills each stream's `out`. Their ranges lie within `input`.
    pub fn decode<'a>(
        &self,
        input: &[u8],
        mut streams: impl Iterator<Item = Stream<'a>>,
    ) -> Result<(), BadStream> {
        match &self.method {
            Method::Automaton => {
                let streams =
                    streams.map(|stream| OpenStream::new(input, stream, self.table.width()));
                self.decode_open(input, streams.collect())
            }
            Method::Prefix => self.prefix.decode(self.cpu, input, streams),
            Method::BitByBit(plain) => streams.try_for_each(|stream| {
                plain.decode(&input[stream.bytes], stream.out.into_iter().flatten())
            }),
        }
    }

    fn decode_open(&self, input: &[u8], mut streams: Vec<OpenStream<'_>>) -> Result<(), BadStream> {
        self.cpu.kernels().advance_wide(self.table.entries(), input, &mut streams)?;
        let mut logs = Logs::default();
        loop {
            let rounds_left =
                streams.iter().take(NARROW_STREAMS).map(|stream| stream.rounds_left(input));
            match rounds_left.enumerate().min_by_key(|&(_, rounds)| rounds) {
                None => return Ok(()),
                // One round is not worth a walk of all the streams.
                Some((index, 0..=1)) => self.finish(input, streams.swap_remove(index))?,
                Some((_, rounds)) => self.advance(input, &mut streams, rounds, &mut logs)?,
            }
        }
    }

    /// Takes the first [`NARROW_STREAMS`] streams `rounds` rounds further.
    fn advance(
        &self,
        input: &[u8],
        streams: &mut [OpenStream<'_>],
        mut rounds: usize,
        logs: &mut Logs,
    ) -> Result<(), BadStream> {
        let mut heads = Heads::new(streams.iter().map(|stream| stream.head));
        while rounds > 0 {
            let batch = rounds.min(MAX_ROUNDS);
            rounds -= batch;
            self.cpu.kernels().walk(self.table.entries(), input, &mut heads, batch, logs);
            // The walk has not seen any stream's last byte, so none of these symbols is spare.
            self.cpu.kernels().pack(logs, batch * STEPS_PER_ROUND, streams)?;
        }
        streams.iter_mut().zip(heads.iter()).for_each(|(stream, head)| stream.head = head);
        Ok(())
    }

    /// The plain loop: one step at a time, reading ones past the end of the stream.
    fn finish(&self, input: &[u8], stream: OpenStream<'_>) -> Result<(), BadStream> {
        let OpenStream { head: Head { mut word, position }, bytes, mut out } = stream;
        let (mut position, bytes) = (position - 8 * bytes.start, &input[bytes]);
        let width = self.table.width();
        // At a tree's cell, the kept bits end this far past the last codeword.
        let read_ahead = (width - MIN_BRANCH_WIDTH) as usize;
        let (mut missing, mut gathered, mut gathered_len) = (out.len(), [0; 128], 0);
        let used = loop {
            if missing == 0 {
                // If the walk filled the output, whole bytes are left over, wherever it stopped.
                break position - read_ahead;
            }
            if position > bytes.len() * 8 + 64 {
                return Err(BadStream);
            }
            if gathered_len + MAX_BYTES_PER_STEP > gathered.len() {
                out.write(&gathered[..std::mem::take(&mut gathered_len)])?;
            }
            word = refill(word, padded_bits(bytes, position));
            let entry = self.table.entries()[index_of(word)];
            gathered[gathered_len..][..MAX_BYTES_PER_STEP].copy_from_slice(&entry.bytes());
            gathered_len += entry.byte_count().min(missing);
            if entry.byte_count() > missing {
                // Only a tree's cell holds several symbols, so the index names the tree.
                let tree = index_of(word) >> width;
                break position - read_ahead + self.coded_len(&entry.bytes()[..missing], tree);
            }
            missing -= entry.byte_count();
            position += entry.shift() as usize;
            word = entry.advance(word);
        };
        out.write(&gathered[..gathered_len])?;
        check_padding(bytes, used)
    }

    /// The bits that `symbols` take from `tree` on.
    fn coded_len(&self, symbols: &[u8], mut tree: usize) -> usize {
        let depth = |&byte: &u8| {
            let slot = self.slots[tree][usize::from(byte)];
            tree = slot.degree.into();
            usize::from(slot.depth)
        };
        symbols.iter().map(depth).sum()
    }
}

/// A stream being decoded.
pub(super) struct OpenStream<'a> {
    pub head: Head,
    pub bytes: Range<usize>,
    pub out: Output<'a>,
}

impl<'a> OpenStream<'a> {
    fn new(input: &[u8], Stream { bytes, out }: Stream<'a>, width: u32) -> Self {
        let word = padded_bits(&input[bytes.clone()], 0) >> (INDEX_BITS - width);
        let position = 8 * bytes.start + (width - MIN_BRANCH_WIDTH) as usize;
        Self { head: Head { word, position }, bytes, out: Output::new(out) }
    }

    fn rounds_left(&self, input: &[u8]) -> usize {
        rounds_left(self.head.position, MAX_ROUND_BITS, &self.bytes, input)
    }
}

/// At least 57 bits from `position` on, with ones past the end of the stream.
#[inline]
pub(super) fn padded_bits(bytes: &[u8], position: usize) -> u64 {
    let rest = bytes.get(position / 8..).unwrap_or_default();
    let loaded = match (rest.len(), bytes.last_chunk::<8>()) {
        (8.., _) => BigEndian::read_u64(rest),
        (0, _) => !0,
        (len, Some(last)) => u64::from_be_bytes(*last) << (64 - 8 * len) | !0 >> (8 * len),
        (len, None) => BigEndian::read_uint(rest, len) << (64 - 8 * len) | !0 >> (8 * len),
    };
    loaded << (position % 8)
}
