//! The histogram of a file's bytes.

use std::fs::File;
use std::io::{self, Read};
use std::path::Path;

use anyhow::{Context, Result};

use crate::text::path_name;

/// How often each byte value occurs in the file at `path`. Errors name the file.
pub fn count_file(path: &Path) -> Result<[u64; 256]> {
    File::open(path)
        .and_then(count_by_reading)
        .with_context(|| path_name(path))
}

fn count_by_reading(mut source: impl Read) -> io::Result<[u64; 256]> {
    let mut counts = [0; 256];
    let mut buffer = vec![0; 128 << 10];
    loop {
        match source.read(&mut buffer) {
            Ok(0) => return Ok(counts),
            Ok(len) => buffer[..len].iter().for_each(|&byte| counts[usize::from(byte)] += 1),
            Err(error) if error.kind() == io::ErrorKind::Interrupted => {}
            Err(error) => return Err(error),
        }
    }
}
