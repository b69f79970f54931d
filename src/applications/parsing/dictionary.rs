//! Encoding and decoding with a dictionary.

use super::tree::Tree;
use crate::applications::source::{Source, UnknownSymbol};

/// Parse trees that have the same number of codewords. A message starts in tree 0.
#[derive(Clone, Debug)]
pub struct Dictionary {
    source: Source,
    trees: Vec<Tree>,
}

/// What a codeword stands for in one tree.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Word {
    /// The symbols, of which there may be none.
    pub symbols: Vec<usize>,
    /// The tree of the next codeword.
    pub next_tree: usize,
}

/// Why codewords do not make a message of the stated length.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// A codeword is not below [`Dictionary::words_per_tree`].
    #[error("the dictionary has no codeword {codeword}")]
    UnknownCodeword {
        /// The offending codeword.
        codeword: u16,
    },
    /// The codewords end before the message does.
    #[error("the codewords end after {found} of {expected} symbols")]
    TooFewCodewords {
        /// The symbols that they hold.
        found: usize,
        /// The stated length.
        expected: usize,
    },
    /// The message ends before the codewords do.
    #[error("the message is complete after {used} codewords, but more follow")]
    TooManyCodewords {
        /// The codewords that it takes.
        used: usize,
    },
}

impl Dictionary {
    pub(super) fn new(source: Source, trees: Vec<Tree>) -> Self {
        Self { source, trees }
    }

    pub(super) fn source(&self) -> &Source {
        &self.source
    }

    /// One fewer than the symbols. Some trees may never be reached.
    pub fn tree_count(&self) -> usize {
        self.trees.len()
    }

    /// The codewords are the numbers below this.
    pub fn words_per_tree(&self) -> usize {
        self.trees[0].words.len()
    }

    /// `None` if there is no such tree or codeword.
    pub fn word(&self, tree: usize, codeword: u16) -> Option<Word> {
        let Tree { nodes, words } = self.trees.get(tree)?;
        let last = *words.get(usize::from(codeword))?;
        let upwards = std::iter::successors(Some(last), |&node| Some(nodes[node].parent));
        let ranks = upwards.take_while(|&node| node > 0).map(|node| nodes[node].rank);
        let mut symbols: Vec<_> = ranks.map(|rank| self.source.symbols[rank]).collect();
        symbols.reverse();
        Some(Word { symbols, next_tree: nodes[last].next_tree() })
    }

    /// Takes the longest word each time. The last may run past the end of the message, so the
    /// decoder must be told the length.
    ///
    /// # Errors
    ///
    /// If a symbol had no count above zero.
    pub fn encode(&self, message: &[usize]) -> Result<Vec<u16>, UnknownSymbol> {
        let mut codewords = Vec::new();
        let (mut nodes, mut at) = (&self.trees[0].nodes, 0);
        for &symbol in message {
            let rank = self.source.rank(symbol)?;
            // An empty word leads to a later tree, and the last tree has every child it may need.
            at = loop {
                if let Some(child) = nodes[at].child(rank) {
                    break child;
                }
                codewords.extend(nodes[at].codeword);
                (nodes, at) = (&self.trees[nodes[at].next_tree()].nodes, 0);
            };
        }
        if !message.is_empty() {
            // In depth-first order, the next word from here on starts with this node's string.
            codewords.extend(nodes[at..].iter().find_map(|node| node.codeword));
        }
        Ok(codewords)
    }

    /// The message of `len` symbols that `codewords` stand for.
    ///
    /// # Errors
    ///
    /// If a codeword is unknown, or there are too few or too many.
    pub fn decode(&self, codewords: &[u16], len: usize) -> Result<Vec<usize>, DecodeError> {
        let (mut message, mut tree) = (Vec::new(), 0);
        for (used, &codeword) in codewords.iter().enumerate() {
            if message.len() >= len {
                return Err(DecodeError::TooManyCodewords { used });
            }
            let word =
                self.word(tree, codeword).ok_or(DecodeError::UnknownCodeword { codeword })?;
            message.extend(word.symbols);
            tree = word.next_tree;
        }
        if message.len() < len {
            return Err(DecodeError::TooFewCodewords { found: message.len(), expected: len });
        }
        message.truncate(len);
        Ok(message)
    }
}
