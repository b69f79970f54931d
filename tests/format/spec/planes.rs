//! "Planes": from the bytes of each significance to an array of numbers.

use super::input::Input;
use super::{Result, require};

#[derive(Clone, Copy, Debug)]
pub struct Planes {
    pub head: usize,
    pub width: usize,
    pub channels: usize,
    pub big_endian: bool,
    pub factor: usize,
    pub rotation: usize,
    pub row: usize,
    pub order: usize,
    pub across: bool,
    pub zigzag: bool,
}

impl Planes {
    pub fn read(input: &mut Input, len: usize) -> Result<Self> {
        let header = Self {
            head: input.fixed(6)?,
            width: input.fixed(3)? + 1,
            channels: input.golomb(0)? + 1,
            big_endian: input.flag()?,
            factor: 2 * input.golomb(0)? + 1,
            rotation: input.fixed(6)?,
            row: input.golomb(0)?,
            order: input.fixed(2)?,
            across: input.flag()?,
            zigzag: input.flag()?,
        };
        input.padding()?;
        require([1, 2, 3, 4, 8].contains(&header.width), "a width is 1, 2, 3, 4 or 8")?;
        require(
            header.width.saturating_mul(header.channels) <= 64,
            "a frame has at most 64 bytes",
        )?;
        require(header.factor < 1 << 29, "a factor is below 2^29")?;
        require(header.rotation < 8 * header.width, "a rotation is below the element's bits")?;
        let frames = header.frames(len);
        require(frames >= 1, "there is at least one frame")?;
        require(header.row == 0 || (16..frames).contains(&header.row), "a row is 16 to n - 1")?;
        Ok(header)
    }

    pub fn frame_len(&self) -> usize {
        self.width * self.channels
    }

    pub fn frames(&self, len: usize) -> usize {
        len.saturating_sub(self.head) / self.frame_len()
    }

    /// The bytes of the frames.
    pub fn join(&self, planes: &[Vec<u8>]) -> Vec<u8> {
        let (n, c, bits) = (planes[0].len(), self.channels, 8 * self.width);
        let modulus = 1u128 << bits;
        // `x[i][k]` of the page is `x[i * c + k]` here.
        let number = |at: usize| {
            let own = &planes[at % c * self.width..][..self.width];
            own.iter().fold(0, |x, plane| x << 8 | u128::from(plane[at / c]))
        };
        let mut x: Vec<u128> = (0..n * c).map(number).collect();
        let add_earlier = |x: &mut [u128], distance: usize| {
            for at in distance..x.len() {
                x[at] = (x[at] + x[at - distance]) & (modulus - 1);
            }
        };

        if self.zigzag {
            for x in &mut x {
                *x = if *x % 2 == 0 { *x / 2 } else { modulus - x.div_ceil(2) };
            }
        }
        if self.across {
            x.chunks_mut(c).for_each(|frame| add_earlier(frame, 1));
        }
        for _ in 0..self.order {
            add_earlier(&mut x, c);
        }
        if self.row != 0 {
            add_earlier(&mut x, self.row * c);
        }

        let mut bytes = Vec::new();
        for x in x {
            let rotated = (x >> self.rotation | x << (bits - self.rotation)) & (modulus - 1);
            let element = &mut (rotated * self.factor as u128).to_le_bytes()[..self.width];
            if self.big_endian {
                element.reverse();
            }
            bytes.extend_from_slice(element);
        }
        bytes
    }
}
