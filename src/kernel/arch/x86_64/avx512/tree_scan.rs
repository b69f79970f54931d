//! Finds the tree of every symbol of a batch without walking the message, for up to three trees.
//!
//! Each symbol is a function from the current tree to the next, and composing functions is
//! associative, so a prefix scan gives the trees. The scan runs on bit planes: a row of 64 symbols
//! is one word of each plane, and a tile of eight rows is one vector.

use std::arch::x86_64::*;

use crate::kernel::arch::Row;
use crate::kernel::arch::x86_64::vector::{AsVector, ByteTable, REVERSED_WORDS};

pub(super) const TREES: usize = 3;
pub(super) const TILE_ROWS: usize = 8;

/// For 64 symbols, a bit each: whether the tree is `T_1`, and whether it is `T_2`.
#[derive(Clone, Copy, Default)]
pub(super) struct TreeMasks(pub [u64; 2]);

impl TreeMasks {
    #[inline(always)]
    pub fn tree_at(self, symbol: usize) -> usize {
        (self.0[0] >> symbol & 1 | (self.0[1] >> symbol & 1) << 1) as usize
    }
}

/// `[k][bit]`: that bit of the tree which follows each symbol, if its row starts in `T_k`.
type Maps = [[__m512i; 2]; TREES];

/// [`Maps`] in memory, by row.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Tile([[[u64; TILE_ROWS]; 2]; TREES]);

impl Tile {
    /// Scans up to [`TILE_ROWS`] rows. In `next_trees`, bits 2k and 2k + 1 are the tree that
    /// follows a byte in `T_k`, and `high_bytes` is as for [`ByteTable::look_up`].
    #[inline(never)]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,gfni")]
    pub fn scan(&mut self, rows: &[Row], next_trees: &ByteTable, high_bytes: bool) {
        let mut steps = [_mm512_setzero_si512(); TILE_ROWS];
        for (index, steps) in steps.iter_mut().enumerate() {
            let symbols = rows.get(index).unwrap_or(&[0; 64]).to_vector();
            *steps = match high_bytes {
                true => next_trees.look_up::<true>(symbols),
                false => next_trees.look_up::<false>(symbols),
            };
        }
        let mut maps = bit_planes(steps);
        maps = extend_back::<4>(extend_back::<2>(extend_back::<1>(maps)));
        maps = extend_back::<32>(extend_back::<16>(extend_back::<8>(maps)));
        for (plane, &map) in self.0.as_flattened_mut().iter_mut().zip(maps.as_flattened()) {
            *plane = AsVector::from_vector(map);
        }
    }

    /// The trees of a row that starts in `tree`, where it leaves the tree that follows the row.
    #[inline(always)]
    pub fn masks(&self, row: usize, tree: &mut usize) -> TreeMasks {
        let [low, high] = &self.0[(*tree).min(TREES - 1)];
        let after = TreeMasks([low[row], high[row]]);
        let first = std::mem::replace(tree, after.tree_at(63)) as u64;
        TreeMasks([after.0[0] << 1 | first & 1, after.0[1] << 1 | first >> 1])
    }
}

/// Word r of plane b holds bit b of each byte of row r.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,gfni")]
fn bit_planes(mut rows: [__m512i; TILE_ROWS]) -> Maps {
    // With the data as the matrix, this product transposes each square of eight by eight bits. It
    // takes the last byte first, so they are reversed beforehand.
    let identity = _mm512_set1_epi64(0x8040_2010_0804_0201_u64 as i64);
    for row in &mut rows {
        let matrix = _mm512_shuffle_epi8(*row, REVERSED_WORDS.to_vector());
        *row = _mm512_gf2p8affine_epi64_epi8::<0>(identity, matrix);
    }
    // Byte i now belongs to plane i % 8. Each round parts the even bytes from the odd ones.
    let evens: [u8; 64] = std::array::from_fn(|i| 2 * i as u8);
    let places = [evens.to_vector(), evens.map(|place| place + 1).to_vector()];
    for _ in 0..3 {
        let before = rows;
        for (index, row) in rows.iter_mut().enumerate() {
            let pair = index % 4 * 2;
            *row = _mm512_permutex2var_epi8(before[pair], places[index / 4], before[pair + 1]);
        }
    }
    [[rows[0], rows[1]], [rows[2], rows[3]], [rows[4], rows[5]]]
}

/// One step of the scan: each symbol's map covers the `SPAN` symbols that end with it, and comes
/// to cover twice as many, or all back to the start of its row.
#[inline]
#[target_feature(enable = "avx512f")]
fn extend_back<const SPAN: u32>(maps: Maps) -> Maps {
    /// The truth table of `if a { b } else { c }`.
    const SELECT: i32 = 0xCA;
    let mut extended = maps;
    for (from, extended) in extended.iter_mut().enumerate() {
        let mut earlier = maps[from];
        for (bit, earlier) in earlier.iter_mut().enumerate() {
            let before_row = if from >> bit & 1 == 1 { (1 << SPAN) - 1 } else { 0 };
            let shifted = _mm512_slli_epi64::<SPAN>(*earlier);
            *earlier = _mm512_or_si512(shifted, _mm512_set1_epi64(before_row));
        }
        for (bit, extended) in extended.iter_mut().enumerate() {
            let not_1 = _mm512_ternarylogic_epi64::<SELECT>(earlier[1], maps[2][bit], maps[0][bit]);
            *extended = _mm512_ternarylogic_epi64::<SELECT>(earlier[0], maps[1][bit], not_1);
        }
    }
    extended
}
