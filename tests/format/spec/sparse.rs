//! "Sparse runs": from gaps and others to the bytes of a leaf.

use std::iter::repeat_n;

use super::input::Input;
use super::{Result, require};

#[derive(Clone, Copy, Debug)]
pub struct Sparse {
    pub common: u8,
    pub others: usize,
    pub long_gaps: usize,
}

impl Sparse {
    pub fn read(input: &mut Input, len: usize) -> Result<Self> {
        let common = input.fixed(8)? as u8;
        let (others, long_gaps) = (input.golomb(8)? + 1, input.golomb(2)?);
        let least = others as u64 + 255 * long_gaps as u64;
        require(least <= len as u64, "m + 255 e is at most L")?;
        input.padding()?;
        Ok(Self { common, others, long_gaps })
    }

    pub fn expand(&self, gaps: &[u8], others: &[u8], len: usize) -> Result<Vec<u8>> {
        let long_gaps = gaps.iter().filter(|&&gap| gap == 255).count();
        require(long_gaps == self.long_gaps, "exactly e gaps are 255")?;
        require(gaps.last() != Some(&255), "the last gap is not 255")?;

        let mut others = others.iter();
        let mut content = Vec::new();
        for &gap in gaps {
            content.extend(repeat_n(self.common, gap.into()));
            if gap < 255 {
                content.extend(others.next());
            }
            require(content.len() <= len, "the gaps stand for at most L bytes")?;
        }
        content.resize(len, self.common);
        Ok(content)
    }
}
