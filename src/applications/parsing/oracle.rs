//! Parse trees as a Markov chain problem. Floats shortlist the splits, and integers choose.

use num_bigint::BigInt;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::splits::{Cell, Grid, Splits};
use super::tree::Tree;
use crate::applications::source::Source;
use crate::markov::{Answer, Budget, Candidate, Point, Problem};

/// An exact step costs far more than a table in floats, so floats go first: at most this many
/// tables, each followed by this many sweeps towards the point where its trees' planes meet.
const WARM_UP_TABLES: usize = 8;
const WARM_UP_SWEEPS: usize = 32;

/// The warm-up ends early when no price moves by more than this.
const SETTLED: f64 = 1e-9;

/// The splits tried in floats, and the bits of an exact value, that take one unit of the budget.
const SPLITS_PER_UNIT: usize = 512;
const BITS_PER_UNIT: u64 = 2048;

/// With many trees, one elimination can use up the budget. A table is still settled exactly if that
/// takes no more than this, which it does unless very many splits tie.
const LEAST_ALLOWANCE: u64 = 250_000;

pub(super) struct Oracle<'a> {
    splits: Splits<'a>,
    first_trees: Vec<Tree>,
    /// The point for which the splits were last chosen.
    point: Option<Point>,
    /// Whether they were chosen exactly.
    is_exact: bool,
}

impl<'a> Oracle<'a> {
    pub fn new(source: &'a Source, words: usize) -> Self {
        let mut splits = Splits::new(source, words);
        let types = 0..splits.last_rank();
        let mut prices = vec![0.0; types.len()];
        for _ in 0..WARM_UP_TABLES {
            splits.optimise(&prices);
            let before = prices.clone();
            for _ in 0..WARM_UP_SWEEPS {
                let value = |tree_type| splits.value(splits.root(tree_type));
                prices = types.clone().map(|tree_type| value(tree_type) - value(0)).collect();
                splits.reprice(&prices);
            }
            if before.iter().zip(&prices).all(|(old, new)| (old - new).abs() <= SETTLED) {
                break;
            }
        }
        let first_trees = types.map(|tree_type| Tree::new(&splits, tree_type)).collect();
        Self { splits, first_trees, point: None, is_exact: false }
    }

    /// The trees that the search starts from.
    pub fn first_trees(&self) -> &[Tree] {
        &self.first_trees
    }

    fn candidate(&self, tree: Tree) -> Candidate<Tree> {
        let plane = tree.plane(self.splits.source);
        Candidate::new(tree, plane)
    }

    fn move_to(&mut self, point: &Point, budget: &mut Budget) {
        let prices = [vec![BigInt::ZERO], point.numerators()].concat();
        let rounded = prices.iter().map(|price| {
            let price = BigRational::new_raw(price.clone(), point.denominator());
            price.to_f64().expect("the denominator is not zero")
        });
        self.splits.optimise(&Vec::from_iter(rounded));
        budget.spend((prices.len() * self.splits.words.pow(2) / 2 / SPLITS_PER_UNIT) as u64);
        let granted = budget.remaining().max(LEAST_ALLOWANCE);
        let mut allowance = Budget::new(granted);
        self.is_exact = self.choose_exactly(&prices, &point.denominator(), &mut allowance);
        budget.spend(granted - allowance.remaining());
        self.point = Some(point.clone());
    }

    /// The cells that a lowest tree may hold.
    fn cells_in_question(&self) -> Grid<bool> {
        let splits = &self.splits;
        let mut marked = Grid::new(splits.source.len(), splits.words);
        (0..splits.last_rank()).for_each(|tree_type| marked[splits.root(tree_type)] = true);
        for cell in splits.cells().rev() {
            if marked[cell] && cell.rank == splits.last_rank() {
                marked[Cell { rank: 0, ..cell }] = true;
            } else if marked[cell] {
                let parts = splits.shortlist(cell).into_iter().flat_map(|split| cell.parts(split));
                parts.for_each(|part| marked[part] = true);
            }
        }
        marked
    }

