//! The names of archives.

use std::path::{Path, PathBuf};

const EXTENSION: &str = "aifv";

/// Whether `path` is some name followed by `.aifv`.
pub fn is_archive_name(path: &Path) -> bool {
    path.extension().is_some_and(|found| found == EXTENSION)
}

/// `path` with `.aifv` added.
pub fn archive_path(path: &Path) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(".");
    name.push(EXTENSION);
    name.into()
}

/// `path` without its `.aifv`, if it has one.
pub fn restored_path(path: &Path) -> Option<PathBuf> {
    // The leading `./` keeps the file restored from `-.aifv` apart from standard output.
    let stem = path.file_stem().filter(|_| is_archive_name(path))?;
    let restored = path.with_file_name(stem);
    Some(match super::is_standard_stream(&restored) {
        true => Path::new(".").join(restored),
        false => restored,
    })
}
