//! What a set of bytes would cost as a segment, without building its code.

use super::tuning::{
    CODED_HEADER, FIRST_TREE_PER_SYMBOL, HUFFMAN_WASTE, NEW_BYTE_BITS, UNCODED_HEADER,
};
use crate::code::MAX_TREES;
use crate::kernel::{Census, Counts, Cpu, IdealCode, Prices};

/// A size, in the units of [`Prices`].
pub(crate) type Cost = i64;
pub(super) const BIT: Cost = Prices::BIT as Cost;
pub(super) const BYTE: Cost = 8 * BIT;

/// A share of a size, in ten-thousandths.
#[derive(Clone, Copy)]
pub(super) struct Share(pub Cost);

impl Share {
    pub fn of(self, size: Cost) -> Cost {
        size * self.0 / 10_000
    }
}

/// The cost of this many bits.
pub(super) fn cost_of(bits: f32) -> Cost {
    (bits * BIT as f32) as Cost
}

/// The typical header of a segment whose code has this many symbols.
pub(super) fn coded_header(symbols: usize) -> Cost {
    CODED_HEADER + symbols as Cost * FIRST_TREE_PER_SYMBOL
}

/// Estimates the segments that the encoder would build.
#[derive(Clone, Copy)]
pub(super) struct Estimator {
    pub cpu: Cpu,
    pub trees: usize,
    /// The time price of a segment with a code.
    pub segment_price: Cost,
    pub coding_price: Share,
}

/// The cost of some bytes as a segment.
pub(super) struct Estimate {
    pub body: Cost,
    header: Cost,
    time_price: Cost,
    pub prices: Prices,
    pub is_run: bool,
}

impl Estimate {
    pub fn size(&self) -> Cost {
        self.body + self.header
    }

    /// What the segment costs however few bytes it has.
    pub fn overhead(&self) -> Cost {
        self.header + self.time_price
    }

    pub fn total(&self) -> Cost {
        self.body + self.overhead()
    }
}

impl Estimator {
    pub fn estimate(&self, counts: &Counts) -> Estimate {
        let census @ Census { total, symbols, .. } = counts.census(self.cpu);
        if symbols == 1 {
            // Longer than any codeword.
            let prices = Prices(counts.0.map(|count| if count > 0 { 0 } else { 64 * Prices::BIT }));
            return Estimate {
                body: 0,
                header: UNCODED_HEADER,
                time_price: 0,
                prices,
                is_run: true,
            };
        }

        let (bits, prices) = counts.fit(self.cpu, self.ideal_code(census));
        // More trees waste less, but plans that counted on that could lose to those for one tree.
        let waste = HUFFMAN_WASTE * total as f32;
        let body = cost_of(bits + waste);
        let header = coded_header(symbols);
        let stored = Cost::from(total) * BYTE;
        if body + header >= stored - self.coding_price.of(stored) {
            return Estimate {
                body: stored,
                header: UNCODED_HEADER,
                time_price: 0,
                prices,
                is_run: false,
            };
        }
        Estimate { body, header, time_price: self.segment_price, prices, is_run: false }
    }

    /// Ideal code lengths, except that with m trees no byte costs less than 1/m of a bit.
    fn ideal_code(&self, Census { total, highest, .. }: Census) -> IdealCode {
        /// 2^(-1/m): the most code space that one byte can take.
        const MAX_SHARE: [f32; MAX_TREES] = [0.5, 0.707, 0.794, 0.841, 0.871];
        let max_share = MAX_SHARE[self.trees - 1];
        let (among, fixed_count) = match highest as f32 <= max_share * total as f32 {
            true => (total as f32, u32::MAX),
            false => ((total - highest) as f32 / (1.0 - max_share), highest),
        };
        IdealCode {
            among,
            fixed_count,
            fixed_bits: 1.0 / self.trees as f32,
            absent_bits: NEW_BYTE_BITS,
        }
    }
}
