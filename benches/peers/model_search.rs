//! What looking for a model costs `--fast` on data that has none.

use anyhow::Result;

use crate::codecs::CodecId;
use crate::corpus::{Sample, Sets};
use crate::measure::{Direction, Race, Score};
use crate::steady;
use crate::table::{Table, speed};

/// The most that the search may add to the time.
const MOST_PERCENT: f64 = 15.0;

const SOURCE_LEN: usize = 8 << 20;

/// A file has no model if looking for one leaves its size unchanged.
pub fn measure(sets: &Sets, rounds: usize) -> Result<Table> {
    let sources = [
        steady::text_like(SOURCE_LEN),
        steady::memoryless("Random bytes", &[1.0; 256], SOURCE_LEN),
    ];
    let samples: Vec<&Sample> =
        sources.iter().chain(sets.all()).filter(|sample| sample.timed).collect();
    let race = Race::run(samples, &[CodecId::Fast, CodecId::FastNoModel], rounds)?;
    let pairs = race.entrants[0].scores.iter().zip(&race.entrants[1].scores).zip(&race.samples);
    let unmodelled: Vec<_> =
        pairs.filter(|((auto, none), _)| auto.packed_len == none.packed_len).collect();

    let header =
        ["Data with no model", "--fast MB/s", "--model none MB/s", "Added time", "Verdict"];
    let mut table = Table::new("Looking for a model", header);
    let mut add_row = |name: &str, auto: Score, none: Score| {
        let added = 100.0 * (none.speed_over(&auto, Direction::Compress) - 1.0);
        let speeds = [auto, none].map(|score| speed(score.speed(Direction::Compress)));
        let verdict = if added <= MOST_PERCENT { "met" } else { "OVER" };
        table.row(name, speeds.into_iter().chain([format!("{added:.0}%"), verdict.to_owned()]));
    };
    for &((&auto, &none), sample) in &unmodelled {
        add_row(&sample.path(), auto, none);
    }
    if !unmodelled.is_empty() {
        let scores = unmodelled.iter().map(|&(scores, _)| scores);
        add_row(
            "Total",
            scores.clone().map(|pair| *pair.0).sum(),
            scores.map(|pair| *pair.1).sum(),
        );
    }
    table.note(format!("The search may add {MOST_PERCENT}%."));
    Ok(table)
}
