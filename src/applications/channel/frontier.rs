//! A code tree that is being built from its cheapest node on.
//!
//! The cheapest open node either becomes the codeword of the likeliest symbol left, or gives way
//! to its children. Some best table is built in this way, and what is still to pay depends only on
//! the open nodes' levels and states, and on how many symbols are left.

use super::prices::Offers;
use super::{Channel, MAX_STATES};

/// A level and a place among the [`Offers`], packed so that the cheaper node is the lesser.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Node(u32);

impl Node {
    fn new(level: u32, place: usize) -> Self {
        Self(level * MAX_STATES as u32 + place as u32)
    }

    pub fn level(self) -> u32 {
        self.0 / MAX_STATES as u32
    }

    pub fn place(self) -> usize {
        self.0 as usize % MAX_STATES
    }
}

/// What to do with the cheapest open node.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Move {
    Assign,
    Expand,
}

/// The search keeps no `Label`. To write out its result, the moves are replayed with paths.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) struct Frontier<Label = ()> {
    /// The symbols that have no codeword yet.
    pub left: usize,
    /// Cheapest first. Levels count from the first node's.
    pub open: Vec<(Node, Label)>,
}

impl<Label> Frontier<Label> {
    pub fn root(symbols: usize, place: usize, label: Label) -> Self {
        Self { left: symbols, open: vec![(Node::new(0, place), label)] }
    }

    /// The moves that a best table may need: at least one, unless no symbol is left.
    pub fn moves(&self, offers: &Offers) -> &'static [Move] {
        match self.open.first() {
            None => &[],
            Some((first, _)) if !offers.sorted[first.place()].may_end => &[Move::Expand],
            _ if self.left == 1 => &[Move::Assign],
            _ if self.open.len() == 1 => &[Move::Expand],
            _ => &[Move::Assign, Move::Expand],
        }
    }

    /// Makes the move, and returns by how many levels the cheapest node rose. `child` labels the
    /// node along an edge, given by its index.
    pub fn make(
        &mut self,
        chosen: Move,
        channel: &Channel,
        offers: &Offers,
        child: impl Fn(&Label, usize) -> Label,
    ) -> u32 {
        let (first, label) = self.open.remove(0);
        match chosen {
            Move::Assign => self.left -= 1,
            Move::Expand => {
                let state = offers.sorted[first.place()].state;
                for (index, edge) in channel.states()[state].iter().enumerate() {
                    let node = Node::new(offers.rise(state, edge), offers.places[edge.next]);
                    let at = self.open.partition_point(|(other, _)| *other <= node);
                    self.open.insert(at, (node, child(&label, index)));
                }
            }
        }

        // Of the nodes in one state, a table needs only the cheapest, one for each symbol left.
        let mut seen = [0; MAX_STATES];
        self.open.retain(|(node, _)| {
            seen[node.place()] += 1;
            seen[node.place()] <= self.left
        });
        let rise = self.open.first().map_or(0, |(node, _)| node.level());
        for (node, _) in &mut self.open {
            *node = Node::new(node.level() - rise, node.place());
        }
        rise
    }
}
