//! Reading and writing files without ever losing one.

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};

use crate::text::path_name;

/// Writes `contents` to `path` in one step, replacing an older file only once the new one is whole.
///
/// `inputs` are the files that the contents were made from; none of them is ever replaced.
pub fn write_file(path: &Path, contents: &[u8], inputs: &[&Path]) -> Result<()> {
    let write = || -> Result<()> {
        let is_input = |input: &&Path| same_file::is_same_file(input, path).unwrap_or(false);
        anyhow::ensure!(!inputs.iter().any(is_input), "is the input too");
        if path.metadata().is_ok_and(|found| !found.is_file()) {
            return Ok(std::fs::write(path, contents)?);
        }
        let mut file = tempfile::NamedTempFile::new_in(path.parent().unwrap_or(path))?;
        file.write_all(contents)?;
        file.persist(path)?;
        Ok(())
    };
    write().with_context(|| path_name(path))
}
