//! Decodes a segment's streams, several at once.
//!
//! Most of each stream goes through `walk`, which logs the automaton's entries, and `pack`, which
//! turns a log into bytes. With AVX-512 and enough streams, `walk_avx512` goes first. A plain loop
//! takes the last steps and checks where the stream ends.

use std::ops::Range;

use byteorder::{BigEndian, ByteOrder};

use super::decode_table::{DecodeTable, INDEX_BITS, MAX_BYTES_PER_STEP, MIN_BRANCH_WIDTH};
use super::output::Output;
use super::pack::{Log, pack};
use super::plain::{PlainCoder, check_padding};
use super::walk::{
    Head, Heads, LANES, MAX_ROUND_BITS, MAX_ROUNDS, STEPS_PER_ROUND, index_of, refill,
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
    /// Stands in for the table if the code does not fit it.
    fallback: Option<PlainCoder>,
}

impl StreamDecoder {
    #[cfg(any(test, fuzzing))]
    pub fn on(cpu: Cpu) -> Self {
        Self { cpu, ..Self::default() }
    }

    /// Prepares for streams of `book` that hold about `message_len` symbols in all.
    pub fn load(&mut self, book: &Codebook, message_len: usize) {
        let built = self.cpu.run(
            #[inline(always)]
            || self.table.build(book, message_len),
        );
        self.fallback = built.is_err().then(|| PlainCoder::new(book));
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
        if let Some(plain) = &self.fallback {
            return streams.try_for_each(|stream| {
                plain.decode(&input[stream.bytes], stream.out.into_iter().flatten())
            });
        }
        let lanes = streams.map(|stream| Lane::new(input, stream, self.table.width()));
        self.decode_lanes(input, lanes.collect())
    }

    fn decode_lanes(&self, input: &[u8], mut lanes: Vec<Lane<'_>>) -> Result<(), BadStream> {
        #[cfg(target_arch = "x86_64")]
        if self.cpu.has_avx512() {
            for lanes in lanes.chunks_mut(super::WIDE_LANES) {
                if lanes.len() >= super::walk_avx512::MIN_LANES {
                    // SAFETY: `Cpu::detect` found the features that this function is compiled for.
                    unsafe { super::walk_avx512::advance(self.table.entries(), input, lanes) }?;
                }
            }
        }
        let mut logs = [Log::default(); LANES];
        loop {
            let rounds_left = lanes.iter().take(LANES).map(|lane| lane.rounds_left(input));
            match rounds_left.enumerate().min_by_key(|&(_, rounds)| rounds) {
                None => return Ok(()),
                // One round is not worth a walk of all the lanes.
                Some((index, 0..=1)) => self.finish(input, lanes.swap_remove(index))?,
                Some((_, rounds)) => self.advance(input, &mut lanes, rounds, &mut logs)?,
            }
        }
    }

    /// Takes the first [`LANES`] lanes `rounds` rounds further.
    fn advance(
        &self,
        input: &[u8],
        lanes: &mut [Lane<'_>],
        mut rounds: usize,
        logs: &mut [Log; LANES],
    ) -> Result<(), BadStream> {
        let mut heads = Heads::new(lanes.iter().map(|lane| lane.head));
        while rounds > 0 {
            let batch = rounds.min(MAX_ROUNDS);
            rounds -= batch;
            heads.walk(self.cpu, self.table.entries(), input, batch, logs);
            // The walk has not seen any stream's last byte, so none of these symbols is spare.
            let outputs = lanes.iter_mut().map(|lane| &mut lane.out);
            pack(self.cpu, logs, batch * STEPS_PER_ROUND, outputs)?;
        }
        lanes.iter_mut().zip(heads.iter()).for_each(|(lane, head)| lane.head = head);
        Ok(())
    }

    /// The plain loop: one step at a time, reading ones past the end of the stream.
    fn finish(&self, input: &[u8], lane: Lane<'_>) -> Result<(), BadStream> {
        let Lane { head: Head { mut word, position }, bytes, mut out } = lane;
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
pub(super) struct Lane<'a> {
    pub head: Head,
    bytes: Range<usize>,
    pub out: Output<'a>,
}

impl<'a> Lane<'a> {
    fn new(input: &[u8], Stream { bytes, out }: Stream<'a>, width: u32) -> Self {
        let word = padded_bits(&input[bytes.clone()], 0) >> (INDEX_BITS - width);
        let position = 8 * bytes.start + (width - MIN_BRANCH_WIDTH) as usize;
        Self { head: Head { word, position }, bytes, out: Output::new(out) }
    }

    /// How many rounds can run, whatever the bits are, with no load reaching the last byte.
    fn rounds_left(&self, input: &[u8]) -> usize {
        let last_load = 8 * self.bytes.end.saturating_sub(8);
        let rounds = last_load.saturating_sub(self.head.position).div_ceil(MAX_ROUND_BITS);
        rounds.min(self.head.rounds_within(input))
    }

    /// The positions below this one have at least `rounds` [`rounds_left`](Self::rounds_left).
    #[cfg(target_arch = "x86_64")]
    pub fn limit_for(&self, rounds: usize, input: &[u8]) -> usize {
        let last_load = 8 * self.bytes.end.saturating_sub(8);
        let within_input = 8 * input.len().saturating_sub(8 * rounds);
        last_load.saturating_sub((rounds - 1) * MAX_ROUND_BITS).min(within_input)
    }
}

/// At least 57 bits from `position` on, with ones past the end of the stream.
#[inline]
fn padded_bits(bytes: &[u8], position: usize) -> u64 {
    let rest = bytes.get(position / 8..).unwrap_or_default();
    let loaded = match (rest.len(), bytes.last_chunk::<8>()) {
        (8.., _) => BigEndian::read_u64(rest),
        (0, _) => !0,
        (len, Some(last)) => u64::from_be_bytes(*last) << (64 - 8 * len) | !0 >> (8 * len),
        (len, None) => BigEndian::read_uint(rest, len) << (64 - 8 * len) | !0 >> (8 * len),
    };
    loaded << (position % 8)
}
