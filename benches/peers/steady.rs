//! Long inputs whose statistics never change, where the cost of building codes is spread thin.

use anyhow::Result;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::codecs::CodecId;
use crate::corpus::Sample;
use crate::layout::Layout;
use crate::measure::Race;
use crate::report;
use crate::table::Table;

const SOURCE_LEN: usize = 64 << 20;

/// Contexts cannot help here, so the peers are those of order 0.
const CODECS: [CodecId; 6] = [
    CodecId::Fast,
    CodecId::Default,
    CodecId::FastNoModel,
    CodecId::NoModel,
    CodecId::Huff0,
    CodecId::Rans0,
];

pub fn measure(codecs: &[CodecId], rounds: usize) -> Result<Vec<Table>> {
    let ids: Vec<_> =
        CODECS.into_iter().filter(|id| *id == CodecId::Huff0 || codecs.contains(id)).collect();
    let skewed = memoryless("Skewed, 5 symbols", &[85.0, 8.0, 4.0, 2.0, 1.0], SOURCE_LEN);
    let table = |source: &Sample| {
        let title = format!("A steady source: {}", source.name);
        Ok(report::totals(&title, &Race::run(vec![source], &ids, rounds)?))
    };
    [text_like(SOURCE_LEN), skewed].iter().map(table).collect()
}

pub fn text_like(len: usize) -> Sample {
    let weights: Vec<f64> = (1..=96).map(|rank| 1.0 / f64::from(rank)).collect();
    memoryless("Zipf, 96 symbols", &weights, len)
}

/// Independent draws of byte `i` with `weights[i]`, rounded to multiples of 2^-16.
pub fn memoryless(name: &str, weights: &[f64], len: usize) -> Sample {
    const DRAWS: usize = 1 << u16::BITS;
    let total: f64 = weights.iter().sum();
    let mut byte_of_draw = Vec::with_capacity(DRAWS);
    let mut so_far = 0.0;
    for (byte, weight) in (0..=u8::MAX).zip(weights) {
        so_far += weight;
        byte_of_draw.resize((so_far / total * DRAWS as f64).round() as usize, byte);
    }
    let mut random = ChaCha8Rng::seed_from_u64(0);
    let data = (0..len).map(|_| byte_of_draw[random.next_u32() as usize % DRAWS]).collect();
    Sample {
        folder: String::new(),
        name: name.to_owned(),
        data,
        layout: Layout::untyped(len),
        timed: true,
    }
}
