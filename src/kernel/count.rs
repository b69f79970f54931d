//! Counting bytes.

use super::Cpu;

/// How often each byte occurs in one short run of input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub(crate) struct UnitCounts(pub [i16; 256]);

impl UnitCounts {
    /// The longest run whose counts fit.
    pub const MAX_LEN: usize = 1 << 14;
}

/// Appends the counts of each `unit_len` bytes of `data`, the last unit being what is left.
pub(crate) fn count_units(cpu: Cpu, data: &[u8], unit_len: usize, units: &mut Vec<UnitCounts>) {
    assert!(unit_len <= UnitCounts::MAX_LEN);
    cpu.kernels().count_units(data, unit_len, units);
}

/// How often each byte occurs in part of a block.
#[derive(Clone, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub(crate) struct Counts(pub [u32; 256]);

impl Counts {
    pub const ZERO: Self = Self([0; 256]);

    pub fn of(cpu: Cpu, data: &[u8]) -> Self {
        /// Fewer bytes are counted in less time than the kernels take to start.
        const MIN_KERNEL_LEN: usize = 2048;
        let (mut counts, mut units) = (Self::ZERO, Vec::new());
        if data.len() < MIN_KERNEL_LEN {
            // Two tables, so that a repeated byte waits for its own store half as often.
            let (mut odd, (pairs, last)) = (Self::ZERO, data.as_chunks());
            for &[first, second] in pairs {
                counts.0[usize::from(first)] += 1;
                odd.0[usize::from(second)] += 1;
            }
            last.iter().for_each(|&byte| counts.0[usize::from(byte)] += 1);
            counts.add(&odd);
            return counts;
        }
        for batch in data.chunks(16 * UnitCounts::MAX_LEN) {
            count_units(cpu, batch, UnitCounts::MAX_LEN, &mut units);
            for unit in units.drain(..) {
                counts.0.iter_mut().zip(unit.0).for_each(|(total, count)| *total += count as u32);
            }
        }
        counts
    }

    /// The counts of the listed units, each of at most `unit_len` bytes.
    pub fn sum(cpu: Cpu, units: &[UnitCounts], members: &[u32], unit_len: usize) -> Self {
        cpu.run(
            #[inline(always)]
            || {
                let mut counts = [0; 256];
                // Sixteen-bit sums take half the instructions, so use them as far as they reach.
                for batch in members.chunks(usize::from(u16::MAX) / unit_len) {
                    let mut partial = [0u16; 256];
                    for &member in batch {
                        for (sum, &count) in partial.iter_mut().zip(&units[member as usize].0) {
                            *sum = sum.wrapping_add(count as u16);
                        }
                    }
                    counts
                        .iter_mut()
                        .zip(partial)
                        .for_each(|(count, sum)| *count += u32::from(sum));
                }
                Self(counts)
            },
        )
    }

    pub fn add(&mut self, more: &Self) {
        self.0.iter_mut().zip(&more.0).for_each(|(count, more)| *count += more);
    }

    pub fn without(&self, part: &Self) -> Self {
        let mut rest = self.clone();
        rest.0.iter_mut().zip(&part.0).for_each(|(count, part)| *count -= part);
        rest
    }

    pub fn commonest(&self) -> u8 {
        (0..=u8::MAX).max_by_key(|&byte| self.0[usize::from(byte)]).unwrap_or(0)
    }

    /// The bytes that occur, ascending.
    pub fn alphabet(&self) -> Vec<u8> {
        let (mut alphabet, mut len) = (vec![0; 256], 0);
        for (byte, &count) in (0..=u8::MAX).zip(&self.0) {
            alphabet[len] = byte;
            len += usize::from(count > 0);
        }
        alphabet.truncate(len);
        alphabet
    }
}

/// Adds to `counts[b]` the number of times that each byte `b` occurs in `data`.
///
/// ```
/// let mut counts = [0; 256];
/// aifvzip::count_bytes(b"abracadabra", &mut counts);
/// assert_eq!(counts[usize::from(b'a')], 5);
/// ```
pub fn count_bytes(data: &[u8], counts: &mut [u64; 256]) {
    for piece in data.chunks(u32::MAX as usize) {
        for (total, count) in counts.iter_mut().zip(Counts::of(Cpu::detect(), piece).0) {
            *total = total.saturating_add(count.into());
        }
    }
}
