//! Both decoders accept each limit itself, and refuse one more. Mutations rarely land there.

use aifvzip::{Error, SavedCode};

use crate::spec::{self, Refusal, Slot};
use crate::support::blocks::mapped_runs;
use crate::support::compare::{assert_alike, verdict_on};
use crate::support::random::Random;
use crate::support::writer::{self, Block};

#[track_caller]
fn assert_limit(limit: usize, block: impl Fn(usize, &mut Random) -> Block) {
    for seed in 0..4 {
        let random = &mut Random::new(seed);
        let accepted = [limit, limit + 1].map(|value| {
            verdict_on(writer::frame(&[block(value, random)], None, random), None).is_ok()
        });
        assert_eq!(accepted, [true, false]);
    }
}

fn slot(byte: u8, depth: usize, degree: usize) -> Slot {
    Slot { byte, depth, degree }
}

/// Mostly the byte 0. The 1 after it is coded in the tree that 0 leads to, the other in `T_0`.
fn coded(trees: &[Vec<Slot>], streams: usize, random: &mut Random) -> Block {
    let content = [&[1, 0, 1][..], &[0; 2000]].concat();
    Block { payload: writer::coded(&content, trees, streams, random), content }
}

fn one_bit_each() -> Vec<Slot> {
    vec![slot(0, 1, 0), slot(1, 1, 0)]
}

#[test]
fn a_block_has_at_most_4_mib() {
    assert_limit(4 << 20, |len, _| Block::run(7, len));
}

#[test]
fn a_payload_is_at_most_one_byte_longer_than_its_block() {
    assert_limit(1, |excess, random| {
        let trees = [vec![slot(0, 0, 0)]];
        let payload = writer::coded(&[0], &trees, 1, random);
        Block { content: vec![0; payload.len() - excess], payload }
    });
}

#[test]
fn a_block_has_at_most_256_segments() {
    assert_limit(256, |segments, random| {
        mapped_runs(&Vec::from_iter((0..segments).chain([0, 1])), random)
    });
}

#[test]
fn a_segment_has_at_most_64_streams() {
    assert_limit(64, |streams, random| coded(&[one_bit_each()], streams, random));
}

#[test]
fn a_code_has_at_most_5_trees() {
    assert_limit(5, |m, random| coded(&vec![one_bit_each(); m], 1, random));
}

#[test]
fn a_codeword_has_at_most_48_bits_in_any_tree() {
    let deep = |depth| vec![slot(0, 1, 0), slot(1, depth, 0)];
    assert_limit(48, |depth, random| coded(&[deep(depth)], 1, random));
    assert_limit(48, |depth, random| {
        coded(&[vec![slot(0, 0, 1), slot(1, 2, 0)], deep(depth)], 1, random)
    });
}

#[test]
fn a_saved_code_has_all_256_bytes() {
    for symbols in [255, 256] {
        let random = &mut Random::new(0);
        let alphabet = random.distinct(symbols);
        let file = writer::code_file(&random.trees(&alphabet, 2), random);
        let (expected, found) = (spec::saved_code(&file), SavedCode::from_bytes(&file));
        let verdict = assert_alike(expected.map(drop), found.map(drop), &file);
        assert_eq!(verdict.is_ok(), symbols == 256);
    }
}

#[test]
fn a_saved_description_has_at_most_16_384_bytes() {
    for (marker, width) in [(251, 2), (252, 4), (253, 8)] {
        let start =
            |len: u64| [&b"\x89AFC\x01"[..], &[marker], &len.to_le_bytes()[..width]].concat();
        assert!(matches!(spec::saved_code(&start(16_384)), Err(Refusal::Truncated)));
        assert!(matches!(SavedCode::from_bytes(&start(16_384)), Err(Error::Truncated { .. })));
        assert!(matches!(spec::saved_code(&start(16_385)), Err(Refusal::Corrupt(_))));
        assert!(matches!(SavedCode::from_bytes(&start(16_385)), Err(Error::Corrupt { .. })));
    }
}

#[test]
fn only_the_total_can_take_eight_bytes() {
    let (narrow, wide): (&[u8], &[u8]) = (&[2], &[253, 2, 0, 0, 0, 0, 0, 0, 0]);
    let accepted = |size, payload_len, total| {
        let archive =
            [&b"\x89AFV\x01\x00"[..], size, payload_len, b"CRC.\x01x\x00", total].concat();
        verdict_on(archive, None).is_ok()
    };
    assert!(accepted(narrow, narrow, wide));
    assert!(!accepted(wide, narrow, narrow));
    assert!(!accepted(narrow, wide, narrow));
}

#[test]
fn an_alphabet_has_at_least_one_byte() {
    // One tree and 256 absent values, then depth 0 and one empty stream.
    let payload = vec![2, 0x00, 0x10, 0x10, 0x02, 0x80, 0x00];
    let archive =
        writer::frame(&[Block { content: vec![0; 9], payload }], None, &mut Random::new(0));
    assert_eq!(verdict_on(archive, None), Err(Refusal::Corrupt("some value is present")));
}
