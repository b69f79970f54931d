//! The header of an array whose bytes are sorted by their place in a number.

use std::ops::Range;

use crate::format::bits::BitReader;
use crate::format::tag::Tag;
use crate::format::{BlockError, Payload, require};

/// An array of *frames*, each of which holds one *element* for each channel. The fields from
/// `factor` on are the steps that an element goes through, in order. Then each of its bytes goes to
/// a *plane*: channel by channel, and the most significant byte first.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Planes {
    /// The bytes before the first frame.
    pub head: usize,
    /// The bytes in an element: one of [`WIDTHS`](Self::WIDTHS).
    pub width: usize,
    pub channels: usize,
    pub big_endian: bool,
    /// Divide by this odd number, modulo the element's range. That can always be undone.
    pub factor: u32,
    /// Rotate left by this many bits.
    pub rotation: u32,
    /// Subtract the element this many frames back; 0 for no such step.
    pub row: usize,
    /// Subtract the element one frame back, this many times over.
    pub order: usize,
    /// Subtract the result for the channel before.
    pub across: bool,
    /// Read as signed, and map 0, -1, 1, -2, ... to 0, 1, 2, 3, ...
    pub zigzag: bool,
}

const WIDTH_BITS: u32 = 3;
/// The width of `head` and of `rotation`.
const OFFSET_BITS: u32 = 6;
const ORDER_BITS: u32 = 2;

impl Planes {
    pub const WIDTHS: [usize; 5] = [1, 2, 3, 4, 8];
    /// The most bytes in a frame.
    pub const MAX_COUNT: usize = 64;
    pub const MAX_ORDER: usize = (1 << ORDER_BITS) - 1;
    pub const MAX_FACTOR: u32 = (1 << 29) - 1;
    /// A reader undoes a row at a time, so shorter rows would let a header slow it down.
    pub const MIN_ROW: usize = 16;

    /// Little-endian elements that go through no step.
    pub fn unchanged(width: usize, channels: usize) -> Self {
        let (big_endian, across, zigzag) = (false, false, false);
        Self {
            head: 0,
            width,
            channels,
            big_endian,
            factor: 1,
            rotation: 0,
            row: 0,
            order: 0,
            across,
            zigzag,
        }
    }

    /// The bytes in a frame, which is the number of planes.
    pub fn count(&self) -> usize {
        self.width * self.channels
    }

    /// The whole frames in a region of `len` bytes, which is the length of each plane.
    pub fn frames(&self, len: usize) -> usize {
        len.saturating_sub(self.head) / self.count()
    }

    /// Where those frames lie.
    pub fn body(&self, len: usize) -> Range<usize> {
        self.head..self.head + self.frames(len) * self.count()
    }

    /// Writes the header, and the bytes of `region` before and after its frames.
    pub fn write(&self, region: &[u8], out: &mut Payload<'_>) {
        let mut bits = Tag::Planes.header();
        bits.fixed(self.head as u32, OFFSET_BITS);
        bits.fixed(self.width as u32 - 1, WIDTH_BITS);
        bits.golomb(self.channels as u32 - 1, 0);
        bits.fixed(self.big_endian.into(), 1);
        bits.golomb(self.factor / 2, 0);
        bits.fixed(self.rotation, OFFSET_BITS);
        bits.golomb(self.row as u32, 0);
        bits.fixed(self.order as u32, ORDER_BITS);
        bits.fixed(self.across.into(), 1);
        bits.fixed(self.zigzag.into(), 1);
        out.append(&bits.finish());
        let body = self.body(region.len());
        out.append(&region[..body.start]);
        out.append(&region[body.end..]);
    }

    pub(in crate::format) fn read(
        bits: &mut BitReader<'_>,
        len: usize,
    ) -> Result<Self, BlockError> {
        let planes = Self {
            head: bits.fixed(OFFSET_BITS) as usize,
            width: bits.fixed(WIDTH_BITS) as usize + 1,
            channels: bits.golomb(0) as usize + 1,
            big_endian: bits.fixed(1) == 1,
            factor: 2 * bits.golomb(0) + 1,
            rotation: bits.fixed(OFFSET_BITS),
            row: bits.golomb(0) as usize,
            order: bits.fixed(ORDER_BITS) as usize,
            across: bits.fixed(1) == 1,
            zigzag: bits.fixed(1) == 1,
        };
        let Self { width, channels, factor, rotation, row, .. } = planes;
        require(Self::WIDTHS.contains(&width), "an element is not 1, 2, 3, 4 or 8 bytes wide")?;
        require(channels <= Self::MAX_COUNT / width, "a frame has more than 64 bytes")?;
        require(planes.frames(len) > 0, "some planes hold no whole frame")?;
        require(factor <= Self::MAX_FACTOR, "a common factor has more than 29 bits")?;
        require(
            (rotation as usize) < 8 * width,
            "an element is rotated by its whole width or more",
        )?;
        require(row == 0 || row >= Self::MIN_ROW, "a row has fewer than 16 frames")?;
        require(row < planes.frames(len), "a row is as long as its planes")?;
        Ok(planes)
    }
}
