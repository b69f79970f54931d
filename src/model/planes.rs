//! Planes: each byte of an array's elements, after the steps that [`Planes`] lists.
//!
//! The work goes through short batches of frames, so that each step finds its input in cache.

use std::marker::PhantomData;
use std::mem::swap;
use std::ops::Range;

use crate::format::Planes;
use crate::kernel::Cpu;
use crate::kernel::words::{self, Word};

/// Three batches and their planes fit the first-level cache.
const BATCH_BYTES: usize = 4096;

macro_rules! for_width {
    ($planes:expr, $cpu:expr, $method:ident($($argument:expr),*)) => {
        match $planes.width {
            1 => Array::<u8, 1>::new($cpu, $planes).$method($($argument),*),
            2 => Array::<u16, 2>::new($cpu, $planes).$method($($argument),*),
            3 => Array::<u32, 3>::new($cpu, $planes).$method($($argument),*),
            4 => Array::<u32, 4>::new($cpu, $planes).$method($($argument),*),
            _ => Array::<u64, 8>::new($cpu, $planes).$method($($argument),*),
        }
    };
}

/// Fills `out` with the planes, one after another, of the listed frames of `body`.
pub(crate) fn split(
    cpu: Cpu,
    planes: &Planes,
    body: &[u8],
    frames: impl Iterator<Item = Range<usize>>,
    out: &mut [u8],
) {
    for_width!(planes, cpu, split(body, frames, out));
}

/// Fills `body` from all its planes.
pub(crate) fn join(cpu: Cpu, planes: &Planes, parts: &[u8], body: &mut [u8]) {
    for_width!(planes, cpu, join(parts, body));
}

/// Elements of `WIDTH` bytes, held in words of type `T`.
struct Array<T, const WIDTH: usize> {
    cpu: Cpu,
    planes: Planes,
    word: PhantomData<T>,
}

impl<T: Word, const WIDTH: usize> Array<T, WIDTH> {
    fn new(cpu: Cpu, planes: &Planes) -> Self {
        Self { cpu, planes: *planes, word: PhantomData }
    }

    fn batch_frames(&self) -> usize {
        BATCH_BYTES / self.planes.count()
    }

    /// Room for a batch of at most `frames`, and the frames that its differences reach back to.
    fn memory(&self, frames: usize, buffers: usize) -> Vec<T> {
        let len = (self.batch_frames().min(frames) + Planes::MAX_ORDER) * self.planes.channels;
        vec![T::zero(); buffers * len]
    }

    fn split(&self, body: &[u8], ranges: impl Iterator<Item = Range<usize>>, out: &mut [u8]) {
        let Self { cpu, planes: Planes { channels, row, order, across, zigzag, .. }, .. } = *self;
        let (stride, mut done) = (out.len() / self.planes.count(), 0);
        let mut memory = self.memory(stride, 4);
        let [mut values, mut spare, mut channel_words, mut channel_before] = buffers(&mut memory);
        for batch in ranges.flat_map(|range| batches(range, self.batch_frames())) {
            let mut len = (batch.len() + order) * channels;
            self.load(body, batch.start, order, &mut values[..len]);
            if row > 0 {
                self.load(body, batch.start, order + row, &mut channel_words[..len]);
                words::subtract(cpu, values, &channel_words[..len], spare);
                swap(&mut values, &mut spare);
            }
            for _ in 0..order {
                words::subtract(cpu, &values[channels..len], values, spare);
                swap(&mut values, &mut spare);
                len -= channels;
            }
            for channel in 0..channels {
                let mut result = &mut values[..len];
                if channels > 1 {
                    words::pick_channel(result, channel, channels, channel_words);
                    result = &mut spare[..batch.len()];
                    match across && channel > 0 {
                        true => words::subtract(cpu, channel_words, channel_before, result),
                        false => result.copy_from_slice(&channel_words[..batch.len()]),
                    }
                    swap(&mut channel_words, &mut channel_before);
                }
                if zigzag {
                    words::zigzag::<T, WIDTH>(cpu, result);
                }
                words::to_planes::<T, WIDTH>(
                    cpu,
                    result,
                    &mut out[channel * WIDTH * stride + done..],
                    stride,
                );
            }
            done += batch.len();
        }
    }

