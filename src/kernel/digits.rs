//! Loops over bytes that are the digits of small numbers, or mostly one value.

use super::Cpu;
use super::words::vectorised;

/// Joins each `ARITY` digits of `base` into a byte, the first being the most significant.
pub(crate) fn pack<const ARITY: usize>(cpu: Cpu, digits: &[u8], base: u8, tuples: &mut [u8]) {
    vectorised!(
        cpu,
        for (tuple, digits) in tuples.iter_mut().zip(digits.as_chunks::<ARITY>().0) {
            let mut value = 0u8;
            for &digit in digits {
                value = value.wrapping_mul(base).wrapping_add(digit);
            }
            *tuple = value;
        }
    );
}

/// Writes the first `ARITY` bytes of each tuple's entry.
pub(crate) fn unpack<const ARITY: usize>(tuples: &[u8], entries: &[[u8; 8]; 256], out: &mut [u8]) {
    for (bytes, &tuple) in out.as_chunks_mut::<ARITY>().0.iter_mut().zip(tuples) {
        bytes.copy_from_slice(&entries[usize::from(tuple)][..ARITY]);
    }
}

pub(crate) fn highest(cpu: Cpu, bytes: &[u8]) -> u8 {
    vectorised!(cpu, {
        let mut highest = 0;
        for &byte in bytes {
            highest = highest.max(byte);
        }
        highest
    })
}

/// Bit i says whether byte i of at most 64 differs from `common`.
#[inline]
pub(crate) fn differing(bytes: &[u8], common: u8) -> u64 {
    const ONES: u64 = u64::MAX / 255;
    /// Multiplying by this brings the top bit of each byte into the top byte.
    const COLLECTOR: u64 = 0x0002_0408_1020_4081;
    let mut row = [common; 64];
    let row = bytes.first_chunk().unwrap_or_else(|| {
        row[..bytes.len()].copy_from_slice(bytes);
        &row
    });
    let mut mask = 0;
    for (index, word) in row.as_chunks().0.iter().enumerate() {
        let word = u64::from_le_bytes(*word) ^ (ONES * u64::from(common));
        let tops = (((word & (0x7F * ONES)) + 0x7F * ONES) | word) & (0x80 * ONES);
        mask |= tops.wrapping_mul(COLLECTOR) >> 56 << (8 * index);
    }
    mask
}
