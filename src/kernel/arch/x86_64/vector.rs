//! Safe loads, stores and table look-ups for vectors.

use std::arch::x86_64::*;

use crate::kernel::arch::Row;

/// Arrays of plain integers, for which every bit pattern is a value, of the size of a vector.
pub(super) trait AsVector: Copy {
    type Vector;

    fn to_vector(self) -> Self::Vector;
    fn from_vector(vector: Self::Vector) -> Self;
}

macro_rules! impl_as_vector {
    ($vector:ty: $($array:ty),+) => {$(
        impl AsVector for $array {
            type Vector = $vector;

            #[inline(always)]
            fn to_vector(self) -> $vector {
                // SAFETY: the sizes are equal, and every bit pattern is a vector.
                unsafe { std::mem::transmute::<Self, $vector>(self) }
            }

            #[inline(always)]
            fn from_vector(vector: $vector) -> Self {
                // SAFETY: the sizes are equal, and every bit pattern is an array of integers.
                unsafe { std::mem::transmute::<$vector, Self>(vector) }
            }
        }
    )+};
}

impl_as_vector!(__m256i: [u8; 32], [u64; 4]);
impl_as_vector!(__m512i: [u8; 64], [i16; 32], [u64; 8]);

/// Fills `place`, or its first 64 bytes, from the start of `vector`.
#[inline]
#[target_feature(enable = "avx512bw,bmi2")]
pub(super) fn store_prefix(vector: __m512i, place: &mut [u8]) {
    let mask = _bzhi_u64(u64::MAX, place.len().min(64) as u32);
    // SAFETY: the mask selects only bytes of `place`, and no others are touched.
    unsafe { _mm512_mask_storeu_epi8(place.as_mut_ptr().cast(), mask, vector) }
}

/// One byte for each byte value.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct ByteTable([Row; 4]);

impl ByteTable {
    pub const ZERO: Self = Self([[0; 64]; 4]);

    pub fn new(entries: &[u8; 256]) -> Self {
        Self(std::array::from_fn(|quarter| entries.as_chunks().0[quarter]))
    }

    pub fn at(&mut self, byte: u8) -> &mut u8 {
        &mut self.0.as_flattened_mut()[usize::from(byte)]
    }

    /// The entries of `bytes`, which without `HIGH_BYTES` are all below 128.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi")]
    pub fn look_up<const HIGH_BYTES: bool>(&self, bytes: __m512i) -> __m512i {
        let quarter = |index: usize| self.0[index].to_vector();
        let low = _mm512_permutex2var_epi8(quarter(0), bytes, quarter(1));
        if !HIGH_BYTES {
            return low;
        }
        let high = _mm512_permutex2var_epi8(quarter(2), bytes, quarter(3));
        _mm512_mask_blend_epi8(_mm512_movepi8_mask(bytes), low, high)
    }
}

/// Shuffles the bytes of each 64-bit word into reverse order.
pub(super) const REVERSED_WORDS: Row = {
    let (mut places, mut i) = ([0; 64], 0);
    while i < 64 {
        places[i] = (i % 16) as u8 ^ 7;
        i += 1;
    }
    places
};
