//! From the entries that a stream met to the bytes that they emit.

use super::decode_table::{Entry, MAX_BYTES_PER_STEP};
use super::output::Output;
use super::walk::STEPS_PER_ROUND;
use super::{BadStream, Cpu};

/// A whole number of rounds and of vectors. Eight such logs take 5 KiB of the first-level cache.
pub(super) const LOG_LEN: usize = 80;

/// An entry as bytes, so that each field is one load.
type LoggedEntry = [u8; size_of::<Entry>()];

/// One stream's entries, in the order of its steps.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Log(pub [LoggedEntry; LOG_LEN]);

impl Default for Log {
    fn default() -> Self {
        Self([[0; _]; _])
    }
}

/// Writes to each output the bytes of the first `steps` entries of its log. Fails if they do not
/// fit.
#[inline]
pub(super) fn pack<'a, 'out: 'a>(
    cpu: Cpu,
    logs: &[Log],
    steps: usize,
    outputs: impl Iterator<Item = &'a mut Output<'out>>,
) -> Result<(), BadStream> {
    #[cfg(target_arch = "x86_64")]
    if cpu.has_avx512() {
        // SAFETY: `Cpu::detect` found the features that this function is compiled for.
        return unsafe { super::pack_avx512::pack(logs, steps, outputs) };
    }
    let mut aside = [0; _];
    for (output, log) in outputs.zip(logs) {
        if let Some(room) = output.current.first_chunk_mut() {
            let len = pack_log(cpu, log, steps, room);
            output.current = &mut std::mem::take(&mut output.current)[len..];
        } else {
            let len = pack_log(cpu, log, steps, &mut aside);
            output.write(&aside[..len])?;
        }
    }
    Ok(())
}

/// Offsets into a [`Room`] are taken modulo this power of two, which costs less than a bounds check.
pub(super) const ROOM_LEN: usize = (LOG_LEN * MAX_BYTES_PER_STEP).next_power_of_two();

/// Holds all that a log can emit, and a word stored at any offset.
pub(super) type Room = [u8; ROOM_LEN + 8];

/// Packs whole rounds into the start of `room`, spoiling the rest, and returns the length.
#[inline(never)]
#[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
fn pack_log(cpu: Cpu, log: &Log, steps: usize, room: &mut Room) -> usize {
    #[cfg(target_arch = "x86_64")]
    if cpu.has_avx2() && steps == LOG_LEN {
        // SAFETY: `Cpu::detect` found AVX2.
        return unsafe { super::pack_avx2::pack(log, room) };
    }
    let mut len = 0;
    for round in log.0[..steps].as_chunks::<STEPS_PER_ROUND>().0 {
        for entry in round {
            let bytes = &entry[Entry::BYTES_AT..][..MAX_BYTES_PER_STEP];
            room[len % ROOM_LEN..][..MAX_BYTES_PER_STEP].copy_from_slice(bytes);
            len += usize::from(entry[Entry::COUNT_AT]);
        }
    }
    len
}
