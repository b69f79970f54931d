//! The three solvers' oracle calls and time as the alphabet and the number of trees grow.
//!
//! `cargo bench --bench solvers` prints the table of docs/solver.md. The source is Zipf's law.

use std::time::{Duration, Instant};

use aifvzip::markov::Solver;
use aifvzip::solve::{Solution, SolveError, SolveOptions, solve};

const SOLVERS: [Solver; 3] = [Solver::Bisect, Solver::Iterative, Solver::BisectDirect];
const ALPHABETS: [u64; 4] = [16, 64, 256, 4096];

/// Each solve is repeated for this long, and the fastest run counts.
const TIME_PER_CELL: Duration = Duration::from_millis(50);

fn fastest_solve(
    counts: &[u64],
    options: &SolveOptions,
) -> Result<(Solution, Duration), SolveError> {
    let began = Instant::now();
    let mut fastest = Duration::MAX;
    loop {
        let start = Instant::now();
        let solution = solve(counts, options)?;
        fastest = fastest.min(start.elapsed());
        if began.elapsed() >= TIME_PER_CELL {
            return Ok((solution, fastest));
        }
    }
}

fn main() -> Result<(), SolveError> {
    println!("| m | n | Bisect: calls | ms | Iterative: calls | ms | BisectDirect: calls | ms |");
    println!("|{}", "--:|".repeat(2 + 2 * SOLVERS.len()));
    for trees in 2..=5 {
        for symbols in ALPHABETS {
            let counts: Vec<_> = (1..=symbols).map(|rank| 1_000_000 / rank).collect();
            let mut row = format!("| {trees} | {symbols} |");
            let mut optimum = None;
            for solver in SOLVERS {
                let (solution, time) =
                    fastest_solve(&counts, &SolveOptions::new().trees(trees).solver(solver))?;
                if solution.is_optimal() {
                    assert_eq!(
                        optimum.get_or_insert_with(|| solution.cost().clone()),
                        solution.cost()
                    );
                }
                let note = if solution.is_optimal() { "" } else { " (unproved)" };
                row += &format!(
                    " {}{note} | {:.2} |",
                    solution.oracle_calls(),
                    time.as_secs_f64() * 1e3
                );
            }
            println!("{row}");
        }
    }
    Ok(())
}
