//! What a file has besides its bytes: identity, kind, owner and mode.

use std::fs::{self, File, Metadata, OpenOptions, Permissions};
use std::io;
use std::os::unix::fs::{FileTypeExt, MetadataExt, OpenOptionsExt, PermissionsExt, fchown};
use std::path::Path;

use rustix::fs::Mode;

use crate::platform::FileKind;

const SET_USER_ID: u32 = 0o4000;
const SET_GROUP_ID: u32 = 0o2000;

/// Equal for two names or descriptors exactly when they lead to the same stored bytes.
///
/// Terminals, sockets and the null device have none: they can be input and output at once.
#[derive(Debug, PartialEq, Eq, Hash)]
pub struct FileId {
    device: u64,
    inode: u64,
}

impl FileId {
    pub fn of_file(file: &File) -> Option<Self> {
        Self::from_metadata(&file.metadata().ok()?)
    }

    /// Follows symbolic links.
    pub fn of_path(path: &Path) -> Option<Self> {
        Self::from_metadata(&path.metadata().ok()?)
    }

    fn from_metadata(metadata: &Metadata) -> Option<Self> {
        let kind = metadata.file_type();
        (!kind.is_char_device() && !kind.is_socket())
            .then(|| Self { device: metadata.dev(), inode: metadata.ino() })
    }
}

impl FileKind {
    pub fn of_file(file: &File) -> io::Result<Self> {
        file.metadata().map(Self::from_metadata)
    }

    /// Follows symbolic links.
    pub fn of_path(path: &Path) -> io::Result<Self> {
        path.metadata().map(Self::from_metadata)
    }

    fn from_metadata(metadata: Metadata) -> Self {
        match metadata.file_type() {
            kind if kind.is_file() => Self::Regular,
            kind if kind.is_dir() => Self::Folder,
            kind if kind.is_fifo() => Self::Pipe,
            kind if kind.is_block_device() => Self::Disk,
            _ => Self::Device,
        }
    }
}

/// Whether a file was written to between two looks at it, even if its mtime was then put back.
pub fn was_changed(before: &Metadata, after: &Metadata) -> bool {
    let state = |at: &Metadata| (at.len(), at.modified().ok(), at.ctime(), at.ctime_nsec());
    state(before) != state(after)
}

/// Creates a file that did not exist, which only its owner can open.
pub fn create_private(path: &Path) -> io::Result<File> {
    OpenOptions::new().write(true).create_new(true).mode(0o600).open(path)
}

/// Gives `file` the mode that the shell's `>` would have given it.
pub fn set_default_permissions(file: &File) -> io::Result<()> {
    // The mask can only be read by setting it. No other thread creates files.
    let mask = rustix::process::umask(Mode::RWXG | Mode::RWXO);
    rustix::process::umask(mask);
    Ok(rustix::fs::fchmod(file, Mode::from_raw_mode(0o666) - mask)?)
}

/// Gives `file` the owner and group of `source` where allowed, and as much of its mode as is safe.
pub fn copy_permissions(source: &Metadata, file: &File) -> io::Result<()> {
    // Anyone may hand a file to a group of their own, but only root to another user.
    let group_kept = fchown(file, None, Some(source.gid())).is_ok();
    let owner_kept = fchown(file, Some(source.uid()), None).is_ok();
    // The mode comes last because a change of owner clears the set-ID bits.
    let mode = carried_mode(source.mode(), owner_kept, group_kept);
    file.set_permissions(Permissions::from_mode(mode))
}

/// The part of `mode` that grants nobody more than the source did, under a new owner or group.
fn carried_mode(mode: u32, owner_kept: bool, group_kept: bool) -> u32 {
    let mut mode = mode & 0o7777;
    if !owner_kept {
        mode &= !SET_USER_ID;
    }
    if !group_kept {
        // People move between "group" and "other", so each gets only what both had.
        let common = (mode >> 3) & mode & 0o7;
        mode = (mode & !SET_GROUP_ID & !0o77) | (common << 3) | common;
    }
    mode
}

/// Removes a file, even a read-only one.
pub fn remove_file(path: &Path) -> io::Result<()> {
    fs::remove_file(path)
}

/// Renames in one step over whatever file `to` is, even a read-only one.
pub fn rename_replacing(from: &Path, to: &Path) -> io::Result<()> {
    fs::rename(from, to)
}

/// Renames, or fails if `to` exists. It also fails on file systems that lack the operation.
pub fn rename_without_replacing(from: &Path, to: &Path) -> io::Result<()> {
    #[cfg(any(target_os = "linux", target_vendor = "apple"))]
    {
        use rustix::fs::{CWD, RenameFlags, renameat_with};
        Ok(renameat_with(CWD, from, CWD, to, RenameFlags::NOREPLACE)?)
    }
    #[cfg(not(any(target_os = "linux", target_vendor = "apple")))]
    {
        let _ = (from, to);
        Err(io::ErrorKind::Unsupported.into())
    }
}

/// Makes the names in `directory` survive a power cut, as far as its file system can.
///
/// Some network and user-space file systems have no such operation, and say so by an error.
pub fn sync_directory(directory: &Path) -> io::Result<()> {
    let lacks_operation = |error: &io::Error| {
        let codes = [libc::EINVAL, libc::ENOTSUP, libc::EOPNOTSUPP, libc::ENOSYS];
        error.raw_os_error().is_some_and(|code| codes.contains(&code))
    };
    match File::open(directory)?.sync_all() {
        Err(error) if lacks_operation(&error) => Ok(()),
        result => result,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    #[cfg(target_os = "linux")]
    fn a_file_system_that_cannot_sync_a_folder_is_no_failure() {
        let folder = Path::new("/proc");
        let refusal = File::open(folder).unwrap().sync_all().unwrap_err();
        assert_eq!(refusal.raw_os_error(), Some(libc::EINVAL));
        sync_directory(folder).unwrap();
    }

    #[test]
    fn set_id_bits_are_kept_only_with_the_owner_and_group_they_were_for() {
        assert_eq!(carried_mode(0o106755, true, true), 0o6755);
        assert_eq!(carried_mode(0o106755, false, true), 0o2755);
        assert_eq!(carried_mode(0o106755, true, false), 0o4755);
    }

    #[test]
    fn another_group_gains_no_access() {
        assert_eq!(carried_mode(0o640, true, false), 0o600);
        assert_eq!(carried_mode(0o664, true, false), 0o644);
        assert_eq!(carried_mode(0o604, true, false), 0o600);
    }
}
