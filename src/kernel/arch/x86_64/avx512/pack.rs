//! Packing with AVX-512: one byte compression for sixteen entries, stored straight in place.

use std::arch::x86_64::*;

use crate::kernel::BadStream;
use crate::kernel::arch::x86_64::vector::{AsVector, store_prefix};
use crate::kernel::decode::OpenStream;
use crate::kernel::decode_table::{Entry, MAX_BYTES_PER_STEP};
use crate::kernel::output::Output;
use crate::kernel::walk::{LOG_LEN, Log};

/// The entries whose bytes fill one vector.
const GROUP_LEN: usize = 64 / MAX_BYTES_PER_STEP;

/// For byte j of entry i, the place of `field + j * stride` in that entry.
pub(super) const fn places(field: usize, stride: usize) -> [u8; 64] {
    let (mut places, mut i) = ([0; 64], 0);
    while i < 64 {
        let (entry, byte) = (i / MAX_BYTES_PER_STEP, i % MAX_BYTES_PER_STEP);
        places[i] = (entry * size_of::<Entry>() + field + byte * stride) as u8;
        i += 1;
    }
    places
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub(super) fn pack(
    logs: &[Log],
    steps: usize,
    streams: &mut [OpenStream<'_>],
) -> Result<(), BadStream> {
    for (OpenStream { out: output, .. }, log) in streams.iter_mut().zip(logs) {
        // Nearly every log is full, and a constant length leaves fewer masks and branches.
        match steps {
            LOG_LEN => pack_log::<true>(log, steps, output)?,
            _ => pack_log::<false>(log, steps, output)?,
        }
    }
    Ok(())
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
fn pack_log<const FULL: bool>(
    log: &Log,
    steps: usize,
    output: &mut Output<'_>,
) -> Result<(), BadStream> {
    let byte_places = const { places(Entry::BYTES_AT, 1) }.to_vector();
    let count_places = const { places(Entry::COUNT_AT, 0) }.to_vector();
    let ordinals = _mm512_set1_epi32(i32::from_le_bytes([0, 1, 2, 3]));

    let steps = if FULL { LOG_LEN } else { steps };
    let mut room = std::mem::take(&mut output.current);
    let groups = log.0.as_flattened().as_chunks::<64>().0.as_chunks::<2>().0;
    for (index, group) in groups.iter().enumerate() {
        let Some(left @ 1..) = steps.checked_sub(index * GROUP_LEN) else { break };
        let [low, high] = [group[0].to_vector(), group[1].to_vector()];
        let bytes = _mm512_permutex2var_epi8(low, byte_places, high);
        let counts = _mm512_permutex2var_epi8(low, count_places, high);
        let taken = u64::MAX >> (64 - left.min(GROUP_LEN) * MAX_BYTES_PER_STEP);
        let emitted = _mm512_cmpgt_epu8_mask(counts, ordinals) & if FULL { !0 } else { taken };
        room = write_emitted(bytes, emitted, room, output)?;
    }
    output.current = room;
    Ok(())
}

/// Writes the `emitted` ones of `bytes` to `room`, which was taken from `output`, and returns the
/// room that is left.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
pub(super) fn write_emitted<'a>(
    bytes: __m512i,
    emitted: __mmask64,
    mut room: &'a mut [u8],
    output: &mut Output<'a>,
) -> Result<&'a mut [u8], BadStream> {
    // Zen 4 and 5 make the zeroing form of this wait for its destination.
    let packed = _mm512_mask_compress_epi8(bytes, emitted, bytes);
    let len = emitted.count_ones() as usize;
    // A whole store is faster than a masked one, and what it spoils is written later.
    if let Some(whole) = room.first_chunk_mut::<64>() {
        *whole = AsVector::from_vector(packed);
        return Ok(&mut room[len..]);
    }
    if let Some(place) = room.split_off_mut(..len) {
        store_prefix(packed, place);
        return Ok(room);
    }
    output.current = room;
    output.write(&<[u8; 64]>::from_vector(packed)[..len])?;
    Ok(std::mem::take(&mut output.current))
}
