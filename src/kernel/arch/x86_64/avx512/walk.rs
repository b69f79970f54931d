//! Walking and packing 32 streams at once with AVX-512.
//!
//! Vectors do the arithmetic of eight streams each, which leaves two loads for each step. Those are
//! scalar: a gather instruction takes longer. A step's chain is then some 50 cycles, and four
//! vectors fill it. Entries come out by step, so a transposition turns them into runs by stream.

use std::arch::x86_64::*;

use super::pack::{places, write_emitted};
use crate::kernel::BadStream;
use crate::kernel::arch::x86_64::vector::{AsVector, REVERSED_WORDS};
use crate::kernel::decode::OpenStream;
use crate::kernel::decode_table::{Entries, Entry, INDEX_BITS, MAX_BYTES_PER_STEP};
use crate::kernel::rounds::last_load;
use crate::kernel::walk::{KEPT_BITS, KEPT_MASK, MAX_ROUND_BITS, STEPS_PER_ROUND, WIDE_STREAMS};

const GROUPS: usize = WIDE_STREAMS / 8;
/// The steps whose bytes fill one vector.
const BATCH_ROOM: usize = 64 / MAX_BYTES_PER_STEP;
const BATCH_ROUNDS: usize = BATCH_ROOM / STEPS_PER_ROUND;
/// With fewer streams left than this, the scalar walk is faster.
pub(super) const MIN_STREAMS: usize = 22;

/// A word for each of eight streams.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
struct Words([u64; 8]);

/// Eight streams between batches. A place without a stream has a limit of 0.
#[derive(Clone, Copy, Default)]
struct Group {
    words: Words,
    positions: Words,
    /// A stream takes part in a batch if its position is below this.
    limits: Words,
    /// Four bits for each step of the batch, one for each byte that its entry emits.
    emitted: Words,
    log: [Words; BATCH_ROOM],
}

/// Takes the first [`WIDE_STREAMS`] streams on until fewer than [`MIN_STREAMS`] have input for a batch.
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,avx512vpopcntdq,bmi2,popcnt")]
pub(super) fn advance(
    entries: &Entries,
    input: &[u8],
    streams: &mut [OpenStream<'_>],
) -> Result<(), BadStream> {
    let mut groups = [Group::default(); GROUPS];
    for (group, streams) in groups.iter_mut().zip(streams.chunks(8)) {
        for (place, stream) in streams.iter().enumerate() {
            group.words.0[place] = stream.head.word;
            group.positions.0[place] = stream.head.position as u64;
            group.limits.0[place] = limit_for(stream, input) as u64;
        }
    }
    loop {
        let mut live = [0; GROUPS];
        for (live, group) in live.iter_mut().zip(&groups) {
            *live =
                _mm512_cmplt_epu64_mask(group.positions.0.to_vector(), group.limits.0.to_vector());
        }
        if (u32::from_le_bytes(live).count_ones() as usize) < MIN_STREAMS {
            break;
        }
        // SAFETY: a live stream is below its `limit_for`, so its loads are within
        // `input`. Some stream is live, so those from position 0 are too.
        unsafe { walk(entries, input, &mut groups, live) };
        for (group, streams) in groups.iter().zip(streams.chunks_mut(8)) {
            group.pack(streams)?;
        }
    }
    for (group, streams) in groups.iter().zip(streams.chunks_mut(8)) {
        for (place, stream) in streams.iter_mut().enumerate() {
            stream.head.word = group.words.0[place];
            stream.head.position = group.positions.0[place] as usize;
        }
    }
    Ok(())
}

/// The positions below this one leave `stream` enough input for a batch, whatever its bits are.
fn limit_for(stream: &OpenStream<'_>, input: &[u8]) -> usize {
    let within_input = 8 * input.len().saturating_sub(8 * BATCH_ROUNDS);
    last_load(&stream.bytes).saturating_sub((BATCH_ROUNDS - 1) * MAX_ROUND_BITS).min(within_input)
}

/// Runs one batch. Streams that are not `live` walk from position 0, and the result is dropped.
///
/// # Safety
///
/// From position 0 and from each live position, `input` has eight bytes for each round.
#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,avx512vpopcntdq")]
unsafe fn walk(entries: &Entries, input: &[u8], groups: &mut [Group; GROUPS], live: [u8; GROUPS]) {
    let (zero, one) = (_mm512_setzero_si512(), _mm512_set1_epi64(1));
    let reversed = REVERSED_WORDS.to_vector();
    let (mut words, mut positions, mut counts) = ([zero; GROUPS], [zero; GROUPS], [zero; GROUPS]);
    let mut due = [Offsets::default(); GROUPS];
    for g in 0..GROUPS {
        words[g] = groups[g].words.0.to_vector();
        positions[g] = _mm512_maskz_mov_epi64(live[g], groups[g].positions.0.to_vector());
        due[g].set(_mm512_srli_epi64::<3>(positions[g]));
    }

    for round in 0..BATCH_ROUNDS {
        for g in 0..GROUPS {
            // SAFETY: a round moves a position on by at most 64 bits, which the caller allows for.
            let loaded = _mm512_shuffle_epi8(unsafe { due[g].load_from(input.as_ptr()) }, reversed);
            let coming =
                _mm512_sllv_epi64(loaded, _mm512_and_si512(positions[g], _mm512_set1_epi64(7)));
            let kept = _mm512_and_si512(words[g], _mm512_set1_epi64(KEPT_MASK as i64));
            words[g] =
                _mm512_or_si512(_mm512_or_si512(kept, one), _mm512_srli_epi64::<KEPT_BITS>(coming));
            due[g].set(_mm512_srli_epi64::<{ 64 - INDEX_BITS }>(words[g]));
        }
        for step in 0..STEPS_PER_ROUND {
            for g in 0..GROUPS {
                // SAFETY: an index has `INDEX_BITS` bits, so it is within `entries`.
                let entry = unsafe { due[g].load_from(entries.as_ptr()) };
                let delta = _mm512_and_si512(entry, _mm512_set1_epi64(Entry::DELTA_MASK as i64));
                words[g] = _mm512_shldv_epi64(_mm512_add_epi64(words[g], delta), zero, entry);
                due[g].set(_mm512_srli_epi64::<{ 64 - INDEX_BITS }>(words[g]));

                groups[g].log[round * STEPS_PER_ROUND + step].0 = AsVector::from_vector(entry);
                let count = _mm512_srli_epi64::<{ 8 * Entry::COUNT_AT as u32 }>(entry);
                counts[g] = _mm512_shrdi_epi64::<4>(counts[g], count);
            }
        }
        for g in 0..GROUPS {
            let below_marker = _mm512_andnot_si512(words[g], _mm512_sub_epi64(words[g], one));
            positions[g] = _mm512_add_epi64(positions[g], _mm512_popcnt_epi64(below_marker));
            due[g].set(_mm512_srli_epi64::<3>(positions[g]));
        }
    }

    for (g, group) in groups.iter_mut().enumerate() {
        for (old, new) in [(&mut group.words, words[g]), (&mut group.positions, positions[g])] {
            old.0 = AsVector::from_vector(_mm512_mask_mov_epi64(old.0.to_vector(), live[g], new));
        }
        const UNUSED_BITS: u32 = 4 * (BATCH_ROOM - BATCH_ROUNDS * STEPS_PER_ROUND) as u32;
        let counts = _mm512_maskz_srli_epi64::<UNUSED_BITS>(live[g], counts[g]);
        group.emitted.0 = AsVector::from_vector(low_bits_by_nibble(counts));
    }
}

/// Turns each nibble n, at most 4, into one whose lowest n bits are set.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn low_bits_by_nibble(counts: __m512i) -> __m512i {
    let masks = std::array::from_fn::<u8, 64, _>(|i| (1 << (i % 16).min(4)) - 1).to_vector();
    let mask_of =
        |nibbles| _mm512_shuffle_epi8(masks, _mm512_and_si512(nibbles, _mm512_set1_epi8(15)));
    let high = _mm512_slli_epi64::<4>(mask_of(_mm512_srli_epi64::<4>(counts)));
    _mm512_or_si512(mask_of(counts), high)
}

