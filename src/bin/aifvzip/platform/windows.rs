//! The Windows side of the platform: no owners, no descriptor paths, no clean-up on Ctrl-C.

use std::fs::{File, Metadata};
use std::io;
use std::ops::Range;
use std::os::windows::io::AsHandle;
use std::path::Path;
use std::time::Duration;

#[derive(Debug, PartialEq, Eq, Hash)]
pub struct FileId(same_file::Handle);

impl FileId {
    pub fn of_file(file: &File) -> Option<Self> {
        file.metadata().ok().filter(Metadata::is_file)?;
        let handle = file.try_clone().and_then(same_file::Handle::from_file);
        handle.ok().map(Self)
    }

    pub fn of_path(path: &Path) -> Option<Self> {
        Self::of_file(&File::open(path).ok()?)
    }
}

pub fn is_disk(_: &Metadata) -> bool {
    false
}

pub fn is_pipe(_: &Metadata) -> bool {
    false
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

pub fn on_termination<Guard: 'static>(_: fn() -> Guard) -> io::Result<()> {
    Ok(())
}

pub fn yield_to_termination() {}

pub fn exit_on_closed_pipe() -> ! {
    std::process::exit(1)
}
