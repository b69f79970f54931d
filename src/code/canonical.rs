//! Canonical codewords: a whole tree from each symbol's depth and degree.
//!
//! The tree grows a level at a time. A free node is *required* if the definitions need a symbol
//! at or below it (the node after a master's chain, and `0^k 1`), and *optional* otherwise.
//! Symbols take required nodes first, and a required node that splits passes the requirement to
//! its 1-child, so that it never becomes an intermediate-0 node. Archives depend on this
//! assignment; docs/format-block.md specifies it.

use super::path::Path;
use super::{Codeword, MAX_TREES};

/// Where a symbol sits in a tree, short of its exact codeword.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Slot {
    pub depth: u8,
    pub degree: u8,
}

/// A path from the root; the default is the root itself.
pub(crate) trait NodePath: Clone + Default {
    fn child(&self, bit: bool) -> Self;

    fn after_zeros(&self, zeros: usize) -> Self {
        (0..zeros).fold(self.clone(), |path, _| path.child(false))
    }
}

/// The bits of a path at most 64 deep, with the last edge lowest.
impl NodePath for u64 {
    fn child(&self, bit: bool) -> Self {
        self << 1 | u64::from(bit)
    }

    fn after_zeros(&self, zeros: usize) -> Self {
        self << zeros
    }
}

impl NodePath for Path {
    fn child(&self, bit: bool) -> Self {
        let mut path = self.clone();
        path.push(bit);
        path
    }
}

/// Which masters may sit on the spine `0^0 .. 0^(k-1)` of `T_k`.
#[derive(Clone, Copy)]
enum SpineRule {
    /// Any whose chain ends by `0^k`. This leaves the most room.
    AnyThatFits,
    /// Below the root, only those whose chain ends exactly at `0^k`. A chain that ends sooner
    /// requires a side branch, which a very small alphabet may be unable to fill.
    NoSideBranch,
}

/// Each symbol's codeword in a tree of type `tree_type`; `None` if no valid tree has these slots.
pub(crate) fn assign_codewords<P: NodePath>(slots: &[Slot], tree_type: usize) -> Option<Vec<P>> {
    assign_in_order(slots, &canonical_order(slots)?, tree_type)
}

/// [`assign_codewords`] as [`Codeword`]s, for a tree of any depth.
pub(super) fn canonical_codewords(slots: &[Slot], tree_type: usize) -> Option<Vec<Codeword>> {
    let codeword = |path, slot: &Slot| Codeword::from_path(path, slot.degree.into());
    // Words are faster than paths. A master's chain goes on below it, and has to fit too.
    if slots.iter().all(|slot| usize::from(slot.depth) + MAX_TREES < u64::BITS as usize) {
        let words = assign_codewords(slots, tree_type)?.into_iter().zip(slots);
        return Some(
            words.map(|(word, slot)| codeword(Path::from_word(word, slot.depth), slot)).collect(),
        );
    }
    let paths = assign_codewords(slots, tree_type)?.into_iter().zip(slots);
    Some(paths.map(|(path, slot)| codeword(path, slot)).collect())
}

/// [`assign_codewords`] for a caller that already has the [`canonical_order`].
pub(crate) fn assign_in_order<P: NodePath>(
    slots: &[Slot],
    order: &[usize],
    tree_type: usize,
) -> Option<Vec<P>> {
    [SpineRule::AnyThatFits, SpineRule::NoSideBranch]
        .into_iter()
        .find_map(|rule| Frontier::new(tree_type, rule, slots.len()).place_all(slots, order))
}

/// The symbols by depth, then degree, then number; `None` if a degree can name no tree.
pub(crate) fn canonical_order(slots: &[Slot]) -> Option<Vec<usize>> {
    if slots.iter().map(|slot| usize::from(slot.degree)).max()? >= MAX_TREES {
        return None;
    }
    let key = |slot: &Slot| usize::from(slot.depth) * MAX_TREES + usize::from(slot.degree);
    let mut starts = vec![0; slots.iter().map(key).max()? + 1];
    for slot in slots {
        starts[key(slot)] += 1;
    }
    let mut placed = 0;
    for start in &mut starts {
        placed += std::mem::replace(start, placed);
    }
    let mut order = vec![0; slots.len()];
    for (symbol, slot) in slots.iter().enumerate() {
        let start = &mut starts[key(slot)];
        order[*start] = symbol;
        *start += 1;
    }
    Some(order)
}

/// The free nodes of the current level, and those already due on deeper ones.
struct Frontier<P> {
    tree_type: usize,
    rule: SpineRule,
    /// This level's free nodes: the required ones, then the optional ones.
    free: Vec<P>,
    required: usize,
    spare: Vec<P>,
    /// Required nodes of deeper levels with their depths, in the order in which they arose.
    due: Vec<(usize, P)>,
    spine: Option<SpineNode>,
}

#[derive(Clone, Copy)]
struct SpineNode {
    depth: usize,
    ends_a_chain: bool,
}

impl<P: NodePath> Frontier<P> {
    fn new(tree_type: usize, rule: SpineRule, symbols: usize) -> Self {
        let mut free = Vec::with_capacity(2 * symbols + 2);
        free.extend((tree_type == 0).then(P::default));
        Self {
            tree_type,
            rule,
            required: free.len(),
            spare: Vec::with_capacity(free.capacity()),
            free,
            due: Vec::with_capacity(symbols),
            spine: (tree_type > 0).then_some(SpineNode { depth: 0, ends_a_chain: false }),
        }
    }

