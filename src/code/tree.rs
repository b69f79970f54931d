//! One code tree, and the check that it obeys the definitions.

use std::sync::OnceLock;

use super::codeword::bit_string;
use super::{CodeError, Codeword, NodeFault};

/// One tree of a [`Code`](super::Code).
#[derive(Clone, Debug)]
pub struct Tree {
    codewords: Vec<Codeword>,
    /// Linked on the first walk. The root is first, so 0 is never a child's index.
    nodes: OnceLock<Vec<Links>>,
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        self.codewords == other.codewords
    }
}

impl Eq for Tree {}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
struct Links {
    children: [Option<std::num::NonZeroUsize>; 2],
    symbol: Option<usize>,
}

/// A node of a [`Tree`], from which the tree can be walked downwards.
#[derive(Clone, Copy, Debug)]
pub struct Node<'a> {
    tree: &'a Tree,
    index: usize,
}

/// The node types of an AIFV tree.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum NodeKind {
    /// Two children and no symbol.
    Complete,
    /// Only a 0-child, and no symbol.
    Intermediate0,
    /// Only a 1-child, and no symbol.
    Intermediate1,
    /// Holds a symbol.
    Master {
        /// The symbol that it holds.
        symbol: usize,
        /// 0 for a leaf; otherwise the number of intermediate-0 nodes that follow it.
        degree: usize,
    },
}

impl Tree {
    /// Builds `T_(tree_type)` of a code with `tree_count` trees from at least one codeword.
    pub(super) fn new(
        codewords: Vec<Codeword>,
        tree_type: usize,
        tree_count: usize,
    ) -> Result<Self, CodeError> {
        let broken = |node: String, fault| CodeError::Node { tree: tree_type, node, fault };

        let (nodes, masters) =
            link(&codewords).map_err(|word| broken(word.to_string(), NodeFault::SharedMaster))?;
        let tree = Self { codewords, nodes: nodes.into() };
        for (codeword, index) in tree.codewords.iter().zip(masters) {
            Node { tree: &tree, index }
                .check_master(codeword.degree(), tree_count)
                .map_err(|fault| broken(codeword.to_string(), fault))?;
        }
        let spine_end = (0..tree_type).try_fold(tree.root(), |node, _| node.child(false));
        if tree_type > 0 && spine_end.map(Node::kind) != Some(NodeKind::Intermediate1) {
            let spine = bit_string(std::iter::repeat_n(false, tree_type));
            return Err(broken(spine, NodeFault::NotIntermediateOne));
        }
        Ok(tree)
    }

    /// A tree of codewords that obey the definitions by construction. Debug builds check them.
    pub(super) fn canonical(codewords: Vec<Codeword>, tree_type: usize, tree_count: usize) -> Self {
        debug_assert_eq!(Self::new(codewords.clone(), tree_type, tree_count).err(), None);
        Self { codewords, nodes: OnceLock::new() }
    }

    fn nodes(&self) -> &[Links] {
        self.nodes.get_or_init(|| link(&self.codewords).expect("no two symbols share a master").0)
    }

    /// Each symbol's codeword, in symbol order.
    pub fn codewords(&self) -> &[Codeword] {
        &self.codewords
    }

    /// The root node.
    pub fn root(&self) -> Node<'_> {
        Node { tree: self, index: 0 }
    }
}

/// The nodes, and the index of each symbol's master; or a codeword whose master is already taken.
fn link(codewords: &[Codeword]) -> Result<(Vec<Links>, Vec<usize>), &Codeword> {
    let mut nodes = vec![Links::default()];
    let mut masters = Vec::with_capacity(codewords.len());
    for (symbol, codeword) in codewords.iter().enumerate() {
        let index = codeword.bits().fold(0, |at, bit| descend_or_grow(&mut nodes, at, bit));
        if nodes[index].symbol.replace(symbol).is_some() {
            return Err(codeword);
        }
        masters.push(index);
    }
    Ok((nodes, masters))
}

fn descend_or_grow(nodes: &mut Vec<Links>, parent: usize, bit: bool) -> usize {
    if let Some(child) = nodes[parent].children[usize::from(bit)] {
        return child.get();
    }
    let child = nodes.len();
    nodes[parent].children[usize::from(bit)] = std::num::NonZeroUsize::new(child);
    nodes.push(Links::default());
    child
}

impl Node<'_> {
    /// The node at the end of this node's 0-edge (`false`) or 1-edge (`true`).
    pub fn child(self, bit: bool) -> Option<Self> {
        let child = self.tree.nodes()[self.index].children[usize::from(bit)]?;
        Some(Self { index: child.get(), ..self })
    }

    /// This node's type.
    pub fn kind(self) -> NodeKind {
        let links = self.tree.nodes()[self.index];
        match (links.symbol, links.children) {
            (Some(symbol), _) => {
                NodeKind::Master { symbol, degree: self.tree.codewords[symbol].degree() }
            }
            (None, [_, None]) => NodeKind::Intermediate0,
            (None, [None, _]) => NodeKind::Intermediate1,
            (None, _) => NodeKind::Complete,
        }
    }

    fn check_master(self, degree: usize, tree_count: usize) -> Result<(), NodeFault> {
        if degree >= tree_count {
            return Err(NodeFault::DegreeTooHigh { degree });
        }
        match (degree, self.child(false), self.child(true)) {
            (0, None, None) => Ok(()),
            (0, ..) => Err(NodeFault::LeafWithChild),
            (_, first @ Some(_), None) => {
                let found = std::iter::successors(first, |node| node.child(false))
                    .take_while(|node| node.kind() == NodeKind::Intermediate0)
                    .count();
                if found == degree { Ok(()) } else { Err(NodeFault::ChainLength { degree, found }) }
            }
            _ => Err(NodeFault::MasterChildren { degree }),
        }
    }
}
