//! The decoding automaton: one table for all the trees and all their long codewords.
//!
//! The decoder's whole state is a 15-bit *index*, held at the top of a word whose lower bits are
//! the stream bits to come. A step looks up an [`Entry`], emits its bytes, adds its delta to the
//! index and shifts the word left. Nothing else carries the current tree, and no step branches.
//!
//! ```text
//! index of a tree's cell:   0.. | tree | next `width` stream bits
//! index of a branch's cell: the branch's address | 2 to 4 more stream bits
//! ```
//!
//! A symbol at codeword v (depth d, degree j) owns the interval `[v + 2^-(d+j+1), v + 2^-d)` of
//! the coming bits, or all of `[v, v + 2^-d)` if it is a leaf. A cell inside one interval is
//! decided, and holds as many symbols as its bits decide, up to four. Any other cell emits
//! nothing and leads to a *branch*, a small table on the following bits, or to the *trap*, which
//! eats the rest of a stream that has left the trees.

use super::Codebook;
use crate::code::MAX_TREES;
use crate::format::Word;

pub(super) const INDEX_BITS: u32 = 15;
const TABLE_LEN: usize = 1 << INDEX_BITS;

/// Three trees of this width fill 24 KiB, which leaves room in a 32 KiB first-level cache.
pub(super) const MAX_WIDTH: u32 = 10;
/// The widest table that [`Tails`] serve: that of a prefix code.
pub(super) const MAX_TAILS_WIDTH: u32 = 11;
const MIN_WIDTH: u32 = 8;
/// Every index ends in at least this many bits straight from the stream.
pub(super) const MIN_BRANCH_WIDTH: u32 = 2;
const MAX_BRANCH_WIDTH: u32 = 4;
pub(super) const MAX_BYTES_PER_STEP: usize = 4;

// A branch can have read past a codeword by its own width and all but one bit of look-ahead, and
// those bits must fit back into a tree's index.
const _: () = assert!(MAX_BRANCH_WIDTH + (MAX_TREES as u32 - 1) <= MIN_WIDTH);

/// One step of the automaton.
///
/// ```text
/// bits  0..8   the shift: at most MAX_WIDTH
/// bits  8..40  the bytes to emit, first lowest
/// bits 40..48  how many bytes are emitted: at most MAX_BYTES_PER_STEP
/// bits 49..64  the delta, modulo the table's length
/// ```
///
/// The fields add up independently, so the entry for several symbols is the sum of their entries.
#[derive(Clone, Copy, Debug, Default)]
#[repr(transparent)]
pub(super) struct Entry(u64);

impl Entry {
    /// The offsets of two fields, in bytes.
    pub const BYTES_AT: usize = 1;
    pub const COUNT_AT: usize = 5;
    pub const DELTA_MASK: u64 = !0 << (64 - INDEX_BITS);

    #[inline(always)]
    fn new(shift: u32, delta: usize) -> Self {
        Self(u64::from(shift) | (delta as u64) << (64 - INDEX_BITS))
    }

    /// The step from index `from` to `to`, whose lowest `shift` bits are yet to be read.
    #[inline(always)]
    fn jump(from: usize, to: usize, shift: u32) -> Self {
        Self::new(shift, (to >> shift).wrapping_sub(from))
    }

    #[inline(always)]
    fn emitting(self, byte: u8, position: usize) -> Self {
        self.plus(Self(
            1 << (8 * Self::COUNT_AT) | u64::from(byte) << (8 * (Self::BYTES_AT + position)),
        ))
    }

    #[inline(always)]
    fn plus(self, other: Self) -> Self {
        Self(self.0.wrapping_add(other.0))
    }

    #[inline(always)]
    pub fn bytes(self) -> [u8; MAX_BYTES_PER_STEP] {
        ((self.0 >> (8 * Self::BYTES_AT)) as u32).to_le_bytes()
    }

    #[inline(always)]
    pub fn shift(self) -> u32 {
        u32::from(self.0 as u8)
    }

    #[inline(always)]
    pub fn byte_count(self) -> usize {
        usize::from((self.0 >> (8 * Self::COUNT_AT)) as u8)
    }

    #[inline(always)]
    pub fn to_le_bytes(self) -> [u8; 8] {
        self.0.to_le_bytes()
    }

    /// The word after this step.
    #[inline(always)]
    pub fn advance(self, word: u64) -> u64 {
        word.wrapping_add(self.0 & Self::DELTA_MASK).wrapping_shl(self.shift())
    }
}

pub(super) type Entries = [Entry; TABLE_LEN];

/// The code has more long codewords than the index can address.
pub(super) struct TooManyBranches;

/// The automaton for one codebook. Building again reuses the memory.
pub(super) struct DecodeTable {
    /// Cells that no index can reach keep old entries, which obey the same limits.
    entries: Box<Entries>,
    width: u32,
    tails: Tails,
    branches: Branches,
}

