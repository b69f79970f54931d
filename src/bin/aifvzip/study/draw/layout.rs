//! Where a tree's nodes go, in levels down from the root and lanes across.

use aifvzip::code::{NodeKind, Tree};

pub struct Placed {
    pub kind: NodeKind,
    pub depth: usize,
    pub lane: f64,
    /// None for the root.
    pub edge: Option<Edge>,
}

/// The edge that leads to a node.
#[derive(Clone, Copy)]
pub struct Edge {
    pub parent: usize,
    pub bit: bool,
}

/// The nodes that get a lane to themselves.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Lanes {
    Leaves,
    /// Inner masters too, which leaves room for a label beside each.
    Masters,
}

pub struct Layout {
    /// In preorder, 0-child first.
    pub nodes: Vec<Placed>,
    pub lanes: usize,
    pub depth: usize,
}

impl Layout {
    /// Uses no recursion, since a code from a file may be of any depth.
    pub fn new(tree: &Tree, owners: Lanes) -> Self {
        let owns_lane = |kind| match kind {
            NodeKind::Master { degree, .. } => degree == 0 || owners == Lanes::Masters,
            _ => false,
        };
        let (mut nodes, mut lanes) = (Vec::new(), 0);
        let mut pending = vec![(tree.root(), 0, None)];
        while let Some((node, depth, edge)) = pending.pop() {
            for bit in [true, false] {
                let edge = Some(Edge { parent: nodes.len(), bit });
                pending.extend(node.child(bit).map(|child| (child, depth + 1, edge)));
            }
            let is_owner = owns_lane(node.kind());
            let lane = if is_owner { lanes as f64 } else { 0.0 };
            nodes.push(Placed { kind: node.kind(), depth, lane, edge });
            lanes += usize::from(is_owner);
        }
        // Children follow their parents, so going backwards centres each parent on settled children.
        for index in (0..nodes.len()).rev() {
            let Placed { lane, edge: Some(Edge { parent, .. }), .. } = nodes[index] else {
                continue;
            };
            let parent = &mut nodes[parent];
            if !owns_lane(parent.kind) {
                parent.lane += if parent.kind == NodeKind::Complete { lane / 2.0 } else { lane };
            }
        }
        let depth = nodes.iter().map(|node| node.depth).max().unwrap_or(0);
        Self { nodes, lanes, depth }
    }

    /// Each edge's parent, child and bit.
    pub fn edges(&self) -> impl Iterator<Item = (&Placed, &Placed, bool)> {
        let edge_to = |child| {
            let &Placed { edge, .. } = child;
            edge.map(|Edge { parent, bit }| (&self.nodes[parent], child, bit))
        };
        self.nodes.iter().filter_map(edge_to)
    }
}
