//! Writes the synthetic samples of this folder: `cargo run --example make_corpus [FOLDER]`.
//!
//! The random numbers are ChaCha8 with fixed seeds and all arithmetic is on integers, so every
//! machine writes the same bytes.

use std::fs;
use std::path::PathBuf;

use anyhow::{Context, Result};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

type Generator = fn(&mut Dice) -> Vec<u8>;

/// A sample's seed is its position, so new samples go at the end.
const SAMPLES: [(&str, Generator); 5] = [
    ("scan.pbm", bilevel_scan),
    ("quality.qual", quality_scores),
    ("residuals.i8", sensor_residuals),
    ("server.log", server_log),
    ("noise.bin", noise),
];

fn main() -> Result<()> {
    let folder = match std::env::args_os().nth(1) {
        Some(folder) => PathBuf::from(folder),
        None => PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("corpus"),
    };
    fs::create_dir_all(&folder).with_context(|| format!("cannot create {}", folder.display()))?;
    for (seed, (name, generate)) in (0..).zip(SAMPLES) {
        let path = folder.join(name);
        let sample = generate(&mut Dice(ChaCha8Rng::seed_from_u64(seed)));
        fs::write(&path, &sample).with_context(|| format!("cannot write {}", path.display()))?;
        println!("{}: {} bytes", path.display(), sample.len());
    }
    Ok(())
}

struct Dice(ChaCha8Rng);

impl Dice {
    fn below(&mut self, limit: usize) -> usize {
        ((u64::from(self.0.next_u32()) * limit as u64) >> 32) as usize
    }

    fn chance(&mut self, percent: usize) -> bool {
        self.below(100) < percent
    }

    /// One of the `choices`, each listed with its share in percent.
    fn pick<T: Copy>(&mut self, choices: &[(T, usize)]) -> T {
        let mut roll = self.below(100);
        for &(choice, percent) in choices {
            match roll.checked_sub(percent) {
                Some(rest) => roll = rest,
                None => return choice,
            }
        }
        unreachable!("the shares add up to 100");
    }
}

/// A typed page at one bit per pixel: made-up letters on mostly white paper.
fn bilevel_scan(dice: &mut Dice) -> Vec<u8> {
    const WIDTH: usize = 640;
    const HEIGHT: usize = 800;
    const MARGIN: usize = 72;
    const LINE_HEIGHT: usize = 24;
    const LETTER_PITCH: usize = 7;
    /// Five-pixel rows that letters are stacked from.
    const STROKES: [u8; 6] = [0b10001, 0b01110, 0b10000, 0b11110, 0b00100, 0b00001];

    let alphabet: Vec<[u8; 8]> =
        (0..26).map(|_| std::array::from_fn(|_| STROKES[dice.below(STROKES.len())])).collect();
    let mut pixels = vec![0u8; WIDTH / 8 * HEIGHT];
    let mut ink = |x: usize, y: usize| pixels[(y * WIDTH + x) / 8] |= 0x80 >> (x % 8);
    for top in (MARGIN..HEIGHT - MARGIN).step_by(LINE_HEIGHT) {
        let ends_paragraph = dice.chance(25);
        let right = WIDTH - MARGIN - dice.below(if ends_paragraph { 400 } else { 30 });
        for left in (MARGIN..right).step_by(LETTER_PITCH) {
            let is_space = dice.chance(18);
            if is_space {
                continue;
            }
            for (row, stroke) in alphabet[dice.below(alphabet.len())].iter().enumerate() {
                for column in (0..5).filter(|column| stroke >> (4 - column) & 1 == 1) {
                    ink(left + column, top + row);
                }
            }
        }
    }
    for _speck in 0..150 {
        ink(dice.below(WIDTH), dice.below(HEIGHT));
    }
    [format!("P4\n{WIDTH} {HEIGHT}\n").into_bytes(), pixels].concat()
}

/// Sequencing quality scores in four bins, as Phred+33 letters, worsening along each read.
fn quality_scores(dice: &mut Dice) -> Vec<u8> {
    const READS: usize = 320;
    const READ_LEN: usize = 150;
    let score = |position: usize| {
        if dice.chance(4 + position % READ_LEN / 15) {
            dice.pick(&[(b':', 60), (b',', 37), (b'#', 3)])
        } else {
            b'F'
        }
    };
    (0..READS * READ_LEN).map(score).collect()
}

/// Signed differences between readings of a quiet sensor: a two-sided geometric distribution.
fn sensor_residuals(dice: &mut Dice) -> Vec<u8> {
    let residual = |_| {
        let mut size = 0i8;
        while size < i8::MAX && dice.chance(30) {
            size += 1;
        }
        (if dice.chance(50) { size } else { -size }).cast_unsigned()
    };
    (0..40_000).map(residual).collect()
}

/// A web server's log: no byte dominates, and the redundancy is in repeated strings.
fn server_log(dice: &mut Dice) -> Vec<u8> {
    const PATHS: [(&str, usize); 4] =
        [("api/orders", 45), ("api/users", 25), ("static/images", 20), ("search/results", 10)];
    let mut millis = 0;
    let line = |_| {
        millis += dice.below(4000);
        let (minute, second) = (millis / 60_000, millis / 1000 % 60);
        let client = 1 + dice.below(254);
        let method = dice.pick(&[("GET", 80), ("POST", 16), ("DELETE", 4)]);
        let (path, id) = (dice.pick(&PATHS), dice.below(10_000));
        let status = dice.pick(&[(200, 88), (304, 7), (404, 4), (500, 1)]);
        let (bytes, took) = (dice.below(50_000), 1 + dice.below(300));
        format!(
            "2024-01-01T09:{minute:02}:{second:02}.{:03}Z 192.0.2.{client} {method} /{path}/{id} \
             status={status} bytes={bytes} took={took}ms\n",
            millis % 1000
        )
    };
    (0..450).map(line).collect::<String>().into_bytes()
}

/// Uniform bytes, like data that is already compressed or encrypted.
fn noise(dice: &mut Dice) -> Vec<u8> {
    let mut bytes = vec![0; 16_000];
    dice.0.fill_bytes(&mut bytes);
    bytes
}
