//! Seeded inputs.

use aifvzip::{Level, Options, Part, SavedCode};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub const LEVELS: [Level; 3] = [Level::Fast, Level::Default, Level::Best];

/// Incompressible bytes.
pub fn noise(len: usize, seed: u64) -> Vec<u8> {
    let mut bytes = vec![0; len];
    ChaCha8Rng::seed_from_u64(seed).fill_bytes(&mut bytes);
    bytes
}

/// Six letters, of which `a` takes 70%: a source on which AIFV beats Huffman.
pub fn skewed(len: usize, seed: u64) -> Vec<u8> {
    let letter = |byte| match byte {
        0..180 => b'a',
        180..220 => b'b',
        220..240 => b'c',
        240..250 => b'd',
        250..254 => b'e',
        _ => b'f',
    };
    noise(len, seed).into_iter().map(letter).collect()
}

/// Stretches of skewed bytes, noise and runs, so that blocks differ in size and coding time.
pub fn patchwork(len: usize) -> Vec<u8> {
    let stretch = |seed: u64| match seed % 3 {
        0 => skewed(700_001, seed),
        1 => noise(300_007, seed),
        _ => vec![seed as u8; 900_000],
    };
    let mut bytes = Vec::new();
    for seed in 0.. {
        if bytes.len() >= len {
            break;
        }
        bytes.extend(stretch(seed));
    }
    bytes.truncate(len);
    bytes
}

pub fn fast() -> Options {
    Options::new().level(Level::Fast)
}

/// The length of a full block at `level`.
pub fn block_len(level: Level) -> usize {
    let zeros = vec![0; crate::support::archive::MAX_BLOCK_LEN];
    let archive = aifvzip::compress(&zeros, &Options::new().level(level).threads(1)).unwrap();
    match aifvzip::inspect(&archive[..]).nth(1) {
        Some(Ok(Part::Block { decoded_len, .. })) => decoded_len,
        other => panic!("expected a block, found {other:?}"),
    }
}

pub fn code_for(sample: &[u8], trees: usize) -> SavedCode {
    let mut counts = [0; 256];
    aifvzip::count_bytes(sample, &mut counts);
    SavedCode::train(&counts, trees).unwrap()
}
