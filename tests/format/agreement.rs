//! Each side reads what the other writes.

use std::slice::from_ref;

use aifvzip::{Level, Options};

use crate::spec;
use crate::support::blocks::any_block;
use crate::support::compare::{Shared, content_of};
use crate::support::modelled::any_modelled_block;
use crate::support::random::Random;
use crate::support::writer;

fn inputs(random: &mut Random) -> Vec<Vec<u8>> {
    vec![
        vec![],
        vec![7],
        vec![7; 5000],
        random.noise(700),
        random.skewed(90, 0, 12, 4),
        random.skewed(900, b'a', 30, 1),
        random.skewed(5003, 250, 3, 20),
        random.skewed(20_001, 0, 60, 5),
        random.skewed(9000, 128, 2, 255),
        random.patchwork(9, 4100),
    ]
}

#[test]
fn the_specification_reads_what_the_library_writes() {
    for m in 1..=5 {
        let random = &mut Random::new(m as u64);
        let code = Shared::train(&random.skewed(5000, 0, 12, 4), m);
        for level in [Level::Fast, Level::Default, Level::Best] {
            let options = || Options::new().level(level).max_trees(m);
            for input in inputs(random) {
                let plain = aifvzip::compress(&input, &options()).unwrap();
                assert!(content_of(&plain, None) == input, "{level:?}, m = {m}");
                let with_code = aifvzip::compress(&input, &options().code(code.library.clone()));
                assert!(
                    content_of(&with_code.unwrap(), Some(&code)) == input,
                    "{level:?}, m = {m}"
                );
            }
        }
        for message in inputs(random) {
            let bare = code.library.encode_message(&message);
            assert!(spec::bare_message(&bare, &code.spec, message.len()) == Ok(message), "m = {m}");
        }
    }
}

#[test]
fn the_library_reads_whatever_the_specification_lets_a_writer_choose() {
    for seed in 0..60 {
        let random = &mut Random::new(seed);
        let (alphabet, m) = (random.distinct(256), 1 + random.below(5));
        let code = Shared::load(&writer::code_file(&random.trees(&alphabet, m), random));
        let saved = &code.spec.code;
        assert_eq!(Shared::load(&code.library.to_bytes()).spec.id, code.spec.id, "seed {seed}");

        for scale in [20, 100, 100, 300, 300, 1000, 1000, 3000, 20_000] {
            let blocks = [(); 3].map(|()| any_block(scale, Some(saved), random));
            let archive = writer::frame(&blocks, Some(code.spec.id), random);
            let content = blocks.map(|block| block.content).concat();
            assert!(content_of(&archive, Some(&code)) == content, "seed {seed}");
        }
        for len in [0, 1, 2, 30, 400] {
            let message = random.noise(len);
            let bare = [writer::varint(len, random), writer::stream(&message, saved)].concat();
            assert_eq!(code.library.decode_message(&bare, len).unwrap(), message, "seed {seed}");
        }
    }
}

#[test]
fn the_library_reads_any_models_that_the_specification_allows() {
    let code = Shared::train(&Random::new(0).skewed(5000, 0, 12, 4), 3);
    for seed in 0..1500 {
        let random = &mut Random::new(seed);
        let code = random.one_in(8).then_some(&code);
        // A decoder may work on a few thousand frames at a time, so some blocks must be long.
        let scale = if seed % 25 == 0 { 300_000 } else { random.pick(&[20, 200, 2000, 10_000]) };
        let block = any_modelled_block(scale, code.map(|code| &code.spec.code), random);
        let archive = writer::frame(from_ref(&block), code.map(|code| code.spec.id), random);
        assert!(content_of(&archive, code) == block.content, "seed {seed}");
    }
}

#[test]
fn the_slots_of_any_valid_tree_get_codewords() {
    let random = &mut Random::new(0);
    for _ in 0..20_000 {
        let symbols = 1 + random.below(12);
        let alphabet = random.distinct(symbols);
        for (k, slots) in random.trees(&alphabet, 5).iter().enumerate() {
            assert!(spec::Tree::grow(k, slots).is_ok(), "T_{k}: {slots:?}");
        }
    }
}
