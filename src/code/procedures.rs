//! The paper's Procedures 1 (encoding) and 2 (decoding), bit by bit.
//!
//! These are the plain twins of the table-driven kernels that files go through.

use bitvec::prelude::{BitVec, Msb0};

use super::{Code, CodeError, Codeword, Node, NodeKind};

/// Procedure 1: codes each symbol with the current tree, then switches to the tree that the
/// symbol's master names.
#[derive(Clone, Debug)]
pub struct BitEncoder<'a> {
    code: &'a Code,
    tree: usize,
}

impl<'a> BitEncoder<'a> {
    /// Starts in `T_0`.
    pub fn new(code: &'a Code) -> Self {
        Self { code, tree: 0 }
    }

    /// The index of the tree that will code the next symbol.
    pub fn tree(&self) -> usize {
        self.tree
    }

    /// The codeword to send for the next symbol of the message.
    ///
    /// # Errors
    ///
    /// [`CodeError::UnknownSymbol`] for a symbol outside the alphabet.
    pub fn push(&mut self, symbol: usize) -> Result<&'a Codeword, CodeError> {
        let codewords = self.code.trees()[self.tree].codewords();
        let codeword = codewords.get(symbol).ok_or(CodeError::UnknownSymbol { symbol })?;
        self.tree = codeword.degree();
        Ok(codeword)
    }
}

/// Procedure 2, fed one bit at a time: finds the longest prefix that leads to a master.
///
/// A master of degree j is that longest prefix as soon as a 1 shows among the j + 1 bits after
/// it, so [`pull`](Self::pull) yields each symbol at most m bits after its codeword ends.
///
/// Codewords can be empty, so the bits alone do not always tell where a message ends: the caller
/// knows the number of symbols, and stops pulling there.
#[derive(Clone, Debug)]
pub struct BitDecoder<'a> {
    code: &'a Code,
    tree: usize,
    /// The latest bits received. Those from `pending_from` on are *pending*: no decoded symbol has
    /// consumed them.
    received: BitVec<u8, Msb0>,
    pending_from: usize,
    consumed: u64,
    /// The node reached by the first `walked` pending bits.
    node: Node<'a>,
    walked: usize,
    /// The deepest master passed on the way, while the bits are still on its chain.
    candidate: Option<usize>,
    finished: bool,
}

impl<'a> BitDecoder<'a> {
    /// Starts at the root of `T_0`.
    pub fn new(code: &'a Code) -> Self {
        Self {
            code,
            tree: 0,
            received: BitVec::new(),
            pending_from: 0,
            consumed: 0,
            node: code.trees()[0].root(),
            walked: 0,
            candidate: None,
            finished: false,
        }
    }

    /// The index of the tree that will decode the next symbol.
    pub fn tree(&self) -> usize {
        self.tree
    }

    /// The total length of the codewords decoded so far.
    pub fn bits_consumed(&self) -> u64 {
        self.consumed
    }

    /// Receives the next bit.
    pub fn push(&mut self, bit: bool) {
        self.received.push(bit);
    }

    /// Declares that no more bits will come, which settles a master still awaiting look-ahead.
    pub fn finish(&mut self) {
        self.finished = true;
    }

    /// The next symbol, or `None` if the bits so far do not decide it.
    ///
    /// # Errors
    ///
    /// [`CodeError::NoSuchCodeword`] if the bits leave the tree.
    pub fn pull(&mut self) -> Result<Option<usize>, CodeError> {
        loop {
            if let NodeKind::Master { symbol, degree } = self.node.kind() {
                if degree == 0 {
                    return Ok(Some(self.accept(symbol)));
                }
                self.candidate = Some(symbol);
            }
            let Some(bit) = self.received.get(self.pending_from + self.walked).map(|bit| *bit)
            else {
                let settled = self.candidate.filter(|_| self.finished);
                return Ok(settled.map(|symbol| self.accept(symbol)));
            };
            match (self.node.child(bit), self.candidate) {
                (Some(child), _) => self.step_to(child),
                (None, Some(symbol)) => return Ok(Some(self.accept(symbol))),
                (None, None) => {
                    let position = self.consumed + self.walked as u64 + 1;
                    return Err(CodeError::NoSuchCodeword { tree: self.tree, position });
                }
            }
        }
    }

