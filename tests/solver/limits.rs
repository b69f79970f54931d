//! The edges of what `solve` accepts.

use aifvzip::solve::{MAX_SYMBOLS, SolveError, SolveOptions, solve};

use crate::support::{Random, SOLVERS, optimum, ratio, solve_checked};

#[test]
fn input_past_the_limits_is_refused_with_its_numbers() {
    let refusal =
        |counts: &[u64], trees| solve(counts, &SolveOptions::new().trees(trees)).unwrap_err();
    assert_eq!(refusal(&[1, 2], 0), SolveError::TreeCount { found: 0 });
    assert_eq!(refusal(&[1, 2], 6), SolveError::TreeCount { found: 6 });
    assert_eq!(refusal(&[], 3), SolveError::NoSymbols);
    assert_eq!(refusal(&[0, 0], 3), SolveError::NoSymbols);
    assert_eq!(refusal(&[1; MAX_SYMBOLS + 1], 3), SolveError::TooManySymbols { found: 4097 });
    assert_eq!(refusal(&[1 << 63, 1], 3), SolveError::TotalTooLarge { total: (1 << 63) + 1 });
    assert_eq!(refusal(&[u64::MAX; 2], 3), SolveError::TotalTooLarge { total: (1 << 65) - 2 });
}

#[test]
fn zero_counts_get_no_codeword_and_do_not_count_towards_the_limit() {
    let mut counts = vec![0; 3 * MAX_SYMBOLS];
    (counts[1], counts[5], counts[6], counts[9000]) = (20, 45, 5, 30);
    let solution = optimum(&counts, 3);
    assert_eq!(solution.symbols(), [1, 5, 6, 9000]);
    assert_eq!(solution.cost(), &ratio("6553/3780"));
}

#[test]
fn a_lone_symbol_costs_nothing() {
    for trees in 1..=5 {
        let solution = optimum(&[0, 1 << 63], trees);
        assert_eq!(solution.cost(), &ratio("0"));
        assert!(solution.code().trees()[0].codewords()[0].is_empty());
    }
}

#[test]
fn counts_of_every_scale_are_solved_together() {
    let fibonacci = std::iter::successors(Some((1u64, 1)), |&(a, b)| Some((b, a + b)));
    let cases = [
        vec![(1 << 63) - 1, 1],
        fibonacci.map(|(count, _)| count).take(90).collect(),
        (0..63).map(|bits| 1 << bits).chain([1]).collect(),
        (0..19).map(|digits| 10u64.pow(digits)).collect(),
        [vec![1 << 62], vec![1; 255]].concat(),
        [vec![1 << 60; 3], vec![1 << 30; 50], vec![1; 77]].concat(),
        (0..200).map(|extra| (1 << 54) + extra).collect(),
    ];
    for counts in cases {
        for trees in 1..=3 {
            let expected = optimum(&counts, trees);
            for solver in SOLVERS {
                let found =
                    solve_checked(&counts, &SolveOptions::new().trees(trees).solver(solver));
                assert!(found.is_optimal(), "{solver:?} with {trees} trees on {counts:?}");
                assert_eq!(found.cost(), expected.cost());
            }
        }
    }
}

#[test]
fn differences_too_small_for_a_float_still_decide() {
    // Codes that tie on the base counts differ only in the last units here, and no code found for
    // a neighbouring source may beat a source's own.
    let mut random = Random::new(4);
    for _ in 0..30 {
        let base = random.counts(12, 2);
        let mut nudged =
            || base.iter().map(|count| (count << 56) + random.between(0, 3)).collect::<Vec<_>>();
        let sources = [nudged(), nudged(), nudged(), nudged()];
        let solutions = sources.each_ref().map(|counts| optimum(counts, 3));
        for (counts, own) in sources.iter().zip(&solutions) {
            for other in &solutions {
                assert!(own.cost() <= other.code().analyze(counts).unwrap().cost(), "{counts:?}");
            }
        }
    }
}

#[test]
fn dyadic_sources_are_proved_quickly_although_countless_trees_tie() {
    let mut random = Random::new(8);
    for case in 0..20 {
        let mut counts = vec![1u64 << 30];
        while counts.len() < 256 {
            let halved = random.between(0, counts.len() as u64 - 1) as usize;
            counts[halved] /= 2;
            counts.push(counts[halved]);
        }
        let solution =
            solve_checked(&counts, &SolveOptions::new().trees(2 + case % 2).budget(100_000));
        assert!(solution.is_optimal(), "{counts:?}");
        assert_eq!(solution.cost(), optimum(&counts, 1).cost());
    }
}

#[test]
fn the_largest_alphabet_is_proved() {
    let zipf: Vec<u64> = (1..=MAX_SYMBOLS as u64).map(|rank| 1_000_000 / rank).collect();
    let costs = [1, 2, 3].map(|trees| optimum(&zipf, trees).cost().clone());
    assert!(costs[0] > costs[1] && costs[1] > costs[2]);
    assert_eq!(optimum(&[1; MAX_SYMBOLS], 3).cost(), &ratio("12"));
}
