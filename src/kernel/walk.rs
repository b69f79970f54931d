//! What the decoder's inner loop works on. It steps the automaton through eight streams at once.
//!
//! A step is a chain of nine cycles (index, load, mask, add, shift), so one stream leaves the CPU
//! mostly idle, and interleaved streams fill it. The walk only logs the entries that it meets:
//! with no output pointers to keep, eight streams fit in registers. docs/benchmarks.md lists the
//! loops that lost to this one.

use super::decode_table::{Entry, INDEX_BITS, MAX_WIDTH, MIN_BRANCH_WIDTH};
use super::rounds::rounds_within;

/// The streams that a scalar loop walks at once.
pub(crate) const NARROW_STREAMS: usize = 8;
/// The streams that a vector loop walks at once.
pub(crate) const WIDE_STREAMS: usize = 32;

/// A round is one refill and the steps that its bits are sure to last for.
pub(super) const STEPS_PER_ROUND: usize = 5;
pub(super) const MAX_ROUND_BITS: usize = STEPS_PER_ROUND * MAX_WIDTH as usize;
/// The rounds that a log holds.
pub(super) const MAX_ROUNDS: usize = LOG_LEN / STEPS_PER_ROUND;

/// The top bits of a word, which a refill keeps; the rest of the index is read again.
pub(super) const KEPT_BITS: u32 = INDEX_BITS - MIN_BRANCH_WIDTH;
pub(super) const KEPT_MASK: u64 = !0 << (64 - KEPT_BITS);

// A refill puts a marker in the lowest bit, to count the round's shifts. It must stay below the
// kept bits, and out of the index until the last look-up is done.
const _: () = assert!(KEPT_BITS as usize + MAX_ROUND_BITS < 64);
const _: () = assert!(((INDEX_BITS - MAX_WIDTH) as usize) + MAX_ROUND_BITS < 64);

/// The automaton's place in a stream.
#[derive(Clone, Copy, Default)]
#[repr(C)]
pub(super) struct Head {
    /// Only the top [`KEPT_BITS`] count.
    pub word: u64,
    /// The bit of the input that follows the kept ones.
    pub position: usize,
}

/// The heads that walk together.
pub(super) struct Heads {
    /// Spare places repeat the first head, which takes less time than a narrower loop would save.
    pub all: [Head; NARROW_STREAMS],
    pub len: usize,
}

impl Heads {
    /// Takes the first [`NARROW_STREAMS`] of at least one head.
    pub fn new(given: impl Iterator<Item = Head>) -> Self {
        let mut heads = [Head::default(); NARROW_STREAMS];
        let len = heads.iter_mut().zip(given).map(|(place, head)| *place = head).count();
        let first = heads[0];
        heads[len..].fill(first);
        Self { all: heads, len }
    }

    pub fn iter(&self) -> impl Iterator<Item = Head> {
        self.all.into_iter().take(self.len)
    }

    /// Whether `rounds` rounds fit a log, and load only from `input`.
    pub fn can_walk(&self, rounds: usize, input: &[u8]) -> bool {
        (1..=MAX_ROUNDS).contains(&rounds)
            && self.all.iter().all(|head| rounds <= rounds_within(head.position, input))
    }
}

#[inline(always)]
pub(super) fn index_of(word: u64) -> usize {
    (word >> (64 - INDEX_BITS)) as usize
}

/// The kept bits of `word`, then the top bits of `coming`, then the marker.
#[inline(always)]
pub(super) fn refill(word: u64, coming: u64) -> u64 {
    word & KEPT_MASK | coming >> KEPT_BITS | 1
}

/// A whole number of rounds and of vectors. Eight such logs take 5 KiB of the first-level cache.
pub(super) const LOG_LEN: usize = 80;

/// An entry as bytes, so that each field is one load.
type LoggedEntry = [u8; size_of::<Entry>()];

/// One stream's entries, in the order of its steps.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Log(pub [LoggedEntry; LOG_LEN]);

impl Default for Log {
    fn default() -> Self {
        Self([[0; _]; _])
    }
}

pub(super) type Logs = [Log; NARROW_STREAMS];
