//! The library's errors as Python's exceptions.

use std::fmt::Display;
use std::panic::{self, AssertUnwindSafe};

use aifvzip::Error;
use pyo3::exceptions::{PyRuntimeError, PyValueError};
use pyo3::{PyErr, PyResult, import_exception};

import_exception!(aifvzip._errors, FormatError);
import_exception!(aifvzip._errors, SavedCodeError);
import_exception!(aifvzip._errors, TooLargeError);
import_exception!(aifvzip._errors, TruncatedError);

pub fn exception(error: impl Into<Error>) -> PyErr {
    let error = error.into();
    let message = error.to_string();
    match error {
        // This unwraps the exception that a file object has raised.
        Error::Io(error) => error.into(),
        Error::Truncated { .. } => TruncatedError::new_err(message),
        Error::MissingCode { .. } | Error::WrongCode { .. } => SavedCodeError::new_err(message),
        Error::TooLarge { .. } | Error::BufferTooSmall { .. } => TooLargeError::new_err(message),
        Error::NotAifvzip { .. }
        | Error::NotSavedCode
        | Error::NewerFormat { .. }
        | Error::Corrupt { .. }
        | Error::TrailingBytes { .. } => FormatError::new_err(message),
        _ => value_error(message),
    }
}

/// Runs a `call` of the library on buffers that Python still holds.
///
/// The library relies on their bytes staying the same, and may panic if another thread changes
/// them. PyO3's own exception for a panic would pass every `except Exception`.
pub fn on_shared_buffers<T>(call: impl FnOnce() -> aifvzip::Result<T>) -> PyResult<T> {
    let cause = "a buffer changed while it was being coded, or else aifvzip has a fault";
    let outcome = panic::catch_unwind(AssertUnwindSafe(call));
    outcome.map_err(|_| PyRuntimeError::new_err(cause))?.map_err(exception)
}

pub fn value_error(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}
