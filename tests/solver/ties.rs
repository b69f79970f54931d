//! Sources on which very many trees tie. The budgets count work, so they pin the speed.

use aifvzip::solve::SolveOptions;

use crate::support::{ratio, solve_checked};

/// Counts that double after every `plateau` symbols.
fn doubling(symbols: u64, plateau: u64) -> Vec<u64> {
    (0..symbols).map(|index| 1 << (index / plateau)).collect()
}

#[test]
fn counts_that_double_from_plateau_to_plateau_are_proved_with_little_work() {
    for (symbols, plateau, cost) in [
        (256, 20, "31972625083/5079870521"),
        (1000, 80, "35311413461/4280841695"),
        (4096, 320, "52292107167/5079870521"),
    ] {
        let options = SolveOptions::new().budget(100_000);
        let solution = solve_checked(&doubling(symbols, plateau), &options);
        assert!(solution.is_optimal(), "{symbols} symbols");
        assert_eq!(solution.cost(), &ratio(cost));
    }
}
