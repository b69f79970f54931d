//! `aifvzip._native`: the library's calls, on flat buffers and with the GIL released.
//!
//! The package in `python/aifvzip` is its only caller. It turns arrays into flat buffers, and holds
//! the public names and their documentation.

mod buffer;
mod codes;
mod error;
mod options;
mod slices;
mod streams;

#[pyo3::pymodule]
mod _native {
    #[pymodule_export]
    use crate::codes::{Code, SavedCode, solve};
    #[pymodule_export]
    use crate::options::{DecodeOptions, Options};
    #[pymodule_export]
    use crate::slices::{compress, decoded_length, decompress, decompress_into};
    #[pymodule_export]
    use crate::streams::{Decoder, Encoder};

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");
}
