//! `aifvzip decompress`.

mod range;

use std::io::{self, BufRead, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use aifvzip::{DecodeOptions, Decoder, Error};
use anyhow::{Context, Result, anyhow};
use clap::Args;

use self::range::ByteRange;
use super::job::{Conversion, Job};
use super::saved_code;
use crate::args::CodecArgs;
use crate::files::{self, Input, Output, Wanted};
use crate::progress::ByteCounter;
use crate::text::{plural, ratio};

const EXAMPLES: &str = "\
Examples:
  aifvzip decompress scan.pbm.aifv       restore scan.pbm, and keep the archive
  aifvzip decompress -c old.log.aifv | less
  aifvzip decompress -c --range 1000:2000 weights.aifv > piece
  aifvzip decompress download -o data    for an archive without the .aifv suffix";

/// Restore each FILE.aifv to FILE
///
/// Every block is checked before it is written, and a file gets its name only when the whole
/// archive has proved sound. It takes the mode, owner and times of the archive.
#[derive(Args)]
#[command(after_help = EXAMPLES)]
pub struct Decompress {
    #[command(flatten)]
    pub job: Job,
    #[command(flatten)]
    pub extraction: Extraction,
}

/// The options that only decompression has.
#[derive(Args, Clone, Copy, Default)]
#[command(next_help_heading = "Decompression")]
pub struct Extraction {
    /// Copy a file that is no archive as it is, instead of failing
    #[arg(long)]
    pass_through: bool,

    /// Restore only these bytes, counted from 0; END is excluded, and either may be left out
    #[arg(long, value_name = "START:END", conflicts_with = "pass_through")]
    #[arg(allow_hyphen_values = true)]
    range: Option<ByteRange>,
}

impl Decompress {
    pub fn run(self) -> Result<ExitCode> {
        self.job.run(&Decompression::new(&self.job.codec, self.extraction)?)
    }
}

pub struct Decompression {
    options: DecodeOptions,
    extraction: Extraction,
}

impl Decompression {
    pub fn new(codec: &CodecArgs, extraction: Extraction) -> Result<Self> {
        let mut options = DecodeOptions::new().threads(codec.threads);
        if let Some(path) = &codec.code {
            options = options.code(saved_code::load(path)?);
        }
        Ok(Self { options, extraction })
    }

    /// Decodes all of `input` into nothing, and returns what `-v` says about it.
    pub fn verify(&self, input: &mut Input) -> Result<String> {
        self.decode(input, io::sink()).map_err(|stop| stop.into_error(false))
    }

    fn decode(&self, input: &mut Input, output: impl Write) -> Result<String, Stop> {
        if let Some(range) = self.extraction.range {
            let len = self.decode_range(input, range, output)?;
            return Ok(format!("{} of the range {range}", plural(len, "byte")));
        }
        let restored_len = copy(Decoder::new(input.noting_pauses(), &self.options), output)?;
        let archive_len = input.bytes_read().get();
        let ratio = ratio(restored_len, archive_len);
        Ok(format!("{archive_len} -> {restored_len} bytes, ratio {ratio:.3}"))
    }

    fn decode_range(
        &self,
        input: &mut Input,
        range: ByteRange,
        output: impl Write,
    ) -> Result<u64, Stop> {
        let stop = |error: io::Error| Stop { cause: error.into(), written_len: None };
        if input.can_seek() {
            let mut decoder = Decoder::new(input, &self.options);
            decoder.seek_to_range(range).map_err(stop)?;
            copy(decoder, output)
        } else {
            let mut decoder = Decoder::new(input.noting_pauses(), &self.options);
            decoder.skip_to_range(range).map_err(stop)?;
            copy(decoder, output)
        }
    }
}

impl Conversion for Decompression {
    const WANTED: Wanted = Wanted::Archives;

    fn target_of(&self, source: &Path) -> Result<PathBuf> {
        files::restored_path(source)
            .context("does not end in .aifv; name the output with -o, or use -c")
    }

    fn is_partial(&self) -> bool {
        self.extraction.range.is_some()
    }

    /// Decoding is quick, and keeps within a few blocks of the reading.
    fn work_done(&self, input: &Input) -> ByteCounter {
        input.bytes_read().clone()
    }

    fn convert(&self, input: &mut Input, output: &mut Output, _: &ByteCounter) -> Result<String> {
        if self.extraction.pass_through && !input.may_be_archive()? {
            let len = io::copy(input, output)?;
            return Ok(format!("no archive, {} copied", plural(len, "byte")));
        }
        self.decode(input, &mut *output).map_err(|stop| stop.into_error(output.is_new_file()))
    }
}

/// Writes each block straight from the decoder's buffer, and returns the number of bytes.
fn copy(mut decoder: impl BufRead, mut output: impl Write) -> Result<u64, Stop> {
    let mut written_len = 0;
    loop {
        let stop = |error: io::Error| Stop { cause: error.into(), written_len: Some(written_len) };
        let block = match decoder.fill_buf() {
            Ok([]) => return Ok(written_len),
            Ok(block) => block,
            Err(error) if error.kind() == ErrorKind::WouldBlock => continue,
            Err(error) => return Err(stop(error)),
        };
        let len = block.len();
        output.write_all(block).map_err(stop)?;
        decoder.consume(len);
        written_len += len as u64;
    }
}

/// Why decoding ended early, and how many sound bytes it had written.
struct Stop {
    cause: Error,
    /// `None` if it never began, because the headers did not lead to the range.
    written_len: Option<u64>,
}

impl Stop {
    /// The error, with the option that helps if there is one.
    fn into_error(self, loses_output: bool) -> anyhow::Error {
        let Self { cause, written_len } = self;
        let is_damage = match cause {
            Error::Truncated { .. } | Error::Corrupt { .. } | Error::TrailingBytes { .. } => true,
            // Damage to a tag reads as a tag of the future.
            Error::NewerFormat { .. } => written_len != Some(0),
            _ => false,
        };
        match (cause, written_len.filter(|_| is_damage && loses_output)) {
            (cause @ Error::MissingCode { .. }, _) => anyhow!("{cause}; name its file with --code"),
            (cause, None) => io::Error::from(cause).into(),
            (cause, Some(0)) => anyhow!("{cause}; nothing precedes it for -c to rescue"),
            (cause, Some(len)) => anyhow!(
                "{cause}; no file was written, but -c rescues the {} decoded before it",
                plural(len, "byte")
            ),
        }
    }
}
