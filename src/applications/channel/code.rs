//! Encoding and decoding with a table for each state.

use super::Channel;
use super::table::{Path, Table};
use crate::applications::source::{Source, UnknownSymbol};

/// What is sent for one symbol in one state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Codeword {
    /// The symbol that it stands for.
    pub symbol: usize,
    /// A path through the channel.
    pub letters: Vec<String>,
    /// The sum of the letters' costs.
    pub cost: u64,
    /// The state in which the path ends, whose table codes the next symbol.
    pub next: usize,
}

/// Why letters are not a message.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum DecodeError {
    /// The letters leave the current table.
    #[error("no codeword of state {state} goes on with letter {position} (counted from 1)")]
    NoCodeword {
        /// The state in which the codeword began.
        state: usize,
        /// The offending letter's place, from 1.
        position: usize,
    },
    /// The letters end inside a codeword.
    #[error("the letters end inside a codeword")]
    Truncated,
}

/// A prefix-free table for each state of a channel. A message starts in state 0.
#[derive(Clone, Debug)]
pub struct Code {
    source: Source,
    tables: Vec<Vec<Codeword>>,
    /// For each table, the ranks in the order of their letters.
    sorted: Vec<Vec<usize>>,
}

impl Code {
    pub(super) fn new(source: Source, channel: &Channel, tables: &[Table]) -> Self {
        let spell = |mut state: usize, path: &Path, symbol| {
            let letters = path.edges.iter().map(|&index| {
                let edge = &channel.states()[state][usize::from(index)];
                state = edge.next;
                edge.letter.clone()
            });
            Codeword { symbol, letters: letters.collect(), cost: path.cost, next: path.end }
        };
        let spell_all = |(state, table): (usize, &Table)| {
            let paths = table.0.iter().zip(&source.symbols);
            paths.map(|(path, &symbol)| spell(state, path, symbol)).collect()
        };
        let tables: Vec<Vec<_>> = tables.iter().enumerate().map(spell_all).collect();
        let sort = |table: &Vec<Codeword>| {
            let mut ranks: Vec<_> = (0..table.len()).collect();
            ranks.sort_by_key(|&rank| &table[rank].letters);
            ranks
        };
        Self { sorted: tables.iter().map(sort).collect(), source, tables }
    }

    /// The codewords of each state, from the likeliest symbol's. Some states may never be reached.
    pub fn tables(&self) -> &[Vec<Codeword>] {
        &self.tables
    }

    /// The letters to send, which the channel allows from state 0.
    ///
    /// # Errors
    ///
    /// If a symbol had no count above zero.
    pub fn encode(&self, message: &[usize]) -> Result<Vec<&str>, UnknownSymbol> {
        let (mut letters, mut state) = (Vec::new(), 0);
        for &symbol in message {
            let codeword = &self.tables[state][self.source.rank(symbol)?];
            letters.extend(codeword.letters.iter().map(String::as_str));
            state = codeword.next;
        }
        Ok(letters)
    }

    /// The message that `letters` stand for. Each symbol is known at its last letter.
    ///
    /// # Errors
    ///
    /// Unless the letters are a sequence of whole codewords.
    pub fn decode(&self, letters: &[impl AsRef<str>]) -> Result<Vec<usize>, DecodeError> {
        let (mut message, mut state) = (Vec::new(), 0);
        // The codewords that start with the `matched` letters since the last symbol.
        let (mut matches, mut matched) = (&self.sorted[0][..], 0);
        for (position, letter) in (1..).zip(letters) {
            let table = &self.tables[state];
            let order = |&rank: &usize| table[rank].letters[matched].as_str().cmp(letter.as_ref());
            matches = &matches[matches.partition_point(|rank| order(rank).is_lt())..];
            matches = &matches[..matches.partition_point(|rank| order(rank).is_eq())];
            let first =
                &table[*matches.first().ok_or(DecodeError::NoCodeword { state, position })?];
            matched += 1;
            if first.letters.len() == matched {
                message.push(first.symbol);
                (state, matches, matched) = (first.next, &self.sorted[first.next], 0);
            }
        }
        if matched > 0 { Err(DecodeError::Truncated) } else { Ok(message) }
    }
}
