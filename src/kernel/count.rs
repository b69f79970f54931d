//! Counting bytes.

use super::Cpu;
#[cfg(target_arch = "x86_64")]
use super::count_avx512::Bins;

/// How often each byte occurs in one short run of input.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[repr(align(64))]
pub(crate) struct UnitCounts(pub [i16; 256]);

impl UnitCounts {
    /// The longest run whose counts fit.
    pub const MAX_LEN: usize = 1 << 14;
}

/// Neighbouring bytes go to different tables, so that a repeated byte does not wait on its own
/// store.
const TABLES: usize = 8;

/// Counts that are never cleared and wrap; a unit's counts are the change in their sum.
struct RunningCounts {
    tables: [[i16; 256]; TABLES],
    sum: [i16; 256],
}

impl RunningCounts {
    #[inline(always)]
    fn count(&mut self, unit: &[u8]) -> UnitCounts {
        let (groups, rest) = unit.as_chunks::<TABLES>();
        for group in groups {
            self.add(group);
        }
        self.add(rest);

        let mut counts = UnitCounts([0; 256]);
        for (byte, count) in counts.0.iter_mut().enumerate() {
            let sum = self.tables.iter().fold(0i16, |sum, table| sum.wrapping_add(table[byte]));
            *count = sum.wrapping_sub(std::mem::replace(&mut self.sum[byte], sum));
        }
        counts
    }

    #[inline(always)]
    fn add(&mut self, group: &[u8]) {
        for (table, &byte) in self.tables.iter_mut().zip(group) {
            table[usize::from(byte)] = table[usize::from(byte)].wrapping_add(1);
        }
    }
}

/// Appends the counts of each `unit_len` bytes of `data`, the last unit being what is left.
pub(crate) fn count_units(cpu: Cpu, data: &[u8], unit_len: usize, units: &mut Vec<UnitCounts>) {
    assert!(unit_len <= UnitCounts::MAX_LEN);
    #[cfg(target_arch = "x86_64")]
    if cpu.has_avx512() && unit_len.min(data.len()) >= Bins::MIN_UNIT_LEN {
        let mut bins = Bins::new();
        // SAFETY: `Cpu::detect` found the features that this function is compiled for.
        return units.extend(data.chunks(unit_len).map(|unit| unsafe { bins.count(unit) }));
    }
    let mut running = RunningCounts { tables: [[0; 256]; TABLES], sum: [0; 256] };
    cpu.run(
        #[inline(always)]
        || {
            for unit in data.chunks(unit_len) {
                units.push(running.count(unit));
            }
        },
    );
}

/// Adds to `counts[b]` the number of times that each byte `b` occurs in `data`.
///
/// ```
/// let mut counts = [0; 256];
/// aifvzip::count_bytes(b"abracadabra", &mut counts);
/// assert_eq!(counts[usize::from(b'a')], 5);
/// ```
pub fn count_bytes(data: &[u8], counts: &mut [u64; 256]) {
    let mut units = Vec::new();
    for batch in data.chunks(16 * UnitCounts::MAX_LEN) {
        count_units(Cpu::detect(), batch, UnitCounts::MAX_LEN, &mut units);
        for unit in units.drain(..) {
            for (total, count) in counts.iter_mut().zip(unit.0) {
                *total = total.saturating_add(count as u64);
            }
        }
    }
}
