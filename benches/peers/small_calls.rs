//! Many short inputs, as an array store makes, where a call's fixed costs show.

use anyhow::{Context, Result, ensure};

use crate::codecs::{Codec, CodecId, Packed, packed_capacity};
use crate::corpus::{Sample, Sets};
use crate::measure::{Direction, Score};
use crate::table::{Table, multiple, speed};

const CALL_LENS: [usize; 2] = [4 << 10, 64 << 10];

/// At most this much of each file is used, in pieces spread evenly over it.
const BYTES_PER_FILE: usize = 256 << 10;

/// The first is the yardstick.
const CODECS: [CodecId; 6] = [
    CodecId::Huff0,
    CodecId::Zstd,
    CodecId::FastNoModel,
    CodecId::Fast,
    CodecId::NoModel,
    CodecId::Default,
];

pub fn measure(sets: &Sets, codecs: &[CodecId], rounds: usize) -> Result<Table> {
    let mut table = Table::new(
        "Short calls",
        [
            "Input",
            "Codec",
            "Size",
            "Compress MB/s",
            "µs a call",
            "x huff0",
            "Decompress MB/s",
            "µs a call",
            "x huff0",
        ],
    );
    let ids: Vec<_> =
        CODECS.into_iter().filter(|id| *id == CODECS[0] || codecs.contains(id)).collect();
    for (set, samples) in sets.named() {
        for len in CALL_LENS {
            let files: Vec<_> = samples.iter().filter_map(|sample| pieces(sample, len)).collect();
            if files.is_empty() {
                continue;
            }
            let totals = race(&ids, &files, len, rounds)?;
            for (id, total) in ids.iter().zip(&totals) {
                let mut cells =
                    vec![id.name().to_owned(), format!("{:.2}%", total.percent_of_original())];
                for direction in Direction::BOTH {
                    cells.push(speed(total.speed(direction)));
                    cells.push(format!("{:.1}", len as f64 / total.speed(direction)));
                    cells.push(multiple(total.speed_over(&totals[0], direction)));
                }
                table.row(&format!("{} KiB of the {set}", len >> 10), cells);
            }
        }
    }
    table.note("huff0 has one table for each call, and zstd reuses its contexts.");
    Ok(table)
}

/// Whole pieces of `len` bytes, joined; `None` if the file is shorter than one.
fn pieces(sample: &Sample, len: usize) -> Option<Vec<u8>> {
    let stride = (sample.data.len() / len).div_ceil(BYTES_PER_FILE / len);
    (stride > 0).then(|| sample.data.chunks_exact(len).step_by(stride).flatten().copied().collect())
}

/// A file's calls run back to back, as they would in a store, and are timed together.
fn race(ids: &[CodecId], files: &[Vec<u8>], len: usize, rounds: usize) -> Result<Vec<Score>> {
    let mut scores =
        vec![files.iter().map(|file| Score::unmeasured(file.len())).collect::<Vec<_>>(); ids.len()];
    let mut codecs = Vec::new();
    for id in ids {
        let setting = *id.settings().last().expect("every codec has a setting");
        codecs.push(id.open(setting, &[])?);
    }
    let mut calls = Calls::new(len);
    for _ in 0..rounds {
        for ((id, codec), scores) in ids.iter().zip(&mut codecs).zip(&mut scores) {
            for (file, score) in files.iter().zip(scores) {
                calls.round_trip(codec.as_mut(), file, score).context(id.name())?;
            }
        }
    }
    Ok(scores.into_iter().map(|scores| scores.into_iter().sum()).collect())
}

/// The buffers for one file's calls.
struct Calls {
    len: usize,
    packed: Vec<u8>,
    outputs: Vec<Packed>,
    restored: Vec<u8>,
}

impl Calls {
    fn new(len: usize) -> Self {
        let packed = vec![0; packed_capacity(BYTES_PER_FILE)];
        Self { len, packed, outputs: Vec::new(), restored: Vec::new() }
    }

    fn round_trip(&mut self, codec: &mut dyn Codec, file: &[u8], score: &mut Score) -> Result<()> {
        self.outputs.clear();
        score.packed_len = score.measure(Direction::Compress, || {
            file.chunks(self.len).try_fold(0, |written, piece| {
                let output = codec.compress(piece, &[], &mut self.packed[written..])?;
                self.outputs.push(output);
                anyhow::Ok(written + output.len)
            })
        })?;
        self.restored.clear();
        self.restored.extend(file.iter().map(|byte| !byte));
        score.measure(Direction::Decompress, || {
            let mut pieces = self.restored.chunks_mut(self.len).zip(&self.outputs);
            pieces.try_fold(0, |read, (piece, output)| {
                let checksum = codec.decompress(&self.packed[read..][..output.len], &[], piece)?;
                ensure!(checksum == output.checksum, "wrong checksum");
                Ok(read + output.len)
            })
        })?;
        ensure!(self.restored == file, "the round trip changed the data");
        Ok(())
    }
}
