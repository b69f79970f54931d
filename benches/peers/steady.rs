//! Long inputs whose statistics never change, where the cost of building codes is spread thin.

use anyhow::Result;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::codecs::CodecId;
use crate::corpus::Sample;
use crate::measure::{Direction, Race};
use crate::table::{Table, speed};

const SOURCE_MIB: usize = 64;

/// Races the quick levels among `codecs` against huff0.
pub fn measure(codecs: &[CodecId], rounds: usize) -> Result<Table> {
    let text_like: Vec<f64> = (1..=96).map(|rank| 1.0 / f64::from(rank)).collect();
    let samples = [
        memoryless("Zipf, 96 symbols", &text_like),
        memoryless("Skewed, 5 symbols", &[85.0, 8.0, 4.0, 2.0, 1.0]),
    ];
    let mut entered = vec![CodecId::Huff0];
    entered.extend(codecs.iter().filter(|id| matches!(id, CodecId::Fast | CodecId::Default)));
    let mut race = Race::new(&samples, &entered)?;
    race.run(rounds)?;

    let mut table = Table::new(
        format!("{SOURCE_MIB} MiB from one steady source"),
        ["Source", "Codec", "Size", "Compress MB/s", "x huff0", "Decompress MB/s", "x huff0"],
    );
    for (index, sample) in samples.iter().enumerate() {
        let huff0 = race.entrants[0].scores[index];
        for entrant in &race.entrants {
            let score = entrant.scores[index];
            let mut cells =
                vec![entrant.id.name().to_owned(), format!("{:.2}%", score.percent_of_original())];
            for direction in Direction::BOTH {
                cells.push(speed(score.speed(direction)));
                cells.push(format!("{:.2}x", score.speed(direction) / huff0.speed(direction)));
            }
            table.row(&sample.name, cells);
        }
    }
    Ok(table)
}

/// Independent draws of byte `i` with `weights[i]`, rounded to multiples of 2^-16.
fn memoryless(name: &str, weights: &[f64]) -> Sample {
    const DRAWS: usize = 1 << u16::BITS;
    let total: f64 = weights.iter().sum();
    let mut byte_of_draw = Vec::with_capacity(DRAWS);
    let mut so_far = 0.0;
    for (byte, weight) in (0..=u8::MAX).zip(weights) {
        so_far += weight;
        byte_of_draw.resize((so_far / total * DRAWS as f64).round() as usize, byte);
    }
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let data = (0..SOURCE_MIB << 20).map(|_| byte_of_draw[random.next_u32() as usize % DRAWS]);
    Sample { folder: String::new(), name: name.to_owned(), data: data.collect(), timed: true }
}
