//! Small alphabets against a list of every tree, built straight from the node types.

use std::collections::BTreeSet;

use crate::support::{Random, ScaledPoint, optimum};

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Master {
    depth: usize,
    degree: usize,
}

/// Each tree as its masters, sorted.
type Trees = BTreeSet<Vec<Master>>;

/// What a node is bound to be.
#[derive(Clone, Copy, PartialEq)]
enum Place {
    /// Off the spine. An intermediate node here would only add depth, so none is listed.
    Anywhere,
    /// On the spine, this many 0-edges above the intermediate-1 node.
    Spine { to_go: usize, ends_a_chain: bool },
}

/// Every subtree with this many symbols whose root is at `depth`.
fn subtrees(symbols: usize, depth: usize, place: Place, trees: usize) -> Trees {
    let below = |symbols, down: usize, place| subtrees(symbols, depth + down, place, trees);
    let along_zeros = |down: usize, ends_a_chain| match place {
        Place::Anywhere => Some(Place::Anywhere),
        Place::Spine { to_go, .. } => {
            Some(Place::Spine { to_go: to_go.checked_sub(down)?, ends_a_chain })
        }
    };
    let mut found = Trees::new();
    let mut join = |these: &Trees, those: &Trees| {
        for (this, that) in these.iter().flat_map(|this| those.iter().map(move |that| (this, that)))
        {
            let mut masters = [&this[..], that].concat();
            masters.sort();
            found.insert(masters);
        }
    };
    let master = |degree| Trees::from([vec![Master { depth, degree }]]);

    let Some(zero_child) = along_zeros(1, false) else { return below(symbols, 1, Place::Anywhere) };
    match place {
        Place::Anywhere if symbols == 1 => return master(0),
        Place::Spine { ends_a_chain: false, .. } => {
            join(&below(symbols, 1, zero_child), &Trees::from([vec![]]))
        }
        _ => {}
    }
    for left in 1..symbols {
        join(&below(left, 1, zero_child), &below(symbols - left, 1, Place::Anywhere));
    }
    for degree in (1..trees).filter(|_| symbols > 1) {
        if let Some(chain_end) = along_zeros(degree + 1, true) {
            join(&master(degree), &below(symbols - 1, degree + 1, chain_end));
        }
    }
    found
}

fn check(trees: usize, symbols: usize, cases: usize) {
    let root = |to_go| {
        if to_go == 0 { Place::Anywhere } else { Place::Spine { to_go, ends_a_chain: false } }
    };
    let by_type: Vec<_> = (0..trees).map(|k| subtrees(symbols, 0, root(k), trees)).collect();
    let mut random = Random::new((trees * 100 + symbols) as u64);
    for _ in 0..cases {
        let bits = random.between(0, 12);
        let mut counts = random.counts(symbols, bits);
        let solution = optimum(&counts, trees);
        let point = ScaledPoint::of(&solution);

        counts.sort_by(|this, that| that.cmp(this));
        let paid = |masters: &Vec<Master>| {
            let price =
                |master: &Master| master.depth as i128 * point.bit + point.prices[master.degree];
            let mut prices: Vec<_> = masters.iter().map(price).collect();
            prices.sort();
            prices
                .iter()
                .zip(&counts)
                .map(|(price, &count)| price * i128::from(count))
                .sum::<i128>()
        };
        for (tree_type, all) in by_type.iter().enumerate() {
            let lowest = point.height(tree_type, all.iter().map(paid).min().unwrap(), &counts);
            assert_eq!(&lowest, solution.cost(), "T_{tree_type} of {trees} for {counts:?}");
        }
    }
}

#[test]
fn no_tree_beats_the_solution_with_up_to_three_trees() {
    for trees in 1..=3 {
        (1..=7).for_each(|symbols| check(trees, symbols, 60));
    }
}

#[test]
fn no_tree_beats_the_solution_with_four_or_five_trees() {
    for trees in 4..=5 {
        (1..=6).for_each(|symbols| check(trees, symbols, if symbols < 6 { 60 } else { 20 }));
    }
}