impl Default for DecodeTable {
    fn default() -> Self {
        let entries = vec![Entry::default(); TABLE_LEN].try_into().expect("the lengths are equal");
        Self { entries, width: MAX_WIDTH, tails: Tails::default(), branches: Branches::default() }
    }
}

impl DecodeTable {
    /// The number of stream bits in the index of a tree's cell.
    pub fn width(&self) -> u32 {
        self.width
    }

    #[inline(always)]
    pub fn entries(&self) -> &Entries {
        &self.entries
    }

    /// Builds the automaton, no wider than pays for a message of `message_len` bytes.
    #[inline(always)]
    pub fn build(&mut self, book: &Codebook, message_len: usize) -> Result<(), TooManyBranches> {
        let trees = book.words();
        let bytes_per_tree = (message_len / book.reachable_trees()).max(1);
        let width = bytes_per_tree.ilog2().saturating_sub(2).clamp(MIN_WIDTH, MAX_WIDTH);
        self.width = width;

        self.tails.build(trees, width);
        self.branches.reset(&mut self.entries[..], trees.len() << width);
        for (tree, words) in trees.iter().enumerate().filter(|(_, words)| !words.is_empty()) {
            let root = Table { start: tree << width, width, resolved: width };
            self.branches.lead_to_trap(&mut self.entries[..], root);
            let leave_tree = Entry::new(0, root.start.wrapping_neg());
            let cells = &mut self.entries[root.start..][..1 << width];
            self.tails.compose(cells, words, 0, leave_tree);

            // Deepest first, so that the first word into a branch gives it the width it needs.
            let reach = (trees.len() as u32).min(width);
            let may_overhang = words.iter().rev();
            for word in may_overhang.take_while(|word| u32::from(word.slot.depth) + reach > width) {
                self.branches.insert(&mut self.entries[..], root, word)?;
            }
        }
        Ok(())
    }
}

/// How many bits decide a word wherever in its interval the stream falls.
#[inline(always)]
fn deciding_bits(word: &Word) -> u32 {
    let look_ahead = if word.slot.degree == 0 { 0 } else { word.slot.degree + 1 };
    u32::from(word.slot.depth + look_ahead)
}

/// Partial entries for what follows the first symbol of a cell: one table for each output
/// position, tree and number of bits left that can occur.
#[derive(Default)]
pub(super) struct Tails {
    cells: Vec<Entry>,
    starts: Starts,
}

/// Where each table of [`Tails`] begins.
type Starts = [[[usize; MAX_TAILS_WIDTH as usize + 1]; MAX_TREES]; MAX_BYTES_PER_STEP];

impl Tails {
    #[inline(always)]
    pub fn build(&mut self, trees: &[Vec<Word>], width: u32) {
        // Bit w of `needed[position][tree]`: a cell can come to this tree with w bits left.
        let mut needed = [[0u32; MAX_TREES]; MAX_BYTES_PER_STEP];
        let mut depths = [[0u32; MAX_TREES]; MAX_TREES];
        for (tree, words) in trees.iter().enumerate() {
            needed[0][tree] = 1 << width;
            for word in words.iter().take_while(|word| u32::from(word.slot.depth) <= width) {
                depths[tree][usize::from(word.slot.degree)] |= 1 << word.slot.depth;
            }
        }
        for position in 1..MAX_BYTES_PER_STEP {
            for (tree, depths) in depths.iter().enumerate().take(trees.len()) {
                for (next, &depths) in depths.iter().enumerate() {
                    for depth in set_bits(depths) {
                        needed[position][next] |= needed[position - 1][tree] >> depth;
                    }
                }
            }
        }

        let mut len = 0;
        for position in (1..MAX_BYTES_PER_STEP).rev() {
            for (tree, words) in trees.iter().enumerate() {
                for bits_left in set_bits(needed[position][tree]) {
                    let start = len;
                    len = start + (1 << bits_left);
                    if self.cells.len() < len {
                        self.cells.resize(len, Entry::default());
                    }
                    let (tails, cells) = self.cells[..len].split_at_mut(start);
                    cells.fill(Self::stop(tree, bits_left));
                    Self::compose_from(
                        tails,
                        &self.starts,
                        cells,
                        words,
                        position,
                        Entry::default(),
                    );
                    self.starts[position][tree][bits_left as usize] = start;
                }
            }
        }
    }

    /// Ends a cell's symbols: puts `tree` in front of the bits that are left.
    #[inline(always)]
    fn stop(tree: usize, bits_left: u32) -> Entry {
        Entry::new(0, tree << bits_left)
    }

    /// Writes every cell that decides a word as `base`, that word at `position`, and its tail.
    #[inline(always)]
    pub fn compose(&self, cells: &mut [Entry], words: &[Word], position: usize, base: Entry) {
        Self::compose_from(&self.cells, &self.starts, cells, words, position, base);
    }

