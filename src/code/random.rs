//! Random valid codes for property tests, grown straight from the definitions.

use std::ops::RangeInclusive;

use proptest::prelude::*;
use proptest::test_runner::{RngSeed, TestRng};

use super::{Code, Codeword, MAX_TREES, Slot};

/// A repeatable run of `cases` cases.
pub(crate) fn seeded(cases: u32) -> ProptestConfig {
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(0xA1F5),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// A code of 1 to 5 trees that use every node type, wasteful ones included.
pub(crate) fn code(symbols: RangeInclusive<usize>) -> impl Strategy<Value = Code> {
    (1..=MAX_TREES, symbols).prop_perturb(|(tree_count, symbols), rng| {
        let mut grower = Grower { rng, tree_count, codewords: Vec::new() };
        let trees = (0..tree_count).map(|tree_type| grower.tree(tree_type, symbols)).collect();
        Code::new(trees).expect("grown by the definitions")
    })
}

pub(crate) fn slots_of(code: &Code) -> Vec<Vec<Slot>> {
    let slot = |word: &Codeword| Slot { depth: word.len() as u8, degree: word.degree() as u8 };
    code.trees().iter().map(|tree| tree.codewords().iter().map(slot).collect()).collect()
}

struct Grower {
    rng: TestRng,
    tree_count: usize,
    codewords: Vec<Codeword>,
}

impl Grower {
    fn below(&mut self, bound: usize) -> usize {
        self.rng.next_u32() as usize % bound
    }

    fn tree(&mut self, tree_type: usize, symbols: usize) -> Vec<Codeword> {
        while !self.grow(String::new(), symbols, (tree_type > 0).then_some(tree_type), true) {
            self.codewords.clear();
        }
        for last in 1..symbols {
            let other = self.below(last + 1);
            self.codewords.swap(last, other);
        }
        std::mem::take(&mut self.codewords)
    }

    /// Places `symbols` at and below `path`. On the spine, `spine` is the distance to `0^k`.
    /// Returns false at a dead end.
    fn grow(&mut self, path: String, symbols: usize, spine: Option<usize>, may_idle: bool) -> bool {
        let (zero, one) = (format!("{path}0"), format!("{path}1"));
        let spine_after = |steps: usize| spine.map(|left| left - steps);
        if spine == Some(0) {
            return self.grow(one, symbols, None, true);
        }
        let degree = self.below(self.tree_count);
        let chain_fits = degree > 0 && spine.is_none_or(|left| degree < left);
        match self.below(12) {
            0 if spine.is_none() => self.grow(one, symbols, None, true),
            1 if may_idle => self.grow(zero, symbols, spine_after(1), true),
            _ if symbols == 1 && spine.is_some() => {
                may_idle && self.grow(zero, 1, spine_after(1), true)
            }
            _ if symbols == 1 => {
                self.codewords.push(Codeword::parse(&path, 0).unwrap());
                true
            }
            2..=5 if chain_fits => {
                self.codewords.push(Codeword::parse(&path, degree).unwrap());
                let after_chain = path + &"0".repeat(degree + 1);
                self.grow(after_chain, symbols - 1, spine_after(degree + 1), false)
            }
            _ => {
                let left = 1 + self.below(symbols - 1);
                self.grow(zero, left, spine_after(1), true)
                    && self.grow(one, symbols - left, None, true)
            }
        }
    }
}
