//! Counting bytes with no store for each byte, by positional population counts.
//!
//! The bytes are first sorted into four bins by their top two bits. Within a bin, a byte becomes a
//! 64-bit word with one bit set, and counting is adding those words up column by column, which
//! carry-save adders do for eight words at a time.

use std::arch::x86_64::*;

use crate::kernel::UnitCounts;
use crate::kernel::arch::x86_64::vector::AsVector;

/// Bytes binned at once. The bins fit the first-level cache.
const BATCH_LEN: usize = 4096;
/// Bytes that go through the tree of adders together: sixteen vectors of words.
const GROUP_LEN: usize = 128;
/// A group is read at offsets of up to seven bytes.
const GROUP_REACH: usize = GROUP_LEN + 7;

/// The bytes of a batch that share their top two bits, and room to pad them.
type Bin = [u8; BATCH_LEN + 2 * GROUP_LEN];

/// Scratch memory for counting.
#[repr(align(64))]
pub(super) struct Bins([Bin; 4]);

impl Bins {
    /// Below this, the fixed cost of a unit outweighs the gain.
    pub const MIN_UNIT_LEN: usize = 1024;

    pub fn new() -> Self {
        Self([[0; _]; _])
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,avx512bitalg,gfni,popcnt")]
    pub fn count(&mut self, unit: &[u8]) -> UnitCounts {
        let mut counts = UnitCounts([0; 256]);
        for batch in unit.chunks(BATCH_LEN) {
            let (rows, rest) = batch.as_chunks();
            rest.iter().for_each(|&byte| counts.0[usize::from(byte)] += 1);
            let lens = self.fill(rows);
            for ((bin, len), counts) in self.0.iter_mut().zip(lens).zip(counts.0.as_chunks_mut().0)
            {
                if len > 0 {
                    count_bin(bin, len, counts);
                }
            }
        }
        counts
    }

    /// Returns the length of each bin.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
    fn fill(&mut self, rows: &[[u8; 64]]) -> [usize; 4] {
        let mut lens = [0; 4];
        for row in rows {
            let bytes = row.to_vector();
            let tops = _mm512_and_si512(bytes, _mm512_set1_epi8(0xC0_u8 as i8));
            for ((bin, len), top) in
                self.0.iter_mut().zip(&mut lens).zip([0x00u8, 0x40, 0x80, 0xC0])
            {
                let belong = _mm512_cmpeq_epi8_mask(tops, _mm512_set1_epi8(top as i8));
                let packed =
                    <[u8; 64]>::from_vector(_mm512_mask_compress_epi8(tops, belong, bytes));
                // Only the last row can fill a bin, so the remainder just spares a bounds check.
                bin[*len % BATCH_LEN..][..64].copy_from_slice(&packed);
                *len += belong.count_ones() as usize;
            }
        }
        lens
    }
}

/// Adds to `counts` the first `len` bytes of `bin`, by their low six bits.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512bitalg,gfni")]
fn count_bin(bin: &mut Bin, len: usize, counts: &mut [i16; 64]) {
    bin[len..len + GROUP_LEN].fill(0);
    let padded_len = len.next_multiple_of(GROUP_LEN);

    // Column by column, the words so far sum to: digits[i] * 2^i, and the sixteens.
    let mut digits = [_mm512_setzero_si512(); 4];
    let mut sixteens = [_mm512_setzero_si512(); 2];
    for start in (0..padded_len).step_by(GROUP_LEN) {
        let group: &[u8; GROUP_REACH] =
            bin[start..].first_chunk().expect("a bin has room to spare");
        let mut eights = [_mm512_setzero_si512(); 2];
        for (half, eights) in eights.iter_mut().enumerate() {
            // A rotation reads only the low six bits of each word, which are those of one byte.
            let words = |offset: usize| {
                let bytes: &[u8; 64] = group[64 * half + offset..].first_chunk().expect("in reach");
                _mm512_rolv_epi64(_mm512_set1_epi64(1), bytes.to_vector())
            };
            let mut fours = [_mm512_setzero_si512(); 2];
            for (quarter, fours) in fours.iter_mut().enumerate() {
                let at = 4 * quarter;
                let first = add_to(&mut digits[0], [words(at), words(at + 1)]);
                let second = add_to(&mut digits[0], [words(at + 2), words(at + 3)]);
                *fours = add_to(&mut digits[1], [first, second]);
            }
            *eights = add_to(&mut digits[2], fours);
        }
        let carried = widen(column_sums(add_to(&mut digits[3], eights)));
        sixteens = [0, 1].map(|half| _mm512_add_epi16(sixteens[half], carried[half]));
    }

    let mut units = _mm512_setzero_si512();
    for &digit in digits.iter().rev() {
        units = _mm512_add_epi8(_mm512_add_epi8(units, units), column_sums(digit));
    }
    let halves = counts.as_chunks_mut::<32>().0.iter_mut();
    for ((counts, sixteens), units) in halves.zip(sixteens).zip(widen(units)) {
        let sums = _mm512_add_epi16(_mm512_slli_epi16::<4>(sixteens), units);
        *counts = AsVector::from_vector(_mm512_add_epi16(counts.to_vector(), sums));
    }
    counts[0] -= (padded_len - len) as i16;
}

/// A carry-save adder: adds two bits to each bit of `digit`, and returns the carries.
#[inline]
#[target_feature(enable = "avx512f")]
fn add_to(digit: &mut __m512i, [a, b]: [__m512i; 2]) -> __m512i {
    const PARITY: i32 = 0x96;
    const MAJORITY: i32 = 0xE8;
    let carries = _mm512_ternarylogic_epi64::<MAJORITY>(*digit, a, b);
    *digit = _mm512_ternarylogic_epi64::<PARITY>(*digit, a, b);
    carries
}

/// Byte i of the result is the number of the eight words whose bit i is set.
#[inline]
#[target_feature(enable = "avx512f,avx512vbmi,avx512bitalg,gfni")]
fn column_sums(words: __m512i) -> __m512i {
    let transposed: [u8; 64] = std::array::from_fn(|i| (i % 8 * 8 + i / 8) as u8);
    let by_byte = _mm512_permutexvar_epi8(transposed.to_vector(), words);
    // With the data as the matrix, this product transposes each square of eight by eight bits.
    let identity = _mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64);
    _mm512_popcnt_epi8(_mm512_gf2p8affine_epi64_epi8::<0>(identity, by_byte))
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn widen(bytes: __m512i) -> [__m512i; 2] {
    let (low, high) = (_mm512_castsi512_si256(bytes), _mm512_extracti64x4_epi64::<1>(bytes));
    [_mm512_cvtepu8_epi16(low), _mm512_cvtepu8_epi16(high)]
}
