//! Descriptors inherited from the process that started this one.

use std::ffi::OsStr;
use std::fs::File;
use std::io;
use std::os::fd::{AsFd, BorrowedFd, IntoRawFd, RawFd};
use std::path::Path;
use std::time::Duration;

use rustix::event::{PollFd, PollFlags, poll};

/// The most symbolic links that Linux follows in one path.
const MAX_LINKS: usize = 40;

/// Standard input, without the buffer that `io::Stdin` puts in front of it.
pub fn standard_input() -> io::Result<File> {
    Ok(io::stdin().as_fd().try_clone_to_owned()?.into())
}

/// Standard output, without `io::Stdout`'s search of every write for line ends.
pub fn standard_output() -> io::Result<File> {
    Ok(io::stdout().as_fd().try_clone_to_owned()?.into())
}

/// A duplicate of the descriptor that a path like `/dev/stdout` or `/dev/fd/3` stands for, if any.
///
/// Opening such a path would lose the descriptor's offset and append flag, and treating it as the
/// symbolic link that it is would replace or remove an entry of `/dev`.
pub fn inherited_descriptor(path: &Path) -> io::Result<Option<File>> {
    let Some(number) = descriptor_number(path) else {
        return Ok(None);
    };
    // SAFETY: F_GETFD touches no memory, and answers -1 for a number that is not open.
    let flags = unsafe { libc::fcntl(number, libc::F_GETFD) };
    // This program opens everything close-on-exec, and no inherited descriptor can be.
    if flags == -1 || flags & libc::FD_CLOEXEC != 0 {
        return Err(io::Error::from_raw_os_error(libc::EBADF));
    }
    // SAFETY: the descriptor is open, and nothing in this program closes an inherited one.
    let descriptor = unsafe { BorrowedFd::borrow_raw(number) };
    Ok(Some(descriptor.try_clone_to_owned()?.into()))
}

fn descriptor_number(path: &Path) -> Option<RawFd> {
    let is_descriptor_table = |directory: &Path| {
        directory.canonicalize().is_ok_and(|directory| {
            ["/dev/fd", "/proc/self/fd"]
                .iter()
                .filter_map(|table| Path::new(table).canonicalize().ok())
                .any(|table| table == directory)
        })
    };
    let mut path = path.to_owned();
    for _ in 0..MAX_LINKS {
        let directory = path.parent()?;
        let number = path.file_name().and_then(OsStr::to_str).map(str::parse);
        if let Some(Ok(number)) = number
            && is_descriptor_table(directory)
        {
            return Some(number);
        }
        path = directory.join(path.read_link().ok()?);
    }
    None
}

/// Closes `file` and, unlike dropping it, heeds the result: NFS may report a full disk only now.
pub fn close(file: File) -> io::Result<()> {
    // SAFETY: the descriptor was owned by `file`, so nothing uses or closes it again.
    match unsafe { libc::close(file.into_raw_fd()) } {
        0 => Ok(()),
        _ => Err(io::Error::last_os_error()),
    }
}

/// Waits until a read would not block, and says whether that came within `limit`.
pub fn wait_until_readable(file: &File, limit: Option<Duration>) -> io::Result<bool> {
    wait_for(file, PollFlags::IN, limit)
}

/// Waits until a write would not block.
pub fn wait_until_writable(file: &File) -> io::Result<()> {
    wait_for(file, PollFlags::OUT, None).map(drop)
}

fn wait_for(file: &File, event: PollFlags, limit: Option<Duration>) -> io::Result<bool> {
    let limit = limit.and_then(|limit| limit.try_into().ok());
    let ready =
        rustix::io::retry_on_intr(|| poll(&mut [PollFd::new(file, event)], limit.as_ref()))?;
    Ok(ready > 0)
}
