//! Python's memory as Rust slices, without copying. All `unsafe` of the package is here.
//!
//! An exported buffer can be neither freed nor resized, so its bounds hold without the GIL. That
//! no other thread uses its bytes meanwhile is the caller's duty, as with `zlib` or `hashlib`.

use std::slice;

use pyo3::buffer::PyBuffer;
use pyo3::exceptions::{PyBufferError, PyMemoryError, PyTypeError, PyValueError};
use pyo3::ffi;
use pyo3::prelude::*;
use pyo3::types::PyBytes;

/// A contiguous buffer of bytes.
pub struct Buffer(PyBuffer<u8>);

impl FromPyObject<'_, '_> for Buffer {
    type Error = PyErr;

    fn extract(object: Borrowed<'_, '_, PyAny>) -> PyResult<Self> {
        let buffer = PyBuffer::get(&object)?;
        if !buffer.is_c_contiguous() {
            return Err(PyBufferError::new_err("the buffer is not contiguous"));
        }
        Ok(Self(buffer))
    }
}

impl Buffer {
    pub fn bytes(&self) -> &[u8] {
        match self.0.len_bytes() {
            0 => &[],
            // SAFETY: the buffer is contiguous, and stays exported while `self` lives.
            len => unsafe { slice::from_raw_parts(self.0.buf_ptr().cast(), len) },
        }
    }

    /// The bytes, to be filled from `source`, which they must not overlap.
    pub fn bytes_mut(&mut self, source: &[u8]) -> PyResult<&mut [u8]> {
        if self.0.readonly() {
            return Err(PyTypeError::new_err("the output buffer is read-only"));
        }
        let (ours, theirs) = (self.bytes().as_ptr_range(), source.as_ptr_range());
        if ours.start.max(theirs.start) < ours.end.min(theirs.end) {
            return Err(PyValueError::new_err("the output buffer overlaps the input"));
        }
        Ok(match self.0.len_bytes() {
            0 => &mut [],
            // SAFETY: as in `bytes`; and the buffer is writable and apart from `source`.
            len => unsafe { slice::from_raw_parts_mut(self.0.buf_ptr().cast(), len) },
        })
    }
}

/// A new `bytes` of `len` bytes, which `fill` writes with the GIL released.
///
/// `PyBytes::new_with` would first touch every page with the GIL held, and `PyBytes::new` panics if
/// memory is refused. `bytes(len)` takes fresh zeroed pages, or raises `MemoryError`.
pub fn new_bytes(
    py: Python<'_>,
    len: u64,
    fill: impl FnOnce(&mut [u8]) -> PyResult<()> + Send,
) -> PyResult<Bound<'_, PyBytes>> {
    let len = isize::try_from(len).map_err(|_| PyMemoryError::new_err("too long to address"))?;
    let bytes = py.get_type::<PyBytes>().call1((len,))?.cast_into::<PyBytes>()?;
    // SAFETY: the object has `len` bytes, and unless it is empty it is new, so nothing else sees it.
    let room = unsafe {
        slice::from_raw_parts_mut(ffi::PyBytes_AsString(bytes.as_ptr()).cast(), len.cast_unsigned())
    };
    py.detach(|| fill(room))?;
    Ok(bytes)
}

/// `source` as a new `bytes`.
pub fn copy_to_bytes<'py>(py: Python<'py>, source: &[u8]) -> PyResult<Bound<'py, PyBytes>> {
    /// Copying this takes less time than getting the GIL back can.
    const SHORT_LEN: usize = 1 << 20;

    let copy = |room: &mut [u8]| {
        room.copy_from_slice(source);
        Ok(())
    };
    match source.len() {
        len @ ..SHORT_LEN => PyBytes::new_with(py, len, copy),
        len => new_bytes(py, len as u64, copy),
    }
}
