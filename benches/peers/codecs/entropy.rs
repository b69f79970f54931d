//! huff0 and FSE, the entropy coders inside zstd.
//!
//! They are internal to zstd, so `zstd-sys` links them but does not declare them. Signatures and
//! buffer sizes follow its `huf.h`, `fse.h` and `hist.h`.

use std::ffi::{CStr, c_int, c_uint};
use std::ptr::null_mut;

use anyhow::{Result, ensure};

use super::blocks::{BlockCoder, Outcome};
use super::zstd::checked;

unsafe extern "C" {
    fn HUF_compress4X_repeat(
        dst: *mut u8,
        dst_len: usize,
        src: *const u8,
        src_len: usize,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut u64,
        workspace_len: usize,
        previous_table: *mut usize,
        repeat: *mut c_int,
        flags: c_int,
    ) -> usize;
    fn HUF_decompress4X_hufOnly_wksp(
        table: *mut u32,
        dst: *mut u8,
        dst_len: usize,
        src: *const u8,
        src_len: usize,
        workspace: *mut u64,
        workspace_len: usize,
        flags: c_int,
    ) -> usize;
    fn HIST_count_wksp(
        counts: *mut c_uint,
        max_symbol: *mut c_uint,
        src: *const u8,
        src_len: usize,
        workspace: *mut u64,
        workspace_len: usize,
    ) -> usize;
    safe fn FSE_optimalTableLog(max_log: c_uint, src_len: usize, max_symbol: c_uint) -> c_uint;
    fn FSE_normalizeCount(
        shares: *mut i16,
        table_log: c_uint,
        counts: *const c_uint,
        src_len: usize,
        max_symbol: c_uint,
        use_low_probability: c_uint,
    ) -> usize;
    fn FSE_writeNCount(
        dst: *mut u8,
        dst_len: usize,
        shares: *const i16,
        max_symbol: c_uint,
        table_log: c_uint,
    ) -> usize;
    fn FSE_buildCTable_wksp(
        table: *mut u32,
        shares: *const i16,
        max_symbol: c_uint,
        table_log: c_uint,
        workspace: *mut u64,
        workspace_len: usize,
    ) -> usize;
    fn FSE_compress_usingCTable(
        dst: *mut u8,
        dst_len: usize,
        src: *const u8,
        src_len: usize,
        table: *const u32,
    ) -> usize;
    fn FSE_decompress_wksp_bmi2(
        dst: *mut u8,
        dst_len: usize,
        src: *const u8,
        src_len: usize,
        max_log: c_uint,
        workspace: *mut u64,
        workspace_len: usize,
        bmi2: c_int,
    ) -> usize;
}

const MAX_SYMBOL: c_uint = 255;
/// The largest table of either coder has `1 << MAX_TABLE_LOG` entries.
const MAX_TABLE_LOG: c_uint = 12;
/// zstd's own setting, and the only one that its assembly decoder takes.
const HUFF0_TABLE_LOG: c_uint = 11;
/// In bytes. The FSE decoder needs the most, 21 KiB.
const WORKSPACE_LEN: usize = 32 << 10;

/// 1 selects the BMI2 and assembly loops, without which huff0 is a fifth slower.
fn bmi2_flag() -> c_int {
    #[cfg(target_arch = "x86_64")]
    return c_int::from(is_x86_feature_detected!("bmi2"));
    #[cfg(not(target_arch = "x86_64"))]
    0
}

pub struct Huff0 {
    workspace: Vec<u64>,
    decoding_table: Vec<u32>,
}

impl Huff0 {
    pub fn new() -> Self {
        Self {
            workspace: vec![0; WORKSPACE_LEN / 8],
            decoding_table: vec![0; 1 + (1 << MAX_TABLE_LOG)],
        }
    }
}

impl BlockCoder for Huff0 {
    fn encode(&mut self, block: &[u8], payload: &mut [u8]) -> Result<Outcome> {
        // SAFETY: each buffer goes with its length; the previous table is optional.
        let len = checked(unsafe {
            HUF_compress4X_repeat(
                payload.as_mut_ptr(),
                payload.len(),
                block.as_ptr(),
                block.len(),
                MAX_SYMBOL,
                HUFF0_TABLE_LOG,
                self.workspace.as_mut_ptr(),
                WORKSPACE_LEN,
                null_mut(),
                null_mut(),
                bmi2_flag(),
            )
        })?;
        Ok(match len {
            0 => Outcome::Incompressible,
            1 => Outcome::Run,
            _ => Outcome::Coded(len),
        })
    }

