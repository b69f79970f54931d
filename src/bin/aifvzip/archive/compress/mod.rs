//! `aifvzip compress`.

mod account;

use std::io::{self, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use aifvzip::{Encoder, Options};
use anyhow::{Result, ensure};
use clap::Args;

use self::account::Request;
use super::job::{Conversion, Job};
use super::saved_code;
use crate::args::Effort;
use crate::files::{self, Input, Output, Wanted};
use crate::progress::ByteCounter;

const EXAMPLES: &str = "\
Examples:
  aifvzip compress scan.pbm              write scan.pbm.aifv, and keep scan.pbm
  aifvzip compress -v --best -r logs     every file under logs, as small as possible
  aifvzip compress --rm old.log          remove old.log once its archive is on disk
  aifvzip compress -v --plain book1      one optimal code of three trees, and no more
  aifvzip compress --type bf16 weights   say what the numbers are, if you know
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
        let mut options = effort.options().threads(job.codec.threads);
        if let Some(path) = &job.codec.code {
            options = options.code(saved_code::load(path)?);
        }
        job.run(&Compression {
            options,
            takes_archives: job.placement.force,
            request: Request {
                plain_trees: effort.plain_trees(),
                has_saved_code: job.codec.code.is_some(),
            },
        })
    }
}

struct Compression {
    options: Options,
    takes_archives: bool,
    request: Request,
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

    fn work_done(&self, _: &Input) -> ByteCounter {
        ByteCounter::default()
    }

    fn convert(
        &self,
        input: &mut Input,
        output: &mut Output,
        done: &ByteCounter,
    ) -> Result<String> {
        let mut encoder = Encoder::new(Yielding { output, has_yielded: false }, &self.options)?;
        noting_progress(&mut encoder, done, |encoder| encoder.read_from(&mut *input).map(drop))?;
        noting_progress(&mut encoder, done, Encoder::try_finish)?;
        Ok(account::describe(&encoder.summary(), encoder.models(), &self.request))
    }
}

/// An output that claims once before each write not to be ready.
///
/// The encoder then returns each time that it has finished a block, even while it is waiting for
/// the last ones, and goes on where it was when it is called again.
struct Yielding<'a> {
    output: &'a mut Output,
    has_yielded: bool,
}

impl Write for Yielding<'_> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.has_yielded = !self.has_yielded;
        if self.has_yielded { Err(ErrorKind::WouldBlock.into()) } else { self.output.write(bytes) }
    }

    fn flush(&mut self) -> io::Result<()> {
        self.output.flush()
    }
}

/// Repeats `step` until it ends, and brings `done` up to date whenever the output yields.
fn noting_progress<W: Write>(
    encoder: &mut Encoder<W>,
    done: &ByteCounter,
    mut step: impl FnMut(&mut Encoder<W>) -> io::Result<()>,
) -> io::Result<()> {
    loop {
        match step(encoder) {
            Err(error) if error.kind() == ErrorKind::WouldBlock => {
                done.set(encoder.summary().bytes_coded());
            }
            result => return result,
        }
    }
}
