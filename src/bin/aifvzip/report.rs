//! Messages on standard error: one line each, safe to show, and dropped if nobody is listening.

use std::fmt::Display;
use std::io::{self, Write};
use std::process::ExitCode;

use crate::text::printable;
use crate::{platform, progress};

/// Writes one line as it is.
pub fn line(message: impl Display) {
    // One write, so that the lines of processes running side by side do not mix.
    let line = printable(&message.to_string()) + "\n";
    progress::erase();
    let _ = io::stderr().write_all(line.as_bytes());
}

/// Writes one line under the program's name.
pub fn warn(message: impl Display) {
    line(format_args!("aifvzip: {message}"));
}

/// Writes an error and its causes as one line. If it is a closed pipe, ends the process instead.
pub fn error(error: &anyhow::Error) {
    let mut io_errors =
        error.chain().filter_map(<dyn std::error::Error>::downcast_ref::<io::Error>);
    if io_errors.any(|cause| cause.kind() == io::ErrorKind::BrokenPipe) {
        progress::erase();
        platform::exit_on_closed_pipe();
    }
    warn(with_causes(error));
}

/// An error and its causes, as one line.
pub fn with_causes(error: &anyhow::Error) -> String {
    error.chain().map(without_error_number).collect::<Vec<_>>().join(": ")
}

fn without_error_number(cause: impl Display) -> String {
    let text = cause.to_string();
    match text.rsplit_once(" (os error ") {
        Some((words, number)) if number.trim_end_matches(')').parse::<i32>().is_ok() => {
            words.into()
        }
        _ => text,
    }
}

/// The status of a command that goes on to its next file after a failure.
#[derive(Default)]
pub struct Status {
    failed: bool,
}

impl Status {
    /// Reports the error, if this is one, and remembers it.
    pub fn check<T>(&mut self, result: anyhow::Result<T>) -> Option<T> {
        self.failed |= result.is_err();
        result.inspect_err(error).ok()
    }

    pub fn failed(&self) -> bool {
        self.failed
    }
}

impl From<Status> for ExitCode {
    fn from(status: Status) -> Self {
        Self::from(u8::from(status.failed))
    }
}
