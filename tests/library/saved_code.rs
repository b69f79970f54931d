//! Saved codes: their files, frames that use them, and bare messages.

use std::io::ErrorKind;

use aifvzip::{DecodeOptions, Error, Options, SavedCode, compress};

use crate::support::archive::{assert_decodes_to, refusal, varint};
use crate::support::samples::{LEVELS, code_for, noise, skewed};

fn trained() -> SavedCode {
    code_for(&skewed(50_000, 1), 3)
}

#[test]
fn a_loaded_code_is_the_one_that_was_saved() {
    for trees in 1..=4 {
        let code = code_for(&skewed(5000, 2), trees);
        let loaded = SavedCode::from_bytes(&code.to_bytes()).unwrap();
        assert_eq!((loaded.id(), loaded.to_bytes()), (code.id(), code.to_bytes()));
        assert_eq!(loaded.to_code(), code.to_code());
        assert!(loaded.trees() <= trees);
    }
}

#[test]
fn only_training_can_call_a_code_optimal() {
    assert!(trained().is_optimal());
    assert!(!SavedCode::train(&[1 << 40; 256], 3).unwrap().is_optimal(), "the counts were rounded");
    assert!(!SavedCode::from_bytes(&trained().to_bytes()).unwrap().is_optimal());
}

#[test]
fn any_counts_give_a_code_for_all_256_bytes() {
    let mut lopsided = [0; 256];
    lopsided[77] = u64::MAX;
    let doubling = std::array::from_fn(|byte| 1 << (byte % 64));
    let every_byte: Vec<u8> = (0..=255).chain([77; 9]).collect();
    for counts in [[0; 256], [u64::MAX; 256], lopsided, doubling] {
        let code =
            SavedCode::from_bytes(&SavedCode::train(&counts, 3).unwrap().to_bytes()).unwrap();
        for message in [&every_byte[..], &[77; 5000]] {
            assert_eq!(code.decode_message(&code.encode_message(message), 5000).unwrap(), message);
        }
    }
}

#[test]
fn a_damaged_code_file_is_refused() {
    let file = trained().to_bytes();
    for len in 0..file.len() {
        let error = SavedCode::from_bytes(&file[..len]).unwrap_err();
        assert!(matches!(error, Error::Truncated { offset } if offset == len as u64), "{error}");
    }
    for bit in 0..8 * file.len() {
        let mut damaged = file.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        assert!(SavedCode::from_bytes(&damaged).is_err(), "bit {bit}");
    }
}

#[test]
fn errors_in_a_code_file_tell_the_causes_apart() {
    let file = trained().to_bytes();
    let error = |bytes: &[u8]| SavedCode::from_bytes(bytes).unwrap_err();

    assert!(matches!(error(&compress(b"data", &Options::new()).unwrap()), Error::NotSavedCode));
    assert!(matches!(error(b"\x89AFC\x02"), Error::NewerFormat { value: 2, .. }));
    assert!(matches!(error(&[&file[..], b"\n"].concat()), Error::TrailingBytes { .. }));
    for claimed in [SavedCode::MAX_FILE_LEN as u64, 1 << 40, u64::MAX] {
        let huge = [&file[..5], &varint(claimed)].concat();
        assert!(matches!(error(&huge), Error::Corrupt { .. }), "{claimed}: {}", error(&huge));
    }
}

#[test]
fn impossible_trees_are_refused_even_under_a_matching_checksum() {
    for seed in 0..500 {
        let description = noise(seed as usize % 200, seed);
        let (len, id) = (varint(description.len() as u64), crc32fast::hash(&description));
        let file = [&b"\x89AFC\x01"[..], &len, &description, &id.to_le_bytes()].concat();
        assert!(matches!(SavedCode::from_bytes(&file), Err(Error::Corrupt { .. })), "{seed}");
    }
}

