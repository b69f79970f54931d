//! The checks that the fuzz targets in `tests/fuzz` run. Each panics if its input shows a fault.
//!
//! They live here because they reach below the public interface; only tests and fuzzers build them.

use std::io::Read;
use std::iter::repeat_n;

use crate::block::{BlockDecoder, describe};
use crate::format::{read_description, write_description};
use crate::kernel::check_against_procedures;
use crate::{DecodeOptions, Decoder, ElementType, Error, Level, Options, SavedCode};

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

/// Reads `input` as a block's length less 1, in three bytes from the lowest, and then its payload.
/// No checksum stands between the search and the decoders.
pub fn payload(input: &[u8]) {
    let [low, middle, high, payload @ ..] = input else { return };
    let len = 1 + u32::from_le_bytes([*low, *middle, *high, 0]) as usize % MAX_DECODED_LEN;
    // Neither what the output held nor what the decoder did before may show in the result.
    let mut decoder = BlockDecoder::default();
    let [first, second] = [0x00, 0xff].map(|old_byte| {
        let mut out = vec![old_byte; len];
        decoder.decode(payload, None, &mut out).ok().map(|()| out)
    });
    assert!(first == second);
    match describe(payload, len) {
        Ok(segments) => {
            assert_eq!(segments.iter().map(|each| each.decoded_len).sum::<usize>(), len);
            assert_eq!(segments.iter().map(|each| each.encoded_len).sum::<usize>(), payload.len());
        }
        Err(_) => assert!(first.is_none()),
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
    // Runs let a short input reach skewed counts and several segments.
    let run = |&[byte, len]: &[u8; 2]| repeat_n(byte, 1 << len.trailing_zeros());
    let data: Vec<u8> = pairs.as_chunks().0.iter().flat_map(run).collect();
    check_round_trip(&data, &options(*choice));
}

/// Takes the options and a hint from the first two bytes of `input`, and compresses what the rest
/// makes: one or two stretches of data that some model suits.
pub fn models(input: &[u8]) {
    let [choice, hint, recipes @ ..] = input else { return };
    let mut options = options(*choice);
    if let Some(&element_type) = ElementType::ALL.get(usize::from(hint % 32)) {
        options = options.element_type(element_type);
    }
    let (first, second) = recipes.split_at(recipes.len() / (1 + usize::from(hint / 128)));
    check_round_trip(&[stretch(first), stretch(second)].concat(), &options);
}

/// An array, a text over a small alphabet or a mask, of up to 64 KiB.
fn stretch(recipe: &[u8]) -> Vec<u8> {
    let [kind, shape, len_low, len_high, dice @ ..] = recipe else { return Vec::new() };
    let (shape, len) = (usize::from(*shape), u16::from_le_bytes([*len_low, *len_high]).into());
    let rolls = dice.iter().copied().cycle();
    match kind % 4 {
        0 | 1 => array(kind / 4, shape, dice).take(len).collect(),
        2 => rolls.map(|roll| roll % (1 + kind / 8) + kind / 4).take(len).collect(),
        _ => {
            let run = |(at, roll)| {
                repeat_n(kind / 4, usize::from(roll) * shape / 16).chain([at as u8 % 3])
            };
            rolls.enumerate().flat_map(run).take(len).collect()
        }
    }
}

/// Numbers whose differences of some order are the `steps`, over and over.
fn array(style: u8, shape: usize, steps: &[u8]) -> impl Iterator<Item = u8> {
    let (width, channels) = ([1, 2, 3, 4, 8][shape % 5], 1 + shape / 5 % 10);
    let (order, is_big_endian) = (usize::from(style % 4), style & 4 != 0);
    let factor = [1, 1, 1, 1, 3, 16, 1000, 1 << 23][usize::from(style / 8)];
    let mut sums = vec![[0i64; 3]; channels];
    steps.iter().cycle().enumerate().flat_map(move |(at, &step)| {
        let mut value = i64::from(step.cast_signed());
        for sum in &mut sums[at % channels][..order] {
            value = value.wrapping_add(*sum);
            *sum = value;
        }
        let mut bytes = value.wrapping_mul(factor).to_le_bytes();
        if is_big_endian {
            bytes[..width].reverse();
        }
        bytes.into_iter().take(width)
    })
}

fn options(choice: u8) -> Options {
    let level = [Level::Fast, Level::Default, Level::Best][usize::from(choice % 3)];
    let trees = 1 + usize::from(choice / 3 % 5);
    Options::new().level(level).max_trees(trees).budget(20_000).threads(1)
}

fn check_round_trip(data: &[u8], options: &Options) {
    let archive = crate::compress(data, options).unwrap();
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
            super::models(&input);
            for tag in 0..=9 {
                super::payload(&[&[200, 3, 0, tag], &input[..]].concat());
            }
            super::frame(&[b"\x89AFV\x01\x00", &input[..]].concat());
        }
    }
}