    fn codeword(&self, symbol: usize) -> &'a Codeword {
        &self.code.trees()[self.tree].codewords()[symbol]
    }

    fn step_to(&mut self, child: Node<'a>) {
        self.node = child;
        self.walked += 1;
        // No bits coded from `T_j` start with j + 1 zeros, so these rule the master out.
        let chain_end = |word: &Codeword| word.len() + word.degree() + 1;
        self.candidate = self.candidate.filter(|&s| self.walked < chain_end(self.codeword(s)));
    }

    /// Removes the symbol's codeword from the pending bits and switches trees.
    fn accept(&mut self, symbol: usize) -> usize {
        let codeword = self.codeword(symbol);
        self.pending_from += codeword.len();
        // Dropping bits moves the rest, so wait until that is the smaller part.
        if 2 * self.pending_from >= self.received.len() {
            self.received.drain(..std::mem::take(&mut self.pending_from));
        }
        self.consumed += codeword.len() as u64;
        self.tree = codeword.degree();
        self.node = self.code.trees()[self.tree].root();
        self.walked = 0;
        self.candidate = None;
        symbol
    }
}

impl Code {
    /// Runs Procedure 1 over a whole message.
    ///
    /// # Errors
    ///
    /// [`CodeError::UnknownSymbol`] for a symbol outside the alphabet.
    pub fn encode(&self, message: &[usize]) -> Result<Vec<bool>, CodeError> {
        let mut encoder = BitEncoder::new(self);
        let mut bits = Vec::new();
        for &symbol in message {
            bits.extend(encoder.push(symbol)?.bits());
        }
        Ok(bits)
    }

    /// Runs Procedure 2 for `symbols` symbols. Bits beyond them serve only as look-ahead.
    ///
    /// # Errors
    ///
    /// If the bits leave a tree, or end too soon.
    pub fn decode(&self, bits: &[bool], symbols: usize) -> Result<Vec<usize>, CodeError> {
        let mut decoder = BitDecoder::new(self);
        let mut bits = bits.iter();
        let mut message = Vec::new();
        while message.len() < symbols {
            if let Some(symbol) = decoder.pull()? {
                message.push(symbol);
            } else if let Some(&bit) = bits.next() {
                decoder.push(bit);
            } else if decoder.finished {
                return Err(CodeError::UnfinishedCodeword { tree: decoder.tree });
            } else {
                decoder.finish();
            }
        }
        Ok(message)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::code::random;

    proptest! {
        #![proptest_config(random::seeded(500))]

        #[test]
        fn each_symbol_comes_out_at_most_m_bits_after_its_codeword(
            code in random::code(2..=12),
            picks in prop::collection::vec(any::<prop::sample::Index>(), 0..60),
        ) {
            let message: Vec<_> = picks.iter().map(|i| i.index(code.symbol_count())).collect();
            let bits = code.encode(&message).unwrap();
            prop_assert_eq!(&code.decode(&bits, message.len()).unwrap(), &message);

            let delay = code.trees().len();
            let mut encoder = BitEncoder::new(&code);
            let deadlines: Vec<usize> = message.iter().scan(delay, |deadline, &symbol| {
                *deadline += encoder.push(symbol).unwrap().len();
                Some(*deadline)
            }).collect();
            let mut decoder = BitDecoder::new(&code);
            let mut decoded = Vec::new();
            for (fed, &bit) in (1..).zip(&bits) {
                decoder.push(bit);
                while decoded.len() < message.len() && let Some(symbol) = decoder.pull().unwrap() {
                    decoded.push(symbol);
                }
                prop_assert!(decoded.len() >= deadlines.partition_point(|&due| due <= fed));
                prop_assert!(message.starts_with(&decoded));
            }
        }
    }
}
