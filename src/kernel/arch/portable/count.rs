//! Counting bytes with a store for each.

use crate::kernel::UnitCounts;

#[inline(always)]
pub fn count_units(data: &[u8], unit_len: usize, units: &mut Vec<UnitCounts>) {
    let mut running = RunningCounts { tables: [[0; 256]; TABLES], sum: [0; 256] };
    for unit in data.chunks(unit_len) {
        units.push(running.count(unit));
    }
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
