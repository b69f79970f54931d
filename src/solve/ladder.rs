//! The slots in order of cost, and the symbols in groups of equal count.

use super::prices::Prices;
use super::ranking::Ranking;
use crate::code::MAX_TREES;

/// More than any ladder has, its holes included: counts span at most 63 bits.
pub(super) const LEVELS: usize = 128;

/// The `hole` of a leaf: a level too deep ever to have a price.
pub(super) const NO_HOLE: u8 = LEVELS as u8 - 1;

/// A slot, counted from the level on which a partial tree stands.
#[derive(Clone, Copy)]
pub(super) struct Rung {
    /// The level plus the degree's price.
    pub bits: f64,
    pub level: u8,
    /// The level of the node that a master here frees.
    pub hole: u8,
}

/// Every useful degree costs less than a bit, so the slots' order runs level by level.
#[derive(Default)]
pub(super) struct Ladder {
    /// The order within a level, which starts with the leaf.
    pub degrees: Vec<u8>,
    pub rungs: Vec<Rung>,
    pub levels: usize,
}

impl Ladder {
    pub fn new(ranking: &Ranking, prices: &Prices) -> Self {
        // Enough for the lightest symbol. Too few could only weaken a bound.
        let spread = ranking.tail(0) / ranking.count(ranking.len() - 1);
        let levels = spread.ilog2() as usize + 3 * MAX_TREES;
        let degrees = prices.useful_degrees();
        let mut rungs = Vec::with_capacity(levels * degrees.len());
        for level in 0..levels as u8 {
            rungs.extend(degrees.iter().map(|&degree| Rung {
                bits: f64::from(level) + prices.of(degree),
                level,
                hole: if degree == 0 { NO_HOLE } else { level + degree + 1 },
            }));
        }
        Self { degrees, rungs, levels }
    }

    /// The slots on each level.
    pub fn width(&self) -> usize {
        self.degrees.len()
    }
}

/// Symbols whose counts are equal as floats, which the relaxation moves together.
#[derive(Clone, Copy)]
pub(super) struct Group {
    pub weight: f64,
    /// The ranks `start..end`.
    pub start: f64,
    pub end: f64,
    /// The weight of all lighter symbols.
    pub after: f64,
}

pub(super) struct Groups {
    pub all: Vec<Group>,
    pub of_rank: Vec<u16>,
}

impl Groups {
    pub fn new(ranking: &Ranking) -> Self {
        let mut all = Vec::with_capacity(ranking.len());
        let mut of_rank = Vec::with_capacity(ranking.len());
        for equal in ranking.weights().chunk_by(|this, that| this == that) {
            let (start, end) = (of_rank.len(), of_rank.len() + equal.len());
            of_rank.resize(end, all.len() as u16);
            let after = ranking.tail(end) as f64;
            all.push(Group { weight: equal[0], start: start as f64, end: end as f64, after });
        }
        Self { all, of_rank }
    }
}
