//! Decoding codes of one tree, which are prefix codes such as Huffman's.
//!
//! With no tree to keep track of, a step is a look-up, a store and a shift, and the table can be a
//! bit wider than the automaton's. A codeword too long for the table *stalls* its stream: the entry
//! emits nothing and shifts nothing, until the round ends and a search finds the codeword.

use super::decode::{Stream, padded_bits};
use super::decode_table::{Entry, MAX_BYTES_PER_STEP, MAX_TAILS_WIDTH, Tails, set_bits};
use super::output::Output;
use super::plain::check_padding;
use super::rounds::{rounds_left, rounds_within};
use super::{BadStream, Codebook, Cpu, MAX_DEPTH};
use crate::format::Word;

/// The streams that are decoded at once. Each takes two registers.
pub(crate) const PREFIX_STREAMS: usize = 6;

pub(super) const WIDTH: u32 = MAX_TAILS_WIDTH;
/// A round is one load, which has at least 57 bits, and the steps that they are sure to last for.
pub(super) const STEPS_PER_ROUND: usize = 57 / WIDTH as usize;
const MAX_ROUND_BITS: usize = STEPS_PER_ROUND * WIDTH as usize;
const _: () = assert!(MAX_DEPTH as usize <= MAX_ROUND_BITS);

/// Each stream's bytes gather in a *stage* of this length before they are copied out.
const STAGE_LEN: usize = 1024;
const MAX_ROUNDS: usize = STAGE_LEN / (STEPS_PER_ROUND * MAX_BYTES_PER_STEP) - 1;
/// The portable loop takes offsets modulo this power of two, which costs less than bounds checks.
pub(super) const STAGES_LEN: usize = (PREFIX_STREAMS * STAGE_LEN).next_power_of_two();
pub(super) type Stages = [u8; STAGES_LEN + MAX_BYTES_PER_STEP];

pub(super) type Entries = [Entry; 1 << WIDTH];

/// A shorter message does not repay building the table.
const MIN_MESSAGE_LEN: usize = 1024;
/// A stall takes as long as some 50 bytes, so the automaton is faster if more than about one cell in
/// this many is one.
const CELLS_PER_STALL: usize = 100;

/// Whether [`PrefixDecoder`] is the faster way to decode about `message_len` bytes under `book`.
pub(crate) fn is_quick_prefix_code(book: &Codebook, message_len: usize) -> bool {
    let [words] = book.words() else { return false };
    let decided: usize =
        words.iter().map(|word| 1 << WIDTH >> word.slot.depth.min(WIDTH as u8 + 1)).sum();
    words.len() > 1
        && message_len >= MIN_MESSAGE_LEN
        && ((1 << WIDTH) - decided) * CELLS_PER_STALL <= 1 << WIDTH
}

/// Decodes streams of one prefix code at a time.
pub(super) struct PrefixDecoder {
    entries: Box<Entries>,
    tails: Tails,
    /// The words that are too long for the table, in the order of their bits.
    long_words: Vec<Word>,
    depths: [u8; 256],
}

impl Default for PrefixDecoder {
    fn default() -> Self {
        let entries = Box::new([Entry::default(); _]);
        Self { entries, tails: Tails::default(), long_words: Vec::new(), depths: [0; _] }
    }
}

/// Where each of the streams that are decoded together has got to.
#[repr(C)]
pub(super) struct Heads {
    /// In bits from the start of the input.
    pub positions: [usize; PREFIX_STREAMS],
    /// Where in the stages the next byte goes.
    pub ends: [usize; PREFIX_STREAMS],
    /// What the last round left of its load. A 1 that was put in the lowest bit shows how far it shifted.
    pub words: [u64; PREFIX_STREAMS],
}

impl Heads {
    /// Whether `rounds` rounds stay within `input` and the stages: no entry emits more than
    /// [`MAX_BYTES_PER_STEP`].
    pub fn can_run(&self, rounds: usize, input: &[u8]) -> bool {
        rounds > 0
            && self.positions.iter().all(|&position| rounds <= rounds_within(position, input))
            && self
                .ends
                .iter()
                .all(|end| end + rounds * STEPS_PER_ROUND * MAX_BYTES_PER_STEP <= STAGES_LEN)
    }
}

/// A stream being decoded.
struct OpenStream<'a> {
    /// In bits from the start of the input.
    position: usize,
    bytes: std::ops::Range<usize>,
    out: Output<'a>,
}

impl OpenStream<'_> {
    fn rounds_left(&self, input: &[u8]) -> usize {
        rounds_left(self.position, MAX_ROUND_BITS, &self.bytes, input)
    }
}

impl PrefixDecoder {
    /// `book` has one tree, and no empty codeword.
    pub fn load(&mut self, cpu: Cpu, book: &Codebook) {
        let words = &book.words()[0];
        cpu.run(
            #[inline(always)]
            || {
                self.tails.build(book.words(), WIDTH);
                self.entries.fill(Entry::default());
                self.tails.compose(&mut self.entries[..], words, 0, Entry::default());
            },
        );
        words.iter().for_each(|word| self.depths[usize::from(word.byte)] = word.slot.depth);
        self.long_words.clear();
        self.long_words.extend(words.iter().filter(|word| u32::from(word.slot.depth) > WIDTH));
        self.long_words.sort_unstable_by_key(Word::path);
    }

