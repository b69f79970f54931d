//! One greedy pass from the root down, for a good tree in microseconds.
//!
//! Symbols of total weight W that share code space K cost about `-W log2(K)`, plus what does not
//! depend on K. Each symbol takes the slot that is cheapest together with that estimate for the
//! rest, so an early rounding is made up for later.

use std::f64::consts::LN_2;

use super::prices::Prices;
use super::ranking::Ranking;
use super::shape::Shape;
use crate::code::{MAX_TREES, Slot};

/// The code space of the hole under a master of each degree, in nodes of the master's level.
const HOLE_SPACE: [f64; MAX_TREES] = [0.0, 0.25, 0.125, 0.0625, 0.03125];

/// How freely masters are made. Every master opens a hole that light symbols should fill.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Holes {
    /// Whenever any symbol is light enough. This is best when the counts fall smoothly.
    Plenty,
    /// Only while the light symbols can fill them. On a plateau with a thin tail, further holes
    /// would swallow heavy symbols.
    Sparing,
}

/// One way to treat the next symbol.
#[derive(Clone, Copy, Default)]
struct Choice {
    degree: usize,
    bits: f64,
    space: f64,
}

/// Leaving a symbol for the next level.
const DEFER: Choice = Choice { degree: MAX_TREES, bits: 1.0, space: 0.5 };

impl Choice {
    /// Whether the bits that a symbol of `weight` saves over `rival` make up for leaving less of
    /// the unused code `space` to the `rest` of the weight.
    fn beats(&self, rival: &Self, weight: f64, rest: f64, space: f64) -> bool {
        let space_left = space - 0.5 * (self.space + rival.space);
        weight * (rival.bits - self.bits) * LN_2 * space_left >= rest * (self.space - rival.space)
    }
}

struct Dive<'a> {
    ranking: &'a Ranking,
    tree_type: usize,
    holes: Holes,
    depth: usize,
    placed: usize,
    /// Free nodes off the spine, on this level and the next ones.
    free: [usize; MAX_TREES + 1],
    /// The depth of the next node of `0^0 .. 0^k` to be settled.
    spine: Option<usize>,
    /// The leaves that the free nodes and the rest of the spine need. Never above the unplaced.
    owed: usize,
    /// The unused code space, in nodes of this level.
    space: f64,
}

/// A tree that uses every node, which takes more than `tree_type` symbols.
pub(super) fn dive(ranking: &Ranking, tree_type: usize, prices: &Prices, holes: Holes) -> Shape {
    let choice = |&degree: &u8| Choice {
        degree: degree.into(),
        bits: prices.of(degree),
        space: 1.0 - HOLE_SPACE[usize::from(degree)],
    };
    let degrees = prices.useful_degrees();
    let choices: [_; MAX_TREES] =
        std::array::from_fn(|index| degrees.get(index).map_or(DEFER, choice));
    let choices = &choices[..degrees.len()];
    let mut dive = Dive::new(ranking, tree_type, holes);
    let mut shape = Shape::new();
    while dive.placed < ranking.len() {
        let by_degree = dive.fill_level(choices);
        for choice in choices {
            let slot = Slot { depth: dive.depth as u8, degree: choice.degree as u8 };
            shape.push(ranking, slot, by_degree[choice.degree]);
        }
        dive.descend();
    }
    shape
}

impl<'a> Dive<'a> {
    fn new(ranking: &'a Ranking, tree_type: usize, holes: Holes) -> Self {
        let mut free = [0; MAX_TREES + 1];
        free[0] = usize::from(tree_type == 0);
        Self {
            ranking,
            tree_type,
            holes,
            depth: 0,
            placed: 0,
            free,
            spine: (tree_type > 0).then_some(0),
            owed: tree_type + 1,
            space: 1.0 - HOLE_SPACE[tree_type],
        }
    }

    /// Places this level's symbols, and returns how many took each degree.
    fn fill_level(&mut self, choices: &[Choice]) -> [usize; MAX_TREES] {
        let mut by_degree = [0; MAX_TREES];
        if self.free[0] == 0 && self.spine != Some(self.depth) {
            return by_degree;
        }
        // The nodes that split must leave something for each child.
        let surplus = (self.free[0] + self.owed).saturating_sub(self.takers());
        by_degree[0] = surplus.min(self.room_for(&choices[0]));
        self.place_leaves(by_degree[0]);

        for (index, choice) in choices.iter().enumerate() {
            by_degree[choice.degree] += self.take_while_best(choice, &choices[index + 1..]);
        }
        by_degree
    }

