//! Raw deflate with zlib's `Z_HUFFMAN_ONLY` strategy, which looks for no matches.

use std::ffi::c_int;
use std::mem::MaybeUninit;

use anyhow::{Result, ensure};
use libz_sys as z;

use super::{Checksum, Codec, Packed};
use crate::layout::Region;

/// A negative window size leaves out zlib's header and its own checksum.
const RAW_WINDOW_BITS: c_int = -15;

/// Boxed because zlib's state points back at it, and `MaybeUninit` because zlib wants null in
/// fields that Rust declares as function pointers.
type Stream = Box<MaybeUninit<z::z_stream>>;

pub struct HuffmanOnly {
    deflater: Stream,
    inflater: Stream,
}

impl HuffmanOnly {
    /// A block holds `2^(memory_level + 6)` bytes.
    pub fn new(memory_level: c_int) -> Result<Self> {
        let zeroed = || Box::new(MaybeUninit::zeroed());
        let mut codec = Self { deflater: zeroed(), inflater: zeroed() };
        let stream_size = size_of::<z::z_stream>() as c_int;
        // SAFETY: a zeroed stream asks for the default allocator.
        let statuses = unsafe {
            [
                z::deflateInit2_(
                    codec.deflater.as_mut_ptr(),
                    z::Z_DEFAULT_COMPRESSION,
                    z::Z_DEFLATED,
                    RAW_WINDOW_BITS,
                    memory_level,
                    z::Z_HUFFMAN_ONLY,
                    z::zlibVersion(),
                    stream_size,
                ),
                z::inflateInit2_(
                    codec.inflater.as_mut_ptr(),
                    RAW_WINDOW_BITS,
                    z::zlibVersion(),
                    stream_size,
                ),
            ]
        };
        ensure!(statuses == [z::Z_OK; 2], "zlib did not start: {statuses:?}");
        Ok(codec)
    }
}

/// Takes all of `input` through `step`, `deflate` or `inflate`, and returns the output's length.
///
/// # Safety
/// `stream` must have been initialised or reset for `step`.
unsafe fn run(
    step: unsafe extern "C" fn(z::z_streamp, c_int) -> c_int,
    stream: z::z_streamp,
    input: &[u8],
    output: &mut [u8],
) -> Result<usize> {
    // SAFETY: each buffer goes with its length, and zlib does not write to its input.
    unsafe {
        (*stream).next_in = input.as_ptr().cast_mut();
        (*stream).avail_in = input.len().try_into()?;
        (*stream).next_out = output.as_mut_ptr();
        (*stream).avail_out = output.len().try_into()?;
        let status = step(stream, z::Z_FINISH);
        ensure!(status == z::Z_STREAM_END, "zlib stopped with status {status}");
        Ok(output.len() - (*stream).avail_out as usize)
    }
}

impl Codec for HuffmanOnly {
    fn compress(&mut self, data: &[u8], _: &[Region], packed: &mut [u8]) -> Result<Packed> {
        let checksum = Some(crc32fast::hash(data));
        // SAFETY: `new` initialised this stream for deflating.
        let len = unsafe {
            z::deflateReset(self.deflater.as_mut_ptr());
            run(z::deflate, self.deflater.as_mut_ptr(), data, packed)?
        };
        Ok(Packed { len, checksum })
    }

    fn decompress(&mut self, packed: &[u8], _: &[Region], restored: &mut [u8]) -> Result<Checksum> {
        // SAFETY: `new` initialised this stream for inflating.
        let len = unsafe {
            z::inflateReset(self.inflater.as_mut_ptr());
            run(z::inflate, self.inflater.as_mut_ptr(), packed, restored)?
        };
        Ok(Some(crc32fast::hash(&restored[..len])))
    }
}

impl Drop for HuffmanOnly {
    fn drop(&mut self) {
        // SAFETY: each stream is initialised, or still zeroed, which zlib detects.
        unsafe {
            z::deflateEnd(self.deflater.as_mut_ptr());
            z::inflateEnd(self.inflater.as_mut_ptr());
        }
    }
}