impl Group {
    /// Writes the batch's bytes to up to eight streams.
    #[inline]
    #[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,bmi2,popcnt")]
    fn pack(&self, streams: &mut [OpenStream<'_>]) -> Result<(), BadStream> {
        // Word i of `rows[j]`: the bytes of steps 2j and 2j + 1 of stream i.
        let by_step = const { places(Entry::BYTES_AT, 1) };
        let by_stream: [u8; 64] =
            std::array::from_fn(|i| by_step[i / 4 % 2 * 32 + i / 8 * 4 + i % 4]);
        let mut rows = [_mm512_setzero_si512(); 8];
        for (row, [first, second]) in rows.iter_mut().zip(self.log.as_chunks().0) {
            *row = _mm512_permutex2var_epi8(
                first.0.to_vector(),
                by_stream.to_vector(),
                second.0.to_vector(),
            );
        }
        let places = [
            [0, 2, 4, 6, 8, 10, 12, 14u64].to_vector(),
            [1, 3, 5, 7, 9, 11, 13, 15u64].to_vector(),
        ];
        for _ in 0..3 {
            let before = rows;
            for (index, row) in rows.iter_mut().enumerate() {
                let pair = index % 4 * 2;
                *row = _mm512_permutex2var_epi64(before[pair], places[index / 4], before[pair + 1]);
            }
        }
        for (place, row) in rows.into_iter().enumerate() {
            if let Some(stream) = streams.get_mut(place) {
                let room = std::mem::take(&mut stream.out.current);
                stream.out.current =
                    write_emitted(row, self.emitted.0[place], room, &mut stream.out)?;
            }
        }
        Ok(())
    }
}

/// Where eight loads go. They pass through memory, from which scalar code reads them more cheaply
/// than it could extract them from a vector.
#[derive(Clone, Copy, Default)]
struct Offsets(Words);

impl Offsets {
    #[inline]
    #[target_feature(enable = "avx512f")]
    fn set(&mut self, offsets: __m512i) {
        self.0.0 = AsVector::from_vector(offsets);
    }

    /// The word at `base.add(offset)` for each offset.
    ///
    /// # Safety
    ///
    /// Eight bytes can be read at each of those places.
    #[inline]
    #[target_feature(enable = "avx512f")]
    unsafe fn load_from<T>(&self, base: *const T) -> __m512i {
        // As a float, the second word of a pair is loaded and merged by one instruction.
        let word = |offset: &u64| {
            // SAFETY: `offset` is a reference, and the caller vouches for the place that it names.
            unsafe {
                base.add(std::ptr::read_volatile(offset) as usize).cast::<f64>().read_unaligned()
            }
        };
        let mut pairs = [_mm_setzero_pd(); 4];
        for (pair, [first, second]) in pairs.iter_mut().zip(self.0.0.as_chunks().0) {
            *pair = _mm_setr_pd(word(first), word(second));
        }
        let low = _mm512_castpd256_pd512(_mm256_setr_m128d(pairs[0], pairs[1]));
        _mm512_castpd_si512(_mm512_insertf64x4::<1>(low, _mm256_setr_m128d(pairs[2], pairs[3])))
    }
}
