//! Procedure 1 a word at a time.
//!
//! The next tree depends on the current one, and looking it up in the current tree's entry would
//! put a load on that chain. Instead each byte has one word that packs its next tree for every
//! current tree, and the chain is a single shift.

use byteorder::{BigEndian, ByteOrder};

#[cfg(target_arch = "x86_64")]
use super::encode_avx512::VectorTables;
use super::{Codebook, Cpu, MAX_DEPTH};
use crate::code::MAX_TREES;

/// Symbols coded between checks that the buffer has room for their worst case.
const BATCH_LEN: usize = 8192;
/// Codewords gathered for one store. If they overflow the word they are redone one at a time.
const GROUP_LEN: usize = 4;
/// A word holds this many bits beside those of an unfinished byte.
pub(super) const MAX_PUT_BITS: u64 = 56;

/// Memory for finished streams, kept initialised so that whole words can be stored past the end.
#[derive(Default)]
pub(crate) struct StreamBuffer {
    bytes: Vec<u8>,
    len: usize,
}

impl StreamBuffer {
    pub fn clear(&mut self) {
        self.len = 0;
    }

    pub fn as_slice(&self) -> &[u8] {
        &self.bytes[..self.len]
    }

    fn make_room(&mut self, symbols: usize) {
        let needed = self.len + symbols * usize::from(MAX_DEPTH) / 8 + 16;
        if self.bytes.len() < needed {
            self.bytes.resize(needed, 0);
        }
    }
}

/// The write end of a stream.
#[derive(Clone, Copy, Default)]
pub(super) struct Cursor {
    /// The bits not yet in a finished byte are the lowest `pending_len`.
    pending: u64,
    pending_len: u64,
    /// The first unfinished byte.
    at: usize,
    pub tree: usize,
}

impl Cursor {
    /// Appends `len` bits, at most [`MAX_PUT_BITS`], with a store of eight bytes.
    #[inline(always)]
    pub fn put(&mut self, out: &mut [u8], bits: u64, len: u64) {
        self.pending = self.pending.wrapping_shl(len as u32) | bits;
        self.pending_len += len;
        // With nothing pending the shift wraps and stores junk, which later bits overwrite.
        let word = self.pending.wrapping_shl((self.pending_len as u32).wrapping_neg());
        BigEndian::write_u64(&mut out[self.at..self.at + 8], word);
        self.at += (self.pending_len / 8) as usize;
        self.pending_len %= 8;
    }
}

/// Encodes streams of one codebook at a time.
pub(crate) struct StreamEncoder {
    cpu: Cpu,
    tables: Box<Tables>,
    /// Present only if the CPU has AVX-512.
    #[cfg(target_arch = "x86_64")]
    vector: Option<VectorTables>,
}

pub(super) struct Tables {
    /// Byte k of a word is eight times the tree that follows the symbol in `T_k`.
    next_trees: [u64; 256],
    /// `bits[tree][byte]`; a power of two of rows spares the bounds check.
    bits: [[u64; 256]; MAX_TREES.next_power_of_two()],
    lens: [[u8; 256]; MAX_TREES.next_power_of_two()],
}

impl Default for StreamEncoder {
    fn default() -> Self {
        Self::on(Cpu::detect())
    }
}

impl StreamEncoder {
    pub fn on(cpu: Cpu) -> Self {
        let tables = Tables { next_trees: [0; _], bits: [[0; _]; _], lens: [[0; _]; _] };
        Self {
            cpu,
            tables: Box::new(tables),
            #[cfg(target_arch = "x86_64")]
            vector: None,
        }
    }

    /// Prepares for messages that use only the alphabet of `book`.
    pub fn load(&mut self, book: &Codebook) {
        let tables = &mut *self.tables;
        tables.next_trees.fill(0);
        for (tree, words) in book.words().iter().enumerate() {
            for word in words {
                let byte = usize::from(word.byte);
                tables.next_trees[byte] |= u64::from(word.slot.degree * 8) << (8 * tree);
                tables.bits[tree][byte] = word.bits;
                tables.lens[tree][byte] = word.slot.depth;
            }
        }
        #[cfg(target_arch = "x86_64")]
        if self.cpu.has_avx512() {
            self.vector = VectorTables::new(book);
        }
    }

