//! `aifvzip compress`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use aifvzip::{Encoder, Options, Summary};
use anyhow::{Result, ensure};
use clap::Args;

use super::job::{Conversion, Job};
use super::saved_code;
use crate::args::Effort;
use crate::files::{self, Input, Output, Wanted};
use crate::text::{plural, ratio};

const EXAMPLES: &str = "\
Examples:
  aifvzip compress scan.pbm              write scan.pbm.aifv, and keep scan.pbm
  aifvzip compress -v --best -r logs     every file under logs, as small as possible
  aifvzip compress --rm old.log          remove old.log once its archive is on disk
  producer | aifvzip compress --fast -o data.aifv";

/// Compress each FILE into FILE.aifv
///
/// By default every code that is stored is the proved optimum for the bytes it covers, among
/// codes with its number of trees. That number is one, as in Huffman's code, where more trees would
/// not pay. An archive gets its name only when it is complete, and takes the mode, owner and times
/// of its source.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Compress {
    #[command(flatten)]
    pub job: Job,
    #[command(flatten)]
    pub effort: Effort,
}

impl Compress {
    pub fn run(self) -> Result<ExitCode> {
        let Self { job, effort } = self;
        let mut options = Options::new()
            .level(effort.level())
            .threads(job.codec.threads)
            .solver(effort.search.solver())
            .budget(effort.search.budget());
        if let Some(trees) = effort.trees {
            options = options.max_trees(trees);
        }
        if let Some(path) = &job.codec.code {
            options = options.code(saved_code::load(path)?);
        }
        let has_saved_code = job.codec.code.is_some();
        job.run(&Compression { options, takes_archives: job.placement.force, has_saved_code })
    }
}

struct Compression {
    options: Options,
    takes_archives: bool,
    has_saved_code: bool,
}

impl Conversion for Compression {
    const WANTED: Wanted = Wanted::NonArchives;

    fn target_of(&self, source: &Path) -> Result<PathBuf> {
        ensure!(
            self.takes_archives || !files::is_archive_name(source),
            "already ends in .aifv; use `aifvzip decompress` to restore it, or -f to compress it again"
        );
        Ok(files::archive_path(source))
    }

    fn convert(&self, input: &mut Input, output: &mut Output) -> Result<String> {
        let mut encoder = Encoder::new(output, &self.options)?;
        encoder.read_from(input)?;
        encoder.try_finish()?;
        let summary = encoder.summary();
        let (original_len, archive_len) = (summary.bytes_in(), summary.bytes_out());
        let (ratio, codes) = (ratio(original_len, archive_len), self.describe_codes(&summary));
        Ok(format!("{original_len} -> {archive_len} bytes, ratio {ratio:.3}, {codes}"))
    }
}

impl Compression {
    /// The summary counts only codes that the archive stores, of which a saved code is never one.
    fn describe_codes(&self, summary: &Summary) -> String {
        let proved = |count| {
            let whose = if count == 1 { "its" } else { "their" };
            format!("{} proved optimal for {whose} number of trees", plural(count, "code"))
        };
        let stored = match (summary.certified_codes(), summary.unproved_codes()) {
            (0, 0) => return "no code stored".to_owned(),
            (count, 0) => proved(count),
            (0, unproved) => format!("{} unproved", plural(unproved, "code")),
            (count, unproved) => format!("{}, {unproved} unproved", proved(count)),
        };
        match self.has_saved_code {
            true => format!("stored where the saved code did worse: {stored}"),
            false => stored,
        }
    }
}
