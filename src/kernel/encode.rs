//! Procedure 1 a word at a time.
//!
//! The next tree depends on the current one, and looking it up in the current tree's entry would
//! put a load on that chain. Instead each byte has one word that packs its next tree for every
//! current tree, and the chain is a single shift.

use byteorder::{BigEndian, ByteOrder};

use super::arch::RowEncoder;
use super::{Codebook, Cpu, MAX_DEPTH};
use crate::code::MAX_TREES;

/// Symbols coded between checks that the buffer has room for their worst case.
pub(super) const BATCH_LEN: usize = 8192;
/// A batch ends within this many bytes of its start. Offsets are taken modulo this power of two,
/// which costs less than a bounds check.
const WINDOW_LEN: usize = (BATCH_LEN * MAX_DEPTH as usize / 8 + 1).next_power_of_two();
/// Codewords gathered for one store. If they overflow the word they are redone one at a time, so the
/// longer group is for codes whose words are short on average.
const GROUP_LEN: usize = 5;
const LONG_GROUP_LEN: usize = 8;
const MAX_LONG_GROUP_MEAN_BITS: u64 = 5;
/// A word holds this many bits beside those of an unfinished byte.
pub(super) const MAX_PUT_BITS: u64 = 56;

/// Where a batch is written, with room to store a whole word at any offset.
pub(super) type Window = [u8; WINDOW_LEN + 8];

/// Memory for finished streams, kept initialised so that whole words can be stored past the end.
#[derive(Default)]
pub(crate) struct StreamBuffer {
    bytes: Vec<u8>,
    len: usize,
    /// A batch that comes from several pieces of the message.
    gathered: Vec<u8>,
}

impl StreamBuffer {
    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn as_slice(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    fn window(&mut self) -> &mut Window {
        let needed = self.len + size_of::<Window>();
        if self.bytes.len() < needed {
            self.bytes.resize(needed, 0);
        }
        self.bytes[self.len..].first_chunk_mut().expect("there is room for a window")
    }
}

/// The write end of a stream. At two words, it is passed in registers.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    /// The bits of the unfinished byte, from the top down, and then zeros.
    pending: u64,
    /// In bits from the start of the window.
    position: usize,
}

impl Cursor {
    /// Appends the top `len` of `bits`, at most [`MAX_PUT_BITS`]. The other bits are zero.
    #[inline(always)]
    pub fn put(&mut self, out: &mut Window, bits: u64, len: u64) {
        let pending_len = self.position as u64 % 8;
        let word = self.pending | bits >> pending_len;
        BigEndian::write_u64(&mut out[self.position / 8 % WINDOW_LEN..], word);
        self.pending = word << ((pending_len + len) & 56);
        self.position += len as usize;
    }

    /// Puts some of the tables' words with one store, unless they are too long. Their lengths add up
    /// to less than 256.
    #[inline(always)]
    fn try_put(&mut self, out: &mut Window, words: impl Iterator<Item = u64>) -> bool {
        // Both sums take whole words. Lengths add up in the low byte of one, and in the other they
        // stay in the low byte, where bits that fit do not reach.
        const { assert!(GROUP_LEN * (MAX_DEPTH as usize) < 256) };
        let (mut bits, mut lens) = (0u64, 0u64);
        for word in words {
            bits |= word.wrapping_shr(lens as u32);
            lens = lens.wrapping_add(word);
        }
        let len = lens & 0xFF;
        if len <= MAX_PUT_BITS {
            self.put(out, bits & !0xFF, len);
        }
        len <= MAX_PUT_BITS
    }
}

/// Encodes streams of one codebook at a time.
pub(crate) struct StreamEncoder {
    cpu: Cpu,
    tables: Box<Tables>,
    rows: Option<Box<dyn RowEncoder>>,
}

pub(super) struct Tables {
    /// Byte k of a word is eight times the tree that follows the symbol in `T_k`.
    next_trees: [u64; 256],
    /// Each codeword from the top bit down, with its length in the low byte.
    words: [[u64; MAX_TREES.next_power_of_two()]; 256],
    /// The same for `T_0` alone, if there is no other tree.
    only_tree: Option<[u64; 256]>,
    has_short_words: bool,
}

impl Default for StreamEncoder {
    fn default() -> Self {
        Self::on(Cpu::detect())
    }
}

impl StreamEncoder {
    pub fn on(cpu: Cpu) -> Self {
        let tables = Tables {
            next_trees: [0; _],
            words: [[0; _]; _],
            only_tree: None,
            has_short_words: false,
        };
        Self { cpu, tables: Box::new(tables), rows: None }
    }

    /// Prepares for messages that use only the alphabet of `book`.
    pub fn load(&mut self, book: &Codebook) {
        let tables = &mut *self.tables;
        tables.next_trees.fill(0);
        for (tree, words) in book.words().iter().enumerate() {
            for word in words {
                let byte = usize::from(word.byte);
                tables.next_trees[byte] |= u64::from(word.slot.degree * 8) << (8 * tree);
                tables.words[byte][tree] = word.path() | u64::from(word.slot.depth);
            }
        }
        tables.only_tree = (book.words().len() == 1).then(|| tables.words.map(|words| words[0]));
        // A code is built for bytes whose probabilities are about 2^-depth. The mean is in 2^-32 bits.
        let depths = book.words()[0].iter().map(|word| u64::from(word.slot.depth));
        let mean: u64 = depths.map(|depth| depth << 32 >> depth).sum();
        let deepest =
            book.words().iter().filter_map(|words| words.last()).map(|word| word.slot.depth).max();
        tables.has_short_words =
            mean <= MAX_LONG_GROUP_MEAN_BITS << 32 && deepest < Some((256 / LONG_GROUP_LEN) as u8);
        self.rows = self.cpu.kernels().row_encoder(book);
    }

