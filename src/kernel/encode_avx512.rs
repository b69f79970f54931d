//! Procedure 1 on 64 symbols at once, for codes of up to three trees.
//!
//! Each symbol is a function from the current tree to the next, and composing functions is
//! associative, so a prefix scan finds every symbol's tree without walking the message. The scan
//! runs on bit planes, 512 symbols to a vector. Byte permutes then fetch the codewords, shifts join
//! them in eights, and only the stores are left to scalar code.

use std::arch::x86_64::*;

use super::Codebook;
use super::encode::{Cursor, MAX_PUT_BITS, Tables};
use super::vector::Lanes;

const TREES: usize = 3;
/// Vectors of symbols in a tile, whose bit planes are one vector each.
const TILE_ROWS: usize = 8;
pub(super) const TILE_LEN: usize = 64 * TILE_ROWS;
/// Tiles whose trees are found before any is coded, so that no load waits on a fresh store.
const RUN_TILES: usize = 4;
/// A codeword and its end mark fill 16 bits.
const MAX_LEN: u8 = 15;

/// One byte for each byte value.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct ByteTable([[u8; 64]; 4]);

impl ByteTable {
    const ZERO: Self = Self([[0; 64]; 4]);

    fn at(&mut self, byte: u8) -> &mut u8 {
        &mut self.0.as_flattened_mut()[usize::from(byte)]
    }
}

/// A codebook laid out for byte permutes.
pub(super) struct VectorTables {
    /// Bits 2k and 2k + 1: the tree that follows in `T_k`.
    next_trees: ByteTable,
    /// The low and high bytes of: the codeword from the top bit down, a 1, then zeros. All zero
    /// for a longer codeword, which the scalar tables then supply.
    words: [[ByteTable; TREES]; 2],
    switches_trees: bool,
    has_high_bytes: bool,
}

/// For 64 symbols, a bit each: whether the tree is `T_1`, and whether it is `T_2`.
type TreeMasks = [u64; 2];

impl VectorTables {
    /// `None` if the code has too many trees.
    pub fn new(book: &Codebook) -> Option<Self> {
        if book.words().len() > TREES {
            return None;
        }
        let mut tables = Self {
            next_trees: ByteTable::ZERO,
            words: [[ByteTable::ZERO; TREES]; 2],
            switches_trees: book.words().len() > 1,
            has_high_bytes: book.alphabet().last() >= Some(&128),
        };
        for (tree, words) in book.words().iter().enumerate() {
            for word in words {
                *tables.next_trees.at(word.byte) |= word.slot.degree << (2 * tree);
                if let Some(spare) = MAX_LEN.checked_sub(word.slot.depth) {
                    let [low, high] = (((word.bits << 1 | 1) << spare) as u16).to_le_bytes();
                    *tables.words[0][tree].at(word.byte) = low;
                    *tables.words[1][tree].at(word.byte) = high;
                }
            }
        }
        Some(tables)
    }

