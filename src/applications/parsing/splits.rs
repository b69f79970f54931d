//! The dynamic program that gives the lowest tree of every type, in floats.
//!
//! A *cell* (k, d) is a node whose children from rank k on are still open, with d codewords to
//! give out. Its value is the price of the next tree less the length, in the mean over its words.
//! With `a` the chance of rank k among the ranks from k on, and A symbols:
//!
//! ```text
//! V(k, 1)     = x_k
//! V(A - 1, d) = V(0, d) - 1
//! V(k, d)     = min over 0 < l < d of  a (V(0, l) - 1) + (1 - a) V(k + 1, d - l)
//! ```
//!
//! The best l is the cell's *split*. Tree k is the cell (k, D), so one table serves all types.

use std::ops::{Index, IndexMut};

use crate::applications::source::Source;

/// A cell is a weighted mean of two with fewer codewords, so rounding errors only add up: by less
/// than this, relative to the largest value, for each codeword.
const ROUNDING_PER_WORD: f64 = 16.0 * f64::EPSILON;

#[derive(Clone, Copy)]
pub(super) struct Cell {
    pub rank: usize,
    pub words: usize,
}

impl Cell {
    /// The child that a split gives `split` codewords, and what is left of this cell.
    pub fn parts(self, split: usize) -> [Self; 2] {
        [Self { rank: 0, words: split }, Self { rank: self.rank + 1, words: self.words - split }]
    }
}

/// Something for each cell, indexed by rank and then by codewords.
pub(super) struct Grid<T>(Vec<Vec<T>>);

impl<T: Clone + Default> Grid<T> {
    pub fn new(symbols: usize, words: usize) -> Self {
        Self(vec![vec![T::default(); words + 1]; symbols])
    }
}

impl<T> Index<Cell> for Grid<T> {
    type Output = T;

    fn index(&self, cell: Cell) -> &T {
        &self.0[cell.rank][cell.words]
    }
}

impl<T> IndexMut<Cell> for Grid<T> {
    fn index_mut(&mut self, cell: Cell) -> &mut T {
        &mut self.0[cell.rank][cell.words]
    }
}

pub(super) struct Splits<'a> {
    pub source: &'a Source,
    /// D, the codewords of a whole tree.
    pub words: usize,
    pub best: Grid<usize>,
    values: Grid<f64>,
    /// No value is further than this from the exact one.
    error: f64,
}

impl<'a> Splits<'a> {
    pub fn new(source: &'a Source, words: usize) -> Self {
        let (best, values) = (Grid::new(source.len(), words), Grid::new(source.len(), words));
        Self { source, words, best, values, error: 0.0 }
    }

    /// The rank of the rarest symbol, which is also the number of trees.
    pub fn last_rank(&self) -> usize {
        self.source.len() - 1
    }

    /// Every cell, each after those that it depends on.
    pub fn cells(&self) -> impl DoubleEndedIterator<Item = Cell> + use<> {
        let symbols = self.source.len();
        (1..=self.words).flat_map(move |words| (0..symbols).map(move |rank| Cell { rank, words }))
    }

    pub fn root(&self, tree_type: usize) -> Cell {
        Cell { rank: tree_type, words: self.words }
    }

    pub fn value(&self, cell: Cell) -> f64 {
        self.values[cell]
    }

    /// The exact value is not below this.
    pub fn floor(&self, cell: Cell) -> f64 {
        self.values[cell] - self.error
    }

    /// Chooses the best splits at these prices of the trees.
    pub fn optimise(&mut self, prices: &[f64]) {
        self.fill(prices, |splits, cell| {
            let (mut best, mut lowest) = (1, f64::INFINITY);
            for (split, value) in (1..).zip(splits.choices(cell)) {
                if value < lowest {
                    (best, lowest) = (split, value);
                }
            }
            best
        });
        let largest = self.cells().fold(0.0, |most, cell| self.values[cell].abs().max(most));
        self.error = (largest + 1.0) * self.words as f64 * ROUNDING_PER_WORD;
    }

    /// Keeps the splits, and values them at other prices.
    pub fn reprice(&mut self, prices: &[f64]) {
        self.fill(prices, |splits, cell| splits.best[cell]);
    }

    /// The splits of `cell` that floats cannot tell from the best.
    pub fn shortlist(&self, cell: Cell) -> Vec<usize> {
        let ceiling = self.values[cell] + 2.0 * self.error;
        let close = (1..).zip(self.choices(cell)).filter(|&(_, value)| value <= ceiling);
        close.map(|(split, _)| split).collect()
    }

    fn fill(&mut self, prices: &[f64], choose: impl Fn(&Self, Cell) -> usize) {
        for cell in self.cells() {
            self.values[cell] = if cell.rank == self.last_rank() {
                self.values[Cell { rank: 0, ..cell }] - 1.0
            } else if cell.words == 1 {
                prices[cell.rank]
            } else {
                self.best[cell] = choose(self, cell);
                let [child, rest] = cell.parts(self.best[cell]).map(|part| self.values[part]);
                self.mean(cell.rank)(child, rest)
            };
        }
    }

    /// The value of `cell` with each split from 1 on.
    fn choices(&self, cell: Cell) -> impl Iterator<Item = f64> {
        let [children, rests] = [0, cell.rank + 1].map(|rank| &self.values.0[rank][1..cell.words]);
        let mean = self.mean(cell.rank);
        children.iter().zip(rests.iter().rev()).map(move |(&child, &rest)| mean(child, rest))
    }

    fn mean(&self, rank: usize) -> impl Fn(f64, f64) -> f64 + use<> {
        let chance = self.source.counts[rank] as f64 / self.source.tails[rank] as f64;
        move |child, rest| chance * (child - 1.0) + (1.0 - chance) * rest
    }
}
