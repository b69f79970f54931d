//! Reading and writing files without ever losing one.

mod input;
mod output;
mod pending;
mod suffix;
mod walk;

use std::io::Write;
use std::path::Path;

use anyhow::{Context, Result};

pub use input::Input;
pub use output::{Durability, Output, Overwrite};
pub use suffix::{archive_path, is_archive_name, restored_path};
pub use walk::{Wanted, walk};

use crate::platform::FileId;

/// Whether `path` is `-`, which stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Writes `contents` to `path` in one step, replacing an older file only once the new one is whole.
///
/// `inputs` are the files that the contents were made from; none of them is ever replaced.
pub fn write_file(
    path: &Path,
    contents: &[u8],
    overwrite: Overwrite,
    inputs: &[&Path],
) -> Result<()> {
    let inputs: Vec<FileId> = inputs.iter().filter_map(|path| input_id(path)).collect();
    let mut output = Output::create(path, overwrite, &inputs)?;
    crate::progress::erase();
    let written = output.write_all(contents);
    written.with_context(|| output.name().to_owned())?;
    output.commit(Durability::Cached)
}

/// Makes the name of a file that was committed as [`Durability::Synced`] survive a power cut too.
pub fn sync_name(path: &Path) -> Result<()> {
    crate::platform::sync_directory(pending::directory_of(path)).context("cannot sync its folder")
}

/// The identity of the file that [`Input::open`] would read.
pub fn input_id(path: &Path) -> Option<FileId> {
    if is_standard_stream(path) {
        FileId::of_file(&crate::platform::standard_input().ok()?)
    } else {
        FileId::of_path(path)
    }
}
