//! The ways in which a code, or a message under it, can be wrong.

use super::MAX_TREES;

/// Why a code is invalid, or a message does not fit it.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CodeError {
    /// There are no trees, or more than [`MAX_TREES`].
    #[error("a code has 1 to {MAX_TREES} trees, not {found}")]
    TreeCount {
        /// The number of trees given.
        found: usize,
    },
    /// The alphabet is empty.
    #[error("a code needs at least one symbol")]
    NoSymbols,
    /// The trees differ in their number of symbols.
    #[error("T_{tree} has {found} symbols, but T_0 has {expected}")]
    SymbolCount {
        /// The tree that differs from `T_0`.
        tree: usize,
        /// Its number of symbols.
        found: usize,
        /// The number of symbols in `T_0`.
        expected: usize,
    },
    /// A codeword's text holds something other than `0` and `1`.
    #[error("a codeword holds only 0 and 1, not {found:?}")]
    NotABit {
        /// The offending character.
        found: char,
    },
    /// A node breaks a definition.
    #[error("T_{tree}, {}: {fault}", node_name(node))]
    Node {
        /// The tree that holds the node.
        tree: usize,
        /// The path to the node, as `0` and `1`; empty for the root.
        node: String,
        /// The rule that it breaks.
        fault: NodeFault,
    },
    /// The weights are all zero, or are not one for each symbol.
    #[error("expected a weight for each of {expected} symbols, not all of them zero")]
    Weights {
        /// The size of the alphabet.
        expected: usize,
    },
    /// Zero weights let the trees settle into one of several cycles, each with its own cost.
    #[error("with these zero weights the code has no single long-run cost")]
    NoSingleCost,
    /// A message holds a symbol outside the alphabet.
    #[error("the code has no symbol {symbol}")]
    UnknownSymbol {
        /// The offending symbol.
        symbol: usize,
    },
    /// The bits leave the current tree.
    #[error("no codeword of T_{tree} goes on with bit {position} (counted from 1)")]
    NoSuchCodeword {
        /// The tree in use.
        tree: usize,
        /// The offending bit, counted from 1.
        position: u64,
    },
    /// The bits end before the symbols do.
    #[error("the bits end inside a codeword of T_{tree}")]
    UnfinishedCodeword {
        /// The tree in use.
        tree: usize,
    },
}

/// The rule that a node breaks.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum NodeFault {
    /// A master holds one symbol.
    #[error("two symbols share this node")]
    SharedMaster,
    /// A degree must name a tree.
    #[error("a master of degree {degree} needs a tree T_{degree}")]
    DegreeTooHigh {
        /// The master's degree.
        degree: usize,
    },
    /// A master of degree 0 is a leaf.
    #[error("a master of degree 0 must be a leaf, but this one is a prefix of another codeword")]
    LeafWithChild,
    /// A master of degree 1 or more has a 0-child and no 1-child.
    #[error("a master of degree {degree} must have a 0-child and no 1-child")]
    MasterChildren {
        /// The master's degree.
        degree: usize,
    },
    /// A master of degree j is followed by exactly j intermediate-0 nodes.
    #[error(
        "a master of degree {degree} must be followed by exactly {degree} intermediate-0 \
         node(s), not {found}"
    )]
    ChainLength {
        /// The master's degree.
        degree: usize,
        /// The number of intermediate-0 nodes that follow it.
        found: usize,
    },
    /// In `T_k`, for k of 1 or more, the node `0^k` is an intermediate-1 node.
    #[error("this must be an intermediate-1 node: no symbol, a 1-child and no 0-child")]
    NotIntermediateOne,
}

fn node_name(path: &str) -> String {
    if path.is_empty() { "the root".into() } else { format!("node {path}") }
}