    fn decode(&mut self, payload: &[u8], block: &mut [u8]) -> Result<()> {
        // The first word states the table's capacity, as in HUF_CREATE_STATIC_DTABLEX2.
        self.decoding_table[0] = MAX_TABLE_LOG * 0x0100_0001;
        // SAFETY: each buffer goes with its length, and the table is as large as it states.
        let len = checked(unsafe {
            HUF_decompress4X_hufOnly_wksp(
                self.decoding_table.as_mut_ptr(),
                block.as_mut_ptr(),
                block.len(),
                payload.as_ptr(),
                payload.len(),
                self.workspace.as_mut_ptr(),
                WORKSPACE_LEN,
                bmi2_flag(),
            )
        })?;
        ensure!(len == block.len(), "short block");
        Ok(())
    }

    fn setup(&self) -> Option<String> {
        // SAFETY: the version is a static C string.
        let version = unsafe { CStr::from_ptr(zstd_sys::ZSTD_versionString()) };
        let loops = if bmi2_flag() == 1 { "BMI2" } else { "portable" };
        Some(format!("zstd {}, {loops} loops", version.to_string_lossy()))
    }
}

pub struct Fse {
    workspace: Vec<u64>,
    encoding_table: Vec<u32>,
}

impl Fse {
    pub fn new() -> Self {
        const FSE_CTABLE_SIZE_U32: c_uint = 1 + (1 << (MAX_TABLE_LOG - 1)) + (MAX_SYMBOL + 1) * 2;
        Self {
            workspace: vec![0; WORKSPACE_LEN / 8],
            encoding_table: vec![0; FSE_CTABLE_SIZE_U32 as usize],
        }
    }
}

impl BlockCoder for Fse {
    fn encode(&mut self, block: &[u8], payload: &mut [u8]) -> Result<Outcome> {
        let (src, src_len) = (block.as_ptr(), block.len());
        let (workspace, table) = (self.workspace.as_mut_ptr(), self.encoding_table.as_mut_ptr());
        let mut counts = [0; MAX_SYMBOL as usize + 1];
        let mut shares = [0; MAX_SYMBOL as usize + 1];
        let (counts, shares) = (counts.as_mut_ptr(), shares.as_mut_ptr());
        let mut top = MAX_SYMBOL;
        // SAFETY: each buffer goes with its length; `counts`, `shares` and `table` have room for
        // MAX_SYMBOL and MAX_TABLE_LOG, which bound `top` and `log`.
        unsafe {
            let commonest =
                HIST_count_wksp(counts, &mut top, src, src_len, workspace, WORKSPACE_LEN);
            if checked(commonest)? == src_len {
                return Ok(Outcome::Run);
            }
            // The test by which FSE_compress gives up on a nearly uniform block.
            if commonest == 1 || commonest < src_len >> 7 {
                return Ok(Outcome::Incompressible);
            }
            let log = FSE_optimalTableLog(MAX_TABLE_LOG, src_len, top);
            checked(FSE_normalizeCount(
                shares,
                log,
                counts,
                src_len,
                top,
                (src_len >= 2048).into(),
            ))?;
            let header_len = FSE_writeNCount(payload.as_mut_ptr(), payload.len(), shares, top, log);
            let body = &mut payload[checked(header_len)?..];
            checked(FSE_buildCTable_wksp(table, shares, top, log, workspace, WORKSPACE_LEN))?;
            let body_len =
                FSE_compress_usingCTable(body.as_mut_ptr(), body.len(), src, src_len, table);
            Ok(match checked(body_len)? {
                0 => Outcome::Incompressible,
                _ => Outcome::Coded(header_len + body_len),
            })
        }
    }

    fn decode(&mut self, payload: &[u8], block: &mut [u8]) -> Result<()> {
        // SAFETY: each buffer goes with its length.
        let len = checked(unsafe {
            FSE_decompress_wksp_bmi2(
                block.as_mut_ptr(),
                block.len(),
                payload.as_ptr(),
                payload.len(),
                MAX_TABLE_LOG,
                self.workspace.as_mut_ptr(),
                WORKSPACE_LEN,
                bmi2_flag(),
            )
        })?;
        ensure!(len == block.len(), "short block");
        Ok(())
    }
}
