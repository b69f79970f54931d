//! Contexts: each byte of a part goes to the leaf of its class.
//!
//! The part is cut into tiles, and each tile into [`LANES`] lanes. Row r of a tile is byte r of each
//! of its lanes, so the row before holds the byte before. Bytes are dealt row by row. Copies of the
//! last byte fill the last row.

use std::ops::Range;

use super::{Above, Workspace};
use crate::format::{BlockError, Contexts, LANES, Tap};
use crate::kernel::{
    Counts, Cpu, Cursors, DEAL_SLACK, Matrix, Neighbour, Row, Rule, deal, gather, transpose,
};

/// The rows whose classes are worked out at once, which fit the first-level cache.
const BATCH_ROWS: usize = 128;

/// The fewest rows that are gathered at once. They are still in cache when they are put in place.
const WINDOW_ROWS: usize = 256;

/// The working memory of this model.
#[derive(Default)]
pub(crate) struct Dealer {
    cpu: Cpu,
    rows: Workspace,
    /// The rows of the planes that the near and the far tap name.
    above: [Workspace; 2],
    leaves: Workspace,
    padded: Workspace,
}

/// A part that has been dealt.
pub(crate) struct Dealt<'a> {
    leaves: &'a [u8],
    lens: Vec<usize>,
}

impl<'a> Dealt<'a> {
    /// The bytes of each class.
    pub fn leaves(&self) -> impl Iterator<Item = &'a [u8]> {
        let mut start = 0;
        self.lens.iter().map(move |&len| {
            start += len + DEAL_SLACK;
            &self.leaves[start - len - DEAL_SLACK..][..len]
        })
    }
}

impl Dealer {
    #[cfg(test)]
    pub fn on(cpu: Cpu) -> Self {
        Self { cpu, ..Self::default() }
    }

    /// Deals `part`. It sets the lengths in `contexts`, and drops from it the classes that get no
    /// byte, which can leave too few for a header.
    pub fn split(&mut self, contexts: &mut Contexts, part: &[u8], above: Above<'_>) -> Dealt<'_> {
        let Self { cpu, rows, above: above_rows, leaves, padded } = self;
        let mut tiles = Tiles { cpu: *cpu, lane_len: contexts.lane_len, len: part.len(), padded };
        let rows = tiles.rows_of(part, rows);
        let (near, far) = tiles.neighbours(contexts, above, above_rows);
        let mut batch_classes = [[0; LANES]; BATCH_ROWS];
        let mut for_each_batch = |rule: Rule<'_>, visit: &mut dyn FnMut(&[Row], &[Row])| {
            for (first, batch) in (0..).step_by(BATCH_ROWS).zip(rows.chunks(BATCH_ROWS)) {
                rule.classify(*cpu, rows, first, &mut batch_classes[..batch.len()]);
                visit(batch, &batch_classes[..batch.len()]);
            }
        };

        let mut sizes = Counts::ZERO;
        for_each_batch(rule(contexts, near, far), &mut |_, classes| {
            sizes.add(&Counts::of(*cpu, classes.as_flattened()))
        });
        let (used, mut renumbered) = (sizes.alphabet(), [0; 256]);
        (0..=u8::MAX).zip(&used).for_each(|(new, &old)| renumbered[usize::from(old)] = new);
        contexts.classes.iter_mut().for_each(|class| *class = renumbered[usize::from(*class)]);
        contexts.lens = used.iter().map(|&class| sizes.0[usize::from(class)] as usize).collect();

        let mut cursors = starts(&contexts.lens, DEAL_SLACK);
        let leaves = leaves.take(rows.len() * LANES + used.len() * DEAL_SLACK);
        for_each_batch(rule(contexts, near, far), &mut |rows, classes| {
            deal(*cpu, rows, classes, &mut cursors, leaves)
        });
        Dealt { leaves, lens: contexts.lens.clone() }
    }

