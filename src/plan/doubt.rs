//! Whether a payload with models is surely smaller than one without, short of writing that.

use super::estimate::{BYTE, Cost, coded_header, cost_of};
use super::sample::spread;
use super::tuning::HUFFMAN_WASTE;
use super::{Planner, SpanPlan};
use crate::kernel::Counts;

/// The sample has this many pieces, each of a unit's length or at least this.
const PIECES: usize = 24;
const MIN_PIECE_LEN: usize = 256;
/// A block must hold its sample more than this many times, or sampling saves little over planning.
const MIN_SAMPLES: usize = 2;
/// The mean of the pieces is lowered by this many standard errors, since they may be dear by chance.
const STANDARD_ERRORS: f32 = 3.0;

impl Planner<'_> {
    /// Whether `len` bytes are well below what pieces of `block` suggest, even if each piece were to
    /// get an ideal code of its own.
    pub fn beats_sample(&self, len: usize, block: &[u8]) -> bool {
        let piece_len = self.settings.tuning().spans.min_unit_len.max(MIN_PIECE_LEN);
        let Some(room) = block
            .len()
            .checked_sub(piece_len)
            .filter(|&room| room > MIN_SAMPLES * PIECES * piece_len)
        else {
            return false;
        };
        let rate = |start: usize| {
            Counts::of(self.cpu, &block[start..][..piece_len]).entropy(self.cpu, piece_len as u32)
                / piece_len as f32
        };
        let rates: Vec<f32> = spread(room, PIECES, piece_len).map(rate).collect();
        let mean = rates.iter().sum::<f32>() / rates.len() as f32;
        let squares: f32 = rates.iter().map(|rate| (rate - mean) * (rate - mean)).sum();
        // One piece's worth comes off too, for a stretch that all of them missed.
        let least = mean - (STANDARD_ERRORS * squares.sqrt() + mean) / rates.len() as f32;
        self.is_well_below(len, cost_of(least * block.len() as f32))
    }

    /// Whether `len` bytes are well below the estimate of `plan`, which covers `block_len`.
    pub fn beats_plan(&self, len: usize, plan: &SpanPlan, block_len: usize) -> bool {
        // The estimate's allowances are typical values, and the real ones can be next to nothing.
        let headers: Cost =
            plan.counts.iter().map(|counts| coded_header(counts.census(self.cpu).symbols)).sum();
        self.is_well_below(len, plan.size - headers - cost_of(HUFFMAN_WASTE * block_len as f32))
    }

    fn is_well_below(&self, len: usize, estimate: Cost) -> bool {
        // Estimates know nothing of a saved code.
        !self.settings.has_saved_code
            && (len as Cost) * BYTE < estimate - self.effort().doubt.of(estimate)
    }
}
