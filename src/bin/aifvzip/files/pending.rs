//! A file that gets its name only when it is complete.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use tempfile::TempPath;

use super::Overwrite;
use crate::platform;

/// The temporary files that a signal has to remove.
///
/// They are created, renamed and removed under this lock, so the list is never behind the disk.
static UNFINISHED: Mutex<Unfinished> =
    Mutex::new(Unfinished { paths: Vec::new(), watching_signals: false });

struct Unfinished {
    paths: Vec<PathBuf>,
    watching_signals: bool,
}

fn unfinished() -> MutexGuard<'static, Unfinished> {
    UNFINISHED.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Returns the lock, so that no file is started or renamed before the process ends.
fn remove_unfinished() -> MutexGuard<'static, Unfinished> {
    let unfinished = unfinished();
    for path in &unfinished.paths {
        let _ = fs::remove_file(path);
    }
    unfinished
}

/// A private temporary file beside its target. It is removed on drop, and on a fatal signal.
pub struct PendingFile {
    /// `None` once renamed.
    temporary: Option<TempPath>,
    target: PathBuf,
    overwrite: Overwrite,
}

impl PendingFile {
    pub fn create(target: &Path, overwrite: Overwrite) -> io::Result<(File, Self)> {
        let mut unfinished = unfinished();
        if !unfinished.watching_signals {
            platform::on_termination(remove_unfinished)?;
            unfinished.watching_signals = true;
        }
        // The name does not grow with the target's, which may be as long as a name can be.
        let (file, temporary) = tempfile::Builder::new()
            .prefix(".aifvzip-")
            .suffix(".tmp")
            .make_in(directory_of(target), platform::create_private)?
            .into_parts();
        unfinished.paths.push(temporary.to_path_buf());
        let pending = Self { temporary: Some(temporary), target: target.to_owned(), overwrite };
        Ok((file, pending))
    }

    pub fn directory(&self) -> &Path {
        directory_of(&self.target)
    }

    /// Renames the file to its target, in one step with the check that nothing is overwritten.
    pub fn publish(&mut self) -> io::Result<()> {
        platform::yield_to_termination();
        let Some((temporary, _lock)) = self.withdraw() else {
            return Ok(());
        };
        let renamed = match self.overwrite {
            Overwrite::Allow => temporary.persist(&self.target),
            Overwrite::Refuse => temporary.persist_noclobber(&self.target),
        };
        renamed.map_err(|failure| failure.error)
    }

    /// Takes the file off the signal's list. The caller disposes of it before releasing the lock.
    fn withdraw(&mut self) -> Option<(TempPath, MutexGuard<'static, Unfinished>)> {
        let temporary = self.temporary.take()?;
        let mut unfinished = unfinished();
        unfinished.paths.retain(|path| **path != *temporary);
        Some((temporary, unfinished))
    }
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        if let Some((temporary, _lock)) = self.withdraw() {
            drop(temporary);
        }
    }
}

fn directory_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}