    /// Appends the stream for `message` to `buffer`, and returns its length.
    pub fn encode(&self, message: &[u8], buffer: &mut StreamBuffer) -> usize {
        let start = buffer.len;
        let mut cursor = Cursor { at: start, ..Cursor::default() };
        for batch in message.chunks(BATCH_LEN) {
            buffer.make_room(batch.len());
            let out = &mut buffer.bytes[..];
            #[cfg(target_arch = "x86_64")]
            let batch = self.encode_tiles(batch, &mut cursor, out);
            cursor = self.cpu.run(
                #[inline(always)]
                || self.tables.encode(batch, cursor, out),
            );
            buffer.len = cursor.at;
        }
        if cursor.pending_len > 0 {
            let padding = 8 - cursor.pending_len;
            cursor.put(&mut buffer.bytes, (1 << padding) - 1, padding);
            buffer.len = cursor.at;
        }
        buffer.len - start
    }

    /// Codes as much of `batch` as the vector kernel takes, and returns the rest.
    #[cfg(target_arch = "x86_64")]
    fn encode_tiles<'a>(&self, batch: &'a [u8], cursor: &mut Cursor, out: &mut [u8]) -> &'a [u8] {
        let Some(vector) = &self.vector else { return batch };
        let (tiles, rest) = batch.as_chunks();
        // SAFETY: `load` makes vector tables only if `Cpu::detect` found AVX-512.
        *cursor = unsafe { vector.encode(&self.tables, tiles, *cursor, out) };
        rest
    }

    /// How often each tree codes each byte when `message` is one stream: `counts[tree][byte]`.
    pub fn count_by_tree(&self, message: &[u8], counts: &mut [[u32; 256]; MAX_TREES]) {
        let mut state = TreeState(0);
        for &byte in message {
            counts[state.tree()][usize::from(byte)] += 1;
            state = self.tables.after(state, byte);
        }
    }
}

/// Eight times the current tree in the low byte, and junk above it that shifts ignore.
#[derive(Clone, Copy)]
struct TreeState(u64);

impl TreeState {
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

    /// The codewords of `symbols` joined, which is meaningful if their length is at most 64.
    #[inline(always)]
    fn join(&self, symbols: &[u8], state: &mut TreeState) -> (u64, u64) {
        let (mut bits, mut len) = (0u64, 0);
        for &byte in symbols {
            let word_len = self.lens[state.tree()][usize::from(byte)];
            bits = bits.wrapping_shl(word_len.into()) | self.bits[state.tree()][usize::from(byte)];
            len += u64::from(word_len);
            *state = self.after(*state, byte);
        }
        (bits, len)
    }

    #[inline(always)]
    pub fn encode(&self, message: &[u8], mut cursor: Cursor, out: &mut [u8]) -> Cursor {
        let (groups, rest) = message.as_chunks::<GROUP_LEN>();
        let mut state = TreeState(8 * cursor.tree as u64);
        for group in groups {
            let before = state;
            let (bits, len) = self.join(group, &mut state);
            if len <= MAX_PUT_BITS {
                cursor.put(out, bits, len);
            } else {
                cursor = self.encode_singly(group, Cursor { tree: before.tree(), ..cursor }, out);
            }
        }
        self.encode_singly(rest, Cursor { tree: state.tree(), ..cursor }, out)
    }

    #[cold]
    pub fn encode_singly(&self, message: &[u8], mut cursor: Cursor, out: &mut [u8]) -> Cursor {
        let mut state = TreeState(8 * cursor.tree as u64);
        for &byte in message {
            let (bits, len) = self.join(&[byte], &mut state);
            cursor.put(out, bits, len);
        }
        Cursor { tree: state.tree(), ..cursor }
    }
}
