//! Streams by Procedures 1 and 2, bit by bit: what the fast kernels are held to.

use bitvec::order::Msb0;
use bitvec::view::BitView;

use super::{BadStream, Codebook};
use crate::code::{BitDecoder, Code, MAX_TREES};

/// A codebook in the form that the procedures take.
#[derive(Clone, Debug)]
pub(super) struct PlainCoder {
    code: Code,
    alphabet: Vec<u8>,
}

impl PlainCoder {
    pub fn new(book: &Codebook) -> Self {
        Self { code: book.to_code(), alphabet: book.alphabet().to_vec() }
    }

    #[cfg(any(test, fuzzing))]
    pub fn encode(&self, message: &[u8]) -> Vec<u8> {
        let symbol = |byte| self.alphabet.binary_search(byte).unwrap();
        let bits = self.code.encode(&message.iter().map(symbol).collect::<Vec<_>>()).unwrap();
        let mut bits = bitvec::vec::BitVec::<u8, Msb0>::from_iter(bits);
        bits.set_uninitialized(true);
        bits.into_vec()
    }

    /// How many symbols the bits of `stream` decide before they end or leave the trees.
    #[cfg(any(test, fuzzing))]
    pub fn symbols_in(&self, stream: &[u8]) -> usize {
        let mut decoder = BitDecoder::new(&self.code);
        stream.view_bits::<Msb0>().iter().by_vals().for_each(|bit| decoder.push(bit));
        decoder.finish();
        // A code of one symbol can decide it for ever.
        let most = 8 * MAX_TREES * stream.len();
        std::iter::from_fn(|| decoder.pull().ok().flatten()).take(most).count()
    }

    pub fn decode<'a>(
        &self,
        stream: &[u8],
        out: impl Iterator<Item = &'a mut u8>,
    ) -> Result<(), BadStream> {
        let bits = stream.view_bits::<Msb0>();
        let mut input = bits.iter().by_vals().chain([true; MAX_TREES]);
        let mut decoder = BitDecoder::new(&self.code);
        for byte in out {
            *byte = loop {
                match decoder.pull().map_err(|_| BadStream)? {
                    Some(symbol) => break self.alphabet[symbol],
                    None => decoder.push(input.next().ok_or(BadStream)?),
                }
            };
        }
        check_padding(stream, decoder.bits_consumed() as usize)
    }
}

/// Checks that all that follows the first `used` bits is the ones that fill their last byte.
pub(super) fn check_padding(stream: &[u8], used: usize) -> Result<(), BadStream> {
    let padding = (1u8 << (used.wrapping_neg() % 8)) - 1;
    let ends_in_ones = stream.last().is_none_or(|last| last & padding == padding);
    if stream.len() == used.div_ceil(8) && ends_in_ones { Ok(()) } else { Err(BadStream) }
}
