//! Safe loads and stores of AVX-512 vectors.

use std::arch::x86_64::__m512i;

/// Arrays of 64 bytes of plain integers, for which every bit pattern is a value.
pub(super) trait Lanes: Copy {
    fn to_vector(self) -> __m512i;
    fn from_vector(vector: __m512i) -> Self;
}

macro_rules! impl_lanes {
    ($($array:ty),+) => {$(
        impl Lanes for $array {
            #[inline(always)]
            fn to_vector(self) -> __m512i {
                // SAFETY: the sizes are equal, and every bit pattern is a vector.
                unsafe { std::mem::transmute(self) }
            }

            #[inline(always)]
            fn from_vector(vector: __m512i) -> Self {
                // SAFETY: the sizes are equal, and every bit pattern is an array of integers.
                unsafe { std::mem::transmute(vector) }
            }
        }
    )+};
}

impl_lanes!([u8; 64], [i16; 32], [u64; 8]);
