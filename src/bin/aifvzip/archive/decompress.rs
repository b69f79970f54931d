//! `aifvzip decompress`.

use std::io::{BufRead, ErrorKind, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use aifvzip::{DecodeOptions, Decoder};
use anyhow::{Context, Result};
use clap::Args;

use super::job::{Conversion, Job};
use super::saved_code;
use crate::args::CodecArgs;
use crate::files::{self, Input, Output, Wanted};
use crate::text::ratio;

const EXAMPLES: &str = "\
Examples:
  aifvzip decompress scan.pbm.aifv       restore scan.pbm, and keep the archive
  aifvzip decompress -c old.log.aifv | less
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
}

impl Decompress {
    pub fn run(self) -> Result<ExitCode> {
        self.job.run(&Decompression::new(&self.job.codec)?)
    }
}

pub struct Decompression {
    options: DecodeOptions,
}

impl Decompression {
    pub fn new(codec: &CodecArgs) -> Result<Self> {
        let mut options = DecodeOptions::new().threads(codec.threads);
        if let Some(path) = &codec.code {
            options = options.code(saved_code::load(path)?);
        }
        Ok(Self { options })
    }

    /// Decodes all of `input` into `output`, and returns what `-v` says about it.
    pub fn decode(&self, input: &mut Input, mut output: impl Write) -> Result<String> {
        let mut decoder = Decoder::new(input.noting_pauses(), &self.options);
        let mut restored_len = 0;
        loop {
            // Each block is written straight from the decoder's buffer.
            let block = match decoder.fill_buf() {
                Ok([]) => break,
                Ok(block) => block,
                Err(error) if error.kind() == ErrorKind::WouldBlock => continue,
                Err(error) => return Err(saved_code::with_advice(error)),
            };
            let len = block.len();
            output.write_all(block)?;
            decoder.consume(len);
            restored_len += len as u64;
        }
        drop(decoder);
        let archive_len = input.bytes_read().get();
        let ratio = ratio(restored_len, archive_len);
        Ok(format!("{archive_len} -> {restored_len} bytes, ratio {ratio:.3}"))
    }
}

impl Conversion for Decompression {
    const WANTED: Wanted = Wanted::Archives;

    fn target_of(&self, source: &Path) -> Result<PathBuf> {
        files::restored_path(source)
            .context("does not end in .aifv; name the output with -o, or use -c")
    }

    fn convert(&self, input: &mut Input, output: &mut Output) -> Result<String> {
        self.decode(input, output)
    }
}
