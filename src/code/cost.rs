//! The Markov chain that a memoryless source makes of a code, and its exact cost.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::Zero;

use super::{Code, CodeError, Tree};
use crate::markov::stationary;

/// How a code behaves on a memoryless source, in exact fractions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Analysis {
    lengths: Vec<BigRational>,
    transitions: Vec<Vec<BigRational>>,
    stationary: Vec<BigRational>,
    cost: BigRational,
}

impl Analysis {
    /// The mean codeword length of each tree.
    pub fn mean_lengths(&self) -> &[BigRational] {
        &self.lengths
    }

    /// Row k, column j: the probability that `T_j` codes the symbol after one coded by `T_k`.
    pub fn transitions(&self) -> &[Vec<BigRational>] {
        &self.transitions
    }

    /// The long-run share of symbols that each tree codes, starting from `T_0`.
    pub fn stationary(&self) -> &[BigRational] {
        &self.stationary
    }

    /// The long-run bits per symbol.
    pub fn cost(&self) -> &BigRational {
        &self.cost
    }
}

impl Code {
    /// Analyses the code on a source that draws symbols in proportion to `weights`.
    ///
    /// # Errors
    ///
    /// [`CodeError::Weights`] unless there is one weight for each symbol, not all of them zero;
    /// [`CodeError::NoSingleCost`] if zero weights leave the long-run cost to chance.
    pub fn analyze(&self, weights: &[u64]) -> Result<Analysis, CodeError> {
        let total: BigInt = weights.iter().sum();
        if weights.len() != self.symbol_count() || total.is_zero() {
            return Err(CodeError::Weights { expected: self.symbol_count() });
        }
        let mean = |tree: &Tree, value: &dyn Fn(&super::Codeword) -> usize| {
            let terms = tree.codewords().iter().zip(weights);
            let sum = terms.map(|(word, &weight)| value(word) as u128 * u128::from(weight)).sum();
            BigRational::new(sum, total.clone())
        };
        let row = |tree| {
            let share_of = |degree| mean(tree, &|word| usize::from(word.degree() == degree));
            (0..self.trees().len()).map(share_of).collect()
        };
        let lengths: Vec<_> = self.trees().iter().map(|t| mean(t, &|word| word.len())).collect();
        let transitions: Vec<_> = self.trees().iter().map(row).collect();
        let stationary = stationary(&transitions).ok_or(CodeError::NoSingleCost)?;
        let cost = lengths.iter().zip(&stationary).map(|(length, share)| length * share).sum();
        Ok(Analysis { lengths, transitions, stationary, cost })
    }
}