    /// Appends to `buffer` the stream for `pieces` joined, and returns its length.
    pub fn encode<'a>(
        &self,
        pieces: impl Iterator<Item = &'a [u8]>,
        buffer: &mut StreamBuffer,
    ) -> usize {
        let start = buffer.len;
        let (mut cursor, mut tree) = (Cursor::default(), 0);
        let mut gathered = std::mem::take(&mut buffer.gathered);
        for_each_batch(pieces, &mut gathered, |batch| {
            let out = buffer.window();
            let batch = self.encode_rows(batch, &mut tree, &mut cursor, out);
            cursor = self.cpu.run(
                #[inline(always)]
                || self.tables.encode(batch, &mut tree, cursor, out),
            );
            buffer.len += cursor.position / 8;
            cursor.position %= 8;
        });
        buffer.gathered = gathered;
        if cursor.position > 0 {
            buffer.bytes[buffer.len] = (cursor.pending >> 56) as u8 | u8::MAX >> cursor.position;
            buffer.len += 1;
        }
        buffer.len - start
    }

    /// Codes as much of `batch` as the vector kernel takes, and returns the rest.
    fn encode_rows<'a>(
        &self,
        batch: &'a [u8],
        tree: &mut usize,
        cursor: &mut Cursor,
        out: &mut Window,
    ) -> &'a [u8] {
        let Some(encoder) = &self.rows else { return batch };
        let (rows @ [_, ..], rest) = batch.as_chunks() else { return batch };
        *cursor = encoder.encode(&self.tables, rows, tree, *cursor, out);
        rest
    }

    /// How often each tree codes each byte when `pieces` are one stream: `counts[tree][byte]`.
    pub fn count_by_tree<'a>(
        &self,
        pieces: impl Iterator<Item = &'a [u8]>,
        counts: &mut [[u32; 256]; MAX_TREES],
    ) {
        let mut state = TreeState(0);
        pieces.flatten().for_each(|&byte| {
            counts[state.tree()][usize::from(byte)] += 1;
            state = self.tables.after(state, byte);
        });
    }
}

/// Cuts the joined `pieces` into batches, copying only those that span several pieces.
fn for_each_batch<'a>(
    pieces: impl Iterator<Item = &'a [u8]>,
    gathered: &mut Vec<u8>,
    mut visit: impl FnMut(&[u8]),
) {
    gathered.clear();
    for mut piece in pieces {
        if !gathered.is_empty() {
            let Some(rest_of_batch) = piece.split_off(..BATCH_LEN - gathered.len()) else {
                gathered.extend_from_slice(piece);
                continue;
            };
            gathered.extend_from_slice(rest_of_batch);
            visit(gathered);
            gathered.clear();
        }
        let (batches, rest) = piece.as_chunks::<BATCH_LEN>();
        batches.iter().for_each(|batch| visit(batch));
        gathered.extend_from_slice(rest);
    }
    visit(gathered);
}

/// Eight times the current tree in the low byte, and junk above it that shifts ignore.
#[derive(Clone, Copy)]
struct TreeState(u64);

impl TreeState {
    #[inline(always)]
    fn of(tree: usize) -> Self {
        Self(8 * tree as u64)
    }

    #[inline(always)]
    fn tree(self) -> usize {
        self.0 as usize / 8 % 8
    }
}

impl Tables {
    #[inline(always)]
    fn after(&self, state: TreeState, byte: u8) -> TreeState {
        TreeState(self.next_trees[usize::from(byte)].wrapping_shr(state.0 as u32))
    }

    /// The word for `byte`; moves `state` on.
    #[inline(always)]
    fn step(&self, state: &mut TreeState, byte: u8) -> u64 {
        let word = self.words[usize::from(byte)][state.tree()];
        *state = self.after(*state, byte);
        word
    }

    /// Codes `message` from `tree`, and leaves there the tree that follows.
    #[inline(always)]
    fn encode(&self, message: &[u8], tree: &mut usize, cursor: Cursor, out: &mut Window) -> Cursor {
        match self.has_short_words {
            true => self.encode_groups::<LONG_GROUP_LEN>(message, tree, cursor, out),
            false => self.encode_groups::<GROUP_LEN>(message, tree, cursor, out),
        }
    }

    #[inline(always)]
    fn encode_groups<const LEN: usize>(
        &self,
        message: &[u8],
        tree: &mut usize,
        mut cursor: Cursor,
        out: &mut Window,
    ) -> Cursor {
        let (groups, rest) = message.as_chunks::<LEN>();
        if let Some(words) = &self.only_tree {
            for group in groups {
                if !cursor.try_put(out, group.iter().map(|&byte| words[usize::from(byte)])) {
                    cursor = self.encode_singly(group, &mut 0, cursor, out);
                }
            }
        } else {
            let mut state = TreeState::of(*tree);
            for group in groups {
                let before = state;
                if !cursor.try_put(out, group.iter().map(|&byte| self.step(&mut state, byte))) {
                    cursor = self.encode_singly(group, &mut before.tree(), cursor, out);
                }
            }
            *tree = state.tree();
        }
        self.encode_singly(rest, tree, cursor, out)
    }

    /// [`encode`](Self::encode) with a store for each codeword, which always fits.
    #[cold]
    pub fn encode_singly(
        &self,
        message: &[u8],
        tree: &mut usize,
        mut cursor: Cursor,
        out: &mut Window,
    ) -> Cursor {
        let mut state = TreeState::of(*tree);
        for &byte in message {
            cursor.try_put(out, std::iter::once(self.step(&mut state, byte)));
        }
        *tree = state.tree();
        cursor
    }
}
