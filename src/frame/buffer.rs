//! A byte buffer for blocks that is zeroed once, however often it is refilled.

use std::hint;
use std::io::{self, ErrorKind, Read};

use crate::format::MAX_BLOCK_LEN;

/// Sizes are powers of two plus this, so a full block with a byte to spare takes no double.
const SLACK: usize = 64;

/// Unlike a `Vec`, hands out its unused part as a plain slice for a reader or a decoder to fill.
#[derive(Default)]
pub(super) struct Buffer {
    bytes: Vec<u8>,
    len: usize,
}

impl Buffer {
    pub(super) fn len(&self) -> usize {
        self.len
    }

    pub(super) fn filled(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    pub(super) fn filled_mut(&mut self) -> &mut [u8] {
        &mut self.bytes[..self.len]
    }

    /// Makes the buffer `len` stale bytes long, for the caller to overwrite.
    pub(super) fn refill(&mut self, len: usize) -> &mut [u8] {
        self.clear();
        self.room_up_to(len);
        self.advance(len);
        self.filled_mut()
    }

    /// One successful read that fills the buffer towards a length of `limit`. Zero means the end.
    pub(super) fn read_from(&mut self, reader: &mut impl Read, limit: usize) -> io::Result<usize> {
        loop {
            match reader.read(self.room_up_to(limit)) {
                Err(error) if error.kind() == ErrorKind::Interrupted => {}
                result => return result.inspect(|&count| self.advance(count)),
            }
        }
    }

    /// The room between what is filled and a total length of `limit`, holding stale bytes.
    fn room_up_to(&mut self, limit: usize) -> &mut [u8] {
        if self.bytes.len() < limit {
            // Fresh zeroed memory, unlike `resize`, touches no page before it is used.
            let mut grown = vec![0; limit.saturating_sub(SLACK).next_power_of_two() + SLACK];
            grown[..self.len].copy_from_slice(self.filled());
            self.bytes = grown;
        }
        &mut self.bytes[self.len..limit]
    }

    /// Counts the first `count` bytes of the room as filled.
    fn advance(&mut self, count: usize) {
        self.len += count;
    }

    pub(super) fn extend(&mut self, bytes: &[u8]) {
        self.room_up_to(self.len + bytes.len()).copy_from_slice(bytes);
        self.advance(bytes.len());
    }

    pub(super) fn pop(&mut self) -> Option<u8> {
        self.len = self.len.checked_sub(1)?;
        Some(self.bytes[self.len])
    }

    pub(super) fn clear(&mut self) {
        self.len = 0;
    }
}

/// `vec![0; len]` leaves the zeroing to fresh pages, but aborts the process if memory is refused.
/// So a request for more than a block is first made in a way that can fail.
pub(super) fn zeroed(len: usize) -> io::Result<Vec<u8>> {
    if len > MAX_BLOCK_LEN {
        let mut trial = Vec::<u8>::new();
        trial.try_reserve_exact(len).map_err(|_| ErrorKind::OutOfMemory)?;
        hint::black_box(trial);
    }
    Ok(vec![0; len])
}
