//! Sources, and the long-run cost of a chain by a method that the library does not use.

use std::ops::RangeInclusive;

use aifvzip::BigRational;
use aifvzip::markov::Solver;
use proptest::collection::vec;
use proptest::prelude::*;

pub const SOLVERS: [Solver; 3] = [Solver::Bisect, Solver::BisectDirect, Solver::Iterative];

/// A space and the 26 letters.
pub const ENGLISH: [u64; 27] = [
    2000, 1050, 720, 654, 630, 590, 550, 540, 520, 470, 350, 290, 230, 225, 225, 210, 175, 120,
    120, 110, 105, 80, 30, 20, 10, 10, 10,
];

pub fn ratio(text: &str) -> BigRational {
    text.parse().unwrap()
}

pub fn fraction(numerator: u64, denominator: u64) -> BigRational {
    BigRational::new(numerator.into(), denominator.into())
}

/// The same cases on every run.
pub fn cases(cases: u32) -> ProptestConfig {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(1);
    ProptestConfig {
        cases,
        rng_seed,
        failure_persistence: None,
        max_shrink_iters: 20,
        ..ProptestConfig::default()
    }
}

/// Positive counts, often tied and sometimes far apart.
pub fn counts(symbols: RangeInclusive<usize>) -> impl Strategy<Value = Vec<u64>> {
    vec(prop_oneof![4 => 1..4u64, 4 => 1..100u64, 1 => 1..1u64 << 56], symbols)
}

/// Counts with a zero among them, and a message of the other symbols.
pub fn source_and_message() -> impl Strategy<Value = (Vec<u64>, Vec<usize>)> {
    (counts(2..=9), 0..9usize, vec(0..1000usize, 0..60)).prop_map(|(mut counts, gap, draws)| {
        let (symbols, gap) = (counts.len(), gap % counts.len());
        counts.insert(gap, 0);
        let symbol = |draw: usize| draw % symbols + usize::from(draw % symbols >= gap);
        (counts, draws.into_iter().map(symbol).collect())
    })
}

/// One state of a chain.
#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Row {
    pub cost: BigRational,
    pub moves: Vec<BigRational>,
}

impl Row {
    /// From each outcome's probability, cost and next type.
    pub fn of(types: usize, outcomes: impl Iterator<Item = (BigRational, u64, usize)>) -> Self {
        let mut row = Self { cost: fraction(0, 1), moves: vec![fraction(0, 1); types] };
        for (probability, cost, next) in outcomes {
            row.cost += &probability * fraction(cost, 1);
            row.moves[next] += probability;
        }
        assert_eq!(row.moves.iter().sum::<BigRational>(), fraction(1, 1));
        row
    }
}

/// The long-run cost by the Markov chain tree theorem; `None` if there are several closed classes.
///
/// A type's share is in proportion to the weight of the spanning trees that lead to it.
pub fn long_run_cost(chain: &[&Row]) -> Option<BigRational> {
    let types = chain.len();
    let (mut cost, mut total) = (fraction(0, 1), fraction(0, 1));
    for parents in product(&vec![Vec::from_iter(0..types); types]) {
        let root_of = |start| (0..types).fold(start, |at: usize, _| *parents[at]);
        let root = root_of(0);
        if *parents[root] == root && (0..types).all(|start| root_of(start) == root) {
            let edges = (0..types).filter(|&k| k != root).map(|k| &chain[k].moves[*parents[k]]);
            let weight: BigRational = edges.product();
            cost += &weight * &chain[root].cost;
            total += weight;
        }
    }
    (total > fraction(0, 1)).then(|| cost / total)
}

/// Every way to take one item from each list.
pub fn product<T>(lists: &[Vec<T>]) -> Vec<Vec<&T>> {
    lists.iter().fold(vec![Vec::new()], |starts, list| {
        let longer = starts.iter().flat_map(|s| list.iter().map(|item| [&s[..], &[item]].concat()));
        longer.collect()
    })
}
