//! Transposing bytes, 64 whole cache lines at a time.

use std::arch::x86_64::*;

use crate::kernel::arch::portable::transpose_in_blocks;
use crate::kernel::arch::x86_64::vector::AsVector;
use crate::kernel::{Matrix, Row};

/// The side of a block. A smaller matrix is left to AVX2.
pub(super) const SIDE: usize = size_of::<Row>();

#[target_feature(enable = "avx512f,avx512bw")]
pub(super) fn transpose(matrix: Matrix, from: &[u8], to: &mut [u8]) {
    transpose_in_blocks::<SIDE, SIDE>(matrix, from, to, |from, to| {
        let mut bands = [[_mm512_setzero_si512(); 16]; 4];
        for (band, top) in bands.iter_mut().zip((0..).step_by(16)) {
            let mut lines = *band;
            for (y, line) in lines.iter_mut().enumerate() {
                let bytes: &Row = from[(top + y) * matrix.from_stride..]
                    .first_chunk()
                    .expect("the block is in the matrix");
                *line = bytes.to_vector();
            }
            // Four perfect shuffles transpose the square in each quarter of the vectors.
            for _ in 0..4 {
                let before = lines;
                for y in 0..8 {
                    lines[2 * y] = _mm512_unpacklo_epi8(before[y], before[y + 8]);
                    lines[2 * y + 1] = _mm512_unpackhi_epi8(before[y], before[y + 8]);
                }
            }
            *band = lines;
        }
        for x in 0..16 {
            // Two rounds of parting even quarters from odd ones transpose the squares themselves.
            let mut lines = [bands[0][x], bands[1][x], bands[2][x], bands[3][x]];
            for _ in 0..2 {
                const EVEN: i32 = 0b10_00_10_00;
                const ODD: i32 = 0b11_01_11_01;
                let [a, b, c, d] = lines;
                lines = [
                    _mm512_shuffle_i64x2::<EVEN>(a, b),
                    _mm512_shuffle_i64x2::<EVEN>(c, d),
                    _mm512_shuffle_i64x2::<ODD>(a, b),
                    _mm512_shuffle_i64x2::<ODD>(c, d),
                ];
            }
            for (quarter, line) in lines.into_iter().enumerate() {
                to[(16 * quarter + x) * matrix.to_stride..][..SIDE]
                    .copy_from_slice(&Row::from_vector(line));
            }
        }
    });
}
