//! "Tuples": from bytes that hold several digits to the bytes that those stand for.

use super::input::Input;
use super::{Result, require};

#[derive(Clone, Debug)]
pub struct Tuples {
    pub alphabet: Vec<u8>,
}

impl Tuples {
    pub fn read(input: &mut Input) -> Result<Self> {
        let count = input.fixed(4)? + 1;
        require(count >= 2, "tuples have an alphabet of at least 2 bytes")?;
        let alphabet = (0..count).map(|_| Ok(input.fixed(8)? as u8)).collect::<Result<Vec<_>>>()?;
        require(alphabet.is_sorted_by(|a, b| a < b), "the alphabet ascends strictly")?;
        input.padding()?;
        Ok(Self { alphabet })
    }

    /// The number of digits in a byte.
    pub fn digits(&self) -> usize {
        256usize.ilog(self.alphabet.len()) as usize
    }

    pub fn unpack(&self, part: &[u8], len: usize) -> Result<Vec<u8>> {
        let (b, a) = (self.alphabet.len(), self.digits() as u32);
        let mut digits = Vec::new();
        for number in part.iter().map(|&byte| usize::from(byte)) {
            require(number < b.pow(a), "a tuple is below b^a")?;
            digits.extend((0..a).rev().map(|place| number / b.pow(place) % b));
        }
        require(digits[len..].iter().all(|&digit| digit == 0), "spare digits are 0")?;
        Ok(digits[..len].iter().map(|&digit| self.alphabet[digit]).collect())
    }
}
