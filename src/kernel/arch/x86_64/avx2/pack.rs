//! Packing with AVX2, which has no byte compression: vectors join the entries in pairs, and that
//! halves the scalar stores.

use std::arch::x86_64::*;

use crate::kernel::arch::portable::{ROOM_LEN, Room};
use crate::kernel::arch::x86_64::vector::AsVector;
use crate::kernel::decode_table::{Entry, MAX_BYTES_PER_STEP};
use crate::kernel::walk::{LOG_LEN, Log};

/// Shuffles `len` bytes from `field` on to the bottom of each entry, and clears the others.
const fn field_places(field: usize, len: usize) -> [u8; 32] {
    let (mut places, mut i) = ([0x80; 32], 0);
    while i < 32 {
        if i % 8 < len {
            places[i] = (i % 16 + field) as u8;
        }
        i += 1;
    }
    places
}

/// What four pairs of entries emit.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Pairs {
    bytes: [u64; 4],
    counts: [u64; 4],
}

/// Packs a full log into the start of `room`, spoiling the rest, and returns the length.
#[target_feature(enable = "avx2")]
pub(super) fn pack(log: &Log, room: &mut Room) -> usize {
    let byte_places = const { field_places(Entry::BYTES_AT, MAX_BYTES_PER_STEP) }.to_vector();
    let count_places = const { field_places(Entry::COUNT_AT, 1) }.to_vector();

    let mut joined = [Pairs::default(); LOG_LEN / 8];
    let groups = log.0.as_flattened().as_chunks::<32>().0.as_chunks::<2>().0;
    for ([low, high], Pairs { bytes, counts }) in groups.iter().zip(&mut joined) {
        let first = _mm256_unpacklo_epi64(low.to_vector(), high.to_vector());
        let second = _mm256_unpackhi_epi64(low.to_vector(), high.to_vector());
        // An entry's bytes past its count are zero.
        let first_count = _mm256_shuffle_epi8(first, count_places);
        let shift = _mm256_and_si256(_mm256_slli_epi64::<3>(first_count), _mm256_set1_epi64x(63));
        let behind = _mm256_sllv_epi64(_mm256_shuffle_epi8(second, byte_places), shift);
        *bytes =
            AsVector::from_vector(_mm256_or_si256(_mm256_shuffle_epi8(first, byte_places), behind));
        let second_count = _mm256_shuffle_epi8(second, count_places);
        *counts = AsVector::from_vector(_mm256_add_epi64(first_count, second_count));
    }

    let mut len = 0;
    // Loads are cheaper than the extractions that the compiler would otherwise make of them.
    for Pairs { bytes, counts } in std::hint::black_box(&joined) {
        // Unpacking works within halves of a vector, which swaps the middle pairs.
        for pair in [0, 2, 1, 3] {
            room[len % ROOM_LEN..][..8].copy_from_slice(&bytes[pair].to_le_bytes());
            len += counts[pair] as usize;
        }
    }
    len
}
