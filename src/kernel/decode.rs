//! Runs the decoding automaton over several streams at once.
//!
//! A step is a chain of about ten cycles (index, load, add, shift), so one stream leaves the CPU
//! mostly idle; interleaved streams fill it. The fast loop runs only as many rounds as every
//! stream has room for in the worst case, and checks nothing inside them. A plain loop finishes
//! each stream and checks that it ends where it should.

use byteorder::{BigEndian, ByteOrder};

use super::decode_table::{
    DecodeTable, INDEX_BITS, MAX_BYTES_PER_STEP, MAX_WIDTH, MIN_BRANCH_WIDTH,
};
use super::plain::{PlainCoder, check_padding};
use super::{BadStream, Codebook, Cpu};
use crate::code::Slot;

const STEPS_PER_ROUND: usize = 5;
const MAX_ROUND_BITS: usize = STEPS_PER_ROUND * MAX_WIDTH as usize;
const MAX_ROUND_BYTES: usize = STEPS_PER_ROUND * MAX_BYTES_PER_STEP;

/// The top bits of a word, which a refill keeps; the rest of the index is read again.
const KEPT_BITS: u32 = INDEX_BITS - MIN_BRANCH_WIDTH;

// A refill puts a marker in the lowest bit, to count the round's shifts. It must stay below the
// kept bits, and out of the index until the last look-up is done.
const _: () = assert!(KEPT_BITS as usize + MAX_ROUND_BITS < 64);
const _: () = assert!(((INDEX_BITS - MAX_WIDTH) as usize) + MAX_ROUND_BITS < 64);

/// One stream's bytes and the place for its symbols.
pub(crate) struct Stream<'a> {
    pub bytes: &'a [u8],
    pub out: &'a mut [u8],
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

    /// Fills each stream's `out`.
    pub fn decode<'a>(&self, streams: impl Iterator<Item = Stream<'a>>) -> Result<(), BadStream> {
        if let Some(plain) = &self.fallback {
            return streams
                .into_iter()
                .try_for_each(|stream| plain.decode(stream.bytes, stream.out));
        }
        let mut lanes: Vec<_> = streams.map(|stream| Lane::new(stream, &self.table)).collect();
        let mut active = &mut lanes[..];
        while !active.is_empty() {
            match active.len() {
                1 => self.run_while_all_have_room::<1>(active),
                2 => self.run_while_all_have_room::<2>(active),
                3 => self.run_while_all_have_room::<3>(active),
                4 => self.run_while_all_have_room::<4>(active),
                5 => self.run_while_all_have_room::<5>(active),
                _ => self.run_while_all_have_room::<6>(active),
            }
            while let Some(done) = active.iter().position(|lane| lane.safe_rounds() == 0) {
                active.swap(0, done);
                self.finish(&mut active[0])?;
                active = &mut active[1..];
            }
        }
        Ok(())
    }

    #[inline(never)]
    fn run_while_all_have_room<const LANES: usize>(&self, lanes: &mut [Lane<'_>]) {
        if let Some(lanes) = lanes.first_chunk_mut::<LANES>() {
            self.cpu.run(
                #[inline(always)]
                || while run_safe_rounds(&self.table, lanes) {},
            );
        }
    }

    /// The plain loop: one checked step at a time, reading ones past the end of the stream.
    fn finish(&self, lane: &mut Lane<'_>) -> Result<(), BadStream> {
        let width = self.table.width();
        // At a tree's cell, the kept bits end this far past the last codeword.
        let read_ahead = (width - MIN_BRANCH_WIDTH) as usize;
        while lane.written < lane.out.len() {
            if lane.position > lane.bytes.len() * 8 + 64 {
                return Err(BadStream);
            }
            let word = refill(lane.word, padded_bits(lane.bytes, lane.position));
            let index = (word >> (64 - INDEX_BITS)) as usize;
            let entry = self.table.entries()[index];

            let (bytes, room) = (entry.bytes(), &mut lane.out[lane.written..]);
            room.iter_mut().zip(bytes).for_each(|(out, byte)| *out = byte);
            if entry.byte_count() > room.len() {
                // Only a tree's cell holds several symbols, so the index names the tree.
                let (mut tree, mut used) = (index >> width, lane.position - read_ahead);
                for &byte in &bytes[..room.len()] {
                    let slot = self.slots[tree][usize::from(byte)];
                    (tree, used) = (slot.degree.into(), used + usize::from(slot.depth));
                }
                return check_padding(lane.bytes, used);
            }
            lane.written += entry.byte_count();
            lane.position += entry.shift() as usize;
            lane.word = entry.advance(word);
        }
        // A round that filled the output emitted at its last step, so this is a tree's cell too.
        check_padding(lane.bytes, lane.position - read_ahead)
    }
}