    /// Settles every shortlist at `prices / denominator`. False if the budget ran out first.
    fn choose_exactly(
        &mut self,
        prices: &[BigInt],
        denominator: &BigInt,
        budget: &mut Budget,
    ) -> bool {
        let source = self.splits.source;
        let in_question = self.cells_in_question();
        let mut scale = Scale { total: source.total(), powers: vec![1.into()] };
        let mut values = Grid::<Value>::new(source.len(), self.splits.words);
        // `V(0, d) - 1` by d: the value of a child, as its parent sees it.
        let mut children = vec![Value::default(); self.splits.words + 1];

        for cell in self.splits.cells().filter(|&cell| in_question[cell]) {
            if budget.remaining() == 0 {
                return false;
            }
            let count = source.counts[cell.rank];
            values[cell] = if cell.rank == self.splits.last_rank() {
                children[cell.words].times(count)
            } else if cell.words == 1 {
                Value { numerator: &prices[cell.rank] * source.tails[cell.rank], depth: 0 }
            } else {
                let shortlist = self.splits.shortlist(cell);
                let parts = |split: usize| [&children[split], &values[cell.parts(split)[1]]];
                let depths = shortlist.iter().flat_map(|&split| parts(split)).map(|v| v.depth);
                let depth = depths.max().unwrap_or(0);
                let priced = shortlist.iter().map(|&split| {
                    let [child, rest] = parts(split).map(|part| scale.numerator_at(part, depth));
                    (child * count + rest, split)
                });
                let (numerator, best) = priced.min().expect("the floats' best is on the list");
                budget.spend(shortlist.len() as u64 * (1 + numerator.bits() / BITS_PER_UNIT));
                self.splits.best[cell] = best;
                Value { numerator, depth }
            };
            if cell.rank == 0 {
                let depth = values[cell].depth + 1;
                let numerator = &values[cell].numerator - denominator * scale.power(depth);
                children[cell.words] = Value { numerator, depth };
            }
        }
        true
    }
}

impl Problem for Oracle<'_> {
    type State = Tree;

    fn start(&mut self) -> Vec<Candidate<Tree>> {
        self.first_trees.iter().map(|tree| self.candidate(tree.clone())).collect()
    }

    fn cheapest(&mut self, tree_type: usize, point: &Point, budget: &mut Budget) -> Answer<Tree> {
        let is_same = |known: &Point| {
            known.denominator() == point.denominator() && known.numerators() == point.numerators()
        };
        if !self.point.as_ref().is_some_and(is_same) {
            self.move_to(point, budget);
        }
        let best = self.candidate(Tree::new(&self.splits, tree_type));
        if self.is_exact {
            budget.spend(self.splits.words as u64);
            return Answer::proved(best);
        }
        // The cell with one codeword holds the tree's own price. Both it and the root are rounded.
        let own = Cell { rank: tree_type, words: 1 };
        let own_ceiling = 2.0 * self.splits.value(own) - self.splits.floor(own);
        let floor = self.splits.floor(self.splits.root(tree_type)) - own_ceiling;
        Answer::unproved(best, BigRational::from_float(floor).expect("the prices are finite"))
    }
}

/// `numerator / (the point's denominator * total^depth)`, which needs no gcd. A cell holds its
/// value times the count of its open ranks, so that the recurrence never divides by that count.
#[derive(Clone, Default)]
struct Value {
    numerator: BigInt,
    depth: usize,
}

impl Value {
    fn times(&self, count: u64) -> Self {
        Self { numerator: &self.numerator * count, depth: self.depth }
    }
}

/// The powers of the counts' total.
struct Scale {
    total: u64,
    powers: Vec<BigInt>,
}

impl Scale {
    fn power(&mut self, exponent: usize) -> &BigInt {
        while self.powers.len() <= exponent {
            self.powers.push(&self.powers[self.powers.len() - 1] * self.total);
        }
        &self.powers[exponent]
    }

    fn numerator_at(&mut self, value: &Value, depth: usize) -> BigInt {
        &value.numerator * self.power(depth - value.depth)
    }
}
