//! Readers and writers that misbehave in the ways that real ones may.

use std::io::{self, ErrorKind, Read, Write};

/// Moves at most `step` bytes a call, and between those calls fails with each of `faults` in turn.
pub struct Erratic<T> {
    pub inner: T,
    step: usize,
    faults: &'static [ErrorKind],
    calls: usize,
}

pub const NOT_READY: &[ErrorKind] =
    &[ErrorKind::WouldBlock, ErrorKind::Interrupted, ErrorKind::TimedOut];

impl<T> Erratic<T> {
    pub fn new(inner: T, step: usize, faults: &'static [ErrorKind]) -> Self {
        Self { inner, step, faults, calls: 0 }
    }

    fn allowance(&mut self, wanted: usize) -> io::Result<usize> {
        let turn = self.calls % (self.faults.len() + 1);
        self.calls += 1;
        self.faults.get(turn).map_or(Ok(wanted.min(self.step)), |&kind| Err(kind.into()))
    }
}

impl<T: Read> Read for Erratic<T> {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        let count = self.allowance(out.len())?;
        self.inner.read(&mut out[..count])
    }
}

impl<T: Write> Write for Erratic<T> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.allowance(bytes.len())?;
        self.inner.write(&bytes[..count])
    }

    fn flush(&mut self) -> io::Result<()> {
        self.allowance(0)?;
        self.inner.flush()
    }
}

/// Repeats `call` while it is not ready. The adapters must deal with `Interrupted` themselves.
pub fn until_ready<T>(mut call: impl FnMut() -> io::Result<T>) -> T {
    loop {
        match call() {
            Ok(result) => return result,
            Err(error) if matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut) => {}
            Err(error) => panic!("{error}"),
        }
    }
}

/// A reader whose every read calls the function; chain it after the bytes that are available.
pub struct Then(pub fn() -> io::Result<usize>);

impl Read for Then {
    fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
        self.0()
    }
}

/// Stands for a connection that stays open and silent.
pub const WOULD_HANG: Then = Then(|| panic!("the decoder waited for input that it did not need"));
