//! A code that both sides hold in advance, so that no message has to describe it.

use super::StoredCode;
use crate::code::Code;
use crate::format::{BlockError, Codebook, read_description, write_description};
use crate::kernel::{Stream, StreamBuffer, StreamDecoder, StreamEncoder};
use crate::markov::Solver;
use crate::solve::{DEFAULT_BUDGET, huffman_slots, optimal_slots};

/// Larger training counts are scaled down to about this total, on which no Huffman code is deeper
/// than the format allows.
const MAX_TRAINING_TOTAL: u128 = 1 << 32;

/// A code over all 256 bytes, with its tables built.
pub(crate) struct SharedCode {
    book: Codebook,
    description: Vec<u8>,
    encoder: StreamEncoder,
    decoder: StreamDecoder,
}

impl SharedCode {
    /// The code for `counts` with 1 in place of each 0, and whether it was proved optimal for them.
    pub fn fit(counts: &[u64; 256], trees: usize) -> (Self, bool) {
        let total: u128 = counts.iter().map(|&count| u128::from(count)).sum();
        let scale = total.div_ceil(MAX_TRAINING_TOTAL).max(1) as u64;
        let weights = counts.map(|count| (count / scale).max(1));

        let fit = optimal_slots(&weights, trees, Solver::default(), DEFAULT_BUDGET);
        let book_of = |trees| Codebook::new((0..=255).collect(), trees);
        let (book, certified) = match book_of(fit.trees) {
            Some(book) => (book, fit.certified && scale == 1),
            None => {
                let huffman = book_of(vec![huffman_slots(&weights)]);
                (huffman.expect("Huffman is at most 45 deep on this total"), false)
            }
        };
        let description = write_description(&book);
        (Self::new(book, description), certified)
    }

    pub fn from_description(description: &[u8]) -> Result<Self, BlockError> {
        let (book, rest) = read_description(description)?;
        if !rest.is_empty() {
            return Err(BlockError::Corrupt("bytes follow the code description"));
        }
        if book.alphabet().len() < 256 {
            return Err(BlockError::Corrupt("the code does not cover all 256 bytes"));
        }
        Ok(Self::new(book, description.to_vec()))
    }

    fn new(book: Codebook, description: Vec<u8>) -> Self {
        let (mut encoder, mut decoder) = (StreamEncoder::default(), StreamDecoder::default());
        encoder.load(&book);
        decoder.load(&book, usize::MAX, 1);
        Self { book, description, encoder, decoder }
    }

    pub fn description(&self) -> &[u8] {
        &self.description
    }

    /// One more than the highest tree that can be reached.
    pub fn trees(&self) -> usize {
        self.book.slots().len()
    }

    /// The code in the paper's terms, with byte b as symbol b.
    pub fn to_code(&self) -> Code {
        self.book.to_code()
    }

    pub fn stored_code(&self) -> StoredCode {
        StoredCode::of(&self.book)
    }

    /// Appends `message` as one stream. `buffer` is working memory.
    pub fn encode(&self, message: &[u8], buffer: &mut StreamBuffer, out: &mut Vec<u8>) {
        buffer.clear();
        self.encoder.encode(std::iter::once(message), buffer);
        out.extend_from_slice(buffer.as_slice());
    }

    /// Fills `out` from one stream.
    pub fn decode(&self, stream: &[u8], out: &mut [u8]) -> Result<(), BlockError> {
        Ok(self
            .decoder
            .decode(stream, std::iter::once(Stream { bytes: 0..stream.len(), out: vec![out] }))?)
    }

    pub(super) fn book(&self) -> &Codebook {
        &self.book
    }

    pub(super) fn encoder(&self) -> &StreamEncoder {
        &self.encoder
    }

    pub(super) fn decoder(&self) -> &StreamDecoder {
        &self.decoder
    }
}
