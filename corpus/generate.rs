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
const SAMPLES: [(&str, Generator); 10] = [
    ("scan.pbm", bilevel_scan),
    ("quality.qual", quality_scores),
    ("residuals.i8", sensor_residuals),
    ("server.log", server_log),
    ("noise.bin", noise),
    ("weights.bf16", network_weights),
    ("stereo.wav", stereo_sound),
    ("times.u32", event_times),
    ("bases.seq", dna_bases),
    ("mask.pgm", object_mask),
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

    /// A number from `-reach` to `reach`.
    fn around_zero(&mut self, reach: i32) -> i32 {
        self.below(2 * reach as usize + 1) as i32 - reach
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

/// A layer's weights as little-endian bfloat16: bell-shaped about zero, with a deviation near 0.02.
fn network_weights(dice: &mut Dice) -> Vec<u8> {
    /// The weights are drawn as whole multiples of 2^-24.
    const FRACTION_BITS: u32 = 24;
    const EXPONENT_BIAS: u32 = 127;
    const MANTISSA_BITS: u32 = 7;
    let weight = |_| {
        let drawn: i32 = (0..12).map(|_| dice.around_zero(170_000)).sum();
        let size = drawn.unsigned_abs().max(1);
        let exponent = EXPONENT_BIAS + size.ilog2() - FRACTION_BITS;
        let mantissa = (size << MANTISSA_BITS >> size.ilog2()) - (1 << MANTISSA_BITS);
        let bits = u32::from(drawn < 0) << 15 | exponent << MANTISSA_BITS | mantissa;
        (bits as u16).to_le_bytes()
    };
    (0..24_000).flat_map(weight).collect()
}

/// A WAV file of 16-bit stereo: two strings that noise keeps ringing, each nearer one microphone.
fn stereo_sound(dice: &mut Dice) -> Vec<u8> {
    const RATE: u32 = 44_100;
    const FRAMES: u32 = 12_000;
    /// A string's place and speed are in 256ths of a sample's unit.
    struct Spring {
        place: i32,
        speed: i32,
        slackness: i32,
    }

    let mut strings = [1000, 250].map(|slackness| Spring { place: 0, speed: 0, slackness });
    let mut samples = Vec::new();
    for _ in 0..FRAMES {
        let [low, high] = strings.each_mut().map(|string| {
            let pull = string.place / string.slackness + string.speed / 500;
            string.speed += dice.around_zero(2000) - pull;
            string.place += string.speed;
            string.place / 256
        });
        for heard in [low + high / 2, low / 2 + high] {
            samples.extend(((heard + dice.around_zero(2)) as i16).to_le_bytes());
        }
    }

    let chunk =
        |name: &[u8], body: &[u8]| [name, &(body.len() as u32).to_le_bytes(), body].concat();
    let (pcm_stereo, four_bytes_of_16_bits) = ([1, 0, 2, 0], [4, 0, 16, 0]);
    let format = [pcm_stereo, RATE.to_le_bytes(), (4 * RATE).to_le_bytes(), four_bytes_of_16_bits];
    let chunks = [chunk(b"fmt ", format.as_flattened()), chunk(b"data", &samples)];
    chunk(b"RIFF", &[b"WAVE", &chunks.concat()[..]].concat())
}

/// A column of a table: the times of events in seconds, as ascending little-endian 32-bit numbers.
fn event_times(dice: &mut Dice) -> Vec<u8> {
    let mut seconds = 1_700_000_000u32;
    let time = |_| {
        let longest_wait = dice.pick(&[(3, 70), (40, 28), (900, 2)]);
        seconds += dice.below(longest_wait) as u32;
        seconds.to_le_bytes()
    };
    (0..10_000).flat_map(time).collect()
}

/// DNA on one line, with more A and T than C and G. As in vertebrates, G seldom follows C.
fn dna_bases(dice: &mut Dice) -> Vec<u8> {
    let mut last = b'A';
    let base = |_| {
        last = dice.pick(match last {
            b'C' => &[(b'A', 35), (b'C', 26), (b'G', 5), (b'T', 34)],
            _ => &[(b'A', 28), (b'C', 19), (b'G', 25), (b'T', 28)],
        });
        last
    };
    (0..48_000).map(base).collect()
}

/// An image at one byte per pixel that labels a few round objects, and is 0 elsewhere.
fn object_mask(dice: &mut Dice) -> Vec<u8> {
    const SIDE: usize = 240;
    let mut pixels = vec![0; SIDE * SIDE];
    for label in 1..=6 {
        let (x, y, radius) = (dice.below(SIDE), dice.below(SIDE), 8 + dice.below(24));
        for (at, pixel) in pixels.iter_mut().enumerate() {
            if (at % SIDE).abs_diff(x).pow(2) + (at / SIDE).abs_diff(y).pow(2) <= radius.pow(2) {
                *pixel = label;
            }
        }
    }
    [format!("P5\n{SIDE} {SIDE}\n6\n").into_bytes(), pixels].concat()
}
