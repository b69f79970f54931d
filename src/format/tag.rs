//! The byte that says how what follows it is held.

use super::BlockError;
use super::bits::BitWriter;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
#[repr(u8)]
pub enum Tag {
    Stored = 0,
    Run = 1,
    Coded = 2,
    SavedCode = 3,
    Map = 4,
    Regions = 5,
    Planes = 6,
    Tuples = 7,
    Contexts = 8,
    Sparse = 9,
}

impl Tag {
    const ALL: [Self; 10] = [
        Self::Stored,
        Self::Run,
        Self::Coded,
        Self::SavedCode,
        Self::Map,
        Self::Regions,
        Self::Planes,
        Self::Tuples,
        Self::Contexts,
        Self::Sparse,
    ];

    /// A header that begins with this tag.
    pub fn header(self) -> BitWriter {
        let mut bits = BitWriter::default();
        bits.fixed(self as u32, 8);
        bits
    }

    /// The tag at the front of `payload`, and what follows it.
    pub fn split_off(payload: &[u8]) -> Result<(Self, &[u8]), BlockError> {
        let missing = BlockError::Corrupt("a block ends before its last segment");
        let (&byte, rest) = payload.split_first().ok_or(missing)?;
        let tag = Self::ALL.get(usize::from(byte)).ok_or(BlockError::UnknownKind(byte))?;
        Ok((*tag, rest))
    }
}
