//! Seeded numbers, contents and trees.

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::spec::{MAX_DEPTH, Slot};

pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn below(&mut self, bound: usize) -> usize {
        self.0.next_u32() as usize % bound
    }

    pub fn one_in(&mut self, odds: usize) -> bool {
        self.below(odds) == 0
    }

    pub fn pick<T: Copy>(&mut self, items: &[T]) -> T {
        items[self.below(items.len())]
    }

    pub fn byte(&mut self) -> u8 {
        self.below(256) as u8
    }

    pub fn noise(&mut self, len: usize) -> Vec<u8> {
        (0..len).map(|_| self.byte()).collect()
    }

    /// `common`, but for one byte in `odds`, which is one of the `others` values after it.
    pub fn skewed(&mut self, len: usize, common: u8, odds: usize, others: usize) -> Vec<u8> {
        let byte = |_| {
            let reach = 1 + self.below(others);
            common.wrapping_add(if self.one_in(odds) { 1 + self.below(reach) as u8 } else { 0 })
        };
        (0..len).map(byte).collect()
    }

    /// Stretches of noise, of one byte and of two skewed sources, in any order.
    pub fn patchwork(&mut self, stretches: usize, stretch_len: usize) -> Vec<u8> {
        let stretch = |_| match self.below(5) {
            0 => self.noise(stretch_len),
            1 => vec![0xee; stretch_len],
            2 => self.skewed(stretch_len, b'a', 2, 12),
            _ => self.skewed(stretch_len, 0, 12, 4),
        };
        (0..stretches).flat_map(stretch).collect()
    }

    /// `count` different bytes, in any order.
    pub fn distinct(&mut self, count: usize) -> Vec<u8> {
        let mut left: Vec<u8> = (0..=255).collect();
        (0..count).map(|_| left.swap_remove(self.below(left.len()))).collect()
    }

    /// The slots of `T_0 .. T_(m-1)`. The trees are grown from the definition of an AIFV code, so
    /// they are valid whatever the format's codeword assignment makes of them.
    pub fn trees(&mut self, alphabet: &[u8], m: usize) -> Vec<Vec<Slot>> {
        let tree = |k| loop {
            let mut growth = Growth { random: self, m, slots: Vec::new() };
            match k {
                0 => growth.subtree(0, alphabet),
                _ => growth.spine(k, 0, alphabet, false),
            }
            let Growth { slots, .. } = growth;
            if slots.len() == alphabet.len() && slots.iter().all(|slot| slot.depth <= MAX_DEPTH) {
                break slots;
            }
        };
        (0..m).map(tree).collect()
    }
}

struct Growth<'a> {
    random: &'a mut Random,
    m: usize,
    slots: Vec<Slot>,
}

impl Growth<'_> {
    fn subtree(&mut self, depth: usize, bytes: &[u8]) {
        if self.random.one_in(12) {
            self.subtree(depth + 1, bytes);
        } else if let [byte] = *bytes {
            self.slots.push(Slot { byte, depth, degree: 0 });
        } else if self.m > 1 && self.random.one_in(2) {
            let degree = 1 + self.random.below(self.m - 1);
            self.slots.push(Slot { byte: bytes[0], depth, degree });
            self.subtree(depth + degree + 1, &bytes[1..]);
        } else {
            let (left, right) = bytes.split_at(1 + self.random.below(bytes.len() - 1));
            self.subtree(depth + 1, left);
            self.subtree(depth + 1, right);
        }
    }

    /// Grows `T_k` from the node `0^depth`. At a dead end, it leaves a byte without a slot.
    fn spine(&mut self, k: usize, depth: usize, bytes: &[u8], ends_chain: bool) {
        if depth == k {
            self.subtree(depth + 1, bytes);
        } else if bytes.len() > 1 && depth + 2 <= k && self.random.one_in(3) {
            let degree = 1 + self.random.below(k - depth - 1);
            self.slots.push(Slot { byte: bytes[0], depth, degree });
            self.spine(k, depth + degree + 1, &bytes[1..], true);
        } else {
            let (side, rest) = bytes.split_at(self.random.below(bytes.len()));
            if !side.is_empty() {
                self.subtree(depth + 1, side);
            } else if ends_chain {
                return;
            }
            self.spine(k, depth + 1, rest, false);
        }
    }
}
