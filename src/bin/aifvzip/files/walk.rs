//! From the operands of a command to the files they stand for.

use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow};
use walkdir::WalkDir;

use super::{is_archive_name, is_standard_stream};
use crate::args::{Selection, Verbosity};
use crate::text::path_name;

/// Which of the files found in a folder a command works on. A named file is always taken.
#[derive(Clone, Copy, PartialEq)]
pub enum Wanted {
    Archives,
    NonArchives,
}

/// The paths to work on, in order, with an error in place of each folder that cannot be listed.
///
/// A folder is listed in full, and sorted, before any of its files is yielded, so files written
/// into it meanwhile are not met. Symbolic links inside a folder are not followed.
pub fn walk(
    selection: &Selection,
    wanted: Wanted,
    verbosity: Verbosity,
) -> impl Iterator<Item = Result<PathBuf>> {
    selection.operands().flat_map(move |operand| {
        let is_folder = !is_standard_stream(operand) && operand.is_dir();
        let named = match (is_folder, selection.recursive) {
            (false, _) => Some(Ok(operand.to_owned())),
            (true, false) => Some(Err(anyhow!(
                "{}: is a directory; use -r for the files in it",
                path_name(operand)
            ))),
            (true, true) => None,
        };
        let found = named.is_none().then(|| walk_folder(operand, wanted, verbosity));
        named.into_iter().chain(found.into_iter().flatten())
    })
}

fn walk_folder(
    folder: &Path,
    wanted: Wanted,
    verbosity: Verbosity,
) -> impl Iterator<Item = Result<PathBuf>> {
    let entries = WalkDir::new(folder).min_depth(1).sort_by_file_name();
    entries.into_iter().filter_map(move |entry| {
        let entry = match entry {
            Ok(entry) => entry,
            Err(error) => {
                let name = path_name(error.path().unwrap_or(folder));
                let cause = error.into_io_error().map_or(anyhow!("is inside itself"), Into::into);
                return Some(Err(cause.context(name)));
            }
        };
        let kind = entry.file_type();
        if kind.is_dir() || is_archive_name(entry.path()) != (wanted == Wanted::Archives) {
            return None;
        }
        if !kind.is_file() {
            let name = path_name(entry.path());
            verbosity.warn(format_args!("{name}: not a regular file; skipped"));
            return None;
        }
        Some(Ok(entry.into_path()))
    })
}
