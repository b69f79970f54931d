//! Transposing bytes, 16 lines of 32 at a time.

use std::arch::x86_64::*;

use crate::kernel::Matrix;
use crate::kernel::arch::portable::transpose_in_blocks;
use crate::kernel::arch::x86_64::vector::AsVector;

#[target_feature(enable = "avx2")]
pub(super) fn transpose(matrix: Matrix, from: &[u8], to: &mut [u8]) {
    transpose_in_blocks::<16, 32>(matrix, from, to, |from, to| {
        let mut lines = [_mm256_setzero_si256(); 16];
        for (y, line) in lines.iter_mut().enumerate() {
            let bytes: &[u8; 32] =
                from[y * matrix.from_stride..].first_chunk().expect("the block is in the matrix");
            *line = bytes.to_vector();
        }
        // Four perfect shuffles transpose the square in each half of the vectors.
        for _ in 0..4 {
            let before = lines;
            for y in 0..8 {
                lines[2 * y] = _mm256_unpacklo_epi8(before[y], before[y + 8]);
                lines[2 * y + 1] = _mm256_unpackhi_epi8(before[y], before[y + 8]);
            }
        }
        for (x, line) in lines.into_iter().enumerate() {
            let halves = <[u8; 32]>::from_vector(line);
            to[x * matrix.to_stride..][..16].copy_from_slice(&halves[..16]);
            to[(x + 16) * matrix.to_stride..][..16].copy_from_slice(&halves[16..]);
        }
    });
}
