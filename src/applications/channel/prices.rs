//! The channel as the search sees it, once a codeword pays a price for the state it ends in.
//!
//! Let `y_s` be the least cost plus price of any path from state s. A node of a code tree, in
//! state s at cost d from the root, offers a symbol nothing cheaper than `d + y_s`, and no child
//! offers less than its parent. The whole part of that offer is the node's *level*.

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;

use super::bound::MAX_PATH_SUM;
use super::table::{Table, mean};
use super::{Channel, Edge, MAX_COST, MAX_STATES};
use crate::applications::source::Source;
use crate::markov::Point;

/// The binary places of [`Prices::at_capacity`].
const PRICE_PLACES: u32 = 8;

/// A price for each state, over one positive denominator.
#[derive(Clone, PartialEq)]
pub(super) struct Prices {
    pub numerators: Vec<BigInt>,
    pub denominator: BigInt,
}

impl Prices {
    /// The prices of a point, with `x_0 = 0`.
    pub fn at(point: &Point) -> Self {
        let numerators = [vec![BigInt::ZERO], point.numerators()].concat();
        Self { numerators, denominator: point.denominator() }
    }

    /// Prices at which every codeword ends in `home`: elsewhere costs more than any way home.
    pub fn forcing(home: usize, states: usize) -> Self {
        let price = |state| if state == home { 0 } else { MAX_STATES as u32 * MAX_COST }.into();
        Self { numerators: (0..states).map(price).collect(), denominator: 1.into() }
    }

    /// The prices that the best code's approach as the symbols grow many: a state with `ratio^x`
    /// times the paths of another is dearer by x.
    pub fn at_capacity(channel: &Channel) -> Self {
        let cost = |_, edge: &Edge| edge.cost;
        let ratio = channel.critical_ratio(cost, MAX_PATH_SUM);
        let sums = channel.path_sums(ratio, cost).expect("the sums converge at this ratio");
        // A logarithm by basic operations, which are the same on every CPU.
        let step = (0..PRICE_PLACES).fold(ratio, |root, _| root.sqrt());
        let price = |sum: f64| {
            let is_within = |steps: u32| sum * num_traits::pow(step, steps as usize) >= 1.0;
            let bits = (0..u32::BITS).rev().map(|bit| 1 << bit);
            let steps = bits.fold(0, |n, bit| if is_within(n | bit) { n | bit } else { n });
            -BigInt::from(steps)
        };
        let numerators = sums.into_iter().map(price).collect();
        Self { numerators, denominator: (1 << PRICE_PLACES).into() }
    }

    pub fn of(&self, state: usize) -> BigRational {
        BigRational::new(self.numerators[state].clone(), self.denominator.clone())
    }

    /// The mean of a codeword's cost plus its price.
    pub fn value(&self, table: &Table, source: &Source) -> BigRational {
        let paid = table.0.iter().map(|p| &self.denominator * p.cost + &self.numerators[p.end]);
        mean(source, paid) / &self.denominator
    }
}

/// `y_s` for one state.
pub(super) struct Offer {
    pub state: usize,
    pub whole: BigInt,
    /// The rest, over the prices' denominator.
    pub fraction: BigInt,
    pub rough_fraction: f64,
    /// Whether to end here is cheaper than every way on. If not, a codeword might as well go on.
    pub may_end: bool,
}

pub(super) struct Offers {
    /// From the least fraction. A state's place here breaks ties between nodes on one level.
    pub sorted: Vec<Offer>,
    /// By state.
    pub places: Vec<usize>,
    /// By state: `whole` less the least of them.
    heights: Vec<u32>,
}

impl Offers {
    pub fn new(channel: &Channel, prices: &Prices) -> Self {
        let unit = &prices.denominator;
        let onwards = |least: &[BigInt], state: usize| {
            let ways = channel.states()[state].iter().map(|e| unit * e.cost + &least[e.next]);
            ways.min().expect("every state has an edge")
        };
        let mut least = prices.numerators.clone();
        let states = 0..least.len();
        loop {
            let lowered = |state: usize| onwards(&least, state).min(least[state].clone());
            let lowered: Vec<_> = states.clone().map(lowered).collect();
            if std::mem::replace(&mut least, lowered) == least {
                break;
            }
        }

        let offer = |state: usize| {
            let (whole, fraction) = least[state].div_mod_floor(unit);
            let rough = BigRational::new_raw(fraction.clone(), unit.clone()).to_f64();
            let rough_fraction = rough.expect("the denominator is not zero");
            let may_end = least[state] < onwards(&least, state);
            Offer { state, whole, fraction, rough_fraction, may_end }
        };
        let mut sorted: Vec<_> = states.clone().map(offer).collect();
        let lowest = sorted.iter().map(|offer| offer.whole.clone()).min().unwrap_or_default();
        let height = |offer: &Offer| (&offer.whole - &lowest).to_u32();
        let heights = sorted.iter().map(height).collect::<Option<_>>();
        sorted.sort_by(|this, that| this.fraction.cmp(&that.fraction));
        let mut places: Vec<_> = states.collect();
        places.sort_by_key(|&place| sorted[place].state);
        Self { sorted, places, heights: heights.expect("offers differ by at most a path's cost") }
    }

    /// The levels by which the child along `edge` lies past a node in `state`.
    pub fn rise(&self, state: usize, edge: &Edge) -> u32 {
        edge.cost + self.heights[edge.next] - self.heights[state]
    }
}
