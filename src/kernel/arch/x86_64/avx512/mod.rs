//! The kernels for AVX-512 with its byte instructions.

mod count;
mod deal;
mod encode;
mod pack;
mod transpose;
mod tree_scan;
mod walk;

use self::count::Bins;
use self::encode::VectorTables;
use super::avx2::Avx2;
use crate::kernel::arch::{Kernels, Row, RowEncoder};
use crate::kernel::decode::OpenStream;
use crate::kernel::decode_table::Entries;
use crate::kernel::encode::{Cursor, Tables, Window};
use crate::kernel::walk::{Heads, Logs, WIDE_STREAMS};
use crate::kernel::{BadStream, Codebook, Cursors, Matrix, Rule, UnitCounts, prefix};

/// Used only on a CPU of this tier.
pub(super) struct Avx512;

impl Kernels for Avx512 {
    fn count_units(&self, data: &[u8], unit_len: usize, units: &mut Vec<UnitCounts>) {
        if unit_len.min(data.len()) < Bins::MIN_UNIT_LEN {
            return Avx2.count_units(data, unit_len, units);
        }
        let mut bins = Bins::new();
        // SAFETY: the CPU has this tier's features.
        units.extend(data.chunks(unit_len).map(|unit| unsafe { bins.count(unit) }));
    }

    fn row_encoder(&self, book: &Codebook) -> Option<Box<dyn RowEncoder>> {
        Some(Box::new(VectorTables::new(book)?))
    }

    fn min_wide_streams(&self) -> usize {
        walk::MIN_STREAMS
    }

    fn advance_wide(
        &self,
        entries: &Entries,
        input: &[u8],
        streams: &mut [OpenStream<'_>],
    ) -> Result<(), BadStream> {
        let groups = streams.chunks_mut(WIDE_STREAMS);
        groups.filter(|group| group.len() >= walk::MIN_STREAMS).try_for_each(|group| {
            // SAFETY: the CPU has this tier's features.
            unsafe { walk::advance(entries, input, group) }
        })
    }

    fn walk(
        &self,
        entries: &Entries,
        input: &[u8],
        heads: &mut Heads,
        rounds: usize,
        logs: &mut Logs,
    ) {
        Avx2.walk(entries, input, heads, rounds, logs);
    }

    fn pack(
        &self,
        logs: &Logs,
        steps: usize,
        streams: &mut [OpenStream<'_>],
    ) -> Result<(), BadStream> {
        // SAFETY: the CPU has this tier's features.
        unsafe { pack::pack(logs, steps, streams) }
    }

    fn step_prefix(
        &self,
        entries: &prefix::Entries,
        input: &[u8],
        heads: &mut prefix::Heads,
        rounds: usize,
        stages: &mut prefix::Stages,
    ) -> usize {
        Avx2.step_prefix(entries, input, heads, rounds, stages)
    }

    fn translate(&self, table: &[u8; 256], from: &[u8], to: &mut [u8]) {
        // SAFETY: the CPU has this tier's features.
        unsafe { deal::translate(table, from, to) }
    }

    fn transpose(&self, matrix: Matrix, from: &[u8], to: &mut [u8]) {
        if matrix.height.min(matrix.width) < transpose::SIDE {
            return Avx2.transpose(matrix, from, to);
        }
        // SAFETY: the CPU has this tier's features.
        unsafe { transpose::transpose(matrix, from, to) }
    }

    fn deal(&self, rows: &[Row], classes: &[Row], cursors: &mut Cursors, leaves: &mut [u8]) {
        if cursors.classes > deal::MAX_DEALT_CLASSES {
            return Avx2.deal(rows, classes, cursors, leaves);
        }
        // SAFETY: the CPU has this tier's features.
        unsafe { deal::deal(rows, classes, cursors, leaves) }
    }

    fn gather(
        &self,
        rule: &Rule<'_>,
        leaves: &[u8],
        cursors: &mut Cursors,
        rows: &mut [Row],
        first: usize,
    ) {
        if cursors.classes > deal::MAX_GATHERED_CLASSES {
            return Avx2.gather(rule, leaves, cursors, rows, first);
        }
        // SAFETY: the CPU has this tier's features.
        unsafe { deal::gather(rule, leaves, cursors, rows, first) }
    }
}

impl RowEncoder for VectorTables {
    fn encode(
        &self,
        scalar: &Tables,
        rows: &[Row],
        tree: &mut usize,
        cursor: Cursor,
        out: &mut Window,
    ) -> Cursor {
        // SAFETY: only `Avx512` makes these tables, so the CPU has this tier's features.
        unsafe { self.encode_batch(scalar, rows, tree, cursor, out) }
    }
}
