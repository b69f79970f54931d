//! The command's side of `--code`.

use std::io::Read;
use std::path::Path;

use aifvzip::{Error, SavedCode};
use anyhow::{Context, Result, anyhow, ensure};

use crate::files::{self, Input};

/// Reads the file that `aifvzip train` wrote. Errors name it.
pub fn load(path: &Path) -> Result<SavedCode> {
    ensure!(!files::is_standard_stream(path), "--code takes a file, not standard input");
    let mut input = Input::open(path)?;
    parse(&mut input).with_context(|| input.name().to_owned())
}

fn parse(file: impl Read) -> Result<SavedCode> {
    // One byte more than any code has is enough to refuse a huge file without reading it.
    let mut bytes = Vec::new();
    file.take(SavedCode::MAX_FILE_LEN as u64 + 1).read_to_end(&mut bytes)?;
    SavedCode::from_bytes(&bytes).map_err(|error| match error {
        Error::NotSavedCode => anyhow!("{error}; make one with `aifvzip train`"),
        _ => error.into(),
    })
}

/// A code's id as the library's errors write it.
pub fn id_text(id: u32) -> String {
    format!("{id:08x}")
}
