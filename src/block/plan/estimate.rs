//! What a set of bytes would cost as a segment, without building its code.

use crate::kernel::UnitCounts;

/// A size, in 256ths of a bit.
pub(super) type Cost = i64;
pub(super) const BIT: Cost = 256;
pub(super) const BYTE: Cost = 8 * BIT;

/// How often each byte occurs in part of a block.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(in crate::block) struct Counts([u32; 256]);

impl Counts {
    /// The counts of the listed units, each of at most `unit_len` bytes.
    #[inline(always)]
    pub(super) fn sum(units: &[UnitCounts], members: &[u32], unit_len: usize) -> Self {
        let mut counts = [0; 256];
        // Sixteen-bit sums take half the instructions, so use them as far as they reach.
        for batch in members.chunks(usize::from(u16::MAX) / unit_len) {
            let mut partial = [0u16; 256];
            for &member in batch {
                for (sum, &count) in partial.iter_mut().zip(&units[member as usize].0) {
                    *sum = sum.wrapping_add(count as u16);
                }
            }
            counts.iter_mut().zip(partial).for_each(|(count, sum)| *count += u32::from(sum));
        }
        Self(counts)
    }

    #[inline(always)]
    pub(super) fn without(&self, part: &Self) -> Self {
        let mut rest = self.clone();
        rest.0.iter_mut().zip(&part.0).for_each(|(count, part)| *count -= part);
        rest
    }

    #[inline(always)]
    fn total(&self) -> u32 {
        self.0.iter().sum()
    }

    #[inline(always)]
    fn symbols(&self) -> usize {
        self.0.iter().map(|&count| u32::from(count > 0)).sum::<u32>() as usize
    }

    pub(super) fn commonest(&self) -> u8 {
        (0..=u8::MAX).max_by_key(|&byte| self.0[usize::from(byte)]).unwrap_or(0)
    }

    /// The bytes that occur, ascending, and their counts.
    pub fn alphabet_and_weights(&self) -> (Vec<u8>, Vec<u64>) {
        let (mut alphabet, mut len) = (vec![0; 256], 0);
        for (byte, &count) in (0..=u8::MAX).zip(&self.0) {
            alphabet[len] = byte;
            len += usize::from(count > 0);
        }
        alphabet.truncate(len);
        let weights = alphabet.iter().map(|&byte| self.0[usize::from(byte)].into()).collect();
        (alphabet, weights)
    }

    /// The order-0 entropy of these bytes.
    #[inline(always)]
    pub fn entropy_bytes(&self) -> usize {
        (self.bits_at(&self.lengths_among(self.total() as f32)) / 8.0) as usize
    }

    /// `log2(total / count)` for each byte; those that do not occur count as once.
    #[inline(always)]
    fn lengths_among(&self, total: f32) -> [f32; 256] {
        let mut lengths = [log2(total); 256];
        for (length, &count) in lengths.iter_mut().zip(&self.0) {
            *length -= log2(count.max(1) as i32 as f32);
        }
        lengths
    }

    /// Sums in sixteen fixed lanes, so that vector and scalar code round alike.
    #[inline(always)]
    fn bits_at(&self, lengths: &[f32; 256]) -> f32 {
        let mut lanes = [0.0; 16];
        for (counts, lengths) in self.0.as_chunks::<16>().0.iter().zip(lengths.as_chunks::<16>().0)
        {
            for lane in 0..16 {
                lanes[lane] += counts[lane] as i32 as f32 * lengths[lane];
            }
        }
        lanes.iter().sum()
    }
}

/// The base-2 logarithm of a positive number, to about 1e-6, from operations that IEEE 754
/// defines exactly; the platform's own differs between systems.
#[inline(always)]
fn log2(value: f32) -> f32 {
    // value = 2^exponent * mantissa, with the mantissa within a factor sqrt(2) of 1.
    let bits = value.to_bits() as i32;
    let exponent = bits.wrapping_sub(std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa = f32::from_bits(bits.wrapping_sub(exponent << 23) as u32);
    // ln(m) = 2 atanh((m - 1) / (m + 1)), by its series.
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let series = z * (2.0 + z * z * (2.0 / 3.0 + z * z * (2.0 / 5.0 + z * z * (2.0 / 7.0))));
    exponent as f32 + series * std::f32::consts::LOG2_E
}

/// What each byte would cost under a cluster's code, in the units of [`Cost`].
#[derive(Clone)]
#[repr(align(64))]
pub(super) struct Prices([i16; 256]);

impl Prices {
    #[inline(always)]
    pub fn of(&self, unit: &UnitCounts) -> Cost {
        let terms = self.0.iter().zip(&unit.0);
        terms.map(|(&price, &count)| i32::from(price) * i32::from(count)).sum::<i32>().into()
    }

    #[inline(always)]
    pub fn minus(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(price, other)| *price -= other);
        self
    }
}

/// What a code with several trees must win back from Huffman's to be worth building.
#[derive(Clone, Copy)]
pub(in crate::block) struct ExtraTrees {
    min_saving: usize,
}

impl ExtraTrees {
    /// Roughly what the trees beyond `T_0` add to a description, and the saving asked of them.
    pub fn bytes(self, symbols: usize) -> usize {
        3 + symbols * 2 / 5 + self.min_saving
    }
}

