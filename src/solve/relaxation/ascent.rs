//! The dual side of the simplex: moving the charges along a direction while the bound rises.
//!
//! As the charges move, groups beside the gaps of the staircase find other slots cheaper. Each such
//! move flattens the slope. The walk ends at the move that would turn it downwards, which becomes
//! a tie, or where two blocks reach the same price and merge.

use super::basis::Direction;
use super::{Program, Relaxation, SPACE};

/// Rates below this share of the direction's size are rounding errors.
const FLAT: f64 = 1e-9;

/// The first move that will happen in one gap of the staircase.
#[derive(Clone, Copy)]
struct Move {
    distance: f64,
    rung: u16,
    /// Whether the group that moves is the one above the gap.
    is_downwards: bool,
}

const NEVER: Move = Move { distance: f64::INFINITY, rung: 0, is_downwards: false };

pub(super) struct Ascent {
    node_rates: Box<[f64; 256]>,
    /// How fast each slot's charge changes.
    rates: Vec<f64>,
    flat: f64,
    /// One for the gap before each stair, and one after the last.
    moves: Vec<Move>,
}

impl Ascent {
    pub fn new() -> Self {
        let node_rates = Box::new([0.0; 256]);
        Self {
            node_rates,
            rates: Vec::with_capacity(128),
            flat: 0.0,
            moves: Vec::with_capacity(128),
        }
    }

    /// Goes as far as pays, and returns the number of groups that moved.
    pub fn climb(
        &mut self,
        program: &Program,
        direction: Direction,
        solution: &mut Relaxation,
    ) -> u64 {
        self.set_rates(program, &direction, solution);
        let (reach, merging) = self.first_merge(&direction, solution);
        self.moves.clear();
        for gap in 0..=solution.staircase.stairs.len() {
            let next = self.next_move(program, solution, gap);
            self.moves.push(next);
        }

        let (mut slope, mut distance, mut moved) = (direction.slope, 0.0, 0);
        let merged = loop {
            let (mut gap, mut nearest) = (0, f64::INFINITY);
            for (index, next) in self.moves.iter().enumerate() {
                if next.distance < nearest {
                    (gap, nearest) = (index, next.distance);
                }
            }
            if nearest >= reach {
                distance = if merging.is_some() { reach } else { distance };
                break merging;
            }
            distance = nearest.max(distance);
            moved += 1;
            match self.make_move(program, solution, gap, slope - direction.slope * FLAT) {
                Some(loss) => slope -= loss,
                None => break None,
            }
        };

        // Rounding must not leave a price below the next one, which would void the bound.
        let mut next_price = 0.0;
        for (block, rate) in solution.blocks.iter_mut().zip(direction.by_block).rev() {
            block.price = (block.price + distance * rate).max(next_price);
            next_price = block.price;
        }
        if let Some(block) = merged {
            solution.blocks.remove(block);
        }
        moved
    }

    fn set_rates(&mut self, program: &Program, direction: &Direction, solution: &mut Relaxation) {
        // A new last block brings more slots into play, with no charge so far.
        let in_play = solution.rungs_in_play(program).max(solution.charges.len());
        solution.charges.resize(in_play, 0.0);
        let rungs = &program.ladder.rungs[..in_play];

        let mut level = 0;
        for (block, rate) in solution.blocks.iter().zip(direction.by_block) {
            while level <= block.last_level {
                self.node_rates[level] = rate * SPACE[level];
                level += 1;
            }
        }
        self.node_rates[level..usize::from(rungs[in_play - 1].level) + 8].fill(0.0);
        let rate = |level: u8| self.node_rates[usize::from(level)];
        self.rates.clear();
        self.rates.extend(rungs.iter().map(|rung| rate(rung.level) - rate(rung.hole)));
        self.flat = FLAT * direction.by_block.iter().fold(0.0, |most, rate| rate.abs().max(most));
    }

    /// The distance at which a block's price first comes down to the next one's, and that block.
    fn first_merge(&self, direction: &Direction, solution: &Relaxation) -> (f64, Option<usize>) {
        let (mut reach, mut merging) = (f64::INFINITY, None);
        let (mut next_price, mut next_rate) = (0.0, 0.0);
        for (index, (block, &rate)) in
            solution.blocks.iter().zip(direction.by_block).enumerate().rev()
        {
            let closing = next_rate - rate;
            if closing > self.flat && block.price - next_price < reach * closing {
                (reach, merging) = ((block.price - next_price) / closing, Some(index));
            }
            (next_price, next_rate) = (block.price, rate);
        }
        (reach, merging)
    }

    #[inline(always)]
    fn next_move(&self, program: &Program, solution: &Relaxation, gap: usize) -> Move {
        let (rungs, charges) = (&program.ladder.rungs, &solution.charges);
        let stairs = &solution.staircase.stairs;
        let (above, below) = (stairs[..gap].last(), stairs.get(gap));
        let tied =
            usize::from(above.zip(below).is_some_and(|(above, below)| above.last == below.first));
        let start = above.map_or(program.first_rung, |stair| usize::from(stair.rung) + tied);
        let end = below.map_or(charges.len(), |stair| usize::from(stair.rung) + 1 - tied);
        let flat = self.flat * SPACE[usize::from(rungs[start].level)];

        let mut first = NEVER;
        let mut consider = |group: u16, from: usize, to: usize, is_downwards: bool| {
            let gaining = self.rates[from] - self.rates[to];
            if gaining > flat {
                let weight = program.groups.all[usize::from(group)].weight;
                let behind =
                    weight * (rungs[to].bits - rungs[from].bits) + (charges[to] - charges[from]);
                if behind < first.distance * gaining {
                    first = Move { distance: behind / gaining, rung: to as u16, is_downwards };
                }
            }
        };
        if let Some(stair) = above {
            let from = usize::from(stair.rung);
            (from + 1..end).for_each(|to| consider(stair.last, from, to, true));
        }
        if let Some(stair) = below {
            let from = usize::from(stair.rung);
            (start..from).for_each(|to| consider(stair.first, from, to, false));
        }
        first
    }

    /// Moves the whole group and returns the slope that this costs, if that is under `slope`.
    /// Otherwise ties the group between its old slot and the new one.
    fn make_move(
        &mut self,
        program: &Program,
        solution: &mut Relaxation,
        gap: usize,
        slope: f64,
    ) -> Option<f64> {
        let Move { rung, is_downwards, .. } = self.moves[gap];
        let staircase = &mut solution.staircase;
        let mut from = gap - usize::from(is_downwards);
        let stair = staircase.stairs[from];
        let group = if is_downwards { stair.last } else { stair.first };
        let was_tied = (group == stair.last && staircase.is_tie(from))
            || (group == stair.first && from > 0 && staircase.is_tie(from - 1));
        let symbols = program.groups.all[usize::from(group)].end - program.start_of(group.into());
        let loss = symbols * (self.rates[usize::from(stair.rung)] - self.rates[usize::from(rung)]);

        let is_new_stair = staircase.put_on(gap, group, rung);
        if was_tied || loss >= slope {
            return None;
        }
        if is_new_stair {
            self.moves.insert(gap, NEVER);
            from += usize::from(!is_downwards);
        }
        let mut changed = gap..=gap + usize::from(is_new_stair);
        if staircase.take_off(from, group) {
            self.moves.remove(from);
            changed = from.min(gap)..=*changed.end().max(&(from + 1)) - 1;
        }
        for gap in changed {
            self.moves[gap] = self.next_move(program, solution, gap);
        }
        Some(loss)
    }
}
