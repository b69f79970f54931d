//! `aifvzip test`.

use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Args;

use super::decompress::{Decompression, Extraction};
use super::job::Job;
use crate::args::{CodecArgs, Removal, Selection, Verbosity};
use crate::files::{self, Input, Wanted};
use crate::report::Status;

const EXAMPLES: &str = "\
Examples:
  aifvzip test backup.aifv && echo sound
  aifvzip test -v -r backups             a line for every archive under backups";

/// Verify archives without writing anything
///
/// Each archive is decoded in full and its checksums are compared. Nothing is printed for a sound
/// one, unless with -v.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
#[command(mut_arg("keep", |arg| arg.hide(true)), mut_arg("rm", |arg| arg.hide(true)))]
pub struct Test {
    #[command(flatten)]
    selection: Selection,
    #[command(flatten)]
    codec: CodecArgs,
    #[command(flatten)]
    verbosity: Verbosity,
    // Accepted, so that one set of flags serves for testing and for decompressing.
    #[command(flatten)]
    removal: Removal,
}

impl From<Job> for Test {
    fn from(job: Job) -> Self {
        Self {
            selection: job.selection,
            codec: job.codec,
            verbosity: job.verbosity,
            removal: job.placement.removal,
        }
    }
}

impl Test {
    pub fn run(self) -> Result<ExitCode> {
        if self.removal.rm {
            self.verbosity.warn("testing removes nothing; --rm is ignored");
        }
        let decompression = Decompression::new(&self.codec, Extraction::default())?;
        let mut status = Status::default();
        for path in files::walk(&self.selection, Wanted::Archives, self.verbosity) {
            status.check(path.and_then(|path| self.test_file(&decompression, &path)));
        }
        Ok(status.into())
    }

    fn test_file(&self, decompression: &Decompression, path: &Path) -> Result<()> {
        let mut input = Input::open(path)?;
        input.refuse_terminal()?;
        let progress = (!self.verbosity.quiet).then(|| input.show_progress());
        let decoded = decompression.verify(&mut input);
        drop(progress);
        let details = decoded.with_context(|| input.name().to_owned())?;
        (self.verbosity).detail(format_args!("{}: OK, {details}", input.name()));
        Ok(())
    }
}
