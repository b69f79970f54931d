//! A file that gets its name only when it is complete.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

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
    temporary: PathBuf,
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
        let (file, temporary) = create_temporary(directory_of(target))?;
        unfinished.paths.push(temporary.clone());
        Ok((file, Self { temporary, target: target.to_owned(), overwrite }))
    }

    pub fn directory(&self) -> &Path {
        directory_of(&self.target)
    }

    /// Renames the file to its target.
    pub fn publish(&self) -> io::Result<()> {
        platform::yield_to_termination();
        let mut unfinished = unfinished();
        match self.overwrite {
            Overwrite::Allow => fs::rename(&self.temporary, &self.target)?,
            Overwrite::Refuse => rename_to_unused(&self.temporary, &self.target)?,
        }
        unfinished.paths.retain(|path| *path != self.temporary);
        Ok(())
    }
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        for path in unfinished().paths.extract_if(.., |path| *path == self.temporary) {
            let _ = fs::remove_file(path);
        }
    }
}

/// The name does not grow with the target's, which may be as long as a name can be.
///
/// Only the name is taken from `tempfile`. Its paths are absolute, and so fail in a working
/// directory whose parents are closed to the user, as after `su`.
fn create_temporary(directory: &Path) -> io::Result<(File, PathBuf)> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".aifvzip-").suffix(".tmp").disable_cleanup(true);
    let created = builder.make_in(directory, |absolute| {
        let path = directory.join(absolute.file_name().unwrap_or_default());
        Ok((platform::create_private(&path)?, path))
    });
    Ok(created?.into_file())
}

/// Renames unless `to` is taken, in one step with that check wherever the file system has a way.
fn rename_to_unused(from: &Path, to: &Path) -> io::Result<()> {
    let linked = || fs::hard_link(from, to).inspect(|()| drop(fs::remove_file(from)));
    if platform::rename_without_replacing(from, to).or_else(|_| linked()).is_ok() {
        return Ok(());
    }
    match to.symlink_metadata() {
        Ok(_) => Err(io::ErrorKind::AlreadyExists.into()),
        Err(_) => fs::rename(from, to),
    }
}

fn directory_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}
