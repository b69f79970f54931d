//! The ties of a staircase as a linear system: one unknown for each, one equation for each block.

use super::{NEGLIGIBLE, Program, Relaxation, SPACE};

#[derive(Clone, Copy)]
pub(super) struct Tie {
    /// The upper of its two stairs.
    pub stair: usize,
    /// The block whose equation determines it.
    pub pivot: usize,
    /// The code space of a node on the upper stair's level.
    pub space: f64,
    /// The nodes that each of four levels needs if a symbol moves up from the lower stair.
    pub demand: [(u8, f64); 4],
}

#[derive(Default)]
pub(super) struct Ties {
    pub all: Vec<Tie>,
    blocks: usize,
    /// A row for each tie: its demand for code space in each block, scaled to be near 1, and then a
    /// row of the identity. Elimination turns that part into the inverse.
    matrix: Vec<f64>,
}

impl Ties {
    /// Finds the ties and eliminates. Fails with the upper stair of a tie that the others imply.
    pub fn invert(&mut self, program: &Program, solution: &Relaxation) -> Result<(), usize> {
        self.all.clear();
        for (stair, pair) in solution.staircase.stairs.windows(2).enumerate() {
            if pair[0].last == pair[1].first {
                let [upper, lower] =
                    [0, 1].map(|i| program.ladder.rungs[usize::from(pair[i].rung)]);
                let demand = [
                    (upper.level, 1.0),
                    (upper.hole, -1.0),
                    (lower.level, -1.0),
                    (lower.hole, 1.0),
                ];
                self.all.push(Tie {
                    stair,
                    pivot: 0,
                    space: SPACE[usize::from(upper.level)],
                    demand,
                });
            }
        }

        self.blocks = solution.blocks.len();
        let width = self.width();
        self.matrix.clear();
        self.matrix.resize(width * self.all.len(), 0.0);
        for (index, tie) in self.all.iter().enumerate() {
            let row = &mut self.matrix[index * width..][..width];
            for (level, nodes) in tie.demand.map(|(level, nodes)| (usize::from(level), nodes)) {
                if let Some(block) =
                    solution.blocks.iter().position(|block| level <= block.last_level)
                {
                    row[block] += nodes * SPACE[level] / tie.space;
                }
            }
            row[self.blocks + index] = 1.0 / tie.space;
        }
        (0..self.all.len()).try_for_each(|index| self.eliminate(index))
    }

    /// One step of Gauss-Jordan elimination, on the largest entry of row `index`.
    fn eliminate(&mut self, index: usize) -> Result<(), usize> {
        let width = self.width();
        let (before, rest) = self.matrix.split_at_mut(index * width);
        let (row, after) = rest.split_at_mut(width);
        let (mut pivot, mut largest) = (0, 0.0f64);
        for (block, entry) in row[..self.blocks].iter().enumerate() {
            if entry.abs() > largest.abs() {
                (pivot, largest) = (block, *entry);
            }
        }
        if largest.abs() < NEGLIGIBLE {
            return Err(self.all[index].stair);
        }
        self.all[index].pivot = pivot;
        row.iter_mut().for_each(|entry| *entry /= largest);
        for other in before.chunks_mut(width).chain(after.chunks_mut(width)) {
            let factor = other[pivot];
            if factor != 0.0 {
                other.iter_mut().zip(&*row).for_each(|(entry, own)| *entry -= factor * own);
            }
        }
        Ok(())
    }

    fn width(&self) -> usize {
        self.blocks + self.all.len()
    }

    /// Each pivot block, with the symbols that tie `index` must move up for it alone among those
    /// blocks to use one more unit of code space.
    pub fn inverse(&self, index: usize) -> impl Iterator<Item = (usize, f64)> {
        let entry = move |row: usize| self.matrix[row * self.width() + self.blocks + index];
        self.all.iter().enumerate().map(move |(row, tie)| (tie.pivot, entry(row)))
    }

    /// Changes each block's `excess` to what is left once the ties have balanced the pivot blocks.
    pub fn balance(&self, excess: &mut [f64]) {
        for (row, tie) in self.all.iter().enumerate() {
            let balanced = excess[tie.pivot];
            let row = &self.matrix[row * self.width()..];
            excess.iter_mut().zip(row).for_each(|(excess, entry)| *excess -= balanced * entry);
        }
    }
}