/// A stream being decoded.
struct Lane<'a> {
    bytes: &'a [u8],
    out: &'a mut [u8],
    /// Only the top [`KEPT_BITS`] count.
    word: u64,
    /// The stream bit that follows the kept ones.
    position: usize,
    written: usize,
}

impl<'a> Lane<'a> {
    fn new(Stream { bytes, out }: Stream<'a>, table: &DecodeTable) -> Self {
        let word = padded_bits(bytes, 0) >> (INDEX_BITS - table.width());
        let position = (table.width() - MIN_BRANCH_WIDTH) as usize;
        Self { bytes, out, word, position, written: 0 }
    }

    /// How many rounds can run, whatever the bits are, with each 8-byte load inside the stream and
    /// each store inside the output.
    #[inline(always)]
    fn safe_rounds(&self) -> usize {
        let loadable_bits = (self.bytes.len().saturating_sub(7) * 8).saturating_sub(self.position);
        let by_input = loadable_bits.div_ceil(MAX_ROUND_BITS);
        by_input.min((self.out.len() - self.written) / MAX_ROUND_BYTES)
    }
}

/// Runs the rounds that all lanes have room for; false if there are none.
#[inline(always)]
fn run_safe_rounds<const LANES: usize>(table: &DecodeTable, lanes: &mut [Lane<'_>; LANES]) -> bool {
    let rounds = lanes.iter().map(Lane::safe_rounds).min().unwrap_or(0);
    let entries = table.entries();
    let mut words: [u64; LANES] = std::array::from_fn(|i| lanes[i].word);
    let mut outs: [*mut u8; LANES] =
        std::array::from_fn(|i| lanes[i].out[lanes[i].written..].as_mut_ptr());

    for _ in 0..rounds {
        for (word, lane) in words.iter_mut().zip(&*lanes) {
            // SAFETY: `safe_rounds` allows for `MAX_ROUND_BITS` a round, and no entry shifts by
            // more than `MAX_WIDTH`, so eight bytes from here are inside the stream.
            let loaded =
                unsafe { lane.bytes.as_ptr().add(lane.position / 8).cast::<[u8; 8]>().read() };
            *word = refill(*word, u64::from_be_bytes(loaded) << (lane.position % 8));
        }
        for _ in 0..STEPS_PER_ROUND {
            for (word, out) in words.iter_mut().zip(&mut outs) {
                let entry = entries[(*word >> (64 - INDEX_BITS)) as usize];
                // SAFETY: `safe_rounds` allows for `MAX_ROUND_BYTES` a round, and a step writes,
                // and advances by at most, `MAX_BYTES_PER_STEP`.
                unsafe {
                    out.cast::<[u8; MAX_BYTES_PER_STEP]>().write(entry.bytes());
                    *out = out.add(entry.byte_count());
                }
                *word = entry.advance(*word);
            }
        }
        for (word, lane) in words.iter().zip(&mut *lanes) {
            lane.position += word.trailing_zeros() as usize;
        }
    }

    for ((lane, word), out) in lanes.iter_mut().zip(words).zip(outs) {
        lane.word = word;
        lane.written = out.addr() - lane.out.as_ptr().addr();
    }
    rounds > 0
}

/// The kept bits of `word`, then the top bits of `coming`, then the marker.
#[inline(always)]
fn refill(word: u64, coming: u64) -> u64 {
    word & !0 << (64 - KEPT_BITS) | coming >> KEPT_BITS | 1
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
