//! The arithmetic of planning contexts, each of which sees few of the 256 bytes.
//!
//! Plans decide an archive's bytes, so every result here is the same on every CPU.

use super::entropy::log2;
use super::words::vectorised;
use super::{Cpu, Prices};

/// How often one byte was seen in some context.
#[derive(Clone, Copy, Default)]
pub(crate) struct Seen {
    pub byte: u8,
    pub count: u32,
}

/// The bits that some bytes take if each is priced by the counts of the others, mixed with
/// `prior_len` bytes of the distribution `prior`. Unlike their entropy, this does not flatter a small
/// sample.
pub(crate) fn held_out_bits(
    cpu: Cpu,
    seen: &[Seen],
    total: u32,
    prior: &[f32; 256],
    prior_len: f32,
) -> f32 {
    cpu.run(
        #[inline(always)]
        || {
            let mut sums = [0.0; 8];
            for batch in seen.chunks(8) {
                let (mut counts, mut others) = ([0.0; 8], [1.0; 8]);
                for (place, &Seen { byte, count }) in batch.iter().enumerate() {
                    counts[place] = count as i32 as f32;
                    others[place] = counts[place] - 1.0 + prior_len * prior[usize::from(byte)];
                }
                let among = total as f32 - 1.0 + prior_len;
                for place in 0..8 {
                    sums[place] += counts[place] * log2(among / others[place]);
                }
            }
            sums.iter().sum()
        },
    )
}

/// The [`Prices`] of many codes, laid out to price a few bytes under all of them at once.
#[derive(Default)]
pub(crate) struct PriceTable {
    /// Entry `256 * batch + byte` has the byte's price under each code of a batch.
    prices: Vec<[f32; Self::BATCH]>,
}

impl PriceTable {
    const BATCH: usize = 16;

    /// Makes `prices` the code of this number, for the bytes of `alphabet`.
    pub fn set(&mut self, code: usize, prices: &Prices, alphabet: &[u8]) {
        let start = code / Self::BATCH * 256;
        if self.prices.len() <= start {
            self.prices.resize(start + 256, [0.0; _]);
        }
        for byte in alphabet.iter().map(|&byte| usize::from(byte)) {
            self.prices[start + byte][code % Self::BATCH] = prices.0[byte].into();
        }
    }

    /// The price of `seen` under one code.
    pub fn under(&self, code: usize, seen: &[Seen]) -> i64 {
        let prices = &self.prices[code / Self::BATCH * 256..][..256];
        let price = |seen: &Seen| prices[usize::from(seen.byte)][code % Self::BATCH] as i64;
        seen.iter().map(|seen| i64::from(seen.count) * price(seen)).sum()
    }

    /// The price of `seen` under each of the first `codes` codes. `costs` is working memory.
    pub fn of<'a>(
        &self,
        cpu: Cpu,
        seen: &[Seen],
        codes: usize,
        costs: &'a mut [f32; 256],
    ) -> &'a [f32] {
        vectorised!(cpu, self.fill(seen, codes, costs));
        &costs[..codes]
    }

    /// Sets `path` to one of the first `codes` codes for each step, such that the steps' prices and
    /// `change` for each change of code have the least sum. This is Viterbi's algorithm.
    pub fn cheapest_path<'a>(
        &self,
        cpu: Cpu,
        codes: usize,
        change: f32,
        steps: impl Iterator<Item = &'a [Seen]>,
        path: &mut [u8],
    ) {
        // For each code: how much dearer the cheapest path that ends in it is than the cheapest of
        // all, and where its last run starts.
        let (mut behind, mut starts, mut costs) = ([0.0f32; 256], [0u32; 256], [0.0; 256]);
        let mut last_starts = vec![0; path.len()];
        let padded = codes.next_multiple_of(Self::BATCH);
        vectorised!(
            cpu,
            for (index, seen) in steps.enumerate() {
                self.fill(seen, codes, &mut costs);
                costs[codes..padded].fill(f32::MAX);
                // Positive floats are ordered as their bits are, whose lowest here name the code.
                let mut cheapest = u32::MAX;
                for code in 0..padded.min(256) {
                    let changes = behind[code] > change;
                    starts[code] = if changes { index as u32 } else { starts[code] };
                    behind[code] = costs[code] + if changes { change } else { behind[code] };
                    cheapest = cheapest.min(behind[code].to_bits() & !0xFF | code as u32);
                }
                let least = f32::from_bits(cheapest & !0xFF);
                behind[..padded].iter_mut().for_each(|behind| *behind -= least);
                (path[index], last_starts[index]) =
                    (cheapest as u8, starts[cheapest as usize % 256]);
            }
        );
        let mut end = path.len();
        while end > 0 {
            let (code, start) = (path[end - 1], last_starts[end - 1] as usize);
            path[start..end].fill(code);
            end = start;
        }
    }

    #[inline(always)]
    fn fill(&self, seen: &[Seen], codes: usize, costs: &mut [f32; 256]) {
        let batches = self.prices.as_chunks::<256>().0.iter().take(codes.div_ceil(Self::BATCH));
        for (costs, prices) in costs.as_chunks_mut().0.iter_mut().zip(batches) {
            let mut sums = [0.0; Self::BATCH];
            for &Seen { byte, count } in seen {
                for (sum, price) in sums.iter_mut().zip(&prices[usize::from(byte)]) {
                    *sum += count as i32 as f32 * price;
                }
            }
            *costs = sums;
        }
    }
}
