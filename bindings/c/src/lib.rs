//! The C interface. The comments of the public items become those of `include/aifvzip.h`.

#![allow(clippy::missing_safety_doc, reason = "each comment gives its rules in the terms of C")]

mod status;

use std::ffi::{c_char, c_int, c_void};
use std::{panic, slice};

use aifvzip::{DecodeOptions, Level, Options};
pub use status::Status;

/// Codes that are proved optimal.
pub const AIFVZIP_LEVEL_DEFAULT: c_int = 0;
/// Quick codes.
pub const AIFVZIP_LEVEL_FAST: c_int = 1;
/// The smallest output.
pub const AIFVZIP_LEVEL_BEST: c_int = 2;

/// The most bytes that `src_len` bytes compress to, at any level; or an error if that is too large.
#[unsafe(no_mangle)]
pub extern "C" fn aifvzip_compress_bound(src_len: usize) -> usize {
    to_result(|| addressable(aifvzip::compress_bound(src_len)))
}

/// Compresses the `src_len` bytes at `src` into the `dst_capacity` bytes at `dst`, on this thread.
///
/// Returns the archive's length, or an error: see `aifvzip_is_error`. A capacity of
/// `aifvzip_compress_bound(src_len)` is always enough. Any byte of `dst` may be overwritten.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn aifvzip_compress(
    dst: *mut c_void,
    dst_capacity: usize,
    src: *const c_void,
    src_len: usize,
    level: c_int,
) -> usize {
    to_result(|| {
        let level = match level {
            AIFVZIP_LEVEL_DEFAULT => Level::Default,
            AIFVZIP_LEVEL_FAST => Level::Fast,
            AIFVZIP_LEVEL_BEST => Level::Best,
            _ => return Err(Status::UnknownLevel),
        };
        // SAFETY: the caller lends both buffers for the length of this call.
        let (dst, src) = unsafe { buffers(dst, dst_capacity, src, src_len)? };
        Ok(aifvzip::compress_into(src, dst, &Options::new().level(level).threads(1))?)
    })
}

/// The length that the whole archive of `src_len` bytes at `src` decompresses to, or an error.
///
/// It reads only the headers. A few bytes can stand for megabytes, so compare the result with what
/// you are prepared to allocate.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn aifvzip_decoded_len(src: *const c_void, src_len: usize) -> usize {
    // SAFETY: the caller lends the buffer for the length of this call.
    to_result(|| addressable(aifvzip::decoded_len(unsafe { source(src, src_len)? })?))
}

/// Decompresses the archive of `src_len` bytes at `src` into the `dst_capacity` bytes at `dst`, on
/// this thread, and verifies its checksums. Joined archives decompress as one.
///
/// Returns the decompressed length, or an error, after which `dst` may hold anything.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn aifvzip_decompress(
    dst: *mut c_void,
    dst_capacity: usize,
    src: *const c_void,
    src_len: usize,
) -> usize {
    to_result(|| {
        // SAFETY: the caller lends both buffers for the length of this call.
        let (dst, src) = unsafe { buffers(dst, dst_capacity, src, src_len)? };
        Ok(aifvzip::decompress_into(src, dst, &DecodeOptions::new().threads(1))?)
    })
}

/// Whether the `result` of one of the functions above is an error, and not a length.
#[unsafe(no_mangle)]
pub extern "C" fn aifvzip_is_error(result: usize) -> bool {
    Status::of_result(result) != Status::Ok
}

/// Which error `result` is; `AIFVZIP_STATUS_OK` for a length.
#[unsafe(no_mangle)]
pub extern "C" fn aifvzip_error_status(result: usize) -> Status {
    Status::of_result(result)
}

/// Says in English which error `result` is. The string is static and never null.
#[unsafe(no_mangle)]
pub extern "C" fn aifvzip_error_text(result: usize) -> *const c_char {
    Status::of_result(result).text().as_ptr()
}

/// The library's version, such as "0.1.0". The string is static.
#[unsafe(no_mangle)]
pub extern "C" fn aifvzip_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}

/// Runs `call`, and lets no panic out.
fn to_result(call: impl FnOnce() -> Result<usize, Status> + panic::UnwindSafe) -> usize {
    panic::catch_unwind(call).unwrap_or(Err(Status::Internal)).unwrap_or_else(Status::to_result)
}

/// No object is longer than `isize::MAX`, which also keeps lengths apart from errors.
fn addressable(len: impl TryInto<isize>) -> Result<usize, Status> {
    len.try_into().map(isize::cast_unsigned).map_err(|_| Status::TooLarge)
}

/// Whether the buffer has any bytes. An empty one may be null, as `malloc(0)` may be.
fn has_bytes(start: *const c_void, len: usize) -> Result<bool, Status> {
    match addressable(len)? {
        0 => Ok(false),
        _ if start.is_null() => Err(Status::NullPointer),
        _ => Ok(true),
    }
}

/// # Safety
///
/// Unless it is null, `src` points to `len` bytes that nothing changes during `'a`.
unsafe fn source<'a>(src: *const c_void, len: usize) -> Result<&'a [u8], Status> {
    // SAFETY: the pointer is not null and the length is addressable; the caller promises the rest.
    Ok(if has_bytes(src, len)? { unsafe { slice::from_raw_parts(src.cast(), len) } } else { &[] })
}

/// # Safety
///
/// As for [`source`]; and unless it is null, `dst` points to `capacity` bytes that nothing else
/// uses during `'a`.
unsafe fn buffers<'a>(
    dst: *mut c_void,
    capacity: usize,
    src: *const c_void,
    len: usize,
) -> Result<(&'a mut [u8], &'a [u8]), Status> {
    // SAFETY: the caller promises the same.
    let source = unsafe { source(src, len)? };
    if !has_bytes(dst, capacity)? {
        return Ok((&mut [], source));
    }
    let (to, from) = (dst.addr(), src.addr());
    if len > 0 && (to.wrapping_sub(from) < len || from.wrapping_sub(to) < capacity) {
        return Err(Status::Overlap);
    }
    // SAFETY: the buffer is not null, addressable and apart from the source.
    Ok((unsafe { slice::from_raw_parts_mut(dst.cast(), capacity) }, source))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_panic_becomes_an_error() {
        assert_eq!(Status::of_result(to_result(|| panic!("on purpose"))), Status::Internal);
    }
}
