//! Transposing bytes, eight by eight in machine words.

use byteorder::{ByteOrder, LittleEndian};

use crate::kernel::Matrix;

/// The side of a square whose lines are whole cache lines, both to read and to write.
const SQUARE: usize = 64;

pub fn transpose(matrix: Matrix, from: &[u8], to: &mut [u8]) {
    transpose_in_blocks::<8, 8>(matrix, from, to, |from, to| {
        let mut lines: [u64; 8] =
            std::array::from_fn(|y| LittleEndian::read_u64(&from[y * matrix.from_stride..]));
        // Each round swaps the two off-diagonal quarters of every square of twice `step` lines.
        for (step, low) in
            [(1, 0x00FF_00FF_00FF_00FF), (2, 0x0000_FFFF_0000_FFFF), (4, 0xFFFF_FFFF)]
        {
            for y in (0..8).filter(|y| y & step == 0) {
                let swapped = (lines[y] >> (8 * step) ^ lines[y + step]) & low;
                lines[y] ^= swapped << (8 * step);
                lines[y + step] ^= swapped;
            }
        }
        for (x, line) in lines.into_iter().enumerate() {
            LittleEndian::write_u64(&mut to[x * matrix.to_stride..], line);
        }
    });
}

/// Covers the matrix with blocks of `HEIGHT` by `WIDTH`, and gives `transpose_block` the bytes from
/// the corner of each. The last blocks overlap those before them.
#[inline(always)]
pub fn transpose_in_blocks<const HEIGHT: usize, const WIDTH: usize>(
    Matrix { height, width, from_stride, to_stride }: Matrix,
    from: &[u8],
    to: &mut [u8],
    mut transpose_block: impl FnMut(&[u8], &mut [u8]),
) {
    if height < HEIGHT || width < WIDTH {
        for y in 0..height {
            (0..width).for_each(|x| to[x * to_stride + y] = from[y * from_stride + x]);
        }
        return;
    }
    for top in (0..height).step_by(SQUARE) {
        for left in (0..width).step_by(SQUARE) {
            for x in (left..width.min(left + SQUARE)).step_by(WIDTH) {
                for y in (top..height.min(top + SQUARE)).step_by(HEIGHT) {
                    let (x, y) = (x.min(width - WIDTH), y.min(height - HEIGHT));
                    transpose_block(&from[y * from_stride + x..], &mut to[x * to_stride + y..]);
                }
            }
        }
    }
}
