//! Loops over the elements of an array, each short enough for the compiler to vectorise.
//!
//! An element of `WIDTH` bytes is held in a [`Word`] that may be wider. Arithmetic wraps, and leaves
//! junk in the spare high bits, which each loop that could see it masks off.

use num_traits::{AsPrimitive, PrimInt, WrappingAdd, WrappingMul, WrappingNeg, WrappingSub};

use super::Cpu;

pub(crate) trait Word:
    PrimInt + WrappingAdd + WrappingSub + WrappingMul + WrappingNeg + AsPrimitive<u64>
{
    /// The low bits of `value`.
    fn wrap(value: u64) -> Self;
}

macro_rules! impl_word {
    ($($word:ty),+) => {$(
        impl Word for $word {
            #[inline(always)]
            fn wrap(value: u64) -> Self {
                value as Self
            }
        }
    )+};
}

impl_word!(u8, u16, u32, u64);

/// Runs the statements compiled for the CPU.
macro_rules! vectorised {
    ($cpu:expr, $body:expr) => {
        $cpu.run(
            #[inline(always)]
            || $body,
        )
    };
}
pub(super) use vectorised;

#[inline(always)]
fn masked<T: Word, const WIDTH: usize>(word: T) -> T {
    word & T::wrap(u64::MAX >> (64 - 8 * WIDTH))
}

#[inline(always)]
fn swapped<T: Word, const WIDTH: usize>(word: T) -> T {
    word.swap_bytes() >> (8 * (size_of::<T>() - WIDTH))
}

/// Reads little-endian elements.
pub(crate) fn load<T: Word, const WIDTH: usize>(cpu: Cpu, bytes: &[u8], words: &mut [T]) {
    vectorised!(
        cpu,
        for (word, element) in words.iter_mut().zip(bytes.as_chunks::<WIDTH>().0) {
            let mut padded = [0; 8];
            padded[..WIDTH].copy_from_slice(element);
            *word = T::wrap(u64::from_le_bytes(padded));
        }
    );
}

pub(crate) fn store<T: Word, const WIDTH: usize>(cpu: Cpu, words: &[T], bytes: &mut [u8]) {
    vectorised!(
        cpu,
        for (word, element) in words.iter().zip(bytes.as_chunks_mut::<WIDTH>().0) {
            element.copy_from_slice(&word.as_().to_le_bytes()[..WIDTH]);
        }
    );
}

pub(crate) fn swap_bytes<T: Word, const WIDTH: usize>(cpu: Cpu, words: &mut [T]) {
    vectorised!(
        cpu,
        for word in words {
            *word = swapped::<T, WIDTH>(*word);
        }
    );
}

pub(crate) fn multiply<T: Word>(cpu: Cpu, words: &mut [T], factor: T) {
    vectorised!(
        cpu,
        for word in words {
            *word = word.wrapping_mul(&factor);
        }
    );
}

/// `bits` is from 1 to one less than the element's.
pub(crate) fn rotate_left<T: Word, const WIDTH: usize>(cpu: Cpu, words: &mut [T], bits: u32) {
    let (left, right) = (bits as usize % (8 * WIDTH), (8 * WIDTH - bits as usize) % (8 * WIDTH));
    vectorised!(
        cpu,
        for word in words {
            *word = *word << left | masked::<T, WIDTH>(*word) >> right;
        }
    );
}

pub(crate) fn add<T: Word>(cpu: Cpu, words: &mut [T], others: &[T]) {
    vectorised!(
        cpu,
        for (word, other) in words.iter_mut().zip(others) {
            *word = word.wrapping_add(other);
        }
    );
}

/// Sets `out` to `words` less `others`.
pub(crate) fn subtract<T: Word>(cpu: Cpu, words: &[T], others: &[T], out: &mut [T]) {
    vectorised!(
        cpu,
        for ((out, word), other) in out.iter_mut().zip(words).zip(others) {
            *out = word.wrapping_sub(other);
        }
    );
}

pub(crate) fn zigzag<T: Word, const WIDTH: usize>(cpu: Cpu, words: &mut [T]) {
    vectorised!(
        cpu,
        for word in words {
            *word = *word << 1 ^ (*word >> (8 * WIDTH - 1) & T::one()).wrapping_neg();
        }
    );
}

/// The words have no junk.
pub(crate) fn unzigzag<T: Word>(cpu: Cpu, words: &mut [T]) {
    vectorised!(
        cpu,
        for word in words {
            *word = *word >> 1 ^ (*word & T::one()).wrapping_neg();
        }
    );
}

/// Writes byte i of each word, counting from the most significant, to `planes[i * stride..]`.
pub(crate) fn to_planes<T: Word, const WIDTH: usize>(
    cpu: Cpu,
    words: &[T],
    planes: &mut [u8],
    stride: usize,
) {
    vectorised!(
        cpu,
        for plane in 0..WIDTH {
            for (byte, word) in planes[plane * stride..].iter_mut().zip(words) {
                *byte = (*word >> (8 * (WIDTH - 1 - plane))).as_() as u8;
            }
        }
    );
}

pub(crate) fn from_planes<T: Word, const WIDTH: usize>(
    cpu: Cpu,
    planes: &[u8],
    stride: usize,
    words: &mut [T],
) {
    vectorised!(cpu, {
        let planes: [_; WIDTH] =
            std::array::from_fn(|plane| &planes[plane * stride..][..words.len()]);
        for (index, word) in words.iter_mut().enumerate() {
            let mut joined = T::zero();
            for (place, plane) in planes.iter().enumerate() {
                joined = joined | T::wrap(plane[index].into()) << (8 * (WIDTH - 1 - place));
            }
            *word = joined;
        }
    });
}

/// Copies one channel of `frames` to `words`.
pub(crate) fn pick_channel<T: Word>(
    frames: &[T],
    channel: usize,
    channels: usize,
    words: &mut [T],
) {
    for (word, frame) in words.iter_mut().zip(frames.chunks_exact(channels)) {
        *word = frame[channel];
    }
}

/// Undoes `sums.len()` rounds of differences, up to three, into one channel of `frames`. `sums` holds
/// the running sum of each round.
pub(crate) fn integrate<T: Word>(
    differences: &[T],
    sums: &mut [T],
    channel: usize,
    channels: usize,
    frames: &mut [T],
) {
    fn rounds<T: Word, const ROUNDS: usize>(
        differences: &[T],
        kept: &mut [T],
        channel: usize,
        channels: usize,
        frames: &mut [T],
    ) {
        let mut sums: [T; ROUNDS] = std::array::from_fn(|round| kept[round]);
        let mut next = |difference: T| {
            sums.iter_mut().fold(difference, |value, sum| {
                *sum = sum.wrapping_add(&value);
                *sum
            })
        };
        if channels == 1 {
            frames
                .iter_mut()
                .zip(differences)
                .for_each(|(word, &difference)| *word = next(difference));
        } else {
            for (frame, &difference) in frames.chunks_exact_mut(channels).zip(differences) {
                frame[channel] = next(difference);
            }
        }
        kept.copy_from_slice(&sums);
    }
    let undo = [rounds::<T, 0>, rounds::<T, 1>, rounds::<T, 2>, rounds::<T, 3>][sums.len()];
    undo(differences, sums, channel, channels, frames);
}
