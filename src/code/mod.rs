//! What an AIFV code is: its trees, their cost, and coding bit by bit.
//!
//! An AIFV-m code is m binary trees `T_0 .. T_(m-1)` over one alphabet. A symbol sits on a
//! *master* node, which may be an inner node; the master's *degree* names the tree that codes
//! the next symbol. Symbols are numbered from 0.
//!
//! ```
//! use aifvzip::code::{Code, Codeword};
//!
//! let tree = |words: [(&str, usize); 4]| -> Result<Vec<_>, _> {
//!     words.iter().map(|&(bits, degree)| Codeword::parse(bits, degree)).collect()
//! };
//! let code = Code::new(vec![
//!     tree([("0", 1), ("1", 2), ("000", 0), ("1000", 0)])?,
//!     tree([("1", 2), ("010", 0), ("011", 0), ("1000", 0)])?,
//!     tree([("", 1), ("0010", 0), ("00110", 0), ("00111", 0)])?,
//! ])?;
//!
//! let bits = code.encode(&[2, 1, 0, 1])?;
//! assert_eq!(bits, [false, false, false, true, false, true, false]);
//! assert_eq!(code.decode(&bits, 4)?, [2, 1, 0, 1]);
//! # Ok::<(), aifvzip::code::CodeError>(())
//! ```

mod canonical;
mod codeword;
mod cost;
mod error;
mod path;
mod procedures;
#[cfg(test)]
pub(crate) mod random;
mod tree;

pub(crate) use canonical::{Slot, assign_codewords, assign_in_order, canonical_order};
pub use codeword::Codeword;
pub use cost::Analysis;
pub use error::{CodeError, NodeFault};
pub use procedures::{BitDecoder, BitEncoder};
pub use tree::{Node, NodeKind, Tree};

use canonical::canonical_codewords;

/// The most trees that a code can have.
pub const MAX_TREES: usize = 5;

/// An AIFV-m code whose trees are known to obey the definitions.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Code {
    trees: Vec<Tree>,
}

impl Code {
    /// Checks `trees[k][symbol]` against the definitions of a binary AIFV-m code.
    ///
    /// One tree is a prefix code, such as Huffman's.
    ///
    /// # Errors
    ///
    /// Names the first tree and node that break a definition.
    pub fn new(trees: Vec<Vec<Codeword>>) -> Result<Self, CodeError> {
        let tree_count = trees.len();
        if !(1..=MAX_TREES).contains(&tree_count) {
            return Err(CodeError::TreeCount { found: tree_count });
        }
        let expected = trees[0].len();
        if expected == 0 {
            return Err(CodeError::NoSymbols);
        }
        let trees = trees.into_iter().enumerate().map(|(tree, codewords)| {
            let found = codewords.len();
            if found != expected {
                return Err(CodeError::SymbolCount { tree, found, expected });
            }
            Tree::new(codewords, tree, tree_count)
        });
        Ok(Self { trees: trees.collect::<Result<_, _>>()? })
    }

    /// Gives canonical codewords to `slots[k][symbol]`; `None` if no valid trees have these slots.
    pub(crate) fn from_slots(slots: &[Vec<Slot>]) -> Option<Self> {
        let tree = |(tree_type, own): (usize, &Vec<Slot>)| {
            let fits = own.len() == slots[0].len()
                && own.iter().all(|slot| usize::from(slot.degree) < slots.len());
            let codewords = fits.then(|| canonical_codewords(own, tree_type))??;
            Some(Tree::canonical(codewords, tree_type, slots.len()))
        };
        let trees =
            (1..=MAX_TREES).contains(&slots.len()).then(|| slots.iter().enumerate().map(tree))?;
        Some(Self { trees: trees.collect::<Option<_>>()? })
    }

    /// The trees `T_0 .. T_(m-1)`.
    pub fn trees(&self) -> &[Tree] {
        &self.trees
    }

    /// The size of the alphabet.
    pub fn symbol_count(&self) -> usize {
        self.trees[0].codewords().len()
    }
}
