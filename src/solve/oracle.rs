//! AIFV trees as a Markov chain problem.

use num_rational::BigRational;

use super::prices::{Prices, ROUNDING};
use super::ranking::Ranking;
use super::rough::{RoughTally, rough_meeting};
use super::search::TreeSearch;
use super::shape::Shape;
use super::sparse::SparseTrees;
use super::{huffman, quick};
use crate::markov::{self, Answer, Budget, Candidate, Options, Outcome, Point, Problem};

/// How many trees of each type the oracle keeps. Direct halving turns up thousands, and only the
/// recent ones are near the next point.
const KEPT_TREES: usize = 32;

/// A guess this near the greedy trees' own point would only waste a round.
const LEAST_GUESS_SHIFT: f64 = 1e-6;

/// With fewer symbols than this, the greedy trees are often the best, and need no better guess.
const LEAST_SYMBOLS_TO_GUESS: usize = 16;

/// A greedy tree that costs this many bits a symbol more than its relaxation is probably nearer the
/// best tree than the relaxation is. That happens when one symbol has much of the weight.
const LOOSE_RELAXATION_BITS: f64 = 0.02;

/// The cheapest code with `trees` trees that the budget allows.
pub(super) fn cheapest_code(ranking: &Ranking, trees: usize, options: &Options) -> Outcome<Shape> {
    if trees == 1 {
        return markov::search(&mut OneTree(huffman::shape(ranking)), options, |_| None);
    }
    markov::search(&mut tree_oracle(ranking, trees), options, TreeOracle::guess)
}

/// Lends the trees' oracle to the baseline in benches/solvers. It is no part of the API.
#[doc(hidden)]
pub struct TreeProblems(Ranking);

impl TreeProblems {
    /// Takes positive counts within the limits of [`solve`](super::solve).
    pub fn new(counts: &[u64]) -> Self {
        Self(Ranking::new(counts))
    }

    /// The problem of a code with two or more trees.
    pub fn with_trees(&self, trees: usize) -> impl Problem {
        tree_oracle(&self.0, trees)
    }
}

fn tree_oracle(ranking: &Ranking, trees: usize) -> TreeOracle<'_> {
    TreeOracle {
        ranking,
        prices: Prices::standard(trees),
        search: TreeSearch::new(ranking),
        sparse: (0..trees).map(|tree_type| SparseTrees::new(ranking.len(), tree_type)).collect(),
        seen: quick::code(ranking, trees).into_iter().map(|shape| vec![shape]).collect(),
    }
}

fn candidate(shape: &Shape, trees: usize) -> Candidate<Shape> {
    Candidate::new(shape.clone(), shape.tally().plane(trees))
}

/// With one tree there are no prices, and Huffman's algorithm is the oracle.
struct OneTree(Shape);

impl Problem for OneTree {
    type State = Shape;

    fn start(&mut self) -> Vec<Candidate<Shape>> {
        vec![candidate(&self.0, 1)]
    }

    fn cheapest(&mut self, _: usize, _: &Point, _: &mut Budget) -> Answer<Shape> {
        Answer::proved(candidate(&self.0, 1))
    }
}

struct TreeOracle<'a> {
    ranking: &'a Ranking,
    /// Those of the latest question.
    prices: Prices,
    search: TreeSearch<'a>,
    sparse: Vec<SparseTrees>,
    /// The latest trees of each type that have been answers. The best of them is the one to beat.
    seen: Vec<Vec<Shape>>,
}

impl TreeOracle<'_> {
    /// The point where the relaxations' planes meet. They are several times nearer the best trees'
    /// than the greedy trees' are, so the trees found there are usually the final ones.
    fn guess(&mut self) -> Option<Point> {
        if self.ranking.len() < LEAST_SYMBOLS_TO_GUESS {
            return None;
        }
        let greedy = self.seen.iter().map(|trees| trees[0].tally());
        let prices = rough_meeting(greedy.clone().map(RoughTally::from)).1.clamped();
        self.search.reprice(prices.clone());
        let most_gap = LOOSE_RELAXATION_BITS * self.ranking.tail(0) as f64;
        let relaxed = greedy.enumerate().map(|(tree_type, greedy)| {
            let (bound, tally) = self.search.relaxed(tree_type);
            (prices.value(greedy) - bound < most_gap).then_some(tally)
        });
        let guess = rough_meeting(relaxed.collect::<Option<Vec<_>>>()?.into_iter()).1;
        let is_new = (LEAST_GUESS_SHIFT..1.0).contains(&guess.shift_from(&prices));
        is_new.then(|| guess.nearest_point())
    }

    fn best_seen(&self, tree_type: usize) -> &Shape {
        // A tree of any type is also a valid `T_0`.
        let types = if tree_type == 0 { 0..self.seen.len() } else { tree_type..tree_type + 1 };
        let trees = self.seen[types].iter().flatten();
        let best = trees.min_by(|this, that| self.prices.compare(this.tally(), that.tally()));
        best.expect("every type starts with a tree")
    }

    fn offer(&mut self, tree_type: usize, shape: Option<Shape>) {
        let best = self.best_seen(tree_type).tally();
        let better = shape.filter(|shape| self.prices.compare(shape.tally(), best).is_lt());
        let seen = &mut self.seen[tree_type];
        seen.extend(better);
        if seen.len() > KEPT_TREES {
            seen.remove(0);
        }
    }
}

impl Problem for TreeOracle<'_> {
    type State = Shape;

    fn start(&mut self) -> Vec<Candidate<Shape>> {
        self.seen.iter().map(|trees| candidate(&trees[0], self.seen.len())).collect()
    }

    /// Negative prices are searched as zero, and the answer is then unproved. That cannot stall a
    /// solver: where a chain's planes meet at `x_k < 0`, its `T_k` is a cheaper `T_0`.
    fn cheapest(&mut self, tree_type: usize, point: &Point, budget: &mut Budget) -> Answer<Shape> {
        if !self.prices.is_at(point) {
            self.prices = Prices::exact(point);
            self.search.reprice(self.prices.clamped());
        }
        let sparse = self.sparse[tree_type].cheapest(self.ranking, &self.prices);
        self.offer(tree_type, sparse);

        // One hard type must not leave the others without work.
        let allowance = budget.remaining().div_ceil(2);
        let to_beat = *self.best_seen(tree_type).tally();
        let report = self.search.cheapest(tree_type, &to_beat, allowance);
        budget.spend(report.work);
        self.offer(tree_type, report.shape);

        let best = self.best_seen(tree_type);
        let answer = candidate(best, self.seen.len());
        let shortfall = self.prices.fall_from(self.search.prices());
        if report.is_complete && shortfall == 0.0 {
            return Answer::proved(answer);
        }
        let total = self.ranking.tail(0) as f64;
        let searched = report.floor.min(self.prices.value(best.tally())) / total;
        let own_price = self.prices.of(tree_type as u8);
        let margin = (searched.abs() + shortfall + own_price.abs()) * ROUNDING;
        let floor = BigRational::from_float(searched - shortfall - own_price - margin);
        Answer::unproved(answer, floor.expect("prices and costs are finite"))
    }
}
