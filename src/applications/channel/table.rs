//! One state's table, as paths through the channel.

use num_bigint::BigInt;
use num_rational::BigRational;

use super::Channel;
use crate::applications::source::Source;

/// A path from a state that the holder knows.
#[derive(Clone, Debug)]
pub(super) struct Path {
    /// Each is an index into the edges of the state reached so far.
    pub edges: Vec<u8>,
    pub cost: u64,
    pub end: usize,
}

impl Path {
    pub fn at(state: usize) -> Self {
        Self { edges: Vec::new(), cost: 0, end: state }
    }

    /// This path, continued along an edge of the state at its end.
    pub fn along(&self, channel: &Channel, index: usize) -> Self {
        let edge = &channel.states()[self.end][index];
        let edges = [&self.edges[..], &[index as u8]].concat();
        Self { edges, cost: self.cost + u64::from(edge.cost), end: edge.next }
    }

    /// This path, and then one from its end.
    pub fn then(&self, rest: &Self) -> Self {
        let edges = [&self.edges[..], &rest.edges].concat();
        Self { edges, cost: self.cost + rest.cost, end: rest.end }
    }
}

/// A path for each rank. None is the start of another.
#[derive(Clone, Debug)]
pub(super) struct Table(pub Vec<Path>);

impl Table {
    pub fn mean_cost(&self, source: &Source) -> BigRational {
        mean(source, self.0.iter().map(|path| path.cost.into()))
    }

    /// The probability of ending in each of the channel's `states`.
    pub fn transitions(&self, source: &Source, states: usize) -> Vec<BigRational> {
        let ends_in = |state| self.0.iter().map(move |path| (path.end == state).into());
        (0..states).map(|state| mean(source, ends_in(state))).collect()
    }
}

/// The mean of a value for each rank.
pub(super) fn mean(source: &Source, values: impl Iterator<Item = BigInt>) -> BigRational {
    let sum = values.zip(&source.counts).map(|(value, &count)| value * count).sum();
    BigRational::new(sum, source.total().into())
}
