//! The headers of the models, as docs/format-models.md specifies them.

mod contexts;
mod planes;

pub use contexts::{Contexts, Far, LANES, Tap};
pub use planes::Planes;

use super::bits::BitReader;
use super::tag::Tag;
use super::{BlockError, Payload, require};

/// The most bytes that one model covers. A reader holds a few times this much.
pub const MAX_MODELLED_LEN: usize = 2 << 20;
pub const MAX_REGIONS: usize = 256;

/// The Golomb order of a region's length.
const REGION_LEN_ORDER: u32 = 14;

/// Writes the lengths of a block's regions, or nothing if there is only one.
pub fn write_regions(lens: &[usize], out: &mut Payload<'_>) {
    if let [all_but_last @ .., _] = lens
        && !all_but_last.is_empty()
    {
        let mut bits = Tag::Regions.header();
        bits.golomb(lens.len() as u32 - 2, 1);
        all_but_last.iter().for_each(|&len| bits.golomb(len as u32 - 1, REGION_LEN_ORDER));
        out.append(&bits.finish());
    }
}

pub(super) fn read_regions(bits: &mut BitReader<'_>, len: usize) -> Result<Vec<usize>, BlockError> {
    let count = bits.golomb(1) as usize + 2;
    require(count <= MAX_REGIONS, "a block has more than 256 regions")?;
    read_lens(bits, count, REGION_LEN_ORDER, len)
        .ok_or(BlockError::Corrupt("regions run past their block"))
}

/// `count` positive lengths that add up to `total`, the last being what the others leave.
fn read_lens(
    bits: &mut BitReader<'_>,
    count: usize,
    order: u32,
    total: usize,
) -> Option<Vec<usize>> {
    let (mut lens, mut left) = (Vec::with_capacity(count), total);
    for _ in 1..count {
        let len = bits.golomb(order) as usize + 1;
        left = left.checked_sub(len).filter(|&left| left > 0)?;
        lens.push(len);
    }
    lens.push(left);
    Some(lens)
}

/// How a region's bytes become parts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Layout {
    /// They are one part, as they are.
    Bytes,
    Planes(Planes),
    Tuples(Tuples),
}

impl Layout {
    pub fn part_count(&self) -> usize {
        if let Self::Planes(planes) = self { planes.count() } else { 1 }
    }

    /// The length of each part, for a region of `len` bytes.
    pub fn part_len(&self, len: usize) -> usize {
        match self {
            Self::Bytes => len,
            Self::Planes(planes) => planes.frames(len),
            Self::Tuples(tuples) => tuples.part_len(len),
        }
    }
}

/// Bytes from a small alphabet, packed several to a byte as the digits of a number.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Tuples {
    /// Ascending, with 2 to [`MAX_SYMBOLS`](Self::MAX_SYMBOLS) bytes.
    pub alphabet: Vec<u8>,
}

impl Tuples {
    pub const MAX_SYMBOLS: usize = 16;
    const COUNT_BITS: u32 = 4;

    /// The digits in a tuple: as many as fit a byte.
    pub fn arity(&self) -> usize {
        256usize.ilog(self.alphabet.len()) as usize
    }

    /// The number of tuples that hold `len` bytes.
    pub fn part_len(&self, len: usize) -> usize {
        len.div_ceil(self.arity())
    }

    pub fn write(&self, out: &mut Payload<'_>) {
        let mut bits = Tag::Tuples.header();
        bits.fixed(self.alphabet.len() as u32 - 1, Self::COUNT_BITS);
        self.alphabet.iter().for_each(|&byte| bits.fixed(byte.into(), 8));
        out.append(&bits.finish());
    }

    pub(super) fn read(bits: &mut BitReader<'_>, _len: usize) -> Result<Self, BlockError> {
        let alphabet: Vec<u8> =
            (0..=bits.fixed(Self::COUNT_BITS)).map(|_| bits.fixed(8) as u8).collect();
        require(alphabet.len() > 1, "tuples have an alphabet of one byte")?;
        require(
            alphabet.is_sorted_by(|a, b| a < b),
            "the alphabet of some tuples does not ascend",
        )?;
        Ok(Self { alphabet })
    }
}

/// Bytes that are mostly one value, as the *gaps* between the others and then those *others*.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Sparse {
    pub common: u8,
    /// At least 1.
    pub others: usize,
    /// The gaps of [`LONG_GAP`](Self::LONG_GAP).
    pub long_gaps: usize,
}

impl Sparse {
    /// A gap of this length is followed by another gap, and not by one of the others.
    pub const LONG_GAP: u8 = 255;
    const OTHERS_ORDER: u32 = 8;
    const LONG_GAPS_ORDER: u32 = 2;

    pub fn gaps(&self) -> usize {
        self.others + self.long_gaps
    }

    pub fn write(&self, out: &mut Payload<'_>) {
        let mut bits = Tag::Sparse.header();
        bits.fixed(self.common.into(), 8);
        bits.golomb(self.others as u32 - 1, Self::OTHERS_ORDER);
        bits.golomb(self.long_gaps as u32, Self::LONG_GAPS_ORDER);
        out.append(&bits.finish());
    }

    pub(super) fn read(bits: &mut BitReader<'_>, len: usize) -> Result<Self, BlockError> {
        let common = bits.fixed(8) as u8;
        let others = bits.golomb(Self::OTHERS_ORDER) as usize + 1;
        let long_gaps = bits.golomb(Self::LONG_GAPS_ORDER) as usize;
        let fits = others <= len && long_gaps <= (len - others) / usize::from(Self::LONG_GAP);
        require(fits, "sparse runs declare more bytes than they cover")?;
        Ok(Self { common, others, long_gaps })
    }
}
