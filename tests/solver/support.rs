//! Seeded distributions, and solving with the checks that every solution must pass.

use aifvzip::markov::Solver;
use aifvzip::solve::{Solution, SolveOptions, solve};
use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

pub const SOLVERS: [Solver; 3] = [Solver::Bisect, Solver::BisectDirect, Solver::Iterative];

pub fn ratio(text: &str) -> BigRational {
    text.parse().unwrap()
}

pub struct Random(ChaCha8Rng);

impl Random {
    pub fn new(seed: u64) -> Self {
        Self(ChaCha8Rng::seed_from_u64(seed))
    }

    pub fn between(&mut self, least: u64, most: u64) -> u64 {
        least + self.0.next_u64() % (most - least + 1)
    }

    /// Counts from 1 to `2^bits`: flat, spread over all scales, on plateaus, or powers of two.
    pub fn counts(&mut self, symbols: usize, bits: u64) -> Vec<u64> {
        let family = self.between(0, 4);
        let mut previous = 1;
        let mut next = || {
            let scale = 1 << self.between(0, bits);
            previous = match family {
                0 => self.between(1, 1 << bits),
                1 => self.between((1 << bits) - (1 << bits) / 8, 1 << bits),
                2 => scale,
                3 if self.between(0, symbols as u64 / 3) > 0 => previous,
                _ => self.between(1, scale),
            };
            previous
        };
        (0..symbols).map(|_| next()).collect()
    }
}

/// Solves, and checks the reported cost against the one that the codewords give.
pub fn solve_checked(counts: &[u64], options: &SolveOptions) -> Solution {
    let solution = solve(counts, options).unwrap();
    let coded: Vec<_> = solution.symbols().iter().map(|&symbol| counts[symbol]).collect();
    let analysis = solution.code().analyze(&coded).unwrap();
    assert_eq!(analysis.cost(), solution.cost(), "{counts:?} {options:?}");
    assert!(solution.lower_bound() <= solution.cost(), "{counts:?} {options:?}");
    solution
}

/// A solution that the default solver and budget proved optimal.
pub fn optimum(counts: &[u64], trees: usize) -> Solution {
    let solution = solve_checked(counts, &SolveOptions::new().trees(trees));
    assert!(solution.is_optimal(), "unproved with {trees} trees: {counts:?}");
    assert_eq!(solution.code().trees().len(), trees);
    solution
}

/// A solution's point in whole units, for oracles that work in plain integers.
///
/// No code costs less than the lowest tree at any one point. So an oracle confirms a solution by
/// finding that, at its point, the lowest tree of each type is exactly as high as its cost.
pub struct ScaledPoint {
    /// The units in one bit.
    pub bit: i128,
    /// By degree.
    pub prices: Vec<i128>,
}

impl ScaledPoint {
    pub fn of(solution: &Solution) -> Self {
        let bit = solution.point().iter().fold(BigInt::from(1), |bit, x| bit.lcm(x.denom()));
        let scaled = solution.point().iter().map(|x| (x * &bit).to_integer().to_i128().unwrap());
        Self { prices: [0].into_iter().chain(scaled).collect(), bit: bit.to_i128().unwrap() }
    }

    /// The height of a type-k tree whose symbols pay `paid` units in all.
    pub fn height(&self, tree_type: usize, paid: i128, counts: &[u64]) -> BigRational {
        let total = i128::from(counts.iter().sum::<u64>());
        BigRational::new((paid - total * self.prices[tree_type]).into(), (total * self.bit).into())
    }
}
