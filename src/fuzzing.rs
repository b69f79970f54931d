//! The checks that the fuzz targets in `tests/fuzz` run. Each panics if its input shows a fault.
//!
//! They live here because they reach below the public interface; only tests and fuzzers build them.

use std::io::Read;

use crate::format::{read_description, write_description};
use crate::kernel::check_against_procedures;
use crate::{DecodeOptions, Decoder, Error, Level, Options, SavedCode};

/// A few bytes can stand for gigabytes, which would only slow the search.
const MAX_DECODED_LEN: usize = 1 << 18;

/// Reads `input` as an archive in every way there is, and as a saved code.
pub fn frame(input: &[u8]) {
    if let Ok(code) = SavedCode::from_bytes(input) {
        assert_eq!(code.decode_message(&code.encode_message(input), input.len()).unwrap(), input);
    }
    let options = DecodeOptions::new().threads(1);
    let from_slice = crate::decompress(input, MAX_DECODED_LEN, &options);
    let inspected = crate::inspect(input).try_for_each(|part| part.map(drop));
    if matches!(from_slice, Err(Error::TooLarge { .. })) {
        return;
    }
    let mut streamed = Vec::new();
    let limit = MAX_DECODED_LEN as u64 + 1;
    let outcome = Decoder::new(input, &options).take(limit).read_to_end(&mut streamed);
    match from_slice {
        Ok(decoded) => assert!(inspected.is_ok() && outcome.is_ok() && decoded == streamed),
        Err(_) => assert!(outcome.is_err() || streamed.len() > MAX_DECODED_LEN),
    }
}

/// Reads `input` as a code description.
pub fn description(input: &[u8]) {
    let Ok((book, _)) = read_description(input) else { return };
    // This checks the trees against the definitions, by code that the reader does not share.
    assert_eq!(book.to_code().symbol_count(), book.alphabet().len());
    let rewritten = write_description(&book);
    let (again, rest) = read_description(&rewritten).unwrap();
    assert_eq!((again.alphabet(), again.slots(), rest), (book.alphabet(), book.slots(), &[][..]));
}

/// Reads `input` as a code description, and the rest of it as a stream and as a message.
pub fn kernels(input: &[u8]) {
    if let Ok((book, rest)) = read_description(input) {
        check_against_procedures(&book, rest);
    }
}

/// Takes the options from the first byte of `input`, and compresses the rest.
pub fn round_trip(input: &[u8]) {
    let [choice, pairs @ ..] = input else { return };
    let level = [Level::Fast, Level::Default, Level::Best][usize::from(choice % 3)];
    let trees = 1 + usize::from(choice / 3 % 5);
    // Runs let a short input reach skewed counts and several segments.
    let run = |&[byte, len]: &[u8; 2]| std::iter::repeat_n(byte, 1 << len.trailing_zeros());
    let data: Vec<u8> = pairs.as_chunks().0.iter().flat_map(run).collect();

    let options = Options::new().level(level).max_trees(trees).budget(20_000).threads(1);
    let archive = crate::compress(&data, &options).unwrap();
    assert!(archive.len() <= crate::compress_bound(data.len()));
    assert!(crate::decompress(&archive, data.len(), &DecodeOptions::new()).unwrap() == data);
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::sample::Index;

    use crate::code::random;
    use crate::format::Codebook;

    fn bytes() -> impl Strategy<Value = Vec<u8>> {
        prop::collection::vec(prop_oneof![any::<u8>(), Just(0), Just(255)], 0..300)
    }

    proptest! {
        #![proptest_config(random::seeded(150))]

        #[test]
        fn descriptions_with_a_flipped_bit_pass_the_checks(
            code in random::code(1..=30),
            flip: Option<Index>,
            rest in bytes(),
        ) {
            let alphabet = (0..code.symbol_count() as u8).collect();
            let book = Codebook::new(alphabet, random::slots_of(&code));
            let mut input = book.as_ref().map(super::write_description).unwrap_or_default();
            input.extend(rest);
            if let Some(flip) = flip && !input.is_empty() {
                let bit = flip.index(8 * input.len().min(40));
                input[bit / 8] ^= 1 << (bit % 8);
            }
            super::description(&input);
            super::kernels(&input);
        }

        #[test]
        fn random_input_passes_the_checks(input in bytes()) {
            super::round_trip(&input);
            super::frame(&[b"\x89AFV\x01\x00", &input[..]].concat());
        }
    }
}
