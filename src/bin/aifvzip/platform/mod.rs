//! Everything that differs between operating systems. No other module has a `cfg` for one.
//!
//! Unix is the tested platform, and its functions carry the documentation.

#[cfg(unix)]
mod unix;
#[cfg(unix)]
pub use unix::*;

#[cfg(windows)]
mod windows;
#[cfg(windows)]
pub use windows::*;

/// What a path or an open file leads to.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FileKind {
    Regular,
    Folder,
    /// A FIFO or an unnamed pipe.
    Pipe,
    /// A disk or partition: not a regular file, yet holding data that a write destroys.
    Disk,
    /// A terminal, the null device, a socket and the like.
    Device,
}
