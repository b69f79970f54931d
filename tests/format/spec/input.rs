//! "Notation" and "Bit fields": how numbers are written.

use super::{Refusal, Result, require};

/// Bytes that are read from the front, whole or bit by bit.
pub struct Input<'a> {
    bytes: &'a [u8],
    bits_read: usize,
    /// What it means to run out.
    at_end: Refusal,
}

impl<'a> Input<'a> {
    pub fn new(bytes: &'a [u8], at_end: Refusal) -> Self {
        Self { bytes, bits_read: 0, at_end }
    }

    pub fn offset(&self) -> usize {
        self.bits_read / 8
    }

    pub fn rest(&self) -> &'a [u8] {
        &self.bytes[self.offset()..]
    }

    pub fn bytes(&mut self, len: usize) -> Result<&'a [u8]> {
        let bytes = self.rest().get(..len).ok_or(self.at_end)?;
        self.bits_read += 8 * len;
        Ok(bytes)
    }

    fn little_endian(&mut self, len: usize) -> Result<u64> {
        Ok(self.bytes(len)?.iter().rfold(0, |value, &byte| value << 8 | u64::from(byte)))
    }

    pub fn u8(&mut self) -> Result<u8> {
        Ok(self.bytes(1)?[0])
    }

    pub fn u32(&mut self) -> Result<u32> {
        Ok(self.little_endian(4)? as u32)
    }

    pub fn varint(&mut self) -> Result<u64> {
        match self.u8()? {
            value @ 0..=250 => Ok(value.into()),
            251 => self.little_endian(2),
            252 => self.little_endian(4),
            253 => self.little_endian(8),
            _ => Err(Refusal::Corrupt("a varint begins with 253 or less")),
        }
    }

    pub fn varint32(&mut self) -> Result<u32> {
        require(self.rest().first() != Some(&253), "a varint32 does not begin with 253")?;
        Ok(self.varint()? as u32)
    }

    fn bit(&mut self) -> Result<usize> {
        let byte = self.rest().first().ok_or(self.at_end)?;
        let bit = byte >> (7 - self.bits_read % 8) & 1;
        self.bits_read += 1;
        Ok(bit.into())
    }

    pub fn fixed(&mut self, width: usize) -> Result<usize> {
        (0..width).try_fold(0, |value, _| Ok(value << 1 | self.bit()?))
    }

    pub fn flag(&mut self) -> Result<bool> {
        Ok(self.bit()? == 1)
    }

    pub fn unary(&mut self, max: usize) -> Result<usize> {
        let mut zeros = 0;
        while zeros < max && self.bit()? == 0 {
            zeros += 1;
        }
        Ok(zeros)
    }

    pub fn rice(&mut self, order: usize) -> Result<usize> {
        Ok(self.unary(usize::MAX)? << order | self.fixed(order)?)
    }

    pub fn golomb(&mut self, order: usize) -> Result<usize> {
        let width = self.unary(usize::MAX)? + order;
        require(width < 30, "no field has a value this large")?;
        Ok((1 << width) + self.fixed(width)? - (1 << order))
    }

    pub fn bounded(&mut self, max: usize) -> Result<usize> {
        if max == 0 {
            return Ok(0);
        }
        let width = max.ilog2() as usize + 1;
        let short_values = (1 << width) - 1 - max;
        let start = self.fixed(width - 1)?;
        Ok(if start < short_values { start } else { (start << 1 | self.bit()?) - short_values })
    }

    pub fn signed_rice(&mut self, order: usize) -> Result<isize> {
        let value = self.rice(order)? as isize;
        Ok(if value % 2 == 0 { value / 2 } else { -(value + 1) / 2 })
    }

    /// The lengths of `count` regions or leaves, of which the last has the rest of `total`.
    pub fn lengths(&mut self, count: usize, order: usize, total: usize) -> Result<Vec<usize>> {
        let given = (1..count).map(|_| Ok(self.golomb(order)? + 1));
        let mut lens = given.collect::<Result<Vec<_>>>()?;
        let rest = lens.iter().fold(total, |rest, &len| rest.saturating_sub(len));
        require(rest >= 1, "the last has the rest, which is at least 1")?;
        lens.push(rest);
        Ok(lens)
    }

    pub fn padding(&mut self) -> Result<()> {
        let width = self.bits_read.next_multiple_of(8) - self.bits_read;
        require(self.fixed(width)? == 0, "bit fields are padded with zeros")
    }
}
