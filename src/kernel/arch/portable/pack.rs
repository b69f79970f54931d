//! From the entries that a stream met to the bytes that they emit.

use crate::kernel::BadStream;
use crate::kernel::decode::OpenStream;
use crate::kernel::decode_table::{Entry, MAX_BYTES_PER_STEP};
use crate::kernel::walk::{LOG_LEN, Log, STEPS_PER_ROUND};

/// Packs each log with `pack_log`: straight into its stream's output where that has a [`Room`].
#[inline]
pub fn pack_each(
    logs: &[Log],
    streams: &mut [OpenStream<'_>],
    pack_log: impl Fn(&Log, &mut Room) -> usize,
) -> Result<(), BadStream> {
    let mut aside = [0; _];
    for (OpenStream { out: output, .. }, log) in streams.iter_mut().zip(logs) {
        if let Some(room) = output.current.first_chunk_mut() {
            let len = pack_log(log, room);
            output.current = &mut std::mem::take(&mut output.current)[len..];
        } else {
            let len = pack_log(log, &mut aside);
            output.write(&aside[..len])?;
        }
    }
    Ok(())
}

/// Offsets into a [`Room`] are taken modulo this power of two, which costs less than a bounds check.
pub const ROOM_LEN: usize = (LOG_LEN * MAX_BYTES_PER_STEP).next_power_of_two();

/// Holds all that a log can emit, and a word stored at any offset.
pub type Room = [u8; ROOM_LEN + 8];

/// Packs whole rounds into the start of `room`, spoiling the rest, and returns the length.
#[inline(never)]
pub fn pack(log: &Log, steps: usize, room: &mut Room) -> usize {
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