    /// How many nodes of the next level the unplaced symbols can make good use of.
    fn takers(&self) -> usize {
        let weights = &self.ranking.weights()[self.placed..];
        if self.holes == Holes::Plenty {
            return weights.len();
        }
        let worth_a_node = weights[0] / 2.0;
        let heavy = weights.partition_point(|&weight| weight > worth_a_node);
        heavy + (self.ranking.tail(self.placed + heavy) as f64 / worth_a_node) as usize
    }

    /// Gives `choice` to the symbols that prefer it to `rivals` and to waiting, and counts them.
    fn take_while_best(&mut self, choice: &Choice, rivals: &[Choice]) -> usize {
        let room = self.room_for(choice);
        if room == 0 {
            return 0;
        }
        let (mut taken, mut space) = (0, self.space);
        for (&weight, &rest) in self.ranking.weights_and_rests(self.placed).take(room) {
            let loses_to = |rival: &Choice| !choice.beats(rival, weight, rest as i64 as f64, space);
            if loses_to(&DEFER)
                || rivals.iter().any(|rival| loses_to(rival) && self.room_for(rival) > 0)
            {
                break;
            }
            (taken, space) = (taken + 1, space - choice.space);
        }
        match choice.degree {
            0 => self.place_leaves(taken),
            degree => self.place_masters(degree, taken),
        }
        taken
    }

    /// How many more symbols may take this choice on this level.
    #[inline(always)]
    fn room_for(&self, choice: &Choice) -> usize {
        let unplaced = self.ranking.len() - self.placed;
        if unplaced == 0 {
            return 0;
        }
        if choice.degree == 0 {
            // The last node has to stay open while there are symbols left over.
            return self.free[0].min(self.owed - usize::from(unplaced > self.owed));
        }
        let (weights, hole) = (self.ranking.weights(), HOLE_SPACE[choice.degree]);
        let light = 2.0 * hole * weights[self.placed];
        if weights[weights.len() - 1] > light {
            return 0;
        }
        let nodes = self.free[0] + usize::from(self.fits_spine(choice.degree));
        match self.holes {
            Holes::Plenty => nodes,
            Holes::Sparing => nodes.min(self.holes_wanted(hole, light)),
        }
    }

    /// How many more holes of this code space the symbols up to the weight `light` can fill.
    fn holes_wanted(&self, hole: f64, light: f64) -> usize {
        let weights = self.ranking.weights();
        let light_weight = self.ranking.tail(weights.partition_point(|&weight| weight > light));
        let fair_space = self.space * light_weight as f64 / self.ranking.tail(self.placed) as f64;
        let open = self.free.iter().rev().fold(0.0, |space, &nodes| space / 2.0 + nodes as f64);
        let wanted = (fair_space - (open - self.free[0] as f64)) / hole;
        (wanted + 1.0) as usize
    }

    fn fits_spine(&self, degree: usize) -> bool {
        self.spine == Some(self.depth) && self.depth + degree < self.tree_type
    }

    fn place_leaves(&mut self, leaves: usize) {
        self.placed += leaves;
        self.free[0] -= leaves;
        self.owed -= leaves;
        self.space -= leaves as f64;
    }

    fn place_masters(&mut self, degree: usize, masters: usize) {
        let is_on_spine = masters > 0 && self.fits_spine(degree);
        if is_on_spine {
            self.spine = Some(self.depth + degree + 1);
            self.owed -= degree + 1;
        }
        self.free[0] -= masters - usize::from(is_on_spine);
        self.free[degree + 1] += masters - usize::from(is_on_spine);
        self.placed += masters;
        self.space -= masters as f64 * (1.0 - HOLE_SPACE[degree]);
    }

    fn descend(&mut self) {
        let split = std::mem::take(&mut self.free[0]);
        self.free = std::array::from_fn(|level| self.free.get(level + 1).copied().unwrap_or(0));
        self.free[0] += 2 * split;
        self.owed += split;
        if self.spine == Some(self.depth) {
            self.free[0] += 1;
            self.spine = (self.depth < self.tree_type).then_some(self.depth + 1);
        }
        self.depth += 1;
        self.space *= 2.0;
    }
}
