//! What is left when the work runs out.

use aifvzip::solve::SolveOptions;

use crate::support::{Random, SOLVERS, optimum, solve_checked};

#[test]
fn any_budget_gives_a_code_no_worse_than_huffman_and_a_true_lower_bound() {
    let mut random = Random::new(3);
    let (mut proved, mut unproved) = (0, 0);
    for case in 0..40 {
        let trees = 2 + case % 4;
        let (symbols, bits) = (random.between(2, 120), random.between(0, 40));
        let counts = random.counts(symbols as usize, bits);
        let (huffman, best) = (optimum(&counts, 1), optimum(&counts, trees));
        for budget in [0, 1, 30, 300, 3000, 20_000] {
            for solver in SOLVERS {
                let options = SolveOptions::new().trees(trees).solver(solver).budget(budget);
                let found = solve_checked(&counts, &options);
                assert!(found.cost() <= huffman.cost(), "{counts:?} {options:?}");
                assert!(found.lower_bound() <= best.cost(), "{counts:?} {options:?}");
                if found.is_optimal() {
                    assert_eq!(found.cost(), best.cost(), "{counts:?} {options:?}");
                    proved += 1;
                } else {
                    unproved += 1;
                }
            }
        }
    }
    assert!(proved > 50 && unproved > 50, "{proved} proved and {unproved} unproved");
}

#[test]
fn a_search_cut_short_says_so_and_leaves_a_small_gap() {
    let counts: Vec<u64> = (1..=256).map(|rank| rank * rank).collect();
    let options = SolveOptions::new().trees(5).budget(500);
    let solution = solve_checked(&counts, &options);
    assert!(!solution.is_optimal());
    let gap = solution.cost() - solution.lower_bound();
    assert!(gap > crate::support::ratio("0") && gap < crate::support::ratio("1/20"), "{gap}");
    assert_eq!(solve_checked(&counts, &options).code(), solution.code());
}
