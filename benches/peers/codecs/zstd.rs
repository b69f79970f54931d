//! zstd itself, which also finds repeated strings. Its contexts are reused from call to call.

use std::ffi::{CStr, c_int};
use std::ptr::NonNull;

use anyhow::{Context, Result, bail};
use zstd_sys::{ZSTD_CCtx, ZSTD_DCtx};

use super::{Checksum, Codec, Packed};
use crate::layout::Region;

/// Separates zstd's error codes from its lengths.
pub fn checked(result: usize) -> Result<usize> {
    // SAFETY: both functions take any number, and the name is a static C string.
    unsafe {
        if zstd_sys::ZSTD_isError(result) != 0 {
            bail!("{}", CStr::from_ptr(zstd_sys::ZSTD_getErrorName(result)).to_string_lossy());
        }
    }
    Ok(result)
}

pub struct Zstd {
    level: c_int,
    compressor: NonNull<ZSTD_CCtx>,
    decompressor: NonNull<ZSTD_DCtx>,
}

impl Zstd {
    pub fn new(level: c_int) -> Result<Self> {
        // SAFETY: neither function takes an argument.
        let contexts = unsafe { (zstd_sys::ZSTD_createCCtx(), zstd_sys::ZSTD_createDCtx()) };
        let (compressor, decompressor) =
            NonNull::new(contexts.0).zip(NonNull::new(contexts.1)).context("out of memory")?;
        Ok(Self { level, compressor, decompressor })
    }
}

impl Codec for Zstd {
    fn compress(&mut self, data: &[u8], _: &[Region], packed: &mut [u8]) -> Result<Packed> {
        let checksum = Some(crc32fast::hash(data));
        // SAFETY: the context is live, and each buffer goes with its length.
        let len = checked(unsafe {
            zstd_sys::ZSTD_compressCCtx(
                self.compressor.as_ptr(),
                packed.as_mut_ptr().cast(),
                packed.len(),
                data.as_ptr().cast(),
                data.len(),
                self.level,
            )
        })?;
        Ok(Packed { len, checksum })
    }

    fn decompress(&mut self, packed: &[u8], _: &[Region], restored: &mut [u8]) -> Result<Checksum> {
        // SAFETY: the context is live, and each buffer goes with its length.
        let len = checked(unsafe {
            zstd_sys::ZSTD_decompressDCtx(
                self.decompressor.as_ptr(),
                restored.as_mut_ptr().cast(),
                restored.len(),
                packed.as_ptr().cast(),
                packed.len(),
            )
        })?;
        Ok(Some(crc32fast::hash(&restored[..len])))
    }
}

impl Drop for Zstd {
    fn drop(&mut self) {
        // SAFETY: both contexts are live, and are not used again.
        unsafe {
            zstd_sys::ZSTD_freeCCtx(self.compressor.as_ptr());
            zstd_sys::ZSTD_freeDCtx(self.decompressor.as_ptr());
        }
    }
}
