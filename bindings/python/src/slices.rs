//! Compressing and decompressing in one call.

use aifvzip::Error;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

use crate::buffer::{Buffer, copy_to_bytes, new_bytes};
use crate::error::{exception, on_shared_buffers};
use crate::options::{DecodeOptions, Options, count};

/// The archive is copied once, since the stable ABI cannot shorten a `bytes`.
#[pyfunction]
pub fn compress<'py>(
    py: Python<'py>,
    data: Buffer,
    options: &Options,
) -> PyResult<Bound<'py, PyBytes>> {
    let archive =
        py.detach(|| on_shared_buffers(|| aifvzip::compress(data.bytes(), &options.0)))?;
    copy_to_bytes(py, &archive)
}

#[pyfunction]
pub fn decoded_length(archive: Buffer) -> PyResult<u64> {
    aifvzip::decoded_len(archive.bytes()).map_err(exception)
}

#[pyfunction]
pub fn decompress<'py>(
    py: Python<'py>,
    archive: Buffer,
    max_length: Option<i64>,
    options: &DecodeOptions,
) -> PyResult<Bound<'py, PyBytes>> {
    let archive = archive.bytes();
    new_bytes(py, length_within(archive, max_length)?, |out| {
        on_shared_buffers(|| aifvzip::decompress_into(archive, out, &options.0)).map(drop)
    })
}

#[pyfunction]
pub fn decompress_into(
    py: Python<'_>,
    archive: Buffer,
    mut out: Buffer,
    max_length: Option<i64>,
    options: &DecodeOptions,
) -> PyResult<usize> {
    let archive = archive.bytes();
    let out = out.bytes_mut(archive)?;
    length_within(archive, max_length)?;
    py.detach(|| on_shared_buffers(|| aifvzip::decompress_into(archive, out, &options.0)))
}

fn length_within(archive: &[u8], max_length: Option<i64>) -> PyResult<u64> {
    let max_len = max_length.map(|cap| count("max_length", cap)).transpose()?;
    let len = aifvzip::decoded_len(archive).map_err(exception)?;
    match max_len {
        Some(max_len) if len > max_len as u64 => Err(exception(Error::TooLarge { len, max_len })),
        _ => Ok(len),
    }
}
