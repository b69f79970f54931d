//! `aifvzip train`.

use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use aifvzip::SavedCode;
use anyhow::{Context, Result, ensure};
use clap::{Args, ValueHint};

use super::saved_code::id_text;
use crate::args::{DEFAULT_TREES, Selection, Verbosity, tree_count};
use crate::counting::count_input;
use crate::files::{self, Durability, Input, Output, Overwrite, Wanted};
use crate::progress;
use crate::report::{self, Status};
use crate::text::plural;

const EXAMPLES: &str = "\
Examples:
  aifvzip train -r samples -o sensor.aifvcode
  aifvzip compress --code sensor.aifvcode reading
  aifvzip decompress --code sensor.aifvcode reading.aifv";

/// Save a code fitted to sample files, for use with --code
///
/// In a short file the description of a code costs more than the code saves. A saved code is kept
/// outside the archives instead. It covers all 256 byte values, even those that no sample has,
/// by counting each of those once. Archives made with it cannot be opened
/// without it.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Train {
    #[command(flatten)]
    samples: Selection,

    /// Save the code as PATH, by convention NAME.aifvcode
    #[arg(short, long, value_name = "PATH", value_hint = ValueHint::FilePath)]
    output: PathBuf,

    /// The number of trees; 1 is Huffman
    #[arg(short = 'm', long, value_name = "N", default_value_t = DEFAULT_TREES)]
    #[arg(value_parser = tree_count())]
    trees: usize,

    /// Overwrite an older code, which the archives made with it still need
    #[arg(short, long)]
    force: bool,

    #[command(flatten)]
    verbosity: Verbosity,
}

impl Train {
    pub fn run(self) -> Result<ExitCode> {
        let mut status = Status::default();
        let samples: Vec<PathBuf> = files::walk(&self.samples, Wanted::NonArchives, self.verbosity)
            .filter_map(|path| status.check(path))
            .collect();
        let inputs: Vec<_> = samples.iter().filter_map(|path| files::input_id(path)).collect();
        let mut output = Output::create(&self.output, Overwrite::when(self.force), &inputs)?;
        if !self.force {
            output.refuse_terminal()?;
        }

        let mut totals = [0; 256];
        for counts in samples.iter().filter_map(|path| status.check(self.count(path))) {
            (totals.iter_mut().zip(counts)).for_each(|(total, count)| *total += count);
        }
        progress::erase();
        if status.failed() {
            // A code fitted to some of the samples would pass for the one that was asked for.
            return Ok(status.into());
        }
        let name = output.name().to_owned();
        let sample_len: u64 = totals.iter().sum();
        ensure!(sample_len > 0, "{name}: not written, because the samples are empty");

        let code = SavedCode::train(&totals, self.trees)?;
        output.write_all(&code.to_bytes()).context(name.clone())?;
        // Sources may be removed on the strength of archives that only this file can open.
        let is_new_file = output.is_new_file();
        output.commit(Durability::Synced)?;
        if is_new_file && let Err(error) = files::sync_name(&self.output) {
            (self.verbosity)
                .warn(format_args!("{name}: saved, but {}", report::with_causes(&error)));
        }
        self.verbosity.detail(format_args!(
            "{name}: code {}, fitted to {} in {}, {}",
            id_text(code.id()),
            plural(sample_len, "byte"),
            plural(samples.len() as u64, "file"),
            match code.is_optimal() {
                true => "proved optimal for their counts, with 1 for each unseen byte",
                false => "unproved",
            },
        ));
        Ok(ExitCode::SUCCESS)
    }

    fn count(&self, sample: &Path) -> Result<[u64; 256]> {
        let mut input = Input::open(sample)?;
        let _progress = (!self.verbosity.quiet).then(|| input.show_progress());
        count_input(&mut input)
    }
}
