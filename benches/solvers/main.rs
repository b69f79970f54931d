//! Oracle calls and CPU time of the three solvers and of the ellipsoid method, on AIFV codes.
//!
//! `cargo bench --bench solvers` prints the table of docs/solver.md. The source is Zipf's law. All
//! four use the same oracle and first trees, and must prove the same exact cost.

mod ellipsoid;

use std::time::Duration;

use aifvzip::markov::{Options, Solver, minimize};
use aifvzip::solve::TreeProblems;

use self::ellipsoid::Outcome;

const ALPHABETS: [u64; 4] = [16, 64, 256, 4096];

/// The first is the one that the others' times are divided by.
const METHODS: [Method; 4] = [
    Method::Solver(Solver::Iterative),
    Method::Solver(Solver::Bisect),
    Method::Solver(Solver::BisectDirect),
    Method::Ellipsoid,
];

/// Each search is repeated for this long, and the fastest run counts.
const TIME_PER_CELL: Duration = Duration::from_millis(100);

#[derive(Clone, Copy, Debug)]
enum Method {
    Solver(Solver),
    Ellipsoid,
}

impl Method {
    fn name(self) -> String {
        match self {
            Self::Solver(solver) => format!("{solver:?}"),
            Self::Ellipsoid => "Ellipsoid".into(),
        }
    }

    fn run(self, problems: &TreeProblems, trees: usize) -> Outcome {
        let mut problem = problems.with_trees(trees);
        let Self::Solver(solver) = self else { return ellipsoid::solve(problem) };
        let solution = minimize(&mut problem, &Options::new().solver(solver).budget(u64::MAX));
        Outcome {
            cost: solution.cost().clone(),
            is_optimal: solution.is_optimal(),
            oracle_calls: solution.oracle_calls(),
        }
    }

    fn fastest_run(self, problems: &TreeProblems, trees: usize) -> (Outcome, Duration) {
        let began = cpu_time();
        let mut fastest = Duration::MAX;
        loop {
            let start = cpu_time();
            let outcome = self.run(problems, trees);
            let end = cpu_time();
            fastest = fastest.min(end - start);
            if end - began >= TIME_PER_CELL {
                return (outcome, fastest);
            }
        }
    }
}

#[cfg(unix)]
fn cpu_time() -> Duration {
    let time = rustix::time::clock_gettime(rustix::time::ClockId::ThreadCPUTime);
    time.try_into().expect("CPU time is not negative")
}

/// Elapsed time stands in for it.
#[cfg(not(unix))]
fn cpu_time() -> Duration {
    static START: std::sync::OnceLock<std::time::Instant> = std::sync::OnceLock::new();
    START.get_or_init(std::time::Instant::now).elapsed()
}

fn main() {
    let unit = |index| if index == 0 { "ms" } else { "time" };
    let headings = METHODS.iter().enumerate();
    let headings = headings.map(|(i, method)| format!(" {}: calls | {} |", method.name(), unit(i)));
    println!("| m | n |{}", String::from_iter(headings));
    println!("|{}", "--:|".repeat(2 + 2 * METHODS.len()));

    for trees in 2..=5 {
        for symbols in ALPHABETS {
            let counts: Vec<_> = (1..=symbols).map(|rank| 1_000_000 / rank).collect();
            let problems = TreeProblems::new(&counts);
            let runs = METHODS.map(|method| method.fastest_run(&problems, trees));
            let (first, first_time) = &runs[0];
            let mut row = format!("| {trees} | {symbols} |");
            for (index, (outcome, time)) in runs.iter().enumerate() {
                let case = (METHODS[index], trees, symbols);
                assert!(outcome.is_optimal && outcome.cost == first.cost, "{case:?}");
                let time = match index {
                    0 => format!("{:.3}", time.as_secs_f64() * 1e3),
                    _ => format!("{:.1}×", time.div_duration_f64(*first_time)),
                };
                row += &format!(" {} | {time} |", outcome.oracle_calls);
            }
            println!("{row}");
        }
    }
}
