//! The point x as the trees see it: a symbol on a master of degree j costs `x_j` bits extra.

use std::cmp::Ordering;

use super::shape::Tally;
use crate::code::{MAX_TREES, Slot};
use crate::markov::{Int, Point};

/// Bounds the relative error of a few dozen float operations, with room to spare.
pub(super) const ROUNDING: f64 = 1.0 / (1u64 << 46) as f64;

/// `-log2(1 - 2^-(j+1))`: the price at which a master pays exactly for the code space it takes.
const STANDARD: [f64; MAX_TREES] = [0.0, 0.415_037, 0.192_645, 0.093_109, 0.045_804];

/// Rough prices are no more accurate than this.
const POINT_BITS: u32 = 24;

#[derive(Clone, Debug)]
pub(super) struct Prices {
    /// By degree. Those from `trees` on are zero.
    rounded: [f64; MAX_TREES],
    trees: usize,
    /// Settles the comparisons that floats cannot. Absent where prices only steer a heuristic.
    exact: Option<Point>,
}

impl Prices {
    pub fn standard(trees: usize) -> Self {
        Self::rough(&STANDARD[..trees])
    }

    pub fn rough(by_degree: &[f64]) -> Self {
        let mut rounded = [0.0; MAX_TREES];
        rounded[..by_degree.len()].copy_from_slice(by_degree);
        Self { rounded, trees: by_degree.len(), exact: None }
    }

    pub fn exact(point: &Point) -> Self {
        let mut rounded = [0.0; MAX_TREES];
        for (price, numerator) in rounded[1..].iter_mut().zip(&point.numerators) {
            *price = numerator.rounded_over(&point.denominator);
        }
        Self { rounded, trees: point.numerators.len() + 1, exact: Some(point.clone()) }
    }

    /// The nearest point whose coordinates have [`POINT_BITS`] binary places, and are not negative.
    pub fn nearest_point(&self) -> Point {
        let denominator = 1u64 << POINT_BITS;
        let numerator = |&price: &f64| Int::from((price * denominator as f64 + 0.5) as u64);
        let numerators = self.rounded[1..self.trees].iter().map(numerator).collect();
        Point { numerators, denominator: denominator.into() }
    }

    pub fn point(&self) -> Option<&Point> {
        self.exact.as_ref()
    }

    pub fn is_at(&self, point: &Point) -> bool {
        self.exact.as_ref().is_some_and(|own| {
            own.denominator == point.denominator && own.numerators == point.numerators
        })
    }

    /// These prices with the negative ones raised to zero.
    pub fn clamped(&self) -> Self {
        let mut clamped = self.clone();
        clamped.rounded = self.rounded.map(|price| price.max(0.0));
        for numerator in clamped.exact.iter_mut().flat_map(|point| &mut point.numerators) {
            *numerator = std::mem::take(numerator).max(Int::ZERO);
        }
        clamped
    }

    pub fn of(&self, degree: u8) -> f64 {
        self.rounded[usize::from(degree)]
    }

    /// The most by which any price is below its counterpart in `other`, or zero.
    pub fn fall_from(&self, other: &Self) -> f64 {
        other.rounded.iter().zip(&self.rounded).fold(0.0, |most, (old, new)| most.max(old - new))
    }

    /// How much a change from `other` can favour one slot over another.
    pub fn shift_from(&self, other: &Self) -> f64 {
        self.fall_from(other) + other.fall_from(self)
    }

    /// A [shift](Self::shift_from) of the prices that cannot reverse the order of two tallies of
    /// the same symbols.
    pub fn leeway(&self, this: &Tally, that: &Tally) -> f64 {
        let moved = (1..MAX_TREES).map(|j| this.by_degree[j].abs_diff(that.by_degree[j]) as f64);
        let (this, that, moved) = (self.value(this), self.value(that), moved.sum::<f64>());
        let apart = (this - that).abs() - (this + that) * ROUNDING;
        if moved == 0.0 { f64::INFINITY } else { apart / moved }
    }

    pub fn value(&self, tally: &Tally) -> f64 {
        // Some weight is on a leaf, so that on masters is below 2^63, and converts faster as signed.
        let masters = |degree: usize| tally.by_degree[degree] as i64 as f64 * self.rounded[degree];
        (1..MAX_TREES).fold(to_float(tally.length as i128), |sum, degree| sum + masters(degree))
    }

    /// A fraction of a bit of which every price is a whole multiple; zero if none is known.
    pub fn grain(&self) -> f64 {
        let Some(point) = &self.exact else { return 0.0 };
        let common = point.numerators.iter().fold(point.denominator.clone(), |gcd, x| gcd.gcd(x));
        (&point.denominator / common).small().map_or(0.0, |parts| 1.0 / parts as f64)
    }

    /// Orders two tallies by cost, exactly if the prices are exact.
    pub fn compare(&self, this: &Tally, that: &Tally) -> Ordering {
        let length = this.length as i128 - that.length as i128;
        let extra = |j: usize| i128::from(this.by_degree[j]) - i128::from(that.by_degree[j]);
        let (mut difference, mut magnitude) = (to_float(length), to_float(length).abs());
        for degree in 1..self.trees {
            let term = to_float(extra(degree)) * self.rounded[degree];
            (difference, magnitude) = (difference + term, magnitude + term.abs());
        }
        match &self.exact {
            Some(point) if this != that && difference.abs() <= magnitude * ROUNDING => {
                let masters = point.numerators.iter().zip(1..).map(|(x, j)| x * extra(j));
                (masters.sum::<Int>() + &point.denominator * length).cmp(&Int::ZERO)
            }
            _ => difference.partial_cmp(&0.0).unwrap_or(Ordering::Equal),
        }
    }

    /// Orders two slots by what a symbol pays in them.
    pub fn compare_slots(&self, this: Slot, that: Slot) -> Ordering {
        let [this, that] = [this, that].map(|slot| {
            let mut tally = Tally::default();
            tally.add(slot, 1);
            tally
        });
        self.compare(&this, &that)
    }

    /// The degrees that a tree with room to spare can use, cheapest first, for prices that are not
    /// negative. A master that costs a whole bit is no better than a leaf one level down, and one
    /// that costs as much as a lower degree only pushes its subtree deeper.
    pub fn useful_degrees(&self) -> Vec<u8> {
        let mut degrees = Vec::with_capacity(self.trees);
        degrees.push(0);
        let mut to_beat = Slot { depth: 1, degree: 0 };
        for degree in 1..self.trees as u8 {
            let master = Slot { depth: 0, degree };
            if self.compare_slots(master, to_beat).is_lt() {
                degrees.insert(1, degree);
                to_beat = master;
            }
        }
        degrees
    }
}

/// The conversion from `i128` is a library call, which few numbers need.
fn to_float(number: i128) -> f64 {
    // Kept out of line, or the compiler makes the call whether it is needed or not.
    #[cold]
    #[inline(never)]
    fn wide(number: i128) -> f64 {
        number as f64
    }
    i64::try_from(number).map_or_else(|_| wide(number), |number| number as f64)
}
