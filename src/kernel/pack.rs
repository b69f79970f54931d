//! From the entries that a stream met to the bytes that they emit.

use super::decode_table::{Entry, MAX_BYTES_PER_STEP};
use super::output::Output;
use super::walk::STEPS_PER_ROUND;
use super::{BadStream, Cpu};

/// A whole number of rounds and of vectors. Eight such logs take 5 KiB of the first-level cache.
pub(super) const LOG_LEN: usize = 80;

/// An entry as bytes, so that each field is one load.
type LoggedEntry = [u8; size_of::<Entry>()];

/// One stream's entries, in the order of its steps.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Log(pub [LoggedEntry; LOG_LEN]);

impl Default for Log {
    fn default() -> Self {
        Self([[0; _]; _])
    }
}

/// Writes to each output the bytes of the first `steps` entries of its log. Fails if they do not
/// fit.
#[inline]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
pub(super) fn pack<'a, 'out: 'a>(
    cpu: Cpu,
    logs: &[Log],
    steps: usize,
    outputs: impl Iterator<Item = &'a mut Output<'out>>,
) -> Result<(), BadStream> {
    #[cfg(target_arch = "x86_64")]
    if cpu.has_avx512() {
        // SAFETY: `Cpu::detect` found the features that this function is compiled for.
        return unsafe { avx512::pack(logs, steps, outputs) };
    }
    let mut aside = [0; _];
    for (output, log) in outputs.zip(logs) {
        if let Some(room) = output.current.first_chunk_mut() {
            let len = pack_portably(&log.0[..steps], room);
            output.current = &mut std::mem::take(&mut output.current)[len..];
        } else {
            let len = pack_portably(&log.0[..steps], &mut aside);
            output.write(&aside[..len])?;
        }
    }
    Ok(())
}

/// Offsets into the room are taken modulo this power of two, which costs less than a bounds check.
const ROOM_LEN: usize = (LOG_LEN * MAX_BYTES_PER_STEP).next_power_of_two();

/// Packs whole rounds into the start of `room`, spoiling the rest, and returns the length.
#[inline(never)]
fn pack_portably(entries: &[LoggedEntry], room: &mut [u8; ROOM_LEN + MAX_BYTES_PER_STEP]) -> usize {
    let mut len = 0;
    for round in entries.as_chunks::<STEPS_PER_ROUND>().0 {
        for entry in round {
            let bytes = &entry[Entry::BYTES_AT..][..MAX_BYTES_PER_STEP];
            room[len % ROOM_LEN..][..MAX_BYTES_PER_STEP].copy_from_slice(bytes);
            len += usize::from(entry[Entry::COUNT_AT]);
        }
    }
    len
}

#[cfg(target_arch = "x86_64")]
mod avx512 {
    use std::arch::x86_64::*;

    use super::super::vector::{Lanes, store_prefix};
    use super::{BadStream, Entry, LOG_LEN, Log, MAX_BYTES_PER_STEP, Output};

    /// The entries whose bytes fill one vector.
    const GROUP_LEN: usize = 64 / MAX_BYTES_PER_STEP;

    /// For byte j of entry i, the place of `field + j * stride` in that entry.
    const fn places(field: usize, stride: usize) -> [u8; 64] {
        let (mut places, mut i) = ([0; 64], 0);
        while i < 64 {
            let (entry, byte) = (i / MAX_BYTES_PER_STEP, i % MAX_BYTES_PER_STEP);
            places[i] = (entry * size_of::<Entry>() + field + byte * stride) as u8;
            i += 1;
        }
        places
    }

    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
    pub fn pack<'a, 'out: 'a>(
        logs: &[Log],
        steps: usize,
        outputs: impl Iterator<Item = &'a mut Output<'out>>,
    ) -> Result<(), BadStream> {
        for (output, log) in outputs.zip(logs) {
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
            // Zen 4 and 5 make the zeroing form of this wait for its destination.
            let packed = _mm512_mask_compress_epi8(bytes, emitted, bytes);
            let len = emitted.count_ones() as usize;
            if let Some(place) = room.split_off_mut(..len) {
                store_prefix(packed, place);
            } else {
                output.current = room;
                output.write(&<[u8; 64]>::from_vector(packed)[..len])?;
                room = std::mem::take(&mut output.current);
            }
        }
        output.current = room;
        Ok(())
    }
}