    fn join(&self, parts: &[u8], body: &mut [u8]) {
        let Self { cpu, planes: Planes { channels, row, order, across, zigzag, .. }, .. } = *self;
        let mut sums = [[T::zero(); Planes::MAX_ORDER]; Planes::MAX_COUNT];
        let stride = body.len() / self.planes.count();
        let mut memory = self.memory(stride, 3);
        let [mut values, mut channel_words, mut channel_before] = buffers(&mut memory);
        // A batch must not need its own frames as the row before.
        let batch_frames = if row > 0 { self.batch_frames().min(row) } else { self.batch_frames() };
        for batch in batches(0..stride, batch_frames) {
            let len = batch.len() * channels;
            for (channel, sums) in sums.iter_mut().enumerate().take(channels) {
                let result = &mut channel_words[..batch.len()];
                words::from_planes::<T, WIDTH>(
                    cpu,
                    &parts[channel * WIDTH * stride + batch.start..],
                    stride,
                    result,
                );
                if zigzag {
                    words::unzigzag(cpu, result);
                }
                if across && channel > 0 {
                    words::add(cpu, result, channel_before);
                }
                if channels == 1 && order == 0 {
                    swap(&mut channel_words, &mut values);
                } else {
                    words::integrate(
                        result,
                        &mut sums[..order],
                        channel,
                        channels,
                        &mut values[..len],
                    );
                    swap(&mut channel_words, &mut channel_before);
                }
            }
            if row > 0 {
                self.load(body, batch.start, row, &mut channel_words[..len]);
                words::add(cpu, &mut values[..len], channel_words);
            }
            self.store(&mut values[..len], &mut body[batch.start * self.planes.count()..]);
        }
    }

    /// Fills `values` with the elements from `back` frames before `frame` on, divided and rotated.
    /// Those before the first frame are 0.
    fn load(&self, body: &[u8], frame: usize, back: usize, values: &mut [T]) {
        let Self { cpu, planes: Planes { channels, big_endian, factor, rotation, .. }, .. } = *self;
        let (zeros, values) =
            values.split_at_mut(values.len().min(back.saturating_sub(frame) * channels));
        zeros.fill(T::zero());
        words::load::<T, WIDTH>(
            cpu,
            &body[frame.saturating_sub(back) * channels * WIDTH..],
            values,
        );
        if big_endian {
            words::swap_bytes::<T, WIDTH>(cpu, values);
        }
        if factor > 1 {
            words::multiply(cpu, values, T::wrap(inverse_of_odd(factor.into())));
        }
        if rotation > 0 {
            words::rotate_left::<T, WIDTH>(cpu, values, rotation);
        }
    }

    /// The inverse of [`load`](Self::load). It spoils `values`.
    fn store(&self, values: &mut [T], bytes: &mut [u8]) {
        let Self { cpu, planes: Planes { big_endian, factor, rotation, .. }, .. } = *self;
        if rotation > 0 {
            words::rotate_left::<T, WIDTH>(cpu, values, 8 * WIDTH as u32 - rotation);
        }
        if factor > 1 {
            words::multiply(cpu, values, T::wrap(factor.into()));
        }
        if big_endian {
            words::swap_bytes::<T, WIDTH>(cpu, values);
        }
        words::store::<T, WIDTH>(cpu, values, bytes);
    }
}

fn buffers<T, const COUNT: usize>(memory: &mut [T]) -> [&mut [T]; COUNT] {
    let mut pieces = memory.chunks_exact_mut(memory.len() / COUNT);
    std::array::from_fn(|_| pieces.next().expect("there are that many pieces"))
}

fn batches(range: Range<usize>, len: usize) -> impl Iterator<Item = Range<usize>> {
    range.clone().step_by(len).map(move |start| start..range.end.min(start + len))
}

/// The number whose product with `odd` is 1, modulo 2^64.
fn inverse_of_odd(odd: u64) -> u64 {
    // An odd number is its own inverse in the low three bits, and each Newton step doubles them.
    (0..5)
        .fold(odd, |inverse, _| inverse.wrapping_mul(2u64.wrapping_sub(odd.wrapping_mul(inverse))))
}
