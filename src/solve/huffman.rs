//! Huffman's code, which is the cheapest AIFV-1 code and the one that every other has to beat.

use super::ranking::Ranking;
use super::shape::Shape;
use crate::code::Slot;

pub(super) fn shape(ranking: &Ranking) -> Shape {
    let symbols = ranking.len();
    // Two queues, each in rising order and ended by a weight that is never chosen.
    let leaves = (0..symbols).rev().map(|rank| ranking.count(rank));
    let leaves: Vec<_> = leaves.chain([u64::MAX]).collect();
    let mut merged = vec![u64::MAX; symbols];
    // How many merged nodes had been given a parent before each merge.
    let mut adopted_before = vec![0; symbols];
    let (mut leaf, mut adopted) = (0, 0);
    for node in 0..symbols - 1 {
        adopted_before[node] = adopted;
        let mut weight = 0;
        for _ in 0..2 {
            // A tie goes to the leaf, which keeps the tree shallow.
            let takes_leaf = leaves[leaf] <= merged[adopted];
            weight += leaves[leaf].min(merged[adopted]);
            leaf += usize::from(takes_leaf);
            adopted += usize::from(!takes_leaf);
        }
        merged[node] = weight;
    }

    // Each level's inner nodes are a range of the merged ones, just below their parents' range.
    let mut shape = Shape::new();
    shape.push(ranking, Slot::default(), usize::from(symbols == 1));
    let mut inner = symbols.saturating_sub(2)..symbols - 1;
    let mut depth = 0;
    while !inner.is_empty() {
        let below = adopted_before[inner.start]..inner.start;
        depth += 1;
        shape.push(ranking, Slot { depth, degree: 0 }, 2 * inner.len() - below.len());
        inner = below;
    }
    shape
}
