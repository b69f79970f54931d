//! Where a stream's symbols go: pieces of memory that are filled one after another.

use std::{mem, vec};

use super::BadStream;

/// The part of a stream's destination that is still to be filled.
pub(super) struct Output<'a> {
    /// The rest of the piece being filled. Whoever fills its start cuts that off.
    pub current: &'a mut [u8],
    later: vec::IntoIter<&'a mut [u8]>,
}

impl<'a> Output<'a> {
    pub fn new(pieces: Vec<&'a mut [u8]>) -> Self {
        let mut later = pieces.into_iter();
        Self { current: later.next().unwrap_or_default(), later }
    }

    pub fn len(&self) -> usize {
        self.current.len() + self.later.as_slice().iter().map(|piece| piece.len()).sum::<usize>()
    }

    /// Fails if `bytes` do not fit.
    #[inline(never)]
    pub fn write(&mut self, mut bytes: &[u8]) -> Result<(), BadStream> {
        loop {
            let fitting = bytes.len().min(self.current.len());
            let (room, rest) = mem::take(&mut self.current).split_at_mut(fitting);
            room.copy_from_slice(&bytes[..fitting]);
            bytes = &bytes[fitting..];
            if bytes.is_empty() {
                self.current = rest;
                return Ok(());
            }
            self.current = self.later.next().ok_or(BadStream)?;
        }
    }
}
