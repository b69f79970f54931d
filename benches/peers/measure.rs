//! Timing of checked round trips.
//!
//! In every round each codec goes through all the files, and the fastest time on each is kept. So a
//! slow spell of the machine hits all codecs alike, and no code meets the same bytes twice in a row,
//! which would train the branch predictor. Alternate rounds take the codecs in reverse.

use std::iter::Sum;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use crate::clock::keep_fastest;
use crate::codecs::{Codec, CodecId, Packed, Setting, packed_capacity};
use crate::corpus::Sample;

/// The rounds in which every setting of a peer takes part.
const TRIAL_ROUNDS: usize = 3;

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
    pub fn unmeasured(original_len: usize) -> Self {
        Self { original_len, packed_len: 0, compress: Duration::MAX, decompress: Duration::MAX }
    }

    pub fn time(&self, direction: Direction) -> Duration {
        match direction {
            Direction::Compress => self.compress,
            Direction::Decompress => self.decompress,
        }
    }

    /// Runs `work` once, and keeps its time if that is the best so far.
    pub fn measure<T>(&mut self, direction: Direction, work: impl FnOnce() -> T) -> T {
        match direction {
            Direction::Compress => keep_fastest(&mut self.compress, work),
            Direction::Decompress => keep_fastest(&mut self.decompress, work),
        }
    }

    /// In millions of original bytes per second.
    pub fn speed(&self, direction: Direction) -> f64 {
        self.original_len as f64 / 1e6 / self.time(direction).as_secs_f64()
    }

    pub fn speed_over(&self, other: &Self, direction: Direction) -> f64 {
        self.speed(direction) / other.speed(direction)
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

/// A codec at one setting, and its best figures so far.
pub struct Entrant {
    pub id: CodecId,
    pub setting: Setting,
    pub codec: Box<dyn Codec>,
    /// One for each sample.
    pub scores: Vec<Score>,
    /// Among the codec's settings, over all samples.
    pub is_smallest: bool,
    /// Among the codec's settings, by the product of its two speeds.
    is_fastest: bool,
    /// `--best` is too slow to compress in every round, so its first archives are kept.
    archives: Vec<Vec<u8>>,
}

impl Entrant {
    fn is_usual(&self) -> bool {
        self.id.usual_setting() == Some(self.setting)
    }

    /// Whether speeds are stated against this setting: the codec's usual one, or else its fastest.
    pub fn is_yardstick(&self) -> bool {
        self.is_usual() || (self.is_fastest && self.id.usual_setting().is_none())
    }

    fn roles(&self) -> Vec<&'static str> {
        let roles = [
            (self.is_usual(), "default"),
            (self.is_smallest, "smallest"),
            (self.is_fastest, "fastest"),
        ];
        roles.into_iter().filter_map(|(has_role, role)| has_role.then_some(role)).collect()
    }

    pub fn short_name(&self) -> String {
        format!("{} {}", self.id.name(), self.setting).trim_end().to_owned()
    }

    pub fn name(&self) -> String {
        match self.setting {
            Setting::Fixed => self.short_name(),
            _ => format!("{} ({})", self.short_name(), self.roles().join(", ")),
        }
    }

    pub fn packed_len(&self) -> usize {
        self.scores.iter().map(|score| score.packed_len).sum()
    }

    fn round_trip(&mut self, index: usize, sample: &Sample, buffers: &mut Buffers) -> Result<()> {
        let (data, regions) = (&sample.data, &sample.layout.regions);
        let (score, restored) = (&mut self.scores[index], &mut buffers.restored[..data.len()]);
        // Every byte starts wrong, so no codec passes on the previous one's output. Doing this before
        // each direction also gives every codec the same warm buffers, whatever ran before it.
        let mut spoil = || restored.iter_mut().zip(data).for_each(|(slot, byte)| *slot = !byte);
        let packed = &mut buffers.packed;
        let mut checksum = None;
        if let Some(archive) = self.archives.get(index) {
            packed[..archive.len()].copy_from_slice(archive);
        } else {
            spoil();
            let compress = || self.codec.compress(data, regions, packed);
            Packed { len: score.packed_len, checksum } =
                score.measure(Direction::Compress, compress)?;
            if self.id == CodecId::Best {
                self.archives.push(packed[..score.packed_len].to_vec());
            }
        }
        let packed = &packed[..score.packed_len];
        spoil();
        let decompress = || self.codec.decompress(packed, regions, restored);
        ensure!(score.measure(Direction::Decompress, decompress)? == checksum, "wrong checksum");
        ensure!(restored == data, "the round trip changed the data");
        Ok(())
    }
}

