//! The primal side of the simplex: how the tied groups must split, and what is wrong with that.
//!
//! Each block must use exactly the code space that reaches it, and each tie is one unknown. If the
//! splits that achieve this are all possible, and no level uses more nodes than it has, the charges
//! are the best. Otherwise the fault gives a direction in which the bound rises.

use super::ties::Ties;
use super::{Block, NEGLIGIBLE, Program, Relaxation, SPACE};

/// A change in the blocks' prices that keeps the ties.
pub(super) struct Direction<'a> {
    pub by_block: &'a [f64],
    /// How fast the bound rises at first.
    pub slope: f64,
}

#[derive(Clone, Copy)]
enum Fault {
    /// The levels `first..=last` of a block use `excess` more code space than they have.
    Space { block: usize, first: usize, last: usize, excess: f64 },
    /// A stair holds `-shortfall` symbols of a tied group.
    Split { stair: usize, group: u16, shortfall: f64 },
}

pub(super) struct Basis {
    ties: Ties,
    /// The nodes that each level's symbols take, less those that arrive as holes or are free.
    demand: Box<[f64; 256]>,
    excess: Vec<f64>,
    direction: Vec<f64>,
}

impl Basis {
    pub fn new() -> Self {
        Self {
            ties: Ties::default(),
            demand: Box::new([0.0; 256]),
            excess: Vec::with_capacity(16),
            direction: Vec::with_capacity(16),
        }
    }