    /// Fills `out` from the leaves, which `fill_leaf` is asked for in turn.
    pub fn join(
        &mut self,
        contexts: &Contexts,
        above: Above<'_>,
        out: &mut [u8],
        mut fill_leaf: impl FnMut(&mut [u8]) -> Result<(), BlockError>,
    ) -> Result<(), BlockError> {
        let Self { cpu, rows, above: above_rows, leaves, padded } = self;
        let padded_len = out.len().next_multiple_of(LANES);
        let (leaves, first) = (leaves.take(padded_len + DEAL_SLACK), starts(&contexts.lens, 0));
        for (&start, &len) in first.at.iter().zip(&contexts.lens) {
            fill_leaf(&mut leaves[start as usize..][..len])?;
        }

        let mut tiles = Tiles { cpu: *cpu, lane_len: contexts.lane_len, len: out.len(), padded };
        let (near, far) = tiles.neighbours(contexts, above, above_rows);
        let reach =
            contexts.near.reach().max(contexts.far.as_ref().map_or(0, |far| far.tap.reach()));
        // Whole tiles pass through a window, which also keeps the rows that contexts reach back to.
        let step = WINDOW_ROWS.max(reach).next_multiple_of(contexts.lane_len);
        let window = rows.take(padded_len.min((reach + step) * LANES)).as_chunks_mut().0;
        let (mut cursors, mut filled) = (starts(&contexts.lens, 0), 0);
        for (done, out) in (0..).step_by(step).zip(out.chunks_mut(step * LANES)) {
            let kept = reach.min(filled);
            window.copy_within(filled - kept..filled, 0);
            filled = kept + out.len().div_ceil(LANES);
            let rule = rule(
                contexts,
                near.starting_at(done - kept),
                far.map(|far| far.starting_at(done - kept)),
            );
            gather(*cpu, &rule, leaves, &mut cursors, &mut window[..filled], kept);
            // Checked before any byte is given out: past its leaf a cursor reads an earlier block's
            // bytes. The leaves hold just enough in all, so if none runs out, none has bytes left.
            let taken = cursors.at.iter().zip(&first.at).map(|(end, start)| (end - start) as usize);
            if taken.zip(&contexts.lens).any(|(taken, &len)| taken > len) {
                return Err(BlockError::Corrupt(
                    "a class does not have the bytes that its contexts ask for",
                ));
            }
            tiles.len = out.len();
            tiles.restore(&window[kept..filled], out)?;
        }
        Ok(())
    }
}

/// The start of each leaf, with `slack` bytes after each.
fn starts(lens: &[usize], slack: usize) -> Cursors {
    let (mut cursors, mut next) = (Cursors { at: [0; _], classes: lens.len() }, 0);
    for (cursor, len) in cursors.at.iter_mut().zip(lens) {
        *cursor = next as u32;
        next += len + slack;
    }
    cursors
}

fn rule<'a>(contexts: &'a Contexts, near: Neighbour<'a>, far: Option<Neighbour<'a>>) -> Rule<'a> {
    let classes = &contexts.classes[..];
    match far.zip(contexts.far.as_ref()) {
        Some((far, header)) => {
            Rule::Two { near, far, group_of: &header.group_of, groups: header.groups, classes }
        }
        None => Rule::One { near, classes: classes.first_chunk().expect("each byte has a class") },
    }
}

/// Turns parts of `len` bytes into rows and back.
struct Tiles<'a> {
    cpu: Cpu,
    lane_len: usize,
    len: usize,
    /// For the lanes that reach past the end of the part.
    padded: &'a mut Workspace,
}

/// Some lanes of a tile.
struct Lanes {
    /// Their place in the part, which may reach past its end.
    bytes: Range<usize>,
    lane_len: usize,
    /// The place of their first byte among the rows.
    corner: usize,
}

