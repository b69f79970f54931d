//! One parse tree.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::splits::{Cell, Splits};
use crate::applications::source::Source;
use crate::markov::Plane;

#[derive(Clone, Debug)]
pub(super) struct Node {
    /// The root is its own parent.
    pub parent: usize,
    /// Of the symbol that leads here from the parent.
    pub rank: usize,
    depth: u32,
    /// The rank of the first child: the tree's type at the root, and 0 elsewhere.
    first_rank: usize,
    pub children: Vec<usize>,
    /// Present if the node lacks a child.
    pub codeword: Option<u16>,
}

impl Node {
    pub fn child(&self, rank: usize) -> Option<usize> {
        self.children.get(rank.checked_sub(self.first_rank)?).copied()
    }

    /// The tree that follows this node's word: the rank of its first missing child.
    pub fn next_tree(&self) -> usize {
        self.first_rank + self.children.len()
    }
}

#[derive(Clone, Debug)]
pub(super) struct Tree {
    /// In depth-first order, from the root.
    pub nodes: Vec<Node>,
    /// The node of each codeword.
    pub words: Vec<usize>,
}

impl Tree {
    /// The tree of this type that the best splits describe.
    pub fn new(splits: &Splits, tree_type: usize) -> Self {
        let mut tree = Self { nodes: Vec::new(), words: Vec::new() };
        let node = |parent, rank, depth, first_rank| Node {
            parent,
            rank,
            depth,
            first_rank,
            children: Vec::new(),
            codeword: None,
        };
        let mut pending = vec![(node(0, 0, 0, tree_type), splits.words)];
        while let Some((mut new, words)) = pending.pop() {
            let (index, first_child) = (tree.nodes.len(), pending.len());
            let mut cell = Cell { rank: new.first_rank, words };
            while cell.words > 0 {
                let split = match cell.words {
                    all if cell.rank == splits.last_rank() => all,
                    1 => {
                        new.codeword = Some(tree.words.len() as u16);
                        tree.words.push(index);
                        break;
                    }
                    _ => splits.best[cell],
                };
                pending.push((node(index, cell.rank, new.depth + 1, 0), split));
                [_, cell] = cell.parts(split);
            }
            pending[first_child..].reverse();
            if index > 0 {
                tree.nodes[new.parent].children.push(index);
            }
            tree.nodes.push(new);
        }
        tree
    }

    pub fn depth(&self) -> u32 {
        self.nodes.iter().map(|node| node.depth).max().unwrap_or(0)
    }

    /// The cost is minus the mean length of a word.
    pub fn plane(&self, source: &Source) -> Plane {
        let one = BigInt::from(source.total()).pow(self.depth());
        let scale = &one * source.tails[self.nodes[0].first_rank];
        let mut length = BigInt::ZERO;
        let mut moves = vec![BigInt::ZERO; source.len() - 1];
        // The probabilities of the strings on the way from the root, in units of `1 / one`.
        let mut path = vec![one];
        for node in &self.nodes {
            let depth = node.depth as usize;
            if depth > 0 {
                path.truncate(depth);
                path.push(&path[depth - 1] / source.total() * source.counts[node.rank]);
            }
            if node.codeword.is_some() {
                // The word is chosen if the symbol after it is one of the missing children.
                let weight = &path[depth] * source.tails[node.next_tree()];
                length += &weight * node.depth;
                moves[node.next_tree()] += weight;
            }
        }
        let share = |weight| BigRational::new(weight, scale.clone());
        Plane::new(&share(-length), &Vec::from_iter(moves.into_iter().map(share)))
            .expect("the words share out all strings, and a leaf leads to tree 0")
    }
}
