//! Exact points, kept over one denominator so that the search needs no gcd.

use std::cmp::Ordering;

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::One;

use super::Int;

/// A point `(x_1, .., x_(m-1))`: the price of moving on to each type but 0.
#[derive(Clone, Debug)]
pub struct Point {
    pub(crate) numerators: Vec<Int>,
    /// Positive.
    pub(crate) denominator: Int,
}

impl Point {
    /// The point with the coordinates `x_1, .., x_(m-1)`.
    pub fn new(coordinates: &[BigRational]) -> Self {
        let (numerators, denominator) = over_one_denominator(coordinates.iter());
        Self { numerators, denominator }
    }

    /// `x_1, .., x_(m-1)`.
    pub fn coordinates(&self) -> Vec<BigRational> {
        self.numerators.iter().map(|numerator| numerator.over(&self.denominator)).collect()
    }

    /// The coordinates times [`denominator`](Self::denominator). Unlike
    /// [`coordinates`](Self::coordinates), this does no arithmetic.
    pub fn numerators(&self) -> Vec<BigInt> {
        self.numerators.iter().map(|numerator| numerator.big().into_owned()).collect()
    }

    /// A positive common denominator of the coordinates, which need not be the least.
    pub fn denominator(&self) -> BigInt {
        self.denominator.big().into_owned()
    }

    /// `x_k`, for k from 1.
    pub(super) fn coordinate(&self, k: usize) -> Fraction {
        Fraction::new(self.numerators[k - 1].clone(), self.denominator.clone())
    }

    /// This point with one more coordinate.
    pub(super) fn extended(&self, last: &Fraction) -> Self {
        let scaled = self.numerators.iter().map(|x| x * &last.denominator);
        let numerators = scaled.chain([&last.numerator * &self.denominator]).collect();
        Self { numerators, denominator: &self.denominator * &last.denominator }
    }
}

/// The numerators of `values` over their least common denominator, and that denominator.
pub(super) fn over_one_denominator<'a>(
    values: impl Iterator<Item = &'a BigRational> + Clone,
) -> (Vec<Int>, Int) {
    let common = values.clone().fold(BigInt::one(), |common, value| common.lcm(value.denom()));
    let numerators = values.map(|value| (value.numer() * (&common / value.denom())).into());
    (numerators.collect(), common.into())
}

/// A rational that is not kept in lowest terms.
#[derive(Clone, Debug)]
pub(super) struct Fraction {
    pub numerator: Int,
    /// Positive.
    pub denominator: Int,
}

impl Fraction {
    pub fn new(numerator: impl Into<Int>, denominator: impl Into<Int>) -> Self {
        Self { numerator: numerator.into(), denominator: denominator.into() }
    }

    pub fn reduced(&self) -> BigRational {
        self.numerator.over(&self.denominator)
    }
}

impl Ord for Fraction {
    fn cmp(&self, other: &Self) -> Ordering {
        if self.denominator == other.denominator {
            return self.numerator.cmp(&other.numerator);
        }
        (&self.numerator * &other.denominator).cmp(&(&other.numerator * &self.denominator))
    }
}

impl PartialOrd for Fraction {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq for Fraction {
    fn eq(&self, other: &Self) -> bool {
        self.cmp(other).is_eq()
    }
}

impl Eq for Fraction {}