impl Tiles<'_> {
    /// Each tile, except that the last is cut in two, so that little of it has to be padded.
    fn pieces(&self) -> impl Iterator<Item = Lanes> + use<> {
        /// Fewer lanes than this are slow to transpose.
        const GROUP: usize = 32;
        let (len, tile_len) = (self.len, LANES * self.lane_len);
        (0..len).step_by(tile_len).flat_map(move |start| {
            let lane_len = (len - start).min(tile_len).div_ceil(LANES);
            let whole = LANES.min((len - start) / lane_len) / GROUP * GROUP;
            let (middle, end) = (start + whole * lane_len, start + LANES * lane_len);
            let pieces = [
                Lanes { bytes: start..middle, lane_len, corner: start },
                Lanes { bytes: middle..end, lane_len, corner: start + whole },
            ];
            pieces.into_iter().filter(|lanes| !lanes.bytes.is_empty())
        })
    }

    fn rows_of<'a>(&mut self, part: &[u8], memory: &'a mut Workspace) -> &'a [Row] {
        let rows = memory.take(self.len.next_multiple_of(LANES));
        if self.lane_len == 1 {
            pad(part, part, rows);
            return rows.as_chunks().0;
        }
        for Lanes { bytes, lane_len, corner } in self.pieces() {
            let matrix = Matrix {
                height: bytes.len() / lane_len,
                width: lane_len,
                from_stride: lane_len,
                to_stride: LANES,
            };
            let from = part.get(bytes.clone()).unwrap_or_else(|| {
                let padded = self.padded.take(bytes.len());
                pad(part, &part[bytes.start..], padded);
                padded
            });
            transpose(self.cpu, matrix, from, &mut rows[corner..]);
        }
        rows.as_chunks().0
    }

    fn restore(&mut self, rows: &[Row], part: &mut [u8]) -> Result<(), BlockError> {
        let rows = rows.as_flattened();
        if self.lane_len == 1 {
            return unpad(rows, 0, part);
        }
        for Lanes { bytes, lane_len, corner } in self.pieces() {
            let matrix = Matrix {
                height: lane_len,
                width: bytes.len() / lane_len,
                from_stride: LANES,
                to_stride: lane_len,
            };
            if let Some(to) = part.get_mut(bytes.clone()) {
                transpose(self.cpu, matrix, &rows[corner..], to);
            } else {
                let padded = self.padded.take(bytes.len());
                transpose(self.cpu, matrix, &rows[corner..], padded);
                unpad(padded, bytes.start, part)?;
            }
        }
        Ok(())
    }

    fn neighbours<'a>(
        &mut self,
        contexts: &Contexts,
        above: Above<'_>,
        [near, far]: &'a mut [Workspace; 2],
    ) -> (Neighbour<'a>, Option<Neighbour<'a>>) {
        let mut neighbour = |tap, memory| match tap {
            Tap::Back(distance) => Neighbour::Back(distance),
            Tap::Above(distance) => {
                Neighbour::Beside(self.rows_of(above.plane(distance, self.len), memory))
            }
        };
        (
            neighbour(contexts.near, near),
            contexts.far.as_ref().map(|header| neighbour(header.tap, far)),
        )
    }
}

/// Fills `padded` with `end`, and then with the last byte of `part`.
fn pad(part: &[u8], end: &[u8], padded: &mut [u8]) {
    let (copy, padding) = padded.split_at_mut(end.len());
    copy.copy_from_slice(end);
    padding.fill(part[part.len() - 1]);
}

/// Fills `part` from `start` on with the front of `padded`, and checks the rest.
fn unpad(padded: &[u8], start: usize, part: &mut [u8]) -> Result<(), BlockError> {
    let (end, padding) = padded.split_at(part.len() - start);
    part[start..].copy_from_slice(end);
    match padding.iter().all(|byte| Some(byte) == part.last()) {
        true => Ok(()),
        false => Err(BlockError::Corrupt("the padding of a part's last row is not its last byte")),
    }
}