    #[inline(always)]
    fn compose_from(
        tails: &[Entry],
        starts: &Starts,
        cells: &mut [Entry],
        words: &[Word],
        position: usize,
        base: Entry,
    ) {
        let width = cells.len().ilog2();
        for word in words {
            let depth = u32::from(word.slot.depth);
            let Some(bits_left) = width.checked_sub(depth) else { break };
            let next = usize::from(word.slot.degree);
            let (start, len) = ((word.bits as usize) << bits_left, 1usize << bits_left);
            let on_chain = if next == 0 { 0 } else { ((len - 1) >> (next + 1)) + 1 };

            let head = Entry::new(depth, start.wrapping_neg()).emitting(word.byte, position);
            let head = head.plus(base);
            let cells = &mut cells[start + on_chain..start + len];
            if let Some(starts) = starts.get(position + 1) {
                let tails = &tails[starts[next][bits_left as usize] + on_chain..];
                cells.iter_mut().zip(tails).for_each(|(cell, &tail)| *cell = head.plus(tail));
            } else {
                cells.fill(head.plus(Self::stop(next, bits_left)));
            }
        }
    }
}

#[inline(always)]
pub(super) fn set_bits(mut mask: u32) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros())?;
        mask &= mask - 1;
        Some(lowest)
    })
}

/// A tree's cells or a branch's.
#[derive(Clone, Copy)]
struct Table {
    start: usize,
    width: u32,
    /// How many bits of a codeword have been read when one of these cells is looked up.
    resolved: u32,
}

/// Allocates branches behind the trees' cells. Each is aligned to its size, so each width has its
/// own page to draw from.
#[derive(Default)]
struct Branches {
    trap: usize,
    next_page: usize,
    next_free: [usize; MAX_BRANCH_WIDTH as usize + 1],
}

impl Branches {
    const PAGE_LEN: usize = 1 << MAX_BRANCH_WIDTH;

    #[inline(always)]
    fn reset(&mut self, entries: &mut [Entry], start: usize) {
        *self = Self { trap: start, next_page: start + Self::PAGE_LEN, ..Self::default() };
        self.lead_to_trap(entries, Table { start, width: MIN_BRANCH_WIDTH, resolved: 0 });
    }

    #[inline(always)]
    fn lead_to_trap(&self, entries: &mut [Entry], table: Table) {
        for (cell, index) in entries[table.start..][..1 << table.width].iter_mut().zip(0..) {
            *cell = Entry::jump(table.start + index, self.trap, MIN_BRANCH_WIDTH);
        }
    }

    #[inline(always)]
    fn allocate(&mut self, width: u32) -> Result<usize, TooManyBranches> {
        let free = &mut self.next_free[width as usize];
        if free.is_multiple_of(Self::PAGE_LEN) {
            if self.next_page == TABLE_LEN {
                return Err(TooManyBranches);
            }
            *free = self.next_page;
            self.next_page += Self::PAGE_LEN;
        }
        let start = *free;
        *free += 1 << width;
        Ok(start)
    }

    /// Covers the part of the word's interval that the cells of `root` leave undecided. That part
    /// is always in the one cell where the interval starts.
    #[inline(always)]
    fn insert(
        &mut self,
        entries: &mut [Entry],
        root: Table,
        word: &Word,
    ) -> Result<(), TooManyBranches> {
        let (depth, deciding) = (u32::from(word.slot.depth), deciding_bits(word));
        let next_tree = usize::from(word.slot.degree) << root.width;
        let first_cell = |table: Table| {
            table.start + (word.path() >> (64 - table.resolved)) as usize % (1 << table.width)
        };

        let mut table = root;
        while table.resolved < deciding {
            let parent = first_cell(table);
            let link = entries[parent];
            let linked = link.advance((parent as u64) << (64 - INDEX_BITS)) >> (64 - INDEX_BITS);
            let (mut start, mut width) = (linked as usize, link.shift());
            let is_new = start == self.trap;
            if is_new {
                width = (deciding - table.resolved).clamp(MIN_BRANCH_WIDTH, MAX_BRANCH_WIDTH);
                start = self.allocate(width)?;
                entries[parent] = Entry::jump(parent, start, width);
            }
            table = Table { start, width, resolved: table.resolved + width };
            if is_new {
                self.lead_to_trap(entries, table);
            }

            // The bits read past the codeword go back into the next tree's index.
            let Some(overread) = table.resolved.checked_sub(depth) else { continue };
            let first = first_cell(table);
            let on_chain = match word.slot.degree {
                0 => 0,
                _ => 1 << table.resolved.saturating_sub(deciding),
            };
            let entry = Entry::jump(first, next_tree, root.width - overread);
            entries[first + on_chain..first + (1 << overread.min(width))]
                .fill(entry.emitting(word.byte, 0));
        }
        Ok(())
    }
}
