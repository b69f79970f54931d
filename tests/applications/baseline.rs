//! The benchmark's ellipsoid method.

#[path = "../../benches/solvers/ellipsoid.rs"]
mod ellipsoid;

use aifvzip::solve::{SolveOptions, TreeProblems, solve};

use crate::support::ENGLISH;

#[test]
fn the_ellipsoid_method_reaches_the_same_exact_costs_with_more_calls() {
    for counts in [&[45, 30, 20, 5][..], &[999, 1], &[900, 50, 49, 1], &[1, 1, 1], &ENGLISH] {
        for trees in 2..=4 {
            let expected = solve(counts, &SolveOptions::new().trees(trees)).unwrap();
            let found = ellipsoid::solve(TreeProblems::new(counts).with_trees(trees));
            assert!(found.is_optimal, "{trees} trees for {counts:?}");
            assert_eq!(&found.cost, expected.cost(), "{trees} trees for {counts:?}");
            assert!(found.oracle_calls > expected.oracle_calls(), "{trees} trees for {counts:?}");
        }
    }
}
