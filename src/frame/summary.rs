//! The totals of an encoder.

use crate::block::CodeTally;

/// What an [`Encoder`](super::Encoder) has done.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Summary {
    pub(super) bytes_in: u64,
    pub(super) bytes_coded: u64,
    pub(super) bytes_out: u64,
    pub(super) codes: CodeTally,
}

impl Summary {
    /// The bytes of input accepted.
    pub fn bytes_in(&self) -> u64 {
        self.bytes_in
    }

    /// The bytes of input whose blocks are finished.
    pub fn bytes_coded(&self) -> u64 {
        self.bytes_coded
    }

    /// The compressed bytes that the writer has taken.
    pub fn bytes_out(&self) -> u64 {
        self.bytes_out
    }

    /// The number of stored codes that were proved optimal, among those with as many trees, for the
    /// bytes they cover.
    pub fn certified_codes(&self) -> u64 {
        self.codes.certified
    }

    /// The number of stored codes without that proof: built quickly, refitted, or over budget.
    pub fn unproved_codes(&self) -> u64 {
        self.codes.unproved
    }

    /// The number of stored codes that reach exactly this many trees.
    pub fn codes_with_trees(&self, trees: usize) -> u64 {
        self.codes.by_trees.get(trees.wrapping_sub(1)).copied().unwrap_or(0)
    }

    /// The number of segments that are held as they are, since coding would not shrink them.
    pub fn stored_segments(&self) -> u64 {
        self.codes.stored
    }

    /// The number of segments of one byte value, which need no code.
    pub fn run_segments(&self) -> u64 {
        self.codes.runs
    }

    /// The number of segments that use the saved code.
    pub fn saved_code_segments(&self) -> u64 {
        self.codes.saved_code
    }
}
