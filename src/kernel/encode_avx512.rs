//! Procedure 1 on 64 symbols at once, for codes of up to three trees.
//!
//! Each symbol is a function from the current tree to the next, and composing functions is
//! associative, so a prefix scan finds every symbol's tree without walking the message. The scan
//! runs on bit planes, 512 symbols to a vector. Byte permutes then fetch the codewords, shifts join
//! them in eights, and only the stores are left to scalar code.

use std::arch::x86_64::*;

use super::Codebook;
use super::encode::{BATCH_LEN, Cursor, MAX_PUT_BITS, Tables, Window};
use super::vector::Lanes;

const TREES: usize = 3;
/// The symbols of one vector.
type Row = [u8; 64];
/// The rows whose bit planes are one vector each.
const TILE_ROWS: usize = 8;
const BATCH_ROWS: usize = BATCH_LEN / size_of::<Row>();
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

    /// Codes whole rows from `tree`, and leaves there the tree that follows. `scalar` holds the
    /// same codebook.
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,avx512bitalg,bmi2,movbe")]
    pub fn encode(
        &self,
        scalar: &Tables,
        rows: &[Row],
        tree: &mut usize,
        cursor: Cursor,
        out: &mut Window,
    ) -> Cursor {
        let mut masks = [[0; 2]; BATCH_ROWS];
        match (self.switches_trees, self.has_high_bytes) {
            (false, _) => {}
            (true, false) => self.find_trees::<false>(rows, tree, &mut masks),
            (true, true) => self.find_trees::<true>(rows, tree, &mut masks),
        }
        match (self.switches_trees, self.has_high_bytes) {
            (false, false) => self.encode_rows::<1, false>(scalar, rows, &masks, cursor, out),
            (false, true) => self.encode_rows::<1, true>(scalar, rows, &masks, cursor, out),
            (true, false) => self.encode_rows::<TREES, false>(scalar, rows, &masks, cursor, out),
            (true, true) => self.encode_rows::<TREES, true>(scalar, rows, &masks, cursor, out),
        }
    }

    #[inline(never)]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,avx512bitalg,bmi2,movbe")]
    fn encode_rows<const USED_TREES: usize, const HIGH_BYTES: bool>(
        &self,
        scalar: &Tables,
        rows: &[Row],
        masks: &[TreeMasks],
        mut cursor: Cursor,
        out: &mut Window,
    ) -> Cursor {
        // Rows are put a few rows late. The scalar stores then overlap with vector work instead of
        // waiting for it, and a wrong guess at a branch on their lengths is found out at once.
        const LAG: usize = 4;
        let mut waiting = [RowPieces::default(); LAG];
        for index in 0..rows.len() + LAG {
            let place = &mut waiting[index % LAG];
            if let Some(due) = index.checked_sub(LAG) {
                cursor = match place.try_put(cursor, out) {
                    Some(cursor) => cursor,
                    None => place.put_long(scalar, &rows[due], masks[due], cursor, out),
                };
            }
            if let (Some(row), Some(&masks)) = (rows.get(index), masks.get(index)) {
                *place =
                    RowPieces::new(self.fours::<USED_TREES, HIGH_BYTES>(row.to_vector(), masks));
            }
        }
        cursor
    }

    /// Fills in the tree of each symbol, starting from `tree`, and leaves there the one that follows.
    #[inline(never)]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2")]
    fn find_trees<const HIGH_BYTES: bool>(
        &self,
        rows: &[Row],
        tree: &mut usize,
        masks: &mut [TreeMasks; BATCH_ROWS],
    ) {
        // planes[tile][k][bit][row]: that bit of the tree after each symbol, coming from `T_k`.
        let mut planes = [[[[0u64; TILE_ROWS]; 2]; TREES]; BATCH_ROWS / TILE_ROWS];
        for (index, symbols) in (0..BATCH_ROWS).zip(rows) {
            let symbols = symbols.to_vector();
            let high = _mm512_movepi8_mask(symbols);
            let next = look_up::<HIGH_BYTES>(&self.next_trees, symbols, !0, high);
            for (bit, plane) in planes[index / TILE_ROWS].as_flattened_mut().iter_mut().enumerate()
            {
                plane[index % TILE_ROWS] = _mm512_test_epi8_mask(next, _mm512_set1_epi8(1 << bit));
            }
        }
        for planes in &mut planes[..rows.len().div_ceil(TILE_ROWS)] {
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
        let mut current = *tree;
        for (index, masks) in masks.iter_mut().enumerate().take(rows.len()) {
            let after = planes[index / TILE_ROWS][current].map(|plane| plane[index % TILE_ROWS]);
            *masks = [after[0] << 1 | current as u64 & 1, after[1] << 1 | current as u64 >> 1];
            current = tree_at(after, 63);
        }
        *tree = current;
    }

    /// Lane i of the first result joins the codewords of symbols 8i to 8i + 3; of the second, the
    /// next four.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,avx512bitalg")]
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

// The shifts are funnel shifts from zero, which read only the low bits of their counts.
impl Pieces {
    /// Joins each lane's four 16-bit words. A word of zero makes its lane far too long to put.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,avx512bitalg")]
    fn from_marked_words(words: __m512i) -> Self {
        let zero = _mm512_setzero_si512();
        let below_mark = _mm512_sub_epi16(words, _mm512_set1_epi16(1));
        let spare = _mm512_popcnt_epi16(_mm512_andnot_si512(words, below_mark));
        let lens = _mm512_sub_epi16(_mm512_set1_epi16(MAX_LEN.into()), spare);
        let bits = _mm512_and_si512(words, below_mark);

        let second = _mm512_and_si512(bits, _mm512_set1_epi32(!0xFFFF));
        let second = _mm512_shrdv_epi32(second, zero, lens);
        let pairs = _mm512_or_si512(_mm512_slli_epi32::<16>(bits), second);
        let pair_lens = _mm512_madd_epi16(lens, _mm512_set1_epi16(1));

        let second = _mm512_and_si512(pairs, _mm512_set1_epi64(!0xFFFF_FFFF));
        let second = _mm512_shrdv_epi64(second, zero, pair_lens);
        let bits = _mm512_or_si512(_mm512_slli_epi64::<32>(pairs), second);
        Self { bits, lens: _mm512_sad_epu8(lens, zero) }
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
            bits: [Lanes::from_vector(first.bits), Lanes::from_vector(second.bits)],
            lens: [Lanes::from_vector(first.lens), Lanes::from_vector(second.lens)],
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
                cursor = scalar.encode_singly(four, &mut tree_at(masks, 4 * index), cursor, out);
            }
        }
        cursor
    }
}
