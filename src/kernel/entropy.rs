//! The arithmetic of planning: what counts would cost under an ideal code.
//!
//! Plans decide an archive's bytes, so every result here is the same on every CPU.

use super::{Counts, Cpu, UnitCounts};

/// The totals of some [`Counts`].
#[derive(Clone, Copy, Debug)]
pub(crate) struct Census {
    pub total: u32,
    /// The number of byte values that occur.
    pub symbols: usize,
    /// The count of the commonest.
    pub highest: u32,
}

/// Code lengths in bits, which need not be whole: `log2(among / count)` for each byte.
#[derive(Clone, Copy)]
pub(crate) struct IdealCode {
    pub among: f32,
    /// Bytes with this count get `fixed_bits` instead.
    pub fixed_count: u32,
    pub fixed_bits: f32,
    /// A byte that does not occur costs this much more than one that occurs once.
    pub absent_bits: f32,
}

impl Counts {
    pub fn census(&self, cpu: Cpu) -> Census {
        cpu.run(
            #[inline(always)]
            || {
                let (mut total, mut symbols, mut highest) = (0, 0, 0);
                for &count in &self.0 {
                    total += count;
                    symbols += u32::from(count > 0);
                    highest = highest.max(count);
                }
                Census { total, symbols: symbols as usize, highest }
            },
        )
    }

    /// The order-0 entropy of these `total` bytes, in bits.
    pub fn entropy(&self, cpu: Cpu, total: u32) -> f32 {
        cpu.run(
            #[inline(always)]
            || self.bits_at(&self.lengths_among(total as f32)),
        )
    }

    /// The bits that these bytes take under `code`, and the price of each.
    pub fn fit(&self, cpu: Cpu, code: IdealCode) -> (f32, Prices) {
        // Adding 2^23 leaves a small number, rounded, in the low bits; a cast would not vectorise.
        const ROUNDER: f32 = (1 << 23) as f32;
        cpu.run(
            #[inline(always)]
            || {
                let (mut lengths, mut prices) = (self.lengths_among(code.among), [0; 256]);
                for ((length, price), &count) in lengths.iter_mut().zip(&mut prices).zip(&self.0) {
                    *length = if count == code.fixed_count { code.fixed_bits } else { *length };
                    let bits = *length + if count == 0 { code.absent_bits } else { 0.0 };
                    *price = (bits * f32::from(Prices::BIT) + ROUNDER).to_bits() as i16;
                }
                (self.bits_at(&lengths), Prices(prices))
            },
        )
    }

    /// `log2(total / count)` for each byte; those that do not occur count as once.
    #[inline(always)]
    fn lengths_among(&self, total: f32) -> [f32; 256] {
        let mut lengths = [log2(total); 256];
        for (lengths, counts) in
            lengths.as_chunks_mut::<32>().0.iter_mut().zip(self.0.as_chunks::<32>().0)
        {
            // Most alphabets leave whole ranges of bytes unused.
            if counts.iter().fold(0, |any, &count| any | count) > 1 {
                for (length, &count) in lengths.iter_mut().zip(counts) {
                    *length -= log2(count.max(1) as i32 as f32);
                }
            }
        }
        lengths
    }

    /// Keeps sixteen partial sums, so that vector and scalar code round alike.
    #[inline(always)]
    fn bits_at(&self, lengths: &[f32; 256]) -> f32 {
        let mut sums = [0.0; 16];
        for (counts, lengths) in self.0.as_chunks::<16>().0.iter().zip(lengths.as_chunks::<16>().0)
        {
            for place in 0..16 {
                sums[place] += counts[place] as i32 as f32 * lengths[place];
            }
        }
        sums.iter().sum()
    }
}

/// The base-2 logarithm of a positive number, to about 1e-6, from operations that IEEE 754
/// defines exactly; the platform's own differs between systems.
#[inline(always)]
pub(super) fn log2(value: f32) -> f32 {
    // value = 2^exponent * mantissa, with the mantissa within a factor sqrt(2) of 1.
    let bits = value.to_bits() as i32;
    let exponent = bits.wrapping_sub(std::f32::consts::FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let mantissa = f32::from_bits(bits.wrapping_sub(exponent << 23) as u32);
    // ln(m) = 2 atanh((m - 1) / (m + 1)), by its series.
    let z = (mantissa - 1.0) / (mantissa + 1.0);
    let series = z * (2.0 + z * z * (2.0 / 3.0 + z * z * (2.0 / 5.0 + z * z * (2.0 / 7.0))));
    exponent as f32 + series * std::f32::consts::LOG2_E
}

/// What each byte would cost under some code.
#[derive(Clone)]
#[repr(align(64))]
pub(crate) struct Prices(pub [i16; 256]);

impl Prices {
    /// The price of one bit.
    pub const BIT: i16 = 256;

    pub fn minus(mut self, other: &Self) -> Self {
        self.0.iter_mut().zip(&other.0).for_each(|(price, other)| *price -= other);
        self
    }

    /// Sets `costs[i]` to the price of unit `members[i]`.
    pub fn of_members(&self, cpu: Cpu, units: &[UnitCounts], members: &[u32], costs: &mut [i64]) {
        cpu.run(
            #[inline(always)]
            || {
                for (cost, &member) in costs.iter_mut().zip(members) {
                    *cost = self.of(&units[member as usize]);
                }
            },
        );
    }

    /// Sets `costs[i]` to the price of `unit` under `codes[i]`.
    pub fn under_each(cpu: Cpu, codes: &[Self], unit: &UnitCounts, costs: &mut [i64]) {
        cpu.run(
            #[inline(always)]
            || {
                for (cost, code) in costs.iter_mut().zip(codes) {
                    *cost = code.of(unit);
                }
            },
        );
    }

    #[inline(always)]
    fn of(&self, unit: &UnitCounts) -> i64 {
        let terms = self.0.iter().zip(&unit.0);
        terms.map(|(&price, &count)| i32::from(price) * i32::from(count)).sum::<i32>().into()
    }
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