    fn place_all(mut self, slots: &[Slot], order: &[usize]) -> Option<Vec<P>> {
        let mut codewords = vec![P::default(); slots.len()];
        let mut unplaced = order;
        let mut depth = 0;
        while !unplaced.is_empty() {
            let on_level = unplaced.partition_point(|&s| usize::from(slots[s].depth) == depth);
            let (level, deeper) = unplaced.split_at(on_level);
            unplaced = deeper;

            let (on_spine, side_branch) = self.extend_spine(depth, level, slots);
            // Leaves come first and are never on the spine.
            let (leaves, masters) =
                level.split_at(level.partition_point(|&s| slots[s].degree == 0));
            let mut taken = leaves.len();
            for (&symbol, node) in leaves.iter().zip(self.free.get_mut(..taken)?) {
                codewords[symbol] = std::mem::take(node);
            }
            for &symbol in masters {
                if Some(symbol) == on_spine {
                    codewords[symbol] = P::default().after_zeros(depth);
                    continue;
                }
                let node = std::mem::take(self.free.get_mut(taken)?);
                taken += 1;
                let chain = usize::from(slots[symbol].degree) + 1;
                self.due.push((depth + chain, node.after_zeros(chain)));
                codewords[symbol] = node;
            }
            depth += 1;
            self.descend(depth, taken, side_branch, unplaced.len());
        }
        (self.required == 0 && self.due.is_empty() && self.spine.is_none()).then_some(codewords)
    }

    /// Settles the spine node at `depth`, if there is one. Returns the symbol placed on it, or
    /// its 1-child if that is optional.
    fn extend_spine(
        &mut self,
        depth: usize,
        level: &[usize],
        slots: &[Slot],
    ) -> (Option<usize>, Option<P>) {
        let Some(node) = self.spine.filter(|node| node.depth == depth) else {
            return (None, None);
        };
        let chain_end = |symbol: usize| depth + usize::from(slots[symbol].degree) + 1;
        let fits = |&symbol: &usize| match self.rule {
            _ if slots[symbol].degree == 0 => false,
            SpineRule::NoSideBranch if depth > 0 => chain_end(symbol) == self.tree_type,
            _ => chain_end(symbol) <= self.tree_type,
        };
        // `max_by_key` keeps the last maximum, so reversing picks the lowest symbol.
        if let Some(master) = level.iter().copied().filter(fits).rev().max_by_key(|&s| chain_end(s))
        {
            self.spine = Some(SpineNode { depth: chain_end(master), ends_a_chain: true });
            return (Some(master), None);
        }

        let is_last = depth == self.tree_type;
        self.spine = (!is_last).then_some(SpineNode { depth: depth + 1, ends_a_chain: false });
        let side_branch = P::default().after_zeros(depth).child(true);
        if is_last || node.ends_a_chain {
            self.due.push((depth + 1, side_branch));
            return (None, None);
        }
        (None, Some(side_branch))
    }

    /// Moves to level `depth`, splitting all but the first `taken` free nodes.
    fn descend(&mut self, depth: usize, taken: usize, side_branch: Option<P>, unplaced: usize) {
        let (required, optional) = self.free[taken..].split_at(self.required.saturating_sub(taken));
        let next = &mut self.spare;
        next.clear();
        next.extend(required.iter().map(|node| node.child(true)));
        next.extend(self.due.extract_if(.., |due| due.0 == depth).map(|due| due.1));
        self.required = next.len();

        next.extend(required.iter().map(|node| node.child(false)));
        next.extend(optional.iter().flat_map(|node| [node.child(false), node.child(true)]));
        next.extend(side_branch);
        // Nodes are taken from the front, so the rest could never be reached.
        next.truncate(unplaced.max(self.required));
        std::mem::swap(&mut self.free, next);
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::code::{Code, random};

    fn slots(pairs: &[(u8, u8)]) -> Vec<Slot> {
        pairs.iter().map(|&(depth, degree)| Slot { depth, degree }).collect()
    }

    proptest! {
        #![proptest_config(random::seeded(3000))]

        #[test]
        fn every_valid_code_has_a_canonical_twin(code in random::code(1..=9)) {
            let slots = random::slots_of(&code);
            let twin = Code::from_slots(&slots).expect("a valid tree has these slots");
            prop_assert_eq!(random::slots_of(&twin), slots);
        }

        #[test]
        fn whatever_is_assigned_obeys_the_definitions(
            pairs in prop::collection::vec((0..7u8, prop_oneof![Just(0), 0..5u8]), 1..6),
            tree_type in 0..MAX_TREES,
        ) {
            let slots = slots(&pairs);
            if let Some(paths) = assign_codewords::<Path>(&slots, tree_type) {
                let codewords = paths.into_iter().zip(&slots).map(|(path, slot)| {
                    crate::code::Codeword::from_path(path, slot.degree.into())
                });
                let tree = crate::code::Tree::new(codewords.collect(), tree_type, MAX_TREES);
                prop_assert_eq!(tree.err(), None);
            }
        }
    }

    #[test]
    fn a_master_stays_off_the_spine_when_its_side_branch_would_be_empty() {
        let codewords = assign_codewords::<u64>(&slots(&[(1, 1), (3, 0), (5, 0)]), 4);
        assert_eq!(codewords, Some(vec![0b1, 0b100, 0b00001]));
    }

    #[test]
    fn overfull_levels_and_masters_with_nothing_below_are_refused() {
        assert_eq!(assign_codewords::<u64>(&slots(&[(1, 0), (1, 0), (1, 0)]), 0), None);
        assert_eq!(assign_codewords::<u64>(&slots(&[(1, 0), (1, 1)]), 0), None);
        assert_eq!(assign_codewords::<u64>(&slots(&[(1, 0), (1, 0)]), 1), None);
        assert_eq!(assign_codewords::<u64>(&slots(&[(1, 0)]), 1), None);
    }
}