    /// Sets the stairs' ends. If they are not feasible, loosens the basis and says where to go.
    pub fn improving_direction(
        &mut self,
        program: &Program,
        solution: &mut Relaxation,
    ) -> Option<Direction<'_>> {
        let levels = usize::from(program.ladder.rungs[solution.charges.len() - 1].level) + 1;
        while let Err(stair) = self.ties.invert(program, solution) {
            let group = solution.staircase.stairs[stair].last;
            solution.staircase.take_off(stair + 1, group);
        }
        self.split_ties(program, solution, levels);
        let fault = self
            .unbalanced_block(solution)
            .or_else(|| self.worst_fault(program, solution, levels))?;
        let slope = self.aim(solution, fault);
        Some(Direction { by_block: &self.direction, slope })
    }

    /// Sets the stairs' ends, the levels' demand, and the excess that no tie can balance.
    fn split_ties(&mut self, program: &Program, solution: &mut Relaxation, levels: usize) {
        self.demand[..levels + 8].fill(0.0);
        for (demand, &free) in self.demand.iter_mut().zip(&program.state.free) {
            *demand = -f64::from(free);
        }
        // To begin with, a tied group sits wholly on its first stair.
        let mut rank = program.placed;
        for stair in &mut solution.staircase.stairs {
            let rung = &program.ladder.rungs[usize::from(stair.rung)];
            stair.end = program.groups.all[usize::from(stair.last)].end;
            self.demand[usize::from(rung.level)] += stair.end - rank;
            self.demand[usize::from(rung.hole)] -= stair.end - rank;
            rank = stair.end;
        }
        self.excess.clear();
        let mut first = 0;
        for block in &solution.blocks {
            let levels = first..block.last_level + 1;
            first = levels.end;
            self.excess.push(levels.map(|level| self.demand[level] * SPACE[level]).sum());
        }

        for (index, tie) in self.ties.all.iter().enumerate() {
            let shifts = self.ties.inverse(index).map(|(block, entry)| -self.excess[block] * entry);
            let shift: f64 = shifts.sum();
            solution.staircase.stairs[tie.stair].end += shift;
            for (level, nodes) in tie.demand {
                self.demand[usize::from(level)] += nodes * shift;
            }
        }
        self.ties.balance(&mut self.excess);
    }

    /// A block that has no tie to balance it, and is out of balance.
    fn unbalanced_block(&self, solution: &Relaxation) -> Option<Fault> {
        let mut first = 0;
        for (block, (&excess, own)) in self.excess.iter().zip(&solution.blocks).enumerate() {
            let last = own.last_level;
            if excess.abs() > NEGLIGIBLE * SPACE[last.min(first + 16)] {
                return Some(Fault::Space { block, first, last, excess });
            }
            first = last + 1;
        }
        None
    }

    /// The fault that involves the most code space.
    fn worst_fault(
        &self,
        program: &Program,
        solution: &Relaxation,
        levels: usize,
    ) -> Option<Fault> {
        let (mut worst, mut most) = (None, 0.0);
        let mut consider = |amount: f64, space: f64, fault: Fault| {
            if amount > NEGLIGIBLE && amount * space > most {
                (worst, most) = (Some(fault), amount * space);
            }
        };

        let staircase = &solution.staircase;
        for tie in &self.ties.all {
            let (stair, upper) = (tie.stair, &staircase.stairs[tie.stair]);
            let group = upper.last;
            let is_chained = stair > 0 && staircase.stairs[stair - 1].last == group;
            let start = if is_chained {
                staircase.stairs[stair - 1].end
            } else {
                program.start_of(group.into())
            };
            let shortfall = start - upper.end;
            consider(shortfall, tie.space, Fault::Split { stair, group, shortfall });
            if !(staircase.is_tie(stair + 1) && staircase.stairs[stair + 1].last == group) {
                let shortfall = upper.end - program.groups.all[usize::from(group)].end;
                consider(shortfall, tie.space, Fault::Split { stair: stair + 1, group, shortfall });
            }
        }

        // Counting the nodes that split upwards from a block's end halves any error at each level.
        let mut first = 0;
        for (block, own) in solution.blocks.iter().enumerate() {
            let mut splitting = 0.0;
            for last in (first..own.last_level).rev() {
                splitting = 0.5 * (splitting + self.demand[last + 1]);
                if splitting < -NEGLIGIBLE {
                    let excess = -splitting * SPACE[last];
                    consider(-splitting, SPACE[last], Fault::Space { block, first, last, excess });
                }
            }
            first = own.last_level + 1;
        }
        let (block, mut splitting) = (solution.blocks.len(), 0.0);
        let end = levels.min(program.ladder.levels - 2);
        for (last, &space) in SPACE.iter().enumerate().take(end).skip(first) {
            splitting = 2.0 * splitting - self.demand[last];
            let excess = -splitting * space;
            consider(-splitting, space, Fault::Space { block, first, last, excess });
        }
        worst
    }

    /// Sets the direction that `fault` calls for, frees what was at fault, and returns the slope.
    fn aim(&mut self, solution: &mut Relaxation, fault: Fault) -> f64 {
        let blocks = solution.blocks.len();
        self.direction.clear();
        self.direction.resize(blocks, 0.0);
        for (index, tie) in self.ties.all.iter().enumerate() {
            // How much dearer the other prices must make the tie's upper slot than its lower one.
            let tilt = match fault {
                Fault::Space { first, last, excess, .. } => {
                    let demand =
                        tie.demand.iter().map(|&(level, nodes)| (usize::from(level), nodes));
                    let within = demand.filter(|(level, _)| (first..=last).contains(level));
                    -excess.signum()
                        * within.map(|(level, nodes)| nodes * SPACE[level]).sum::<f64>()
                }
                Fault::Split { group, .. }
                    if solution.staircase.stairs[tie.stair].last != group =>
                {
                    0.0
                }
                Fault::Split { stair, .. } => {
                    f64::from(tie.stair == stair) - f64::from(tie.stair + 1 == stair)
                }
            };
            if tilt != 0.0 {
                for (block, entry) in self.ties.inverse(index) {
                    self.direction[block] += entry * tilt;
                }
            }
        }

        match fault {
            Fault::Split { stair, group, shortfall } => {
                solution.staircase.take_off(stair, group);
                shortfall
            }
            Fault::Space { block, last, excess, .. } => {
                let whole = solution.blocks.get(block).copied();
                if whole.is_none_or(|whole| whole.last_level != last) {
                    let price = whole.map_or(0.0, |whole| whole.price);
                    solution.blocks.insert(block, Block { last_level: last, price });
                    self.direction.insert(block, self.direction.get(block).copied().unwrap_or(0.0));
                }
                self.direction[block] += excess.signum();
                excess.abs()
            }
        }
    }
}
