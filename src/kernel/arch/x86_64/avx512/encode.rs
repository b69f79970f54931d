//! Procedure 1 on 64 symbols at once, for codes of up to three trees.
//!
//! `tree_scan` gives each symbol's tree. Byte permutes then fetch the codewords, shifts join them
//! in eights, and only the stores are left to scalar code.

use std::arch::x86_64::*;

use super::tree_scan::{TILE_ROWS, TREES, Tile, TreeMasks};
use crate::kernel::Codebook;
use crate::kernel::arch::Row;
use crate::kernel::arch::x86_64::vector::{AsVector, ByteTable};
use crate::kernel::encode::{BATCH_LEN, Cursor, MAX_PUT_BITS, Tables, Window};

const BATCH_TILES: usize = BATCH_LEN / size_of::<Row>() / TILE_ROWS;
/// A codeword and its end mark fill 16 bits.
const MAX_LEN: u8 = 15;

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

    #[target_feature(
        enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,avx512bitalg,gfni,bmi2,movbe"
    )]
    pub fn encode_batch(
        &self,
        scalar: &Tables,
        rows: &[Row],
        tree: &mut usize,
        cursor: Cursor,
        out: &mut Window,
    ) -> Cursor {
        match (self.switches_trees, self.has_high_bytes) {
            (false, false) => self.encode_rows::<1, false>(scalar, rows, tree, cursor, out),
            (false, true) => self.encode_rows::<1, true>(scalar, rows, tree, cursor, out),
            (true, false) => self.encode_rows::<TREES, false>(scalar, rows, tree, cursor, out),
            (true, true) => self.encode_rows::<TREES, true>(scalar, rows, tree, cursor, out),
        }
    }

    #[inline(never)]
    #[target_feature(
        enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,avx512bitalg,gfni,bmi2,movbe"
    )]
    fn encode_rows<const USED_TREES: usize, const HIGH_BYTES: bool>(
        &self,
        scalar: &Tables,
        rows: &[Row],
        tree: &mut usize,
        mut cursor: Cursor,
        out: &mut Window,
    ) -> Cursor {
        let mut tiles = [Tile::default(); BATCH_TILES];
        if USED_TREES > 1 {
            for (tile, rows) in tiles.iter_mut().zip(rows.chunks(TILE_ROWS)) {
                tile.scan(rows, &self.next_trees, HIGH_BYTES);
            }
        }

        // A row goes through three stages, each on a later turn of the loop. Their chains are too
        // long for the CPU to overlap by itself, and a branch on fresh lengths would stall.
        const PUT_LAG: usize = 4;
        let mut fetched = [_mm512_setzero_si512(); 2];
        let mut joined = [RowPieces::default(); PUT_LAG];
        let mut row_masks = [TreeMasks::default(); 2 * PUT_LAG];
        let mut current = *tree;
        for index in 0..rows.len() + 1 + PUT_LAG {
            let place = &mut joined[index % PUT_LAG];
            if let Some(due) = index.checked_sub(1 + PUT_LAG) {
                cursor = match place.try_put(cursor, out) {
                    Some(cursor) => cursor,
                    None => {
                        let masks = row_masks[due % row_masks.len()];
                        place.put_long(scalar, &rows[due], masks, cursor, out)
                    }
                };
            }
            let [low, high] = fetched;
            if let Some(row) = rows.get(index) {
                let masks = &mut row_masks[index % (2 * PUT_LAG)];
                if USED_TREES > 1 {
                    let tile = &tiles[index / TILE_ROWS % BATCH_TILES];
                    *masks = tile.masks(index % TILE_ROWS, &mut current);
                }
                fetched = self.fetch::<USED_TREES, HIGH_BYTES>(row.to_vector(), *masks);
            }
            *place = RowPieces::new(Pieces::fours(low, high));
        }
        *tree = current;
        cursor
    }

    /// The low and the high bytes of the symbols' marked words.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
    fn fetch<const USED_TREES: usize, const HIGH_BYTES: bool>(
        &self,
        symbols: __m512i,
        TreeMasks([in_1, in_2]): TreeMasks,
    ) -> [__m512i; 2] {
        let mut bytes = [symbols; 2];
        for (bytes, tables) in bytes.iter_mut().zip(&self.words) {
            *bytes = tables[0].look_up::<HIGH_BYTES>(symbols);
            for (table, mask) in tables[1..USED_TREES].iter().zip([in_1, in_2]) {
                let entries = table.look_up::<HIGH_BYTES>(symbols);
                *bytes = _mm512_mask_blend_epi8(mask, *bytes, entries);
            }
        }
        bytes
    }
}

/// Eight strings of bits, each from the top of its lane down.
#[derive(Clone, Copy)]
struct Pieces {
    bits: __m512i,
    lens: __m512i,
}

