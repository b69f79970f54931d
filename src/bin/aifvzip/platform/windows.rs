//! The Windows side of the platform: no owners, no descriptor paths, no clean-up on Ctrl-C.

use std::ffi::OsStr;
use std::fs::{self, File, Metadata, OpenOptions};
use std::io;
use std::ops::Range;
use std::os::windows::fs::OpenOptionsExt;
use std::os::windows::io::AsHandle;
use std::path::{self, Component, Path, Prefix};
use std::time::Duration;

use super::FileKind;

/// `FILE_READ_ATTRIBUTES | FILE_WRITE_ATTRIBUTES`, which even a read-only file grants.
const ATTRIBUTE_ACCESS: u32 = 0x80 | 0x100;
/// `FILE_FLAG_OPEN_REPARSE_POINT`: open a symbolic link itself.
const DO_NOT_FOLLOW: u32 = 0x0020_0000;

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct FileId(same_file::Handle);

impl FileId {
    pub fn of_file(file: &File) -> Option<Self> {
        FileKind::of_file(file).ok().filter(|&kind| kind == FileKind::Regular)?;
        let handle = file.try_clone().and_then(same_file::Handle::from_file);
        handle.ok().map(Self)
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        // Opening a named pipe would use up a connection to it.
        FileKind::of_path(path).ok().filter(|&kind| kind == FileKind::Regular)?;
        Self::of_file(&File::open(path).ok()?)
    }
}

/// Only what lies on a disk has metadata. Asking `NUL` or a console for it fails, and a pipe may
/// pass for a regular file.
impl FileKind {
    pub fn of_file(file: &File) -> io::Result<Self> {
        match winapi_util::file::typ(file)? {
            kind if kind.is_pipe() => Ok(Self::Pipe),
            kind if kind.is_disk() => Ok(file.metadata().map_or(Self::Disk, Self::from_metadata)),
            _ => Ok(Self::Device),
        }
    }

    pub fn of_path(path: &Path) -> io::Result<Self> {
        // Making a path absolute turns a reserved name such as `NUL` into `\\.\NUL`.
        let absolute = path::absolute(path)?;
        let mut components = absolute.components();
        if let Some(Component::Prefix(prefix)) = components.next()
            && let Prefix::DeviceNS(device) = prefix.kind()
        {
            if device.eq_ignore_ascii_case("pipe") {
                return Ok(Self::Pipe);
            }
            if components.all(|component| component == Component::RootDir) {
                return Ok(if is_disk_name(device) { Self::Disk } else { Self::Device });
            }
        }
        path.metadata().map(Self::from_metadata)
    }

    fn from_metadata(metadata: Metadata) -> Self {
        if metadata.is_dir() { Self::Folder } else { Self::Regular }
    }
}

fn is_disk_name(device: &OsStr) -> bool {
    let name = device.to_string_lossy().to_ascii_lowercase();
    name.ends_with(':')
        || ["physicaldrive", "harddisk", "volume{"].iter().any(|start| name.starts_with(start))
}

pub fn was_changed(before: &Metadata, after: &Metadata) -> bool {
    before.len() != after.len() || before.modified().ok() != after.modified().ok()
}

pub fn create_private(path: &Path) -> io::Result<File> {
    File::create_new(path)
}

pub fn set_default_permissions(_: &File) -> io::Result<()> {
    Ok(())
}

pub fn copy_permissions(source: &Metadata, file: &File) -> io::Result<()> {
    file.set_permissions(source.permissions())
}

pub fn remove_file(path: &Path) -> io::Result<()> {
    despite_read_only(path, || fs::remove_file(path))
}

pub fn rename_replacing(from: &Path, to: &Path) -> io::Result<()> {
    despite_read_only(to, || fs::rename(from, to))
}

/// Runs `unlink`, which takes the name `path` from its file. Windows denies that for a read-only
/// file, so the attribute is lifted for a second try, and put back for the file's other names.
fn despite_read_only(path: &Path, unlink: impl Fn() -> io::Result<()>) -> io::Result<()> {
    let denied = match unlink() {
        Err(error) if error.kind() == io::ErrorKind::PermissionDenied => error,
        result => return result,
    };
    let file =
        OpenOptions::new().access_mode(ATTRIBUTE_ACCESS).custom_flags(DO_NOT_FOLLOW).open(path)?;
    let read_only = file.metadata()?.permissions();
    if !read_only.readonly() {
        return Err(denied);
    }
    let mut writable = read_only.clone();
    #[expect(clippy::permissions_set_readonly_false, reason = "the warning is about Unix modes")]
    writable.set_readonly(false);
    file.set_permissions(writable)?;
    let result = unlink();
    let _ = file.set_permissions(read_only);
    result
}

pub fn rename_without_replacing(_: &Path, _: &Path) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn close(_: File) -> io::Result<()> {
    Ok(())
}

pub fn sync_directory(_: &Path) -> io::Result<()> {
    Ok(())
}

pub fn standard_input() -> io::Result<File> {
    Ok(io::stdin().as_handle().try_clone_to_owned()?.into())
}

pub fn standard_output() -> io::Result<File> {
    Ok(io::stdout().as_handle().try_clone_to_owned()?.into())
}

pub fn inherited_descriptor(_: &Path) -> io::Result<Option<File>> {
    Ok(None)
}

pub fn wait_until_readable(_: &File, _: Option<Duration>) -> io::Result<bool> {
    Ok(true)
}

pub fn wait_until_writable(_: &File) -> io::Result<()> {
    Ok(())
}

pub fn visit_mapped(_: &File, _: Range<u64>, _: impl FnOnce(&[u8])) -> io::Result<()> {
    Err(io::ErrorKind::Unsupported.into())
}

pub fn uninterrupted<T>(step: impl FnOnce() -> T) -> T {
    step()
}

pub fn remove_on_termination(_: Option<&Path>) {}

pub fn erase_line_on_termination(_: bool) {}

pub fn is_standard_error_ready() -> bool {
    true
}

pub fn exit_on_closed_pipe() -> ! {
    std::process::exit(1)
}
