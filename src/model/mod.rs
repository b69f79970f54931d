//! Sorting bytes into parts that an order-0 code suits, and back. docs/models.md introduces them.
//!
//! Each model is a `split` and its inverse, `join`. Neither makes any choice.

pub(crate) mod contexts;
pub(crate) mod planes;
pub(crate) mod sparse;
#[cfg(test)]
mod tests;
pub(crate) mod tuples;

use std::ops::Range;

use crate::format::{Layout, Tap};

/// Working memory that only grows, so that using it again costs nothing.
#[derive(Default)]
pub(crate) struct Workspace(Vec<u8>);

impl Workspace {
    /// `len` bytes, which hold whatever was left in them.
    pub fn take(&mut self, len: usize) -> &mut [u8] {
        if self.0.len() < len {
            // Nothing needs copying, and the old memory goes before the new is touched.
            self.0 = Vec::new();
            self.0 = vec![0; len];
        }
        &mut self.0[..len]
    }
}

/// The planes of a region that come before some part, and are each as long as it is.
#[derive(Clone, Copy, Default)]
pub(crate) struct Above<'a>(pub &'a [u8]);

impl<'a> Above<'a> {
    /// The plane `distance` before a part of `len` bytes.
    pub fn plane(self, distance: usize, len: usize) -> &'a [u8] {
        &self.0[self.0.len() - distance * len..][..len]
    }

    pub fn count(self, len: usize) -> usize {
        self.0.len() / len
    }
}

/// A part, and the planes that its contexts may come from.
#[derive(Clone, Copy)]
pub(crate) struct Part<'a> {
    pub bytes: &'a [u8],
    pub above: Above<'a>,
    /// The bytes in an element of its region.
    pub width: usize,
    /// The length of its rows, if it is known to be an image; otherwise 0.
    pub row: usize,
}

impl<'a> Part<'a> {
    /// The one at `place` among all the `parts` that `layout` made.
    pub fn at(parts: &'a [u8], place: Range<usize>, layout: &Layout) -> Self {
        let (width, row) = match layout {
            Layout::Planes(planes) => (planes.width, planes.row),
            Layout::Bytes | Layout::Tuples(_) => (1, 0),
        };
        Self { above: Above(&parts[..place.start]), bytes: &parts[place], width, row }
    }

    pub fn planes_above(self) -> usize {
        self.above.count(self.bytes.len())
    }

    /// The neighbours of the bytes in `range`, all of which have one, as if there were no lanes.
    pub fn neighbours(self, tap: Tap, range: Range<usize>) -> &'a [u8] {
        match tap {
            Tap::Back(distance) => &self.bytes[range.start - distance..range.end - distance],
            Tap::Above(distance) => &self.above.plane(distance, self.bytes.len())[range],
        }
    }
}
