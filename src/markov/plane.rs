//! A state's plane, and where a chain's planes meet.

use num_rational::BigRational;
use num_traits::{One, Signed, Zero};

use super::linear::solve_integers;
use super::point::{Fraction, over_one_denominator};
use super::{Int, Point};

/// A state's cost and transition probabilities, seen as a function of the [`Point`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Plane {
    /// The cost and the transitions are numerators over this.
    scale: Int,
    cost: Int,
    transitions: Vec<Int>,
}

/// Why a state is not permissible.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum StateFault {
    /// There is not one probability for each type.
    #[error("it needs {expected} probabilities, one for each type, and has {found}")]
    Length {
        /// The number of probabilities.
        found: usize,
        /// The number of types.
        expected: usize,
    },
    /// A probability is below zero.
    #[error("q_{to} is negative")]
    Negative {
        /// The type that it leads to.
        to: usize,
    },
    /// The probabilities do not sum to 1.
    #[error("its probabilities sum to {sum}, not 1")]
    Sum {
        /// What they sum to.
        sum: BigRational,
    },
    /// `q_0` is zero, so a chain with this state might have no single long-run cost.
    #[error("q_0 is 0, but every state must be able to move to type 0")]
    NoReturn,
}

impl Plane {
    /// The plane of a state that costs `cost` and moves to type j with `transitions[j]`.
    ///
    /// # Errors
    ///
    /// Unless `transitions` is a probability distribution with `q_0 > 0`.
    pub fn new(cost: &BigRational, transitions: &[BigRational]) -> Result<Self, StateFault> {
        if let Some(to) = transitions.iter().position(Signed::is_negative) {
            return Err(StateFault::Negative { to });
        }
        let sum: BigRational = transitions.iter().sum();
        if !sum.is_one() {
            return Err(StateFault::Sum { sum });
        }
        if transitions[0].is_zero() {
            return Err(StateFault::NoReturn);
        }
        let (mut transitions, _) = over_one_denominator([cost].into_iter().chain(transitions));
        Ok(Self::from_weights(transitions.remove(0), transitions))
    }

    /// The plane with both arguments divided by the sum of `transitions`, whose first is positive.
    pub(crate) fn from_weights(cost: Int, transitions: Vec<Int>) -> Self {
        Self { scale: transitions.iter().cloned().sum(), cost, transitions }
    }

    /// The paper's `f_k(x)` for a state of type k; `None` if the type or the point belongs to a
    /// problem with another number of types.
    pub fn height(&self, state_type: usize, point: &Point) -> Option<BigRational> {
        let fits = state_type < self.types() && point.numerators.len() + 1 == self.types();
        fits.then(|| self.height_at(state_type, point).reduced())
    }

    pub(super) fn types(&self) -> usize {
        self.transitions.len()
    }

    /// The paper's b: the bits needed to write the numbers of this plane.
    pub(super) fn bits(&self) -> u64 {
        self.scale.bits().max(self.cost.bits())
    }

    /// `q_0, .., q_(m-1)`.
    pub fn probabilities(&self) -> Vec<BigRational> {
        self.transitions.iter().map(|q| q.over(&self.scale)).collect()
    }

    /// Coordinates that `point` lacks count as zero.
    pub(super) fn height_at(&self, state_type: usize, point: &Point) -> Fraction {
        let prices = self.transitions[1..].iter().zip(&point.numerators);
        let mut numerator = Int::dot(prices) + &self.cost * &point.denominator;
        if let Some(own) = state_type.checked_sub(1).and_then(|k| point.numerators.get(k)) {
            numerator = numerator - &self.scale * own;
        }
        Fraction::new(numerator, &self.scale * &point.denominator)
    }
}

/// The multi-typed intersection: where the planes of a chain, one of each type, meet. Their common
/// height there is the chain's cost. `None` unless there is one plane for each type.
pub fn intersection(chain: &[Plane]) -> Option<Point> {
    let is_chain = !chain.is_empty() && chain.iter().all(|plane| plane.types() == chain.len());
    is_chain.then(|| meet(|state_type| &chain[state_type], &Point::new(&[])))
}

/// Completes `fixed = (x_1, .., x_(j-1))` to the point where the planes of types j and up meet
/// that of type 0.
pub(super) fn meet<'a>(plane_of: impl Fn(usize) -> &'a Plane, fixed: &Point) -> Point {
    let base = plane_of(0);
    let free = fixed.numerators.len() + 1..base.types();
    let base_height = base.height_at(0, fixed).numerator;

    // `f_0 = f_k`, cleared of denominators. The system is regular because every `q_0 > 0`.
    let equation = |k: usize| {
        let plane = plane_of(k);
        let difference = |own: &Int, of_base: &Int| match plane.scale == base.scale {
            true => of_base - own,
            false => of_base * &plane.scale - own * &base.scale,
        };
        let coefficient = |j: usize| match j == k {
            true => difference(&(&plane.transitions[j] - &plane.scale), &base.transitions[j]),
            false => difference(&plane.transitions[j], &base.transitions[j]),
        };
        let constant = -&difference(&plane.height_at(k, fixed).numerator, &base_height);
        free.clone().map(coefficient).chain([constant]).collect()
    };
    let (solved, determinant) = solve_integers(free.clone().map(equation).collect());
    let numerators = fixed.numerators.iter().map(|x| x * &determinant).chain(solved).collect();
    Point { numerators, denominator: determinant * &fixed.denominator }
}
