//! An imitation of ZipNN's method, which is not ZipNN's code: the first bytes of a chunk's numbers
//! make one plane, the second bytes another, and so on, and huff0 codes each plane.

use aifvzip::ElementType;
use anyhow::Result;
use crc32fast::Hasher;

use super::blocks::{read_block, write_block};
use super::entropy::Huff0;
use super::interleave::{join, split};
use super::{Checksum, Codec, Packed};
use crate::layout::{Region, width};

pub struct Planes {
    huff0: Huff0,
    plane_len: usize,
    planes: Vec<u8>,
}

/// Moves bytes from numbers to planes, or back.
type Shuffle = fn(&[u8], &mut [u8]);

/// The split and its inverse. The sign of a bf16 or an f32 is rotated to the lowest bit, so that
/// the exponent fills a byte. Bytes need neither.
fn shuffles(element: ElementType) -> Option<[Shuffle; 2]> {
    macro_rules! shuffles {
        ($word:ty, $rotation:expr) => {
            Some([
                |numbers, planes| {
                    split(numbers, planes, |n| {
                        <$word>::from_le_bytes(n).rotate_left($rotation).to_le_bytes()
                    })
                },
                |planes, numbers| {
                    join(planes, numbers, |n| {
                        <$word>::from_le_bytes(n).rotate_right($rotation).to_le_bytes()
                    })
                },
            ])
        };
    }
    match (element, width(element)) {
        (ElementType::Bf16, _) => shuffles!(u16, 1),
        (ElementType::F32, _) => shuffles!(u32, 1),
        (_, 2) => shuffles!(u16, 0),
        (_, 4) => shuffles!(u32, 0),
        (_, 8) => shuffles!(u64, 0),
        _ => None,
    }
}

impl Planes {
    pub fn new(plane_len: usize) -> Self {
        let planes = vec![0; plane_len * size_of::<u64>()];
        Self { huff0: Huff0::new(), plane_len, planes }
    }
}

impl Codec for Planes {
    fn compress(&mut self, data: &[u8], regions: &[Region], packed: &mut [u8]) -> Result<Packed> {
        let mut hasher = Hasher::new();
        let mut written = 0;
        for region in regions {
            let shuffles = shuffles(region.element);
            let width = shuffles.map_or(1, |_| width(region.element));
            for mut chunk in data[region.bytes.clone()].chunks(self.plane_len * width) {
                hasher.update(chunk);
                if let Some([split, _]) = shuffles {
                    split(chunk, &mut self.planes[..chunk.len()]);
                    chunk = &self.planes[..chunk.len()];
                }
                for plane in chunk.chunks(chunk.len() / width) {
                    written += write_block(&mut self.huff0, plane, &mut packed[written..])?;
                }
            }
        }
        Ok(Packed { len: written, checksum: Some(hasher.finalize()) })
    }

    fn decompress(
        &mut self,
        mut packed: &[u8],
        regions: &[Region],
        restored: &mut [u8],
    ) -> Result<Checksum> {
        let mut hasher = Hasher::new();
        for region in regions {
            let shuffles = shuffles(region.element);
            let width = shuffles.map_or(1, |_| width(region.element));
            for chunk in restored[region.bytes.clone()].chunks_mut(self.plane_len * width) {
                if let Some([_, join]) = shuffles {
                    let planes = &mut self.planes[..chunk.len()];
                    for plane in planes.chunks_mut(chunk.len() / width) {
                        read_block(&mut self.huff0, &mut packed, plane)?;
                    }
                    join(planes, chunk);
                } else {
                    read_block(&mut self.huff0, &mut packed, chunk)?;
                }
                hasher.update(chunk);
            }
        }
        Ok(Some(hasher.finalize()))
    }
}
