//! Counting the segments that were written, by their coding.

use std::ops::AddAssign;

use crate::code::MAX_TREES;
use crate::plan::Coding;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) struct CodeTally {
    /// Codes that were proved optimal.
    pub certified: u64,
    pub unproved: u64,
    /// `by_trees[n - 1]`: the codes that reach n trees.
    pub by_trees: [u64; MAX_TREES],
    pub stored: u64,
    pub runs: u64,
    pub saved_code: u64,
}

impl CodeTally {
    pub(super) fn segments(&self) -> usize {
        (self.certified + self.unproved + self.stored + self.runs + self.saved_code) as usize
    }

    pub(super) fn count(&mut self, coding: Coding) {
        match coding {
            Coding::Stored => self.stored += 1,
            Coding::Run(_) => self.runs += 1,
            Coding::SavedCode => self.saved_code += 1,
            Coding::OwnCode { trees, certified } => {
                self.by_trees[trees - 1] += 1;
                self.certified += u64::from(certified);
                self.unproved += u64::from(!certified);
            }
        }
    }
}

impl AddAssign for CodeTally {
    fn add_assign(&mut self, other: Self) {
        self.certified += other.certified;
        self.unproved += other.unproved;
        self.by_trees.iter_mut().zip(other.by_trees).for_each(|(count, more)| *count += more);
        self.stored += other.stored;
        self.runs += other.runs;
        self.saved_code += other.saved_code;
    }
}
