//! pcodec, told where the numbers lie, what type they have and how many channels they form.

use std::borrow::Cow;
use std::collections::VecDeque;
use std::convert::identity;

use aifvzip::ElementType;
use anyhow::{Context, Result};
use bytemuck::Pod;
use half::f16;
use pco::ChunkConfig;
use pco::data_types::Number;
use pco::standalone::{simple_compress_into, simple_decompress_into};

use super::interleave::{join, split};
use super::{Checksum, Codec, Packed};
use crate::layout::Region;

/// Calls `function::<T>` with the type of pcodec's that stands for `element`. It has no bf16, for
/// which f16 is the nearest, and no 24-bit numbers.
macro_rules! as_number {
    ($element:expr, $codec:ident.$function:ident($($argument:expr),*)) => {
        match $element {
            ElementType::I8 => $codec.$function::<i8>($($argument),*),
            ElementType::U16 => $codec.$function::<u16>($($argument),*),
            ElementType::I16 => $codec.$function::<i16>($($argument),*),
            ElementType::U32 => $codec.$function::<u32>($($argument),*),
            ElementType::I32 => $codec.$function::<i32>($($argument),*),
            ElementType::U64 => $codec.$function::<u64>($($argument),*),
            ElementType::I64 => $codec.$function::<i64>($($argument),*),
            ElementType::F16 | ElementType::Bf16 => $codec.$function::<f16>($($argument),*),
            ElementType::F32 => $codec.$function::<f32>($($argument),*),
            ElementType::F64 => $codec.$function::<f64>($($argument),*),
            _ => $codec.$function::<u8>($($argument),*),
        }
    };
}

/// Each channel of each region is a pcodec file.
pub struct Pcodec {
    config: ChunkConfig,
    /// The files' lengths in the latest output, which are kept beside it.
    lens: VecDeque<usize>,
    /// Room for a region's channels one after another, aligned for any number.
    channels: Vec<u64>,
}

/// Moves numbers from interleaved channels to channels one after another, or back.
type Shuffle<T> = fn(&[T], &mut [T]);

fn shuffles<T: Copy>(channels: usize) -> Option<[Shuffle<T>; 2]> {
    fn of<T: Copy, const CHANNELS: usize>() -> [Shuffle<T>; 2] {
        [
            |from, to| split::<T, CHANNELS>(from, to, identity),
            |from, to| join::<T, CHANNELS>(from, to, identity),
        ]
    }
    match channels {
        2 => Some(of::<T, 2>()),
        3 => Some(of::<T, 3>()),
        4 => Some(of::<T, 4>()),
        _ => None,
    }
}

/// The first `len` numbers that `words` can hold, which grows to hold them.
fn room<T: Pod>(words: &mut Vec<u64>, len: usize) -> &mut [T] {
    words.resize(words.len().max((len * size_of::<T>()).div_ceil(size_of::<u64>())), 0);
    &mut bytemuck::cast_slice_mut(words)[..len]
}

impl Pcodec {
    pub fn new(level: usize) -> Self {
        let config = ChunkConfig::default().with_compression_level(level).with_enable_8_bit(true);
        Self { config, lens: VecDeque::new(), channels: Vec::new() }
    }

    /// Numbers that are aligned, as in every usual file, are read in place.
    fn pack<T: Number + Pod>(
        &mut self,
        bytes: &[u8],
        channels: usize,
        packed: &mut &mut [u8],
    ) -> Result<()> {
        let copied =
            || bytes.chunks_exact(size_of::<T>()).map(bytemuck::pod_read_unaligned).collect();
        let aligned: Cow<[T]> =
            bytemuck::try_cast_slice(bytes).map_or_else(|_| copied(), Cow::Borrowed);
        let (mut numbers, mut channel_len) = (&*aligned, aligned.len());
        if let Some([split, _]) = shuffles(channels) {
            let apart = room(&mut self.channels, numbers.len());
            split(numbers, apart);
            (numbers, channel_len) = (apart, channel_len / channels);
        }
        for channel in numbers.chunks(channel_len) {
            let unwritten = packed.len();
            simple_compress_into(channel, &self.config, &mut *packed)?;
            self.lens.push_back(unwritten - packed.len());
        }
        Ok(())
    }

    fn unpack<T: Number + Pod>(
        &mut self,
        packed: &mut &[u8],
        channels: usize,
        bytes: &mut [u8],
    ) -> Result<()> {
        let Ok(numbers) = bytemuck::try_cast_slice_mut::<u8, T>(bytes) else {
            let mut aligned = vec![T::zeroed(); bytes.len() / size_of::<T>()];
            self.unpack::<T>(packed, channels, bytemuck::cast_slice_mut(&mut aligned))?;
            bytes.copy_from_slice(bytemuck::cast_slice(&aligned));
            return Ok(());
        };
        let mut read = |channel: &mut [T]| {
            let file = self.lens.pop_front().and_then(|len| packed.split_off(..len));
            simple_decompress_into(file.context("a channel is missing")?, channel)?;
            Ok(())
        };
        let Some([_, join]) = shuffles(channels) else { return read(numbers) };
        let apart = room(&mut self.channels, numbers.len());
        apart.chunks_mut(numbers.len() / channels).try_for_each(read)?;
        join(apart, numbers);
        Ok(())
    }
}

impl Codec for Pcodec {
    fn compress(
        &mut self,
        data: &[u8],
        regions: &[Region],
        mut packed: &mut [u8],
    ) -> Result<Packed> {
        self.lens.clear();
        for region in regions {
            as_number!(
                region.element,
                self.pack(&data[region.bytes.clone()], region.channels, &mut packed)
            )?;
        }
        Ok(Packed { len: self.lens.iter().sum(), checksum: Some(crc32fast::hash(data)) })
    }

    fn decompress(
        &mut self,
        mut packed: &[u8],
        regions: &[Region],
        restored: &mut [u8],
    ) -> Result<Checksum> {
        for region in regions {
            let bytes = &mut restored[region.bytes.clone()];
            as_number!(region.element, self.unpack(&mut packed, region.channels, bytes))?;
        }
        Ok(Some(crc32fast::hash(restored)))
    }

    fn setup(&self) -> Option<String> {
        cfg!(target_arch = "x86_64").then(|| match cfg!(target_feature = "avx2") {
            true => "built for AVX2".to_owned(),
            false => {
                "NOT built for AVX2, and so slower than it can be: use benches/peers/run".to_owned()
            }
        })
    }
}
