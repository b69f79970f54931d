//! The kernels for AVX2 with BMI2.

mod pack;
#[cfg(target_pointer_width = "64")]
mod step_prefix;
mod transpose;
#[cfg(target_pointer_width = "64")]
mod walk;

use super::with_avx2;
use crate::kernel::arch::{Kernels, portable};
use crate::kernel::decode::OpenStream;
use crate::kernel::decode_table::Entries;
use crate::kernel::walk::{Heads, LOG_LEN, Logs};
use crate::kernel::{BadStream, Cursors, Matrix, Row, Rule, UnitCounts, prefix};

/// Used only on a CPU of this tier or the one above.
pub(super) struct Avx2;

impl Avx2 {
    /// Runs a portable kernel, compiled for this tier.
    #[inline(always)]
    fn run(&self, kernel: impl FnOnce()) {
        // SAFETY: the CPU has this tier's features.
        unsafe { with_avx2(kernel) }
    }
}

impl Kernels for Avx2 {
    fn count_units(&self, data: &[u8], unit_len: usize, units: &mut Vec<UnitCounts>) {
        self.run(
            #[inline(always)]
            || portable::count_units(data, unit_len, units),
        );
    }

    #[cfg(target_pointer_width = "64")]
    fn walk(
        &self,
        entries: &Entries,
        input: &[u8],
        heads: &mut Heads,
        rounds: usize,
        logs: &mut Logs,
    ) {
        assert!(heads.can_walk(rounds, input));
        // SAFETY: the CPU has this tier's features, and the assertion is the rest of what this
        // function asks for.
        unsafe { walk::walk(entries, input, &mut heads.all, rounds, logs) }
    }

    fn pack(
        &self,
        logs: &Logs,
        steps: usize,
        streams: &mut [OpenStream<'_>],
    ) -> Result<(), BadStream> {
        portable::pack_each(logs, streams, |log, room| match steps {
            // SAFETY: the CPU has this tier's features.
            LOG_LEN => unsafe { pack::pack(log, room) },
            _ => portable::pack(log, steps, room),
        })
    }

    #[cfg(target_pointer_width = "64")]
    fn step_prefix(
        &self,
        entries: &prefix::Entries,
        input: &[u8],
        heads: &mut prefix::Heads,
        rounds: usize,
        stages: &mut prefix::Stages,
    ) -> usize {
        assert!(heads.can_run(rounds, input));
        // SAFETY: the CPU has this tier's features, and the assertion is the rest of what this
        // function asks for.
        unsafe { step_prefix::step_prefix(entries, input, heads, rounds, stages) }
    }

    fn transpose(&self, matrix: Matrix, from: &[u8], to: &mut [u8]) {
        // SAFETY: the CPU has this tier's features.
        unsafe { transpose::transpose(matrix, from, to) }
    }

    fn deal(&self, rows: &[Row], classes: &[Row], cursors: &mut Cursors, leaves: &mut [u8]) {
        self.run(
            #[inline(always)]
            || portable::deal(rows, classes, cursors, leaves),
        );
    }

    fn gather(
        &self,
        rule: &Rule<'_>,
        leaves: &[u8],
        cursors: &mut Cursors,
        rows: &mut [Row],
        first: usize,
    ) {
        self.run(
            #[inline(always)]
            || portable::gather(rule, leaves, cursors, rows, first),
        );
    }
}
