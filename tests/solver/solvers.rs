//! The three solvers on AIFV codes.

use aifvzip::markov::Solver;
use aifvzip::solve::SolveOptions;

use crate::support::{Random, SOLVERS, optimum, ratio, solve_checked};

#[test]
fn all_solvers_reach_the_same_cost_and_point() {
    let mut random = Random::new(1);
    for (trees, most_symbols, cases) in
        [(1, 256, 10), (2, 256, 60), (3, 100, 60), (4, 30, 30), (5, 12, 15)]
    {
        for _ in 0..cases {
            let (symbols, bits) = (random.between(1, most_symbols), random.between(0, 20));
            let counts = random.counts(symbols as usize, bits);
            let expected = optimum(&counts, trees);
            for solver in SOLVERS {
                let found =
                    solve_checked(&counts, &SolveOptions::new().trees(trees).solver(solver));
                assert!(found.is_optimal(), "{solver:?} with {trees} trees on {counts:?}");
                assert_eq!((found.cost(), found.point()), (expected.cost(), expected.point()));
            }
        }
    }
}

#[test]
fn another_tree_never_costs_more_and_stays_near_the_entropy() {
    let mut random = Random::new(2);
    for _ in 0..40 {
        let (symbols, bits) = (random.between(2, 256), random.between(0, 24));
        let counts = random.counts(symbols as usize, bits);
        let total = counts.iter().sum::<u64>() as f64;
        let entropy: f64 =
            counts.iter().map(|&c| c as f64 / total * (total / c as f64).log2()).sum();
        let costs: Vec<_> = (1..=4).map(|trees| optimum(&counts, trees).cost().clone()).collect();
        assert!(costs.is_sorted_by(|fewer, more| fewer >= more), "{counts:?}");
        for (cost, trees) in costs.iter().zip(1..) {
            let redundancy = num_traits::ToPrimitive::to_f64(cost).unwrap() - entropy;
            assert!((-1e-9..=1.0 / f64::from(trees)).contains(&redundancy), "{counts:?}");
        }
    }
}

#[test]
fn halving_finds_a_point_outside_the_unit_cube() {
    for solver in SOLVERS {
        let solution = solve_checked(&[1, 1], &SolveOptions::new().trees(4).solver(solver));
        assert!(solution.is_optimal());
        assert_eq!(solution.point()[2], ratio("11/8"));
    }
}

#[test]
fn the_trace_shows_the_halving_and_ends_on_the_solution() {
    let counts: Vec<u64> = (1..=60).map(|rank| 100_000 / (rank * rank)).collect();
    for solver in SOLVERS {
        let options = SolveOptions::new().solver(solver);
        assert!(solve_checked(&counts, &options).steps().is_empty());

        let solution = solve_checked(&counts, &options.trace(true));
        let steps = solution.steps();
        let last = steps.last().unwrap();
        assert_eq!((last.point(), last.cost()), (solution.point(), solution.cost()));
        assert_eq!((last.bracket(), last.oracle_calls()), (None, solution.oracle_calls()));
        assert!(steps.is_sorted_by_key(|step| step.oracle_calls()));
        assert!(steps.iter().all(|step| step.cost() >= solution.cost()));

        let probes: Vec<_> =
            steps.iter().filter_map(|step| Some((&step.point()[0], step.bracket()?))).collect();
        assert_eq!(probes.is_empty(), solver == Solver::Iterative, "{solver:?}");
        assert!(probes.iter().all(|(probe, [low, high])| **probe == (low + high) / ratio("2")));
    }
}

#[test]
fn equal_counts_get_their_codewords_in_input_order() {
    let solution = optimum(&[7; 23], 3);
    let price = |degree: usize| degree.checked_sub(1).map(|j| solution.point()[j].clone());
    for tree in solution.code().trees() {
        assert!(tree.codewords().is_sorted_by_key(|word| (word.len(), price(word.degree()))));
    }
}
