//! The edges from a tree's root to a node.

use bitvec::vec::BitVec;

const HEAD_LEN: usize = u64::BITS as usize;

/// Nearly every path fits the head, and so needs no allocation.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub(super) struct Path {
    len: usize,
    /// Bit i is edge i.
    head: u64,
    /// The edges after those, if there are any.
    tail: Option<Box<BitVec>>,
}

impl Path {
    /// The last `len` bits of `word`, highest first.
    pub fn from_word(word: u64, len: u8) -> Self {
        let head = word.reverse_bits().checked_shr(u64::BITS - u32::from(len)).unwrap_or(0);
        Self { len: len.into(), head, tail: None }
    }

    pub fn len(&self) -> usize {
        self.len
    }

    pub fn push(&mut self, bit: bool) {
        match self.len {
            ..HEAD_LEN => self.head |= u64::from(bit) << self.len,
            _ => self.tail.get_or_insert_default().push(bit),
        }
        self.len += 1;
    }

    pub fn bits(&self) -> impl ExactSizeIterator<Item = bool> + '_ {
        (0..self.len).map(|edge| match &self.tail {
            Some(tail) if edge >= HEAD_LEN => tail[edge - HEAD_LEN],
            _ => self.head >> edge & 1 == 1,
        })
    }
}

impl FromIterator<bool> for Path {
    fn from_iter<I: IntoIterator<Item = bool>>(bits: I) -> Self {
        let mut path = Self::default();
        bits.into_iter().for_each(|bit| path.push(bit));
        path
    }
}

#[test]
fn a_path_of_any_length_gives_back_its_bits() {
    for len in 0..3 * HEAD_LEN {
        let bits = (0..len).map(|edge| (edge + len) % 3 == 0);
        assert!(bits.clone().collect::<Path>().bits().eq(bits), "{len}");
    }
}
