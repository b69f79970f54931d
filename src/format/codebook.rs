//! A validated code over bytes, with its codewords in machine words.

use crate::code::{Code, MAX_TREES, Slot, assign_in_order, canonical_order};

/// The longest codeword that the format allows. With look-ahead it still fits one word.
pub const MAX_DEPTH: u8 = 48;

/// For each tree type, the slots of the alphabet's bytes; empty for a tree that is left out.
pub type TreeSlots = Vec<Vec<Slot>>;

/// One byte's codeword in one tree.
#[derive(Clone, Copy, Debug)]
pub struct Word {
    /// The last bit is lowest.
    pub bits: u64,
    pub slot: Slot,
    pub byte: u8,
}

impl Word {
    /// The codeword from the top bit down: where its interval starts, as a fraction of 2^64.
    #[inline]
    pub fn path(&self) -> u64 {
        self.bits.unbounded_shl(64 - u32::from(self.slot.depth))
    }
}

/// The trees of a code that can be reached from `T_0`, with canonical codewords.
#[derive(Clone, Debug)]
pub struct Codebook {
    alphabet: Vec<u8>,
    slots: TreeSlots,
    /// Each tree's words in canonical order, which is shallowest first.
    words: Vec<Vec<Word>>,
}

impl Codebook {
    /// Drops the trees that cannot be reached and checks the others against the definitions and
    /// [`MAX_DEPTH`]. `alphabet` is ascending.
    pub fn new(alphabet: Vec<u8>, mut slots: TreeSlots) -> Option<Self> {
        let mut words = vec![Vec::new(); MAX_TREES];
        let mut wanted = 1u32;
        while let Some(tree) = (0..MAX_TREES).find(|&k| wanted >> k & 1 == 1 && words[k].is_empty())
        {
            let slots = slots.get(tree).filter(|slots| slots.len() == alphabet.len())?;
            words[tree] = canonical_words(&alphabet, slots, tree)?;
            wanted |= slots.iter().fold(0, |degrees, slot| degrees | 1 << slot.degree);
        }
        words.truncate(wanted.ilog2() as usize + 1);
        slots.truncate(words.len());
        for (slots, _) in slots.iter_mut().zip(&words).filter(|(_, words)| words.is_empty()) {
            slots.clear();
        }
        Some(Self { alphabet, slots, words })
    }

    /// The bytes that have codewords, ascending.
    pub fn alphabet(&self) -> &[u8] {
        &self.alphabet
    }

    /// The slots of every tree type up to the highest in use.
    pub fn slots(&self) -> &TreeSlots {
        &self.slots
    }

    /// The number of trees that can be reached.
    pub fn reachable_trees(&self) -> usize {
        self.words.iter().filter(|words| !words.is_empty()).count()
    }

    pub fn words(&self) -> &[Vec<Word>] {
        &self.words
    }

    /// The same code in the paper's terms: symbol i is `alphabet[i]`.
    pub fn to_code(&self) -> Code {
        code_with_stand_ins(&self.slots)
    }
}

/// The code for the slots of a [`Codebook`]. In place of each tree that was left out stands one
/// whose codewords are equally long.
pub fn code_with_stand_ins(trees: &TreeSlots) -> Code {
    let complete = (0u8..).zip(trees).map(|(tree_type, slots)| match slots.is_empty() {
        true => vec![Slot { depth: tree_type + 9, degree: 0 }; trees[0].len()],
        false => slots.clone(),
    });
    Code::from_slots(&complete.collect::<Vec<_>>()).expect("a codebook's trees are valid")
}

fn canonical_words(alphabet: &[u8], slots: &[Slot], tree_type: usize) -> Option<Vec<Word>> {
    let order = canonical_order(slots)?;
    if slots[*order.last()?].depth > MAX_DEPTH {
        return None;
    }
    let bits: Vec<u64> = assign_in_order(slots, &order, tree_type)?;
    Some(order.iter().map(|&i| Word { bits: bits[i], slot: slots[i], byte: alphabet[i] }).collect())
}
