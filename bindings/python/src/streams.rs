//! The two halves of `aifvzip.open`.

use std::io::{self, Read, Seek, SeekFrom, Write};
use std::mem;

use pyo3::exceptions::{PyBlockingIOError, PyOSError};
use pyo3::intern;
use pyo3::prelude::*;
use pyo3::pybacked::PyBackedBytes;
use pyo3::types::PyBytes;

use crate::buffer::{Buffer, copy_to_bytes};
use crate::error::exception;
use crate::options::{DecodeOptions, Options};

/// Each method returns the compressed bytes that have become ready, for the caller to write.
#[pyclass(module = "aifvzip._native")]
pub struct Encoder(aifvzip::Encoder<Vec<u8>>);

#[pymethods]
impl Encoder {
    #[new]
    fn new(options: &Options) -> PyResult<Self> {
        aifvzip::Encoder::new(Vec::new(), &options.0).map(Self).map_err(exception)
    }

    fn write<'py>(&mut self, py: Python<'py>, data: Buffer) -> PyResult<Bound<'py, PyBytes>> {
        self.output_of(py, |encoder| encoder.write_all(data.bytes()))
    }

    fn flush<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.output_of(py, Write::flush)
    }

    fn finish<'py>(&mut self, py: Python<'py>) -> PyResult<Bound<'py, PyBytes>> {
        self.output_of(py, aifvzip::Encoder::try_finish)
    }
}

impl Encoder {
    fn output_of<'py>(
        &mut self,
        py: Python<'py>,
        step: impl FnOnce(&mut aifvzip::Encoder<Vec<u8>>) -> io::Result<()> + Send,
    ) -> PyResult<Bound<'py, PyBytes>> {
        py.detach(|| step(&mut self.0)).map_err(exception)?;
        copy_to_bytes(py, &mem::take(self.0.get_mut()))
    }
}

#[pyclass(module = "aifvzip._native")]
pub struct Decoder(aifvzip::Decoder<FileObject>);

#[pymethods]
impl Decoder {
    #[new]
    fn new(file: Py<PyAny>, options: &DecodeOptions) -> Self {
        Self(aifvzip::Decoder::new(FileObject(file), &options.0))
    }

    fn readinto(&mut self, py: Python<'_>, mut out: Buffer) -> PyResult<usize> {
        let out = out.bytes_mut(&[])?;
        py.detach(|| self.0.read(out)).map_err(exception)
    }

    fn position(&self) -> u64 {
        self.0.position()
    }

    fn length(&mut self, py: Python<'_>) -> PyResult<u64> {
        py.detach(|| self.0.decoded_len()).map_err(exception)
    }

    fn seek(&mut self, py: Python<'_>, position: u64) -> PyResult<u64> {
        py.detach(|| self.0.seek(SeekFrom::Start(position))).map_err(exception)
    }

    fn skip_to(&mut self, position: u64) -> PyResult<()> {
        self.0.skip_to_range(position..).map_err(exception)
    }
}

/// A Python file in binary mode. Its exceptions travel inside the `io::Error`.
struct FileObject(Py<PyAny>);

impl Read for FileObject {
    fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
        // `readinto` would lend Python this memory, and Python could keep it.
        let bytes = Python::attach(|py| -> PyResult<PyBackedBytes> {
            let bytes = self.0.bind(py).call_method1(intern!(py, "read"), (out.len(),))?;
            if bytes.is_none() {
                return Err(PyBlockingIOError::new_err("the file has no data ready"));
            }
            Ok(bytes.extract()?)
        })?;
        let too_long = || PyOSError::new_err("read() returned more bytes than were asked for");
        out.get_mut(..bytes.len()).ok_or_else(too_long)?.copy_from_slice(&bytes);
        Ok(bytes.len())
    }
}

impl Seek for FileObject {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        let (offset, whence) = match to {
            SeekFrom::Start(position) => (i128::from(position), 0),
            SeekFrom::Current(step) => (step.into(), 1),
            SeekFrom::End(step) => (step.into(), 2),
        };
        Ok(Python::attach(|py| -> PyResult<u64> {
            let file = self.0.bind(py);
            file.call_method1(intern!(py, "seek"), (offset, whence))?;
            // Not every file's `seek` returns the position.
            file.call_method0(intern!(py, "tell"))?.extract()
        })?)
    }
}
