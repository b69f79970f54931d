//! Timing of checked round trips.
//!
//! Every round takes every file through every codec, and the fastest time of each is kept. A slow
//! spell of the machine therefore hits all codecs alike, and none runs twice in a row on the same
//! bytes, which would train the branch predictor.

use std::iter::Sum;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, ensure};

use crate::codecs::{Codec, CodecId, packed_capacity};
use crate::corpus::Sample;

/// Runs `work` once, lowering `fastest` to the time it took.
pub fn keep_fastest<T>(fastest: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = Instant::now();
    let result = std::hint::black_box(work());
    *fastest = start.elapsed().min(*fastest);
    result
}

#[derive(Clone, Copy)]
pub enum Direction {
    Compress,
    Decompress,
}

impl Direction {
    pub const BOTH: [Self; 2] = [Self::Compress, Self::Decompress];

    pub fn name(self) -> &'static str {
        match self {
            Self::Compress => "Compress",
            Self::Decompress => "Decompress",
        }
    }
}

/// One codec's figures on a file, or their sum over files.
#[derive(Clone, Copy, Default)]
pub struct Score {
    pub original_len: usize,
    pub packed_len: usize,
    compress: Duration,
    decompress: Duration,
}

impl Score {
    /// In millions of original bytes per second.
    pub fn speed(&self, direction: Direction) -> f64 {
        let time = match direction {
            Direction::Compress => self.compress,
            Direction::Decompress => self.decompress,
        };
        self.original_len as f64 / 1e6 / time.as_secs_f64()
    }

    pub fn percent_of_original(&self) -> f64 {
        100.0 * self.packed_len as f64 / self.original_len as f64
    }
}

impl Sum for Score {
    fn sum<I: Iterator<Item = Self>>(scores: I) -> Self {
        scores.fold(Self::default(), |total, score| Self {
            original_len: total.original_len + score.original_len,
            packed_len: total.packed_len + score.packed_len,
            compress: total.compress + score.compress,
            decompress: total.decompress + score.decompress,
        })
    }
}

/// A codec and its best figures so far.
pub struct Entrant {
    pub id: CodecId,
    pub codec: Box<dyn Codec>,
    /// One for each sample.
    pub scores: Vec<Score>,
}

/// Codecs measured side by side on the same samples, with the same buffers.
pub struct Race<'a> {
    pub samples: &'a [Sample],
    pub entrants: Vec<Entrant>,
    rounds_run: usize,
    packed: Vec<u8>,
    restored: Vec<u8>,
}

impl<'a> Race<'a> {
    /// A codec that this machine lacks is left out, with a notice.
    pub fn new(samples: &'a [Sample], codecs: &[CodecId]) -> Result<Self> {
        let files = samples.iter().map(|sample| sample.data.as_slice());
        let longest = files.clone().max_by_key(|data| data.len()).unwrap_or_default();
        let unmeasured = files.map(|data| Score {
            original_len: data.len(),
            packed_len: 0,
            compress: Duration::MAX,
            decompress: Duration::MAX,
        });
        let mut entrants = Vec::new();
        for &id in codecs {
            match id.open(longest) {
                Ok(codec) => {
                    entrants.push(Entrant { id, codec, scores: unmeasured.clone().collect() })
                }
                Err(error) => eprintln!("leaving out {}: {error:#}", id.name()),
            }
        }
        ensure!(!entrants.is_empty(), "no codec to measure");
        let (packed, restored) = (vec![0; packed_capacity(longest.len())], vec![0; longest.len()]);
        Ok(Self { samples, entrants, rounds_run: 0, packed, restored })
    }

    /// Runs more rounds. Samples that are not timed take part in the very first only.
    pub fn run(&mut self, rounds: usize) -> Result<()> {
        for _ in 0..rounds {
            for (index, sample) in self.samples.iter().enumerate() {
                if !sample.timed && self.rounds_run > 0 {
                    continue;
                }
                for entrant in &mut self.entrants {
                    let (codec, score) = (entrant.codec.as_mut(), &mut entrant.scores[index]);
                    let restored = &mut self.restored[..sample.data.len()];
                    round_trip(codec, &sample.data, &mut self.packed, restored, score)
                        .with_context(|| format!("{} on {}", entrant.id.name(), sample.path()))?;
                }
            }
            self.rounds_run += 1;
        }
        Ok(())
    }

    pub fn entrant(&self, id: CodecId) -> Option<&Entrant> {
        self.entrants.iter().find(|entrant| entrant.id == id)
    }

    /// The sum of an entrant's figures over the timed samples.
    pub fn timed_total(&self, entrant: &Entrant) -> Score {
        let scores = self.samples.iter().zip(&entrant.scores);
        scores.filter(|(sample, _)| sample.timed).map(|(_, &score)| score).sum()
    }
}

fn round_trip(
    codec: &mut dyn Codec,
    data: &[u8],
    packed: &mut [u8],
    restored: &mut [u8],
    score: &mut Score,
) -> Result<()> {
    // Every byte starts wrong, so no codec passes on the previous one's output. Doing this before
    // each direction also gives every codec the same warm buffers, whatever ran before it.
    let mut spoil = || restored.iter_mut().zip(data).for_each(|(slot, byte)| *slot = !byte);
    spoil();
    score.packed_len = keep_fastest(&mut score.compress, || codec.compress(data, packed))?;
    let packed = &packed[..score.packed_len];
    spoil();
    keep_fastest(&mut score.decompress, || codec.decompress(packed, restored))?;
    ensure!(restored == data, "the round trip changed the data");
    Ok(())
}
