//! Where a stream's symbols go: pieces of memory that are filled one after another.

use std::{mem, vec};

use super::BadStream;

/// The part of a stream's destination that is still to be filled.
pub(super) struct Output<'a> {
    current: &'a mut [u8],
    later: vec::IntoIter<&'a mut [u8]>,
    len: usize,
}

impl<'a> Output<'a> {
    pub fn new(pieces: Vec<&'a mut [u8]>) -> Self {
        let len = pieces.iter().map(|piece| piece.len()).sum();
        let mut later = pieces.into_iter();
        Self { current: later.next().unwrap_or_default(), later, len }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    /// Lends `N` bytes to `fill`, which says how many of them it has filled and may spoil the rest.
    #[inline(always)]
    pub fn write_with<const N: usize>(
        &mut self,
        fill: impl FnOnce(&mut [u8; N]) -> usize,
        spare: &mut [u8; N],
    ) -> Result<(), BadStream> {
        let Some(room) = self.current.first_chunk_mut() else {
            let filled = fill(spare);
            return self.write(&spare[..filled]);
        };
        let filled = fill(room);
        self.current = &mut mem::take(&mut self.current)[filled..];
        self.len -= filled;
        Ok(())
    }

    #[inline]
    pub fn write(&mut self, mut bytes: &[u8]) -> Result<(), BadStream> {
        self.len = self.len.checked_sub(bytes.len()).ok_or(BadStream)?;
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
