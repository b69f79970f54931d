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
