//! "Codewords": from slots to the bits of each byte.

use super::{Refusal, Result};

#[derive(Clone, Copy, Debug)]
pub struct Slot {
    pub byte: u8,
    pub depth: usize,
    pub degree: usize,
}

impl Slot {
    pub fn rank(self, m: usize) -> usize {
        self.depth * m + if self.degree == 0 { 0 } else { m - self.degree }
    }
}

/// The path from the root, in the low `depth` bits of `bits`.
#[derive(Clone, Copy)]
pub struct Node {
    pub bits: u64,
    pub depth: usize,
}

impl Node {
    const ROOT: Self = Self { bits: 0, depth: 0 };

    fn zeros(self, count: usize) -> Self {
        Self { bits: self.bits << count, depth: self.depth + count }
    }

    fn child(self, bit: u64) -> Self {
        Self { bits: self.bits << 1 | bit, depth: self.depth + 1 }
    }
}

#[derive(Clone, Copy)]
pub struct Word {
    pub byte: u8,
    pub node: Node,
    pub degree: usize,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Attempt {
    First,
    Second,
}

#[derive(Clone)]
pub struct Tree {
    /// Shortest first.
    pub words: Vec<Word>,
    pub attempt: Attempt,
}

impl Tree {
    pub fn grow(k: usize, slots: &[Slot]) -> Result<Self> {
        let grown = |attempt| Some(Self { words: assign(k, slots, attempt)?, attempt });
        let tree = grown(Attempt::First).or_else(|| grown(Attempt::Second));
        tree.ok_or(Refusal::Corrupt("one of the two attempts succeeds"))
    }

    pub fn word(&self, byte: u8) -> Word {
        *self.words.iter().find(|word| word.byte == byte).expect("a byte of the alphabet")
    }
}

/// The spine's next node.
#[derive(Clone, Copy)]
struct Spine {
    node: Node,
    ends_chain: bool,
}

fn assign(k: usize, slots: &[Slot], attempt: Attempt) -> Option<Vec<Word>> {
    let mut words = Vec::new();
    let mut required = Vec::from_iter((k == 0).then_some(Node::ROOT));
    let mut optional = Vec::new();
    let mut due: Vec<Node> = Vec::new();
    let mut spine = (k > 0).then_some(Spine { node: Node::ROOT, ends_chain: false });

    for d in 0..=slots.iter().map(|slot| slot.depth).max()? {
        let mut level: Vec<Slot> = slots.iter().copied().filter(|slot| slot.depth == d).collect();
        level.sort_by_key(|slot| (slot.degree, slot.byte));

        // Step 1.
        let mut side_branch = None;
        if let Some(Spine { node, ends_chain }) = spine.filter(|spine| spine.node.depth == d) {
            let fits = |j: usize| match attempt {
                Attempt::Second if d > 0 => j >= 1 && d + j + 1 == k,
                _ => j >= 1 && d + j < k,
            };
            let highest = level.iter().map(|slot| slot.degree).rfind(|&j| fits(j));
            if let Some(index) = level.iter().position(|slot| Some(slot.degree) == highest) {
                let Slot { byte, degree, .. } = level.remove(index);
                words.push(Word { byte, node, degree });
                spine = Some(Spine { node: node.zeros(degree + 1), ends_chain: true });
            } else {
                if d == k || ends_chain {
                    due.push(node.child(1));
                } else {
                    side_branch = Some(node.child(1));
                }
                spine = (d < k).then_some(Spine { node: node.child(0), ends_chain: false });
            }
        }

        // Step 2.
        for Slot { byte, degree, .. } in level {
            let free = [&mut required, &mut optional].into_iter().find(|nodes| !nodes.is_empty());
            let node = free?.remove(0);
            words.push(Word { byte, node, degree });
            if degree >= 1 {
                due.push(node.zeros(degree + 1));
            }
        }

        // Step 3.
        optional = (required.iter().map(|node| node.child(0)))
            .chain(optional.iter().flat_map(|node| [node.child(0), node.child(1)]))
            .chain(side_branch)
            .take(slots.len() - words.len())
            .collect();
        required = (required.iter().map(|node| node.child(1)))
            .chain(due.extract_if(.., |node| node.depth == d + 1))
            .collect();
    }
    (required.is_empty() && due.is_empty() && spine.is_none()).then_some(words)
}
