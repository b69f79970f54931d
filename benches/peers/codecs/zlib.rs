//! Raw deflate with zlib's `Z_HUFFMAN_ONLY` strategy, which looks for no matches.

use std::ffi::c_int;
use std::mem::MaybeUninit;

use anyhow::{Result, ensure};
use libz_sys as z;

use super::Codec;

/// A negative window size leaves out zlib's header and its own checksum.
const RAW_WINDOW_BITS: c_int = -15;
/// The default of zlib and pigz.
const MEMORY_LEVEL: c_int = 8;

/// Boxed because zlib's state points back at it, and `MaybeUninit` because zlib wants null in
/// fields that Rust declares as function pointers.
type Stream = Box<MaybeUninit<z::z_stream>>;

pub struct HuffmanOnly {
    deflater: Stream,
    inflater: Stream,
    checksum: u32,
}

impl HuffmanOnly {
    pub fn new() -> Result<Self> {
        let zeroed = || Box::new(MaybeUninit::zeroed());
        let mut codec = Self { deflater: zeroed(), inflater: zeroed(), checksum: 0 };
        let stream_size = size_of::<z::z_stream>() as c_int;
        // SAFETY: a zeroed stream asks for the default allocator.
        let statuses = unsafe {
            [
                z::deflateInit2_(
                    codec.deflater.as_mut_ptr(),
                    z::Z_DEFAULT_COMPRESSION,
                    z::Z_DEFLATED,
                    RAW_WINDOW_BITS,
                    MEMORY_LEVEL,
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
    fn compress(&mut self, data: &[u8], packed: &mut [u8]) -> Result<usize> {
        self.checksum = crc32fast::hash(data);
        // SAFETY: `new` initialised this stream for deflating.
        unsafe {
            z::deflateReset(self.deflater.as_mut_ptr());
            run(z::deflate, self.deflater.as_mut_ptr(), data, packed)
        }
    }

    fn decompress(&mut self, packed: &[u8], restored: &mut [u8]) -> Result<()> {
        // SAFETY: `new` initialised this stream for inflating.
        let len = unsafe {
            z::inflateReset(self.inflater.as_mut_ptr());
            run(z::inflate, self.inflater.as_mut_ptr(), packed, restored)?
        };
        ensure!(crc32fast::hash(&restored[..len]) == self.checksum, "wrong checksum");
        Ok(())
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