struct Buffers {
    packed: Vec<u8>,
    restored: Vec<u8>,
}

/// Codecs measured side by side on the same samples, with the same buffers.
pub struct Race<'a> {
    pub samples: Vec<&'a Sample>,
    pub entrants: Vec<Entrant>,
    rounds_run: usize,
    buffers: Buffers,
}

impl<'a> Race<'a> {
    /// Runs `rounds` rounds, which leaves each peer at its smallest, fastest and usual settings.
    /// A codec that this machine lacks is left out, with a notice.
    pub fn run(samples: Vec<&'a Sample>, codecs: &[CodecId], rounds: usize) -> Result<Self> {
        let files = samples.iter().map(|sample| sample.data.as_slice());
        let longest = files.clone().max_by_key(|data| data.len()).unwrap_or_default();
        let scores: Vec<_> = files.map(|data| Score::unmeasured(data.len())).collect();
        let mut entrants = Vec::new();
        for &id in codecs {
            let enter = |setting| {
                let (codec, scores) = (id.open(setting, longest)?, scores.clone());
                let (is_smallest, is_fastest) = (false, false);
                Ok(Entrant {
                    id,
                    setting,
                    codec,
                    scores,
                    is_smallest,
                    is_fastest,
                    archives: Vec::new(),
                })
            };
            match id.settings().into_iter().map(enter).collect::<Result<Vec<_>>>() {
                Ok(settings) => entrants.extend(settings),
                Err(error) => eprintln!("leaving out {}: {error:#}", id.name()),
            }
        }
        ensure!(!entrants.is_empty(), "no codec to measure");
        let (packed, restored) = (vec![0; packed_capacity(longest.len())], vec![0; longest.len()]);
        let mut race =
            Self { samples, entrants, rounds_run: 0, buffers: Buffers { packed, restored } };

        (0..rounds.min(TRIAL_ROUNDS)).try_for_each(|_| race.run_round())?;
        race.keep_best_settings();
        (TRIAL_ROUNDS..rounds).try_for_each(|_| race.run_round())?;
        Ok(race)
    }

    /// Samples that are not timed take part in the first round only.
    pub fn run_round(&mut self) -> Result<()> {
        let samples = self.samples.iter().enumerate();
        let samples = samples.filter(|(_, sample)| sample.timed || self.rounds_run == 0);
        let mut order: Vec<_> = self.entrants.iter_mut().collect();
        if self.rounds_run % 2 == 1 {
            order.reverse();
        }
        for entrant in order {
            for (index, sample) in samples.clone() {
                let trip = entrant.round_trip(index, sample, &mut self.buffers);
                trip.with_context(|| format!("{} on {}", entrant.short_name(), sample.path()))?;
            }
        }
        self.rounds_run += 1;
        Ok(())
    }

    fn keep_best_settings(&mut self) {
        let pace = |entrant: &Entrant| -> f64 {
            let total = timed_total(&self.samples, entrant);
            Direction::BOTH.map(|direction| total.speed(direction)).iter().product()
        };
        for settings in self.entrants.chunk_by_mut(|this, that| this.id == that.id) {
            if let Some(smallest) = settings.iter_mut().min_by_key(|entrant| entrant.packed_len()) {
                smallest.is_smallest = true;
            }
            if let Some(fastest) = settings.iter_mut().max_by(|a, b| pace(a).total_cmp(&pace(b))) {
                fastest.is_fastest = true;
            }
        }
        self.entrants.retain(|entrant| !entrant.roles().is_empty());
    }

    pub fn yardstick(&self, id: CodecId) -> Option<&Entrant> {
        self.entrants.iter().find(|entrant| entrant.id == id && entrant.is_yardstick())
    }

    /// The sum of an entrant's figures over the timed samples.
    pub fn timed_total(&self, entrant: &Entrant) -> Score {
        timed_total(&self.samples, entrant)
    }
}

fn timed_total(samples: &[&Sample], entrant: &Entrant) -> Score {
    let scores = samples.iter().zip(&entrant.scores);
    scores.filter(|(sample, _)| sample.timed).map(|(_, &score)| score).sum()
}
