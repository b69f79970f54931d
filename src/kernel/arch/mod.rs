//! The one place where instruction sets are chosen. Every choice gives identical bytes.
//!
//! A CPU family has a folder, which names its *tiers* of instruction sets. A tier speeds work up in
//! two ways: it overrides some of the [`Kernels`], and [`Cpu::run`] compiles portable loops for it.

mod portable;
#[cfg(target_arch = "x86_64")]
mod x86_64;

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::atomic::{AtomicUsize, Ordering};

#[cfg(not(target_arch = "x86_64"))]
use self::portable::Tier;
#[cfg(target_arch = "x86_64")]
use self::x86_64::Tier;
use super::decode::OpenStream;
use super::decode_table::Entries;
use super::encode::{Cursor, Tables, Window};
use super::walk::{Heads, Logs};
use super::{BadStream, Codebook, Cursors, Matrix, Rule, UnitCounts, prefix};
use crate::format::LANES;

/// Instruction sets that this machine is known to have: only detection can make a value.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Cpu(Tier);

impl Cpu {
    /// The best that this machine has and is allowed.
    pub fn detect() -> Self {
        // No lock, which a fork could leave held. Threads that race find the same.
        static CHOSEN: AtomicUsize = AtomicUsize::new(usize::MAX);
        let tiers = Tier::of_this_machine();
        if let Some(&tier) = tiers.get(CHOSEN.load(Ordering::Relaxed)) {
            return Self(tier);
        }
        // The variable rules out the tiers above the one named, to measure or check that one.
        let named = std::env::var("AIFVZIP_CPU").unwrap_or_default();
        let chosen = tiers.iter().position(|tier| tier.name() == named).unwrap_or(tiers.len() - 1);
        CHOSEN.store(chosen, Ordering::Relaxed);
        Self(tiers[chosen])
    }

    /// Every choice that this machine can run, the portable one first.
    #[cfg(any(test, fuzzing))]
    pub fn available() -> impl Iterator<Item = Self> {
        Tier::of_this_machine().iter().copied().map(Self)
    }

    pub(super) fn kernels(self) -> &'static dyn Kernels {
        self.0.kernels()
    }

    /// Runs `work`, compiled for this tier. Only what is inlined gains, so mark the closure and its
    /// hot callees `#[inline(always)]`.
    #[inline(always)]
    pub(super) fn run<R>(self, work: impl FnOnce() -> R) -> R {
        self.0.run(work)
    }
}

impl Default for Cpu {
    fn default() -> Self {
        Self::detect()
    }
}

/// The loops that some tier has written by hand. The defaults are the portable ones.
pub(super) trait Kernels: Sync {
    /// Appends the counts of each `unit_len` bytes of `data`.
    fn count_units(&self, data: &[u8], unit_len: usize, units: &mut Vec<UnitCounts>) {
        portable::count_units(data, unit_len, units);
    }

    /// An encoder for whole rows, if this tier has one that suits `book`.
    fn row_encoder(&self, _book: &Codebook) -> Option<Box<dyn RowEncoder>> {
        None
    }

    /// The fewest streams that [`advance_wide`](Self::advance_wide) takes on.
    fn min_wide_streams(&self) -> usize {
        usize::MAX
    }

    /// Decodes the bulk of many streams at once, if this tier can; they may be left at any step.
    fn advance_wide(
        &self,
        _entries: &Entries,
        _input: &[u8],
        _streams: &mut [OpenStream<'_>],
    ) -> Result<(), BadStream> {
        Ok(())
    }

    /// Runs some rounds from each head, and logs the entries that it meets.
    ///
    /// Panics unless [`Heads::can_walk`].
    fn walk(
        &self,
        entries: &Entries,
        input: &[u8],
        heads: &mut Heads,
        rounds: usize,
        logs: &mut Logs,
    ) {
        portable::walk(entries, input, heads, rounds, logs);
    }

    /// Writes to each stream the bytes of the first `steps` entries of its log. Fails if they do
    /// not fit.
    fn pack(
        &self,
        logs: &Logs,
        steps: usize,
        streams: &mut [OpenStream<'_>],
    ) -> Result<(), BadStream> {
        portable::pack_each(logs, streams, |log, room| portable::pack(log, steps, room))
    }

    /// Decodes a prefix code for `rounds` rounds, or until one of them finds a stream stalled. Returns
    /// the rounds that are left.
    ///
    /// Panics unless [`prefix::Heads::can_run`].
    fn step_prefix(
        &self,
        entries: &prefix::Entries,
        input: &[u8],
        heads: &mut prefix::Heads,
        rounds: usize,
        stages: &mut prefix::Stages,
    ) -> usize {
        portable::step_prefix(entries, input, heads, rounds, stages)
    }

    /// Replaces each byte with its entry in `table`.
    fn translate(&self, table: &[u8; 256], from: &[u8], to: &mut [u8]) {
        portable::translate(table, from, to);
    }

    /// See [`transpose`](super::transpose).
    fn transpose(&self, matrix: Matrix, from: &[u8], to: &mut [u8]) {
        portable::transpose(matrix, from, to);
    }

    /// See [`deal`](super::deal()).
    fn deal(&self, rows: &[Row], classes: &[Row], cursors: &mut Cursors, leaves: &mut [u8]) {
        portable::deal(rows, classes, cursors, leaves);
    }

    /// See [`gather`](super::gather).
    fn gather(
        &self,
        rule: &Rule<'_>,
        leaves: &[u8],
        cursors: &mut Cursors,
        rows: &mut [Row],
        first: usize,
    ) {
        portable::gather(rule, leaves, cursors, rows, first);
    }
}

/// The symbols that a vector kernel takes at once.
pub(crate) type Row = [u8; LANES];

/// Procedure 1 for one codebook, a [`Row`] at a time.
pub(super) trait RowEncoder: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Codes up to a batch of rows from `tree`, and leaves there the tree that follows. `scalar`
    /// holds the same codebook.
    fn encode(
        &self,
        scalar: &Tables,
        rows: &[Row],
        tree: &mut usize,
        cursor: Cursor,
        out: &mut Window,
    ) -> Cursor;
}
