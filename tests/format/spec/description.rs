//! "Description": from bit fields to each byte's slot in each tree.

use std::collections::BTreeMap;

use super::codewords::{Slot, Tree};
use super::input::Input;
use super::{Result, require};

pub const MAX_DEPTH: usize = 48;

#[derive(Clone)]
pub struct Code {
    /// `T_k` by k, for the trees that are described.
    pub trees: BTreeMap<usize, Tree>,
}

impl Code {
    pub fn tree(&self, k: usize) -> &Tree {
        &self.trees[&k]
    }

    /// The lowest tree that some degree names and that has not been described.
    pub fn next_tree(&self) -> Option<usize> {
        let words = self.trees.values().flat_map(|tree| &tree.words);
        words.map(|word| word.degree).filter(|k| !self.trees.contains_key(k)).min()
    }
}

pub fn description(input: &mut Input) -> Result<Code> {
    let m = input.fixed(3)? + 1;
    require(m <= 5, "m is at most 5")?;
    let alphabet = alphabet(input)?;

    let mut slots = first_tree(input, &alphabet, m)?;
    let mut code = Code { trees: BTreeMap::from([(0, Tree::grow(0, &slots)?)]) };
    let mut ranking = Ranking::new(&alphabet);
    while let Some(k) = code.next_tree() {
        slots = other_tree(input, &ranking.classes_after(&slots, m), m)?;
        code.trees.insert(k, Tree::grow(k, &slots)?);
    }
    Ok(code)
}

fn alphabet(input: &mut Input) -> Result<Vec<u8>> {
    let mut alphabet = Vec::new();
    let mut covered = input.golomb(0)?;
    let mut present = true;
    while covered < 256 {
        let end = covered + input.golomb(0)? + 1;
        if present {
            alphabet.extend((0..=255).take(end).skip(covered));
        }
        (covered, present) = (end, !present);
    }
    require(covered == 256, "the runs add up to exactly 256")?;
    require(!alphabet.is_empty(), "some value is present")?;
    Ok(alphabet)
}

fn first_tree(input: &mut Input, alphabet: &[u8], m: usize) -> Result<Vec<Slot>> {
    let first = checked_depth(input.fixed(6)? as isize)?;
    let mut predictor = Predictor::new(first, input.fixed(2)?);
    let order = input.fixed(2)?;

    let mut depths = vec![first];
    for _ in 1..alphabet.len() {
        let depth = checked_depth(predictor.prediction() + input.signed_rice(order)?)?;
        predictor.update(depth);
        depths.push(depth);
    }

    let greatest = depths.iter().copied().fold(0, usize::max);
    let slot = |(&byte, depth)| {
        Ok(Slot { byte, depth, degree: input.unary(max_degree(depth, greatest, m))? })
    };
    alphabet.iter().zip(depths).map(slot).collect()
}

pub fn max_degree(depth: usize, greatest: usize, m: usize) -> usize {
    greatest.saturating_sub(depth + 1).min(m - 1)
}

fn checked_depth(depth: isize) -> Result<usize> {
    require((0..=MAX_DEPTH as isize).contains(&depth), "a depth is 0 to 48")?;
    Ok(depth as usize)
}

/// The running average of the depths in `T_0`.
pub struct Predictor {
    sixteenths: isize,
    inertia: usize,
}

impl Predictor {
    pub fn new(first_depth: usize, inertia: usize) -> Self {
        Self { sixteenths: 16 * first_depth as isize, inertia }
    }

    pub fn prediction(&self) -> isize {
        (self.sixteenths + 8) >> 4
    }

    pub fn update(&mut self, depth: usize) {
        self.sixteenths += (16 * depth as isize - self.sixteenths) >> self.inertia;
    }
}

fn other_tree(input: &mut Input, classes: &[Class], m: usize) -> Result<Vec<Slot>> {
    let order = input.fixed(2)?;
    let mut slots = Vec::new();
    for class in classes {
        let lowest = class.last_rank as isize + input.signed_rice(order)?;
        let spread =
            if class.bytes.len() == 1 { 0 } else { input.rice(order.saturating_sub(1))? };
        for rank in [lowest, lowest + spread as isize] {
            checked_depth(rank.div_euclid(m as isize))?;
        }
        for &byte in &class.bytes {
            let rank = lowest as usize + if spread == 0 { 0 } else { input.bounded(spread)? };
            slots.push(Slot { byte, depth: rank / m, degree: (m - rank % m) % m });
        }
    }
    Ok(slots)
}

/// The list of bytes, with their ranks in the trees so far.
pub struct Ranking {
    list: Vec<u8>,
    ranks: Vec<Vec<usize>>,
}

pub struct Class {
    pub bytes: Vec<u8>,
    pub last_rank: usize,
}

impl Ranking {
    pub fn new(alphabet: &[u8]) -> Self {
        Self { list: alphabet.to_vec(), ranks: vec![Vec::new(); 256] }
    }

    /// Takes in the tree described last, and gives the classes for the next.
    pub fn classes_after(&mut self, last: &[Slot], m: usize) -> Vec<Class> {
        for slot in last {
            self.ranks[usize::from(slot.byte)].insert(0, slot.rank(m));
        }
        let ranks = |byte: u8| &self.ranks[usize::from(byte)];
        self.list.sort_by_key(|&byte| ranks(byte)[0]);
        let classes = self.list.chunk_by(|&a, &b| ranks(a) == ranks(b));
        classes.map(|run| Class { bytes: run.to_vec(), last_rank: ranks(run[0])[0] }).collect()
    }
}
