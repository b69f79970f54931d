//! The library accepts exactly what the specification allows. Checksums are mended after each
//! change, so that the other rules decide.

use aifvzip::{DecodeOptions, Level, Options, SavedCode};

use crate::spec::{self, Code};
use crate::support::blocks::any_block;
use crate::support::compare::{Shared, assert_alike, blames_checksum, resealed, verdict_on};
use crate::support::modelled::any_modelled_block;
use crate::support::random::Random;
use crate::support::writer::{self, Block};

fn flips(bytes: &[u8]) -> impl Iterator<Item = Vec<u8>> {
    (0..8 * bytes.len()).map(|bit| {
        let mut flipped = bytes.to_vec();
        flipped[bit / 8] ^= 1 << (bit % 8);
        flipped
    })
}

/// One to three changes, mostly near the front, where the bit fields are.
fn mutated(bytes: &[u8], random: &mut Random) -> Vec<u8> {
    let mut bytes = bytes.to_vec();
    for _ in 0..random.pick(&[1, 1, 2, 3]) {
        let reach = random.pick(&[12, 40, usize::MAX]).min(bytes.len());
        let at = random.below(reach);
        match random.below(10) {
            0 => bytes.insert(at, random.byte()),
            1 if bytes.len() > 1 => drop(bytes.remove(at)),
            2 => bytes.push(random.pick(&[0, 0xff])),
            3 => bytes.truncate(at + 1),
            4 => bytes[at] = random.pick(&[0, 0xff]),
            5 => bytes[at] = random.byte(),
            _ => bytes[at] ^= 1 << random.below(8),
        }
    }
    bytes
}

/// Agreement means little unless the verdicts go both ways.
#[track_caller]
fn assert_mixed(verdicts: impl IntoIterator<Item = spec::Result<()>>) {
    let (accepted, refused): (Vec<_>, Vec<_>) = verdicts.into_iter().partition(Result::is_ok);
    let (accepted, refused) = (accepted.len(), refused.len());
    assert!(50 * accepted.min(refused) > accepted + refused, "{accepted} against {refused}");
}

#[test]
fn a_wrong_checksum_can_be_told_from_other_faults() {
    let mut archive = aifvzip::compress(b"text", &Options::new()).unwrap();
    archive[8] ^= 1;
    assert!(matches!(spec::archive(&archive, None), Err(spec::Refusal::Checksum { .. })));
    assert!(blames_checksum(&aifvzip::decompress(&archive, 4, &DecodeOptions::new()).unwrap_err()));
}

#[test]
fn on_every_flipped_bit_of_the_librarys_archives() {
    let random = &mut Random::new(1);
    let code = Shared::train(&random.skewed(5000, 0, 12, 4), 3);
    let best = |m| Options::new().level(Level::Best).max_trees(m);
    let compress = |input: Vec<u8>, options| aifvzip::compress(&input, &options).unwrap();

    let mut archives = vec![
        compress(random.patchwork(6, 96), best(3)),
        compress(random.skewed(100, 0, 12, 4), best(3).code(code.library.clone())),
        [vec![], vec![9; 300], random.noise(5)].map(|input| compress(input, best(1))).concat(),
    ];
    archives.extend((1..=5).map(|m| compress(random.skewed(220 * m, b'a', 8 * m, 5), best(m))));
    for archive in archives {
        assert_mixed(flips(&archive).map(|flipped| verdict_on(flipped, Some(&code))));
    }
}

#[test]
fn on_every_flipped_bit_of_unusual_archives() {
    assert_mixed((0..40).flat_map(|seed| {
        let random = &mut Random::new(seed);
        let blocks = [any_block(150, None, random), any_block(40, None, random)];
        let archive = writer::frame(&blocks, None, random);
        flips(&archive).map(|flipped| verdict_on(flipped, None)).collect::<Vec<_>>()
    }));
}

#[test]
fn on_every_flipped_bit_of_modelled_payloads() {
    assert_mixed((0..120).flat_map(|seed| {
        let random = &mut Random::new(seed);
        let Block { content, payload } = any_modelled_block(200, None, random);
        let verdict = |payload| {
            let block = Block { content: content.clone(), payload };
            verdict_on(writer::frame(&[block], None, random), None)
        };
        flips(&payload).take(600).map(verdict).collect::<Vec<_>>()
    }));
}

#[test]
fn on_mutated_payloads() {
    mutate_payloads_of(any_block);
}

#[test]
fn on_mutated_modelled_payloads() {
    mutate_payloads_of(any_modelled_block);
}

fn mutate_payloads_of(any_block: fn(usize, Option<&Code>, &mut Random) -> Block) {
    let code = Shared::train(&Random::new(2).skewed(5000, 0, 12, 4), 4);
    let mut verdicts = Vec::new();
    for seed in 0..600 {
        let random = &mut Random::new(seed);
        let code = random.one_in(4).then_some(&code);
        let scale = random.pick(&[60, 200, 200, 600, 3000]);
        let original = any_block(scale, code.map(|code| &code.spec.code), random);
        for _ in 0..60 {
            let mut block = original.clone();
            match random.below(10) {
                0 => block.content.push(0),
                1 => drop(block.content.pop()),
                _ => block.payload = mutated(&block.payload, random),
            }
            let archive = writer::frame(&[block], code.map(|code| code.spec.id), random);
            verdicts.push(verdict_on(archive, code));
        }
    }
    assert_mixed(verdicts);
}

#[test]
fn on_every_flipped_bit_of_a_code_file() {
    let file = Shared::train(&Random::new(3).skewed(5000, 0, 12, 40), 3).library.to_bytes();
    assert_mixed(flips(&file).map(|mut flipped| {
        let expected = resealed(&mut flipped, spec::saved_code).map(|code| code.id);
        assert_alike(expected, SavedCode::from_bytes(&flipped).map(|code| code.id()), &flipped)
    }));
}

#[test]
fn on_mutated_bare_messages() {
    let random = &mut Random::new(4);
    for m in 1..=5 {
        let code = Shared::train(&random.skewed(5000, 0, 12, 4), m);
        assert_mixed((0..3000).map(|round| {
            let message = random.skewed(round % 300, 0, 12, 4);
            let bare = mutated(&code.library.encode_message(&message), random);
            let expected = spec::bare_message(&bare, &code.spec, 1000);
            assert_alike(expected, code.library.decode_message(&bare, 1000), &bare)
        }));
    }
}
