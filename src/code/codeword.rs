//! One symbol's place in one tree.

use std::fmt;

use super::CodeError;
use super::path::Path;

/// The path to a master node, and that node's degree. Displays as its bits.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Codeword {
    path: Path,
    degree: usize,
}

impl Codeword {
    /// A codeword of the given bits, on a master of the given degree (0 is a leaf).
    pub fn new(bits: impl IntoIterator<Item = bool>, degree: usize) -> Self {
        Self::from_path(bits.into_iter().collect(), degree)
    }

    /// Reads bits written as `0` and `1`. The empty string is a master at the root.
    ///
    /// # Errors
    ///
    /// [`CodeError::NotABit`] for any other character.
    pub fn parse(bits: &str, degree: usize) -> Result<Self, CodeError> {
        let path = bits.chars().map(|found| match found {
            '0' => Ok(false),
            '1' => Ok(true),
            _ => Err(CodeError::NotABit { found }),
        });
        Ok(Self::from_path(path.collect::<Result<_, _>>()?, degree))
    }

    pub(super) fn from_path(path: Path, degree: usize) -> Self {
        Self { path, degree }
    }

    /// The bits, from the root down.
    pub fn bits(&self) -> impl ExactSizeIterator<Item = bool> + '_ {
        self.path.bits()
    }

    /// The number of bits, which is the master's depth.
    pub fn len(&self) -> usize {
        self.path.len()
    }

    /// Whether the master is the root, so that the symbol costs no bits.
    pub fn is_empty(&self) -> bool {
        self.len() == 0
    }

    /// The master's degree: the index of the tree that codes the next symbol.
    pub fn degree(&self) -> usize {
        self.degree
    }
}

impl fmt::Display for Codeword {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(&bit_string(self.bits()))
    }
}

pub(super) fn bit_string(bits: impl Iterator<Item = bool>) -> String {
    bits.map(|bit| if bit { '1' } else { '0' }).collect()
}