    /// Codes whole tiles; `scalar` holds the same codebook.
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512bitalg,bmi2,movbe")]
    pub fn encode(
        &self,
        scalar: &Tables,
        tiles: &[[u8; TILE_LEN]],
        cursor: Cursor,
        out: &mut [u8],
    ) -> Cursor {
        match (self.switches_trees, self.has_high_bytes) {
            (false, false) => self.encode_tiles::<1, false>(scalar, tiles, cursor, out),
            (false, true) => self.encode_tiles::<1, true>(scalar, tiles, cursor, out),
            (true, false) => self.encode_tiles::<TREES, false>(scalar, tiles, cursor, out),
            (true, true) => self.encode_tiles::<TREES, true>(scalar, tiles, cursor, out),
        }
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512bitalg,bmi2,movbe")]
    fn encode_tiles<const USED_TREES: usize, const HIGH_BYTES: bool>(
        &self,
        scalar: &Tables,
        tiles: &[[u8; TILE_LEN]],
        mut cursor: Cursor,
        out: &mut [u8],
    ) -> Cursor {
        let mut trees = [[0; 2]; RUN_TILES * TILE_ROWS];
        let mut tree = cursor.tree;
        for run in tiles.chunks(RUN_TILES) {
            if USED_TREES > 1 {
                tree = self.find_trees::<HIGH_BYTES>(run, tree, &mut trees);
            }
            for (row, &masks) in run.as_flattened().as_chunks::<64>().0.iter().zip(&trees) {
                let [first, second] = self.fours::<USED_TREES, HIGH_BYTES>(row.to_vector(), masks);
                let eights = first.followed_by(second);
                if eights.all_fit_a_put() {
                    for (bits, len) in eights.right_aligned() {
                        cursor.put(out, bits, len);
                    }
                    continue;
                }
                let fours = first.right_aligned().zip(second.right_aligned());
                for (pair, start) in fours.zip((0..).step_by(8)) {
                    for ((bits, len), start) in [(pair.0, start), (pair.1, start + 4)] {
                        if len <= MAX_PUT_BITS {
                            cursor.put(out, bits, len);
                        } else {
                            cursor.tree = tree_at(masks, start);
                            cursor = scalar.encode_singly(&row[start..start + 4], cursor, out);
                        }
                    }
                }
            }
        }
        cursor.tree = tree;
        cursor
    }

    /// Fills in the tree of each symbol of `run`, and returns the tree that follows them.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2")]
    fn find_trees<const HIGH_BYTES: bool>(
        &self,
        run: &[[u8; TILE_LEN]],
        mut tree: usize,
        trees: &mut [TreeMasks; RUN_TILES * TILE_ROWS],
    ) -> usize {
        // planes[tile][k][bit][row]: that bit of the tree after each symbol, coming from `T_k`.
        let mut planes = [[[[0u64; TILE_ROWS]; 2]; TREES]; RUN_TILES];
        for (tile, planes) in run.iter().zip(&mut planes) {
            for (row, symbols) in tile.as_chunks::<64>().0.iter().enumerate() {
                let symbols = symbols.to_vector();
                let high = _mm512_movepi8_mask(symbols);
                let next = look_up::<HIGH_BYTES>(&self.next_trees, symbols, !0, high);
                for (bit, plane) in planes.as_flattened_mut().iter_mut().enumerate() {
                    plane[row] = _mm512_test_epi8_mask(next, _mm512_set1_epi8(1 << bit));
                }
            }
        }
        for planes in &mut planes[..run.len()] {
            let mut maps = [[_mm512_setzero_si512(); 2]; TREES];
            for (map, plane) in maps.as_flattened_mut().iter_mut().zip(planes.as_flattened()) {
                *map = plane.to_vector();
            }
            maps = extend_back::<4>(extend_back::<2>(extend_back::<1>(maps)));
            maps = extend_back::<32>(extend_back::<16>(extend_back::<8>(maps)));
            for (&map, plane) in maps.as_flattened().iter().zip(planes.as_flattened_mut()) {
                *plane = Lanes::from_vector(map);
            }
        }
        for (planes, trees) in planes[..run.len()].iter().zip(trees.as_chunks_mut::<TILE_ROWS>().0)
        {
            for (row, masks) in trees.iter_mut().enumerate() {
                let after = [planes[tree][0][row], planes[tree][1][row]];
                *masks = [after[0] << 1 | tree as u64 & 1, after[1] << 1 | tree as u64 >> 1];
                tree = tree_at(after, 63);
            }
        }
        tree
    }

    /// Lane i of the first result joins the codewords of symbols 8i to 8i + 3; of the second, the
    /// next four.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512bitalg")]
    fn fours<const USED_TREES: usize, const HIGH_BYTES: bool>(
        &self,
        symbols: __m512i,
        [in_1, in_2]: TreeMasks,
    ) -> [Pieces; 2] {
        let high = _mm512_movepi8_mask(symbols);
        let in_tree = if USED_TREES == 1 { [!0, 0, 0] } else { [!(in_1 | in_2), in_1, in_2] };
        let mut bytes = [symbols; 2];
        for (bytes, tables) in bytes.iter_mut().zip(&self.words) {
            for (table, mask) in tables.iter().zip(in_tree).take(USED_TREES) {
                *bytes = look_up::<HIGH_BYTES>(table, *bytes, mask, high);
            }
        }
        let even = Pieces::from_marked_words(_mm512_unpacklo_epi8(bytes[0], bytes[1]));
        let odd = Pieces::from_marked_words(_mm512_unpackhi_epi8(bytes[0], bytes[1]));
        [
            Pieces {
                bits: _mm512_unpacklo_epi64(even.bits, odd.bits),
                lens: _mm512_unpacklo_epi64(even.lens, odd.lens),
            },
            Pieces {
                bits: _mm512_unpackhi_epi64(even.bits, odd.bits),
                lens: _mm512_unpackhi_epi64(even.lens, odd.lens),
            },
        ]
    }
}

#[inline(always)]
fn tree_at([in_1, in_2]: TreeMasks, symbol: usize) -> usize {
    (in_1 >> symbol & 1 | (in_2 >> symbol & 1) << 1) as usize
}

/// Replaces the bytes under `mask` by their entries; `high` marks those that are 128 or more.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
fn look_up<const HIGH_BYTES: bool>(
    table: &ByteTable,
    bytes: __m512i,
    mask: __mmask64,
    high: __mmask64,
) -> __m512i {
    let quarter = |index: usize| table.0[index].to_vector();
    if !HIGH_BYTES {
        return _mm512_mask2_permutex2var_epi8(quarter(0), bytes, mask, quarter(1));
    }
    let bytes = _mm512_mask2_permutex2var_epi8(quarter(0), bytes, mask & !high, quarter(1));
    _mm512_mask2_permutex2var_epi8(quarter(2), bytes, mask & high, quarter(3))
}

/// One step of the scan: each symbol's map covers the `SPAN` symbols that end with it, and comes
/// to cover twice as many, or all back to the start of its row.
#[inline]
#[target_feature(enable = "avx512f")]
fn extend_back<const SPAN: u32>(maps: [[__m512i; 2]; TREES]) -> [[__m512i; 2]; TREES] {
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

/// Eight strings of bits, each from the top of its lane down.
#[derive(Clone, Copy)]
struct Pieces {
    bits: __m512i,
    lens: __m512i,
}

impl Pieces {
    /// Joins each lane's four 16-bit words. A word of zero makes its lane far too long to put.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512bitalg")]
    fn from_marked_words(words: __m512i) -> Self {
        let below_mark = _mm512_sub_epi16(words, _mm512_set1_epi16(1));
        let spare = _mm512_popcnt_epi16(_mm512_andnot_si512(words, below_mark));
        let lens = _mm512_sub_epi16(_mm512_set1_epi16(MAX_LEN.into()), spare);
        let bits = _mm512_and_si512(words, below_mark);

        let low_half = _mm512_set1_epi32(0xFFFF);
        let first_lens = _mm512_and_si512(lens, low_half);
        let second = _mm512_srlv_epi32(_mm512_andnot_si512(low_half, bits), first_lens);
        let bits = _mm512_or_si512(_mm512_slli_epi32::<16>(bits), second);
        let lens = _mm512_add_epi32(first_lens, _mm512_srli_epi32::<16>(lens));

        let low_half = _mm512_set1_epi64(0xFFFF_FFFF);
        let first =
            Self { bits: _mm512_slli_epi64::<32>(bits), lens: _mm512_and_si512(lens, low_half) };
        first.followed_by(Self {
            bits: _mm512_andnot_si512(low_half, bits),
            lens: _mm512_srli_epi64::<32>(lens),
        })
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn followed_by(self, next: Self) -> Self {
        Self {
            bits: _mm512_or_si512(self.bits, _mm512_srlv_epi64(next.bits, self.lens)),
            lens: _mm512_add_epi64(self.lens, next.lens),
        }
    }

    #[inline]
    #[target_feature(enable = "avx512f")]
    fn all_fit_a_put(self) -> bool {
        _mm512_cmpgt_epu64_mask(self.lens, _mm512_set1_epi64(MAX_PUT_BITS as i64)) == 0
    }

    /// Each piece's bits and length, as [`Cursor::put`] takes them.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn right_aligned(self) -> impl Iterator<Item = (u64, u64)> {
        let spare = _mm512_sub_epi64(_mm512_set1_epi64(64), self.lens);
        let bits = <[u64; 8]>::from_vector(_mm512_srlv_epi64(self.bits, spare));
        bits.into_iter().zip(<[u64; 8]>::from_vector(self.lens))
    }
}
