//! htscodecs' rANS of order 0 or 1 with 32 interleaved states, from the system's shared library.
//!
//! The `htscodecs-sys` crate predates the vector kernels, so the library is loaded at run time
//! and the benchmark builds without it. The kernels are called directly: the public entry points
//! run `cpuid` on every call, which is slow in a virtual machine, and prefer AVX-512 even where
//! AVX2 is faster.

use std::ffi::{CStr, CString, c_char, c_uint, c_void};
use std::mem::transmute;
use std::ptr::NonNull;
use std::time::Duration;

use anyhow::{Context, Result, ensure};

use super::blocks::{BlockCoder, Outcome};
use super::packed_capacity;
use crate::clock::keep_fastest;

const LIBRARY: &CStr =
    if cfg!(target_os = "macos") { c"libhtscodecs.dylib" } else { c"libhtscodecs.so.2" };
const TRIAL_LEN: usize = 1 << 20;
const TRIAL_ROUNDS: usize = 5;
/// The states alone take this many bytes, so no shorter block can shrink.
const STATES_LEN: usize = 32 * 4;

/// Both take the input, its length, the output and its length, and return null on failure.
type Encode = unsafe extern "C" fn(*const u8, c_uint, *mut u8, *mut c_uint) -> *mut u8;
type Decode = unsafe extern "C" fn(*const u8, c_uint, *mut u8, c_uint) -> *mut u8;
type Version = unsafe extern "C" fn() -> *const c_char;

/// The address of a function of the library, which stays loaded.
#[cfg(unix)]
fn function(name: &str) -> Option<NonNull<c_void>> {
    use std::ffi::c_int;
    unsafe extern "C" {
        fn dlopen(file: *const c_char, mode: c_int) -> *mut c_void;
        fn dlsym(library: *mut c_void, name: *const c_char) -> *mut c_void;
    }
    const RTLD_NOW: c_int = 2;
    let name = CString::new(name).ok()?;
    // SAFETY: both names are C strings, and the handle is checked before use.
    unsafe {
        let library = NonNull::new(dlopen(LIBRARY.as_ptr(), RTLD_NOW))?;
        NonNull::new(dlsym(library.as_ptr(), name.as_ptr()))
    }
}

#[cfg(not(unix))]
fn function(_name: &str) -> Option<NonNull<c_void>> {
    None
}

/// The vector instruction sets of this CPU, as htscodecs spells them.
fn instruction_sets() -> Vec<&'static str> {
    #[cfg(target_arch = "x86_64")]
    let sets = [
        ("avx2", is_x86_feature_detected!("avx2")),
        ("avx512", is_x86_feature_detected!("avx512f")),
    ];
    #[cfg(not(target_arch = "x86_64"))]
    let sets = [("neon", cfg!(target_arch = "aarch64"))];
    sets.into_iter().filter_map(|(name, present)| present.then_some(name)).collect()
}

/// How many earlier bytes choose a byte's table.
#[derive(Clone, Copy)]
pub enum Order {
    Zero = 0,
    One = 1,
}

/// The two kernels for one instruction set. All sets share a format.
#[derive(Clone, Copy)]
struct Kernels {
    instruction_set: &'static str,
    encode: Encode,
    decode: Decode,
}

impl Kernels {
    fn load(order: Order, instruction_set: &'static str) -> Option<Self> {
        let name = format!("O{}_32x16_{instruction_set}", order as u8);
        let encode = function(&format!("rans_compress_{name}"))?;
        let decode = function(&format!("rans_uncompress_{name}"))?;
        // SAFETY: these are the signatures in htscodecs' rANS_static32x16pr.h.
        unsafe {
            let encode = transmute::<NonNull<c_void>, Encode>(encode);
            let decode = transmute::<NonNull<c_void>, Decode>(decode);
            Some(Self { instruction_set, encode, decode })
        }
    }

    fn encode(&self, block: &[u8], payload: &mut [u8]) -> Result<usize> {
        let mut len = c_uint::try_from(payload.len()).unwrap_or(c_uint::MAX);
        // SAFETY: each buffer goes with its length, and the CPU has the instruction set.
        let result = unsafe {
            (self.encode)(block.as_ptr(), block.len().try_into()?, payload.as_mut_ptr(), &mut len)
        };
        ensure!(!result.is_null(), "encoding failed");
        Ok(len as usize)
    }

    fn decode(&self, payload: &[u8], block: &mut [u8]) -> Result<()> {
        let (payload_len, block_len) = (payload.len().try_into()?, block.len().try_into()?);
        // SAFETY: each buffer goes with its length, and the CPU has the instruction set.
        let result =
            unsafe { (self.decode)(payload.as_ptr(), payload_len, block.as_mut_ptr(), block_len) };
        ensure!(!result.is_null(), "decoding failed");
        Ok(())
    }
}

pub struct Rans {
    encoder: Kernels,
    decoder: Kernels,
}

impl Rans {
    /// Races the instruction sets on `sample` and keeps the winner of each direction.
    pub fn fastest_on(order: Order, sample: &[u8]) -> Result<Self> {
        let entrants: Vec<_> =
            instruction_sets().into_iter().filter_map(|set| Kernels::load(order, set)).collect();
        let mut sample = sample[..sample.len().min(TRIAL_LEN)].to_vec();
        sample.resize(sample.len().max(STATES_LEN), 0);
        let mut payload = vec![0; packed_capacity(sample.len())];
        let mut restored = vec![0; sample.len()];
        let mut encoding = vec![Duration::MAX; entrants.len()];
        let mut decoding = encoding.clone();
        for _ in 0..TRIAL_ROUNDS {
            for (i, kernels) in entrants.iter().enumerate() {
                let len = keep_fastest(&mut encoding[i], || kernels.encode(&sample, &mut payload))?;
                keep_fastest(&mut decoding[i], || kernels.decode(&payload[..len], &mut restored))?;
            }
        }
        let winner = |times: &[Duration]| {
            let fastest = entrants.iter().zip(times).min_by_key(|&(_, time)| time);
            fastest.map(|(&kernels, _)| kernels).with_context(|| {
                format!("found no {LIBRARY:?} with kernels for this CPU (Debian: libhtscodecs2)")
            })
        };
        Ok(Self { encoder: winner(&encoding)?, decoder: winner(&decoding)? })
    }
}

impl BlockCoder for Rans {
    fn encode(&mut self, block: &[u8], payload: &mut [u8]) -> Result<Outcome> {
        if block.len() <= STATES_LEN {
            return Ok(Outcome::Incompressible);
        }
        self.encoder.encode(block, payload).map(Outcome::Coded)
    }

    fn decode(&mut self, payload: &[u8], block: &mut [u8]) -> Result<()> {
        self.decoder.decode(payload, block)
    }

    fn setup(&self) -> Option<String> {
        let version = function("htscodecs_version")?;
        // SAFETY: it takes no argument and returns a static C string.
        let version = unsafe { CStr::from_ptr(transmute::<NonNull<c_void>, Version>(version)()) };
        Some(format!(
            "htscodecs {}, {} encoder, {} decoder",
            version.to_string_lossy(),
            self.encoder.instruction_set,
            self.decoder.instruction_set
        ))
    }
}