#[test]
fn a_frame_with_a_saved_code_is_smaller_when_short_and_takes_any_data() {
    let code = trained();
    let with_code = DecodeOptions::new().code(code.clone());
    for level in LEVELS {
        let options = Options::new().level(level).code(code.clone());
        let short = skewed(100, 3);
        let alone = compress(&short, &Options::new().level(level)).unwrap();
        assert!(compress(&short, &options).unwrap().len() < alone.len());
        for data in [vec![], short, noise(3000, 4), skewed(200_000, 5)] {
            assert_decodes_to(&compress(&data, &options).unwrap(), &data, &with_code);
        }
    }
}

#[test]
fn a_missing_or_wrong_code_is_named_by_its_id() {
    let (code, other) = (trained(), code_for(b"something else", 1));
    let archive = compress(&skewed(100, 6), &Options::new().code(code.clone())).unwrap();

    let missing = refusal(&archive, &DecodeOptions::new());
    assert!(matches!(missing, Error::MissingCode { id } if id == code.id()));
    let wrong = refusal(&archive, &DecodeOptions::new().code(other.clone()));
    assert!(
        matches!(wrong, Error::WrongCode { id, given } if [id, given] == [code.id(), other.id()])
    );
    for error in [missing, wrong] {
        assert_eq!(error.kind(), ErrorKind::InvalidInput);
        assert!(error.to_string().contains(&format!("{:08x}", code.id())));
    }
}

#[test]
fn frames_with_and_without_the_code_can_be_joined() {
    let (code, data) = (trained(), skewed(100, 7));
    let with = compress(&data, &Options::new().code(code.clone())).unwrap();
    let without = compress(&data, &Options::new()).unwrap();
    let archive = [&with[..], &without, &with].concat();
    assert_decodes_to(&archive, &data.repeat(3), &DecodeOptions::new().code(code));
}

#[test]
fn a_bare_message_is_its_length_and_procedure_1s_bits_padded_with_ones() {
    let code = trained();
    let trees = code.to_code();
    for len in (0..300).chain([70_000]) {
        let message = if len % 5 == 4 { noise(len, 8) } else { skewed(len, len as u64) };
        let symbols: Vec<usize> = message.iter().map(|&byte| byte.into()).collect();
        let bits = trees.encode(&symbols).unwrap();
        let pack = |bits: &[bool]| {
            (0..8).fold(0, |byte, place| byte << 1 | u8::from(*bits.get(place).unwrap_or(&true)))
        };
        let expected = [varint(len as u64), bits.chunks(8).map(pack).collect()].concat();

        let packet = code.encode_message(&message);
        assert_eq!(packet, expected);
        assert_eq!(code.decode_message(&packet, len).unwrap(), message);
    }
}

#[test]
fn a_bare_message_that_claims_too_much_is_refused_before_allocating() {
    let code = trained();
    let refused = code.decode_message(&code.encode_message(&skewed(101, 9)), 100);
    assert!(matches!(refused, Err(Error::TooLarge { len: 101, max_len: 100 })));

    let boastful = [varint(isize::MAX as u64), vec![0; 20]].concat();
    assert!(matches!(code.decode_message(&boastful, usize::MAX), Err(Error::Truncated { .. })));
    assert!(matches!(code.decode_message(&[], 100), Err(Error::Truncated { offset: 0 })));
}

#[test]
fn a_garbled_bare_message_gives_an_error_or_the_length_it_declares() {
    let code = trained();
    for seed in 0..3000 {
        let packet = noise(1 + seed as usize % 40, seed);
        if let Ok(message) = code.decode_message(&packet, 250) {
            assert_eq!(message.len(), packet[0].into());
        }
    }
}

#[test]
fn short_skewed_messages_are_smaller_than_under_huffman_trained_the_same_way() {
    let total = |trees| -> usize {
        let code = code_for(&skewed(50_000, 1), trees);
        skewed(20_000, 10).chunks(100).map(|message| code.encode_message(message).len()).sum()
    };
    assert!(total(3) < total(1));
}
