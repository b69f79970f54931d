//! The bit fields of headers, first bit highest, and the small integer codes that they use.

use bitvec::prelude::*;

use super::BlockError;

/// Fields pass through a word, so that the bit vector is touched once in several fields.
const MAX_FIELD_BITS: u32 = 32;

/// Builds a header.
#[derive(Clone, Default)]
pub struct BitWriter {
    bits: BitVec<u8, Msb0>,
    word: u64,
    word_len: u32,
}

impl BitWriter {
    /// Writes the low `len` bits of `value`, whose other bits are zero.
    #[inline]
    pub fn fixed(&mut self, value: u32, len: u32) {
        if self.word_len + len > u64::BITS {
            self.flush();
        }
        self.word = self.word << len | u64::from(value);
        self.word_len += len;
    }

    /// `value` zeros and then a one, which is left out if `value` is `max`.
    #[inline]
    pub fn unary(&mut self, value: u32, max: u32) {
        for _ in 0..value / MAX_FIELD_BITS {
            self.fixed(0, MAX_FIELD_BITS);
        }
        let stop = u32::from(value < max);
        self.fixed(stop, value % MAX_FIELD_BITS + stop);
    }

    /// Rice code: `value >> order` in unary, then the low `order` bits.
    #[inline]
    pub fn rice(&mut self, value: u32, order: u32) {
        self.unary(value >> order, u32::MAX);
        self.fixed(value & ((1 << order) - 1), order);
    }

    /// Exponential Golomb code: `value + 2^order` in binary, after one zero for each of its bits
    /// beyond `order + 1`.
    #[inline]
    pub fn golomb(&mut self, value: u32, order: u32) {
        let biased = value + (1 << order);
        self.fixed(0, biased.ilog2() - order);
        self.fixed(biased, biased.ilog2() + 1);
    }

    /// Truncated binary code for a value in `0..=max`: low values save a bit where there is room.
    #[inline]
    pub fn bounded(&mut self, value: u32, max: u32) {
        let (len, short_values) = truncated_binary(max);
        match value < short_values {
            true => self.fixed(value, len - 1),
            false => self.fixed(value + short_values, len),
        }
    }

    /// The header, with zeros to fill its last byte.
    pub fn finish(mut self) -> Vec<u8> {
        self.flush();
        self.bits.set_uninitialized(false);
        self.bits.into_vec()
    }

    pub fn byte_len(&self) -> usize {
        (self.bits.len() + self.word_len as usize).div_ceil(8)
    }

    fn flush(&mut self) {
        let start = self.bits.len();
        if self.word_len > 0 {
            self.bits.resize(start + self.word_len as usize, false);
            self.bits[start..].store_be(self.word);
        }
        (self.word, self.word_len) = (0, 0);
    }
}

/// Reads what [`BitWriter`] wrote. Past the end it reads zeros, and [`finish`](Self::finish)
/// reports that; every loop over fields is bounded by the format's limits.
pub struct BitReader<'a> {
    bytes: &'a [u8],
    unread: &'a BitSlice<u8, Msb0>,
    /// The next `word_len` bits, first highest.
    word: u64,
    word_len: u32,
    used: usize,
}

impl<'a> BitReader<'a> {
    pub fn new(bytes: &'a [u8]) -> Self {
        Self { bytes, unread: bytes.view_bits(), word: 0, word_len: 0, used: 0 }
    }

    #[inline]
    pub fn fixed(&mut self, len: u32) -> u32 {
        let value = (u64::from(self.peek()) >> (MAX_FIELD_BITS - len)) as u32;
        self.skip(len);
        value
    }

    #[inline]
    pub fn unary(&mut self, max: u32) -> u32 {
        let mut value = 0;
        loop {
            let zeros = self.peek().leading_zeros().min(max - value);
            value += zeros;
            let stops = zeros < MAX_FIELD_BITS && value < max;
            self.skip(zeros + u32::from(stops));
            if stops || value == max {
                return value;
            }
        }
    }

    /// Stops after 512 zeros, which no valid field has.
    #[inline]
    pub fn rice(&mut self, order: u32) -> u32 {
        self.unary(512) << order | self.fixed(order)
    }

    /// Gives more than 2^29 for any value that large.
    #[inline]
    pub fn golomb(&mut self, order: u32) -> u32 {
        let len = self.unary(30 - order) + order;
        (1 << len | self.fixed(len)) - (1 << order)
    }

    #[inline]
    pub fn bounded(&mut self, max: u32) -> u32 {
        let (len, short_values) = truncated_binary(max);
        let long = (u64::from(self.peek()) >> (MAX_FIELD_BITS - len)) as u32;
        let is_short = long / 2 < short_values;
        self.skip(len - u32::from(is_short));
        if is_short { long / 2 } else { long - short_values }
    }

    /// Checks the zeros that fill the header's last byte, and returns the bytes after it.
    pub fn finish(mut self) -> Result<&'a [u8], BlockError> {
        if self.fixed((self.used.wrapping_neg() % 8) as u32) != 0 {
            return Err(BlockError::Corrupt("a header's padding is not zero"));
        }
        self.bytes.get(self.used / 8..).ok_or(BlockError::Corrupt("a header runs past its block"))
    }

    #[inline]
    fn peek(&mut self) -> u32 {
        if self.word_len < MAX_FIELD_BITS {
            self.refill();
        }
        (self.word >> MAX_FIELD_BITS) as u32
    }

    #[inline]
    fn skip(&mut self, len: u32) {
        self.word <<= len;
        self.word_len -= len;
        self.used += len as usize;
    }

    fn refill(&mut self) {
        let (next, rest) = self.unread.split_at(self.unread.len().min(MAX_FIELD_BITS as usize));
        if !next.is_empty() {
            self.word |= next.load_be::<u64>() << (u64::BITS - self.word_len - next.len() as u32);
        }
        self.unread = rest;
        self.word_len += MAX_FIELD_BITS;
    }
}

/// The long length of the truncated binary code for `0..=max`, and how many values are shorter.
#[inline]
fn truncated_binary(max: u32) -> (u32, u32) {
    let len = u32::BITS - max.leading_zeros();
    (len, (1 << len) - 1 - max)
}

/// 0, -1, 1, -2, 2, ... become 0, 1, 2, 3, 4, ...
#[inline]
pub fn zigzag(value: i32) -> u32 {
    (value << 1 ^ value >> 31) as u32
}

#[inline]
pub fn unzigzag(value: u32) -> i32 {
    (value >> 1) as i32 ^ -((value & 1) as i32)
}

/// The order in `0..orders` at which `len(value, order)` sums least, and that sum.
pub fn cheapest_order(values: &[u32], orders: u32, len: impl Fn(u32, u32) -> u32) -> Priced {
    let price = |order| Priced { bits: values.iter().map(|&value| len(value, order)).sum(), order };
    (0..orders).map(price).min().unwrap_or_default()
}

/// An order of a Rice or Golomb code, and the bits that some values take under it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Priced {
    pub bits: u32,
    pub order: u32,
}

#[inline]
pub fn rice_len(value: u32, order: u32) -> u32 {
    (value >> order) + 1 + order
}

#[inline]
pub fn golomb_len(value: u32, order: u32) -> u32 {
    2 * (value + (1 << order)).ilog2() + 1 - order
}
