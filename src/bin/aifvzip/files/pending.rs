//! A file that gets its name only when it is complete.

use std::fs::{self, File};
use std::io;
use std::path::{Path, PathBuf};

use super::Overwrite;
use crate::platform;

/// A private temporary file beside its target. Only one may exist at a time.
///
/// It is removed on drop, on a fatal signal, and when memory runs out.
pub struct PendingFile {
    /// `None` once the file has its target's name.
    temporary: Option<PathBuf>,
    target: PathBuf,
    overwrite: Overwrite,
}

impl PendingFile {
    pub fn create(target: &Path, overwrite: Overwrite) -> io::Result<(File, Self)> {
        let (file, temporary) = create_temporary(directory_of(target))?;
        Ok((file, Self { temporary: Some(temporary), target: target.to_owned(), overwrite }))
    }

    /// Renames the file to its target.
    pub fn publish(mut self) -> io::Result<()> {
        platform::uninterrupted(|| {
            if let Some(temporary) = &self.temporary {
                match self.overwrite {
                    Overwrite::Allow => platform::rename_replacing(temporary, &self.target)?,
                    Overwrite::Refuse => rename_to_unused(temporary, &self.target)?,
                }
            }
            self.temporary = None;
            platform::remove_on_termination(None);
            Ok(())
        })
    }
}

impl Drop for PendingFile {
    fn drop(&mut self) {
        if let Some(temporary) = &self.temporary {
            platform::uninterrupted(|| {
                let _ = platform::remove_file(temporary);
                platform::remove_on_termination(None);
            });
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
        let file = platform::uninterrupted(|| {
            platform::remove_on_termination(Some(&path));
            platform::create_private(&path).inspect_err(|_| platform::remove_on_termination(None))
        });
        Ok((file?, path))
    });
    Ok(created?.into_file())
}

/// Renames unless `to` is taken, in one step with that check wherever the file system has a way.
fn rename_to_unused(from: &Path, to: &Path) -> io::Result<()> {
    let linked = || fs::hard_link(from, to).inspect(|()| drop(platform::remove_file(from)));
    if platform::rename_without_replacing(from, to).or_else(|_| linked()).is_ok() {
        return Ok(());
    }
    match to.symlink_metadata() {
        Ok(_) => Err(io::ErrorKind::AlreadyExists.into()),
        Err(_) => fs::rename(from, to),
    }
}

pub fn directory_of(path: &Path) -> &Path {
    let parent = path.parent().filter(|parent| !parent.as_os_str().is_empty());
    parent.unwrap_or(Path::new("."))
}
