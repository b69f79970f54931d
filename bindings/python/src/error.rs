//! The library's errors as Python's exceptions.

use std::fmt::Display;

use aifvzip::Error;
use pyo3::exceptions::PyValueError;
use pyo3::{PyErr, import_exception};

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

pub fn value_error(error: impl Display) -> PyErr {
    PyValueError::new_err(error.to_string())
}