// The shifts are funnel shifts from zero, which read only the low bits of their counts.
impl Pieces {
    /// Joins marked words, given as their `low` and `high` bytes. OpenStream i of the first result has
    /// symbols 8i to 8i + 3, and of the second the next four. A word of zero makes its lane far too
    /// long to put.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,avx512bitalg")]
    fn fours(low: __m512i, high: __m512i) -> [Self; 2] {
        // Each operation is applied to both halves before the next, to interleave their chains.
        macro_rules! both {
            (|$half:ident| $operation:expr) => {
                [
                    {
                        let $half = 0;
                        $operation
                    },
                    {
                        let $half = 1;
                        $operation
                    },
                ]
            };
        }
        let zero = _mm512_setzero_si512();
        let words = [_mm512_unpacklo_epi8(low, high), _mm512_unpackhi_epi8(low, high)];
        let below_mark = both!(|h| _mm512_sub_epi16(words[h], _mm512_set1_epi16(1)));
        let spare = both!(|h| _mm512_popcnt_epi16(_mm512_andnot_si512(words[h], below_mark[h])));
        let lens = both!(|h| _mm512_sub_epi16(_mm512_set1_epi16(MAX_LEN.into()), spare[h]));
        let bits = both!(|h| _mm512_and_si512(words[h], below_mark[h]));

        let pair_lens = both!(|h| _mm512_madd_epi16(lens[h], _mm512_set1_epi16(1)));
        let second = both!(|h| _mm512_and_si512(bits[h], _mm512_set1_epi32(!0xFFFF)));
        let second = both!(|h| _mm512_shrdv_epi32(second[h], zero, lens[h]));
        let pairs = both!(|h| _mm512_or_si512(_mm512_slli_epi32::<16>(bits[h]), second[h]));

        let lens = both!(|h| _mm512_sad_epu8(lens[h], zero));
        let second = both!(|h| _mm512_and_si512(pairs[h], _mm512_set1_epi64(!0xFFFF_FFFF)));
        let second = both!(|h| _mm512_shrdv_epi64(second[h], zero, pair_lens[h]));
        let bits = both!(|h| _mm512_or_si512(_mm512_slli_epi64::<32>(pairs[h]), second[h]));
        [
            Self {
                bits: _mm512_unpacklo_epi64(bits[0], bits[1]),
                lens: _mm512_unpacklo_epi64(lens[0], lens[1]),
            },
            Self {
                bits: _mm512_unpackhi_epi64(bits[0], bits[1]),
                lens: _mm512_unpackhi_epi64(lens[0], lens[1]),
            },
        ]
    }

    #[inline]
    #[target_feature(enable = "avx512f,avx512vbmi2")]
    fn followed_by(self, next: Self) -> Self {
        let behind = _mm512_shrdv_epi64(next.bits, _mm512_setzero_si512(), self.lens);
        Self {
            bits: _mm512_or_si512(self.bits, behind),
            lens: _mm512_add_epi64(self.lens, next.lens),
        }
    }

    /// The lanes that are too long for one put.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn too_long(self) -> __mmask8 {
        _mm512_cmpgt_epu64_mask(self.lens, _mm512_set1_epi64(MAX_PUT_BITS as i64))
    }

    /// The lanes of `self` under `mask`, and elsewhere those of `other`.
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn or_else(self, mask: __mmask8, other: Self) -> Self {
        Self {
            bits: _mm512_mask_blend_epi64(mask, other.bits, self.bits),
            lens: _mm512_mask_blend_epi64(mask, other.lens, self.lens),
        }
    }
}

/// A row's codewords as eight pairs of pieces. Where eight codewords fit one put, the first piece
/// has them all; elsewhere each piece has four.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct RowPieces {
    bits: [[u64; 8]; 2],
    lens: [[u64; 8]; 2],
    /// The pairs whose second piece counts.
    split: __mmask8,
}

impl RowPieces {
    #[inline]
    #[target_feature(enable = "avx512f,avx512vbmi2")]
    fn new([first, second]: [Pieces; 2]) -> Self {
        let eights = first.followed_by(second);
        let split = eights.too_long();
        let nothing = Pieces { bits: _mm512_setzero_si512(), lens: _mm512_setzero_si512() };
        let [first, second] = [first.or_else(split, eights), second.or_else(split, nothing)];
        Self {
            bits: [AsVector::from_vector(first.bits), AsVector::from_vector(second.bits)],
            lens: [AsVector::from_vector(first.lens), AsVector::from_vector(second.lens)],
            split,
        }
    }

    /// `None` if some piece is too long.
    #[inline(always)]
    fn try_put(&self, mut cursor: Cursor, out: &mut Window) -> Option<Cursor> {
        if self.split == 0 {
            for pair in 0..8 {
                cursor.put(out, self.bits[0][pair], self.lens[0][pair]);
            }
            return Some(cursor);
        }
        if self.lens.as_flattened().iter().fold(false, |long, &len| long | (len > MAX_PUT_BITS)) {
            return None;
        }
        for pair in 0..8 {
            cursor.put(out, self.bits[0][pair], self.lens[0][pair]);
            cursor.put(out, self.bits[1][pair], self.lens[1][pair]);
        }
        Some(cursor)
    }

    /// Puts the pieces that fit, and codes the symbols of the others again.
    #[cold]
    #[inline(never)]
    fn put_long(
        &self,
        scalar: &Tables,
        row: &Row,
        masks: TreeMasks,
        mut cursor: Cursor,
        out: &mut Window,
    ) -> Cursor {
        for (index, four) in row.as_chunks::<4>().0.iter().enumerate() {
            let (bits, len) = (self.bits[index % 2][index / 2], self.lens[index % 2][index / 2]);
            if len <= MAX_PUT_BITS {
                cursor.put(out, bits, len);
            } else {
                cursor = scalar.encode_singly(four, &mut masks.tree_at(4 * index), cursor, out);
            }
        }
        cursor
    }
}
