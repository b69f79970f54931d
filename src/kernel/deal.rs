//! *Dealing* rows of bytes out to the leaves of their classes, and *gathering* them back.
//!
//! A byte's class depends on bytes before it, so gathering one lane is a serial chain. The bytes of
//! a row are from different lanes, and do not wait for each other.

use super::{Cpu, Row};
use crate::format::Contexts;

/// Dealing may spoil this many bytes past the end of each leaf.
pub(crate) const DEAL_SLACK: usize = size_of::<Row>();

/// For each class, where its next byte is among the leaves.
pub(crate) struct Cursors {
    pub at: [u32; Contexts::MAX_CLASSES],
    pub classes: usize,
}

/// Where the context of each row comes from.
#[derive(Clone, Copy)]
pub(crate) enum Neighbour<'a> {
    /// This many rows back; zeros before the first.
    Back(usize),
    /// The same row of another plane.
    Beside(&'a [Row]),
}

impl<'a> Neighbour<'a> {
    /// The same neighbour, for rows that are counted from `first`.
    pub fn starting_at(self, first: usize) -> Self {
        if let Self::Beside(rows) = self { Self::Beside(&rows[first..]) } else { self }
    }

    /// The context of the row that follows `earlier`.
    #[inline]
    pub fn after(self, earlier: &'a [Row]) -> &'a Row {
        match self {
            Self::Back(distance) => {
                earlier.get(earlier.len().wrapping_sub(distance)).unwrap_or(&[0; _])
            }
            Self::Beside(rows) => &rows[earlier.len()],
        }
    }
}

/// How the classes of a row follow from other rows.
pub(crate) enum Rule<'a> {
    One {
        near: Neighbour<'a>,
        classes: &'a [u8; 256],
    },
    Two {
        near: Neighbour<'a>,
        far: Neighbour<'a>,
        group_of: &'a [u8; 256],
        groups: usize,
        classes: &'a [u8],
    },
}

impl Rule<'_> {
    /// The classes of the row that follows `earlier`.
    #[inline(always)]
    pub(super) fn classes_after(&self, earlier: &[Row]) -> Row {
        let mut row = [0; _];
        match *self {
            Self::One { near, classes } => {
                for (class, &byte) in row.iter_mut().zip(near.after(earlier)) {
                    *class = classes[usize::from(byte)];
                }
            }
            Self::Two { near, far, group_of, groups, classes } => {
                for ((class, &near), &far) in
                    row.iter_mut().zip(near.after(earlier)).zip(far.after(earlier))
                {
                    *class = classes
                        [usize::from(near) * groups + usize::from(group_of[usize::from(far)])];
                }
            }
        }
        row
    }

    /// Sets `out` to the classes of the rows from `first` on.
    pub fn classify(&self, cpu: Cpu, rows: &[Row], first: usize, out: &mut [Row]) {
        let contexts = match *self {
            Self::One { near: Neighbour::Beside(plane), classes } => {
                Some((&plane[first..], classes))
            }
            Self::One { near: Neighbour::Back(distance), classes } => {
                first.checked_sub(distance).map(|start| (&rows[start..], classes))
            }
            Self::Two { .. } => None,
        };
        match contexts {
            Some((from, classes)) => {
                translate(cpu, classes, from[..out.len()].as_flattened(), out.as_flattened_mut())
            }
            None => {
                (first..).zip(out).for_each(|(row, out)| *out = self.classes_after(&rows[..row]))
            }
        }
    }
}

/// Sets each byte of `to` to the entry of `table` for that of `from`, which is as long.
pub(crate) fn translate(cpu: Cpu, table: &[u8; 256], from: &[u8], to: &mut [u8]) {
    assert_eq!(from.len(), to.len());
    cpu.kernels().translate(table, from, to);
}

/// Writes each byte at the cursor of its class, and moves that on. Each leaf has room for its bytes
/// and [`DEAL_SLACK`] more.
pub(crate) fn deal(
    cpu: Cpu,
    rows: &[Row],
    classes: &[Row],
    cursors: &mut Cursors,
    leaves: &mut [u8],
) {
    cpu.kernels().deal(rows, classes, cursors, leaves);
}

/// Fills `rows`, from `first` on, with the bytes at the cursors of their classes. `leaves` ends in [`DEAL_SLACK`]
/// spare bytes. A cursor that leaves its leaf reads junk, which the caller sees from where it ends.
pub(crate) fn gather(
    cpu: Cpu,
    rule: &Rule<'_>,
    leaves: &[u8],
    cursors: &mut Cursors,
    rows: &mut [Row],
    first: usize,
) {
    cpu.kernels().gather(rule, leaves, cursors, rows, first);
}

/// The shape of some bytes to transpose.
#[derive(Clone, Copy)]
pub(crate) struct Matrix {
    /// The number of lines to read, and their length.
    pub height: usize,
    pub width: usize,
    /// The distance from one line to the next, in what is read and in what is written.
    pub from_stride: usize,
    pub to_stride: usize,
}

/// Makes byte x of line y in `from` byte y of line x in `to`.
pub(crate) fn transpose(cpu: Cpu, matrix: Matrix, from: &[u8], to: &mut [u8]) {
    cpu.kernels().transpose(matrix, from, to);
}