/// Estimates the segments that the encoder would build.
pub(super) struct Model {
    max_trees: usize,
    min_saving: Cost,
}

/// A cluster's cost as a segment.
pub(super) struct Estimate {
    pub body: Cost,
    header: Cost,
    /// The saving that is asked of a segment with a code.
    toll: Cost,
    pub prices: Prices,
    is_run: bool,
}

impl Estimate {
    pub fn size(&self) -> Cost {
        self.body + self.header
    }

    /// What `unit` would cost in this segment. Any other byte would turn a run into a coded
    /// segment, which costs more than a price for each byte can say.
    #[inline(always)]
    pub fn price_of(&self, unit: &UnitCounts) -> Cost {
        self.prices.of(unit) << if self.is_run { 16 } else { 0 }
    }

    /// What the segment costs however few bytes it has.
    pub fn overhead(&self) -> Cost {
        self.header + self.toll
    }

    pub fn total(&self) -> Cost {
        self.body + self.overhead()
    }
}

impl Model {
    /// What a byte costs, beyond the rarest ones, in a cluster that lacks it: a place in the
    /// description.
    const NEW_BYTE_BITS: f32 = 4.0;
    /// Typical redundancy, in bits a byte, of Huffman codes and of AIFV-3 codes.
    const HUFFMAN_WASTE: f32 = 0.03;
    const AIFV_WASTE: f32 = 0.005;

    pub fn new(max_trees: usize, min_saving: Cost) -> Self {
        Self { max_trees, min_saving }
    }

    pub fn extra_trees(&self) -> ExtraTrees {
        // They take about a quarter of the time that a whole segment does.
        ExtraTrees { min_saving: (self.min_saving / BYTE / 4) as usize }
    }

    /// Halves the saving that is asked of a segment; false if it is already less than a header.
    pub fn ask_for_less(&mut self) -> bool {
        self.min_saving /= 2;
        self.min_saving >= 16 * BYTE
    }

    #[inline(always)]
    pub fn estimate(&self, counts: &Counts) -> Estimate {
        let (total, symbols) = (counts.total(), counts.symbols());
        if symbols == 1 {
            let prices = Prices(counts.0.map(|count| if count > 0 { 0 } else { 64 * BIT as i16 }));
            return Estimate { body: 0, header: 4 * BYTE, toll: 0, prices, is_run: true };
        }

        let lengths = self.lengths(counts);
        let extra_trees = 8.0 * self.extra_trees().bytes(symbols) as f32;
        let mut waste = Self::HUFFMAN_WASTE * total as f32;
        if self.max_trees > 1 {
            waste = waste.min(extra_trees + Self::AIFV_WASTE * total as f32);
        }
        let body = ((counts.bits_at(&lengths) + waste) * BIT as f32) as Cost;
        let header = 24 * BYTE + symbols as Cost * 3 * BIT;
        let stored = Cost::from(total) * BYTE;
        if body + header >= stored {
            return Estimate {
                body: stored,
                header: 4 * BYTE,
                toll: 0,
                prices: quantise(counts, &lengths),
                is_run: false,
            };
        }
        Estimate {
            body,
            header,
            toll: self.min_saving,
            prices: quantise(counts, &lengths),
            is_run: false,
        }
    }

    /// Ideal code lengths, except that with m trees no byte costs less than 1/m of a bit.
    #[inline(always)]
    fn lengths(&self, counts: &Counts) -> [f32; 256] {
        // 2^(-1/m): the most code space that one byte can take.
        const MAX_SHARE: [f32; 5] = [0.5, 0.707, 0.794, 0.841, 0.871];
        let max_share = MAX_SHARE[self.max_trees - 1];
        let (total, commonest) = (counts.total(), counts.0.iter().copied().max().unwrap_or(0));
        if commonest as f32 <= max_share * total as f32 {
            return counts.lengths_among(total as f32);
        }
        let mut lengths = counts.lengths_among((total - commonest) as f32 / (1.0 - max_share));
        for (length, &count) in lengths.iter_mut().zip(&counts.0) {
            *length = if count == commonest { 1.0 / self.max_trees as f32 } else { *length };
        }
        lengths
    }
}

#[inline(always)]
fn quantise(counts: &Counts, lengths: &[f32; 256]) -> Prices {
    // Adding 2^23 leaves a small number, rounded, in the low bits; a cast would not vectorise.
    const ROUNDER: f32 = (1 << 23) as f32;
    let mut prices = [0; 256];
    for ((price, &length), &count) in prices.iter_mut().zip(lengths).zip(&counts.0) {
        let length = length + if count == 0 { Model::NEW_BYTE_BITS } else { 0.0 };
        *price = (length * BIT as f32 + ROUNDER).to_bits() as i16;
    }
    Prices(prices)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_logarithm_is_accurate_over_every_count_that_a_block_can_hold() {
        for count in (1..5000).chain((5000..1 << 23).step_by(997)) {
            let error = f64::from(super::log2(count as f32)) - f64::from(count).log2();
            assert!(error.abs() < 2e-6, "log2({count}) is off by {error}");
        }
    }
}