    /// Fills each stream's `out`. Their ranges lie within `input`.
    pub fn decode<'a>(
        &self,
        cpu: Cpu,
        input: &[u8],
        streams: impl Iterator<Item = Stream<'a>>,
    ) -> Result<(), BadStream> {
        let open = |Stream { bytes, out }| OpenStream {
            position: 8 * bytes.start,
            bytes,
            out: Output::new(out),
        };
        self.decode_open(cpu, input, streams.map(open).collect())
    }

    fn decode_open(
        &self,
        cpu: Cpu,
        input: &[u8],
        mut streams: Vec<OpenStream<'_>>,
    ) -> Result<(), BadStream> {
        let stages = &mut [0; _];
        loop {
            // The last few take turns, so that they end together and no place idles.
            if (PREFIX_STREAMS + 1..2 * PREFIX_STREAMS).contains(&streams.len()) {
                streams.rotate_left(PREFIX_STREAMS);
            }
            let rounds_left =
                streams.iter().take(PREFIX_STREAMS).map(|stream| stream.rounds_left(input));
            match rounds_left.enumerate().min_by_key(|&(_, rounds)| rounds) {
                None => return Ok(()),
                Some((index, 0)) => self.finish(input, streams.swap_remove(index), stages)?,
                Some((_, rounds)) => {
                    self.advance(cpu, input, &mut streams, rounds.min(MAX_ROUNDS), stages)?
                }
            }
        }
    }

    /// Takes the first [`PREFIX_STREAMS`] streams `rounds` rounds further.
    fn advance(
        &self,
        cpu: Cpu,
        input: &[u8],
        streams: &mut [OpenStream<'_>],
        mut rounds: usize,
        stages: &mut Stages,
    ) -> Result<(), BadStream> {
        // Spare places repeat the first stream, which takes less time than a narrower loop would save.
        let positions =
            std::array::from_fn(|index| streams.get(index).unwrap_or(&streams[0]).position);
        let mut heads = Heads {
            positions,
            ends: std::array::from_fn(|index| index * STAGE_LEN),
            words: [0; _],
        };
        while rounds > 0 {
            rounds = cpu.kernels().step_prefix(&self.entries, input, &mut heads, rounds, stages);
            let is_stalled = |index: usize| (heads.words[index] as u32 & 1) << index;
            for stalled in
                set_bits((0..PREFIX_STREAMS).map(is_stalled).sum()).map(|index| index as usize)
            {
                let word = self.long_word(heads.words[stalled])?;
                stages[heads.ends[stalled]] = word.byte;
                heads.ends[stalled] += 1;
                heads.positions[stalled] += usize::from(word.slot.depth);
            }
        }
        for (index, stream) in streams.iter_mut().enumerate().take(PREFIX_STREAMS) {
            stream.position = heads.positions[index];
            stream.out.write(&stages[index * STAGE_LEN..heads.ends[index]])?;
        }
        Ok(())
    }

    /// The long word that `bits` begin with.
    fn long_word(&self, bits: u64) -> Result<&Word, BadStream> {
        let after = self.long_words.partition_point(|word| word.path() <= bits);
        let last_below = self.long_words.get(after.wrapping_sub(1));
        last_below.filter(|word| bits >> (64 - word.slot.depth) == word.bits).ok_or(BadStream)
    }

    /// Takes the last steps of a stream, reading ones past its end, and checks where it ends.
    fn finish(
        &self,
        input: &[u8],
        stream: OpenStream<'_>,
        stages: &mut Stages,
    ) -> Result<(), BadStream> {
        let OpenStream { position, bytes, mut out } = stream;
        let (mut position, bytes) = (position - 8 * bytes.start, &input[bytes]);
        // Every codeword has a bit, and few bits are left, so a valid stream's bytes fit a stage.
        let (missing, mut found) =
            (Some(out.len()).filter(|&len| len <= STAGE_LEN).ok_or(BadStream)?, 0);
        while found < missing {
            let bits = padded_bits(bytes, position);
            let entry = self.entries[(bits >> (64 - WIDTH)) as usize];
            stages[found..][..MAX_BYTES_PER_STEP].copy_from_slice(&entry.bytes());
            if (1..=missing - found).contains(&entry.byte_count()) {
                (found, position) = (found + entry.byte_count(), position + entry.shift() as usize);
                continue;
            }
            if entry.byte_count() == 0 {
                stages[found] = self.long_word(bits)?.byte;
            }
            (found, position) =
                (found + 1, position + usize::from(self.depths[usize::from(stages[found])]));
        }
        out.write(&stages[..missing])?;
        check_padding(bytes, position)
    }
}
