//! Whole numbers of any size, held in machine words while they fit.
//!
//! Codes for counts of ordinary size never leave 128 bits, so solving for them allocates no digits.
//! Every operation checks for overflow, and is then done again in big numbers.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::iter::Sum;
use std::ops::{Add, Div, Mul, Neg, Shl, Sub};

use num_bigint::BigInt;
use num_integer::Integer;
use num_rational::BigRational;
use num_traits::ToPrimitive;

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Int(Form);

/// `Big` holds only what `Small` cannot, so equal numbers have equal forms.
#[derive(Clone, Debug, PartialEq, Eq)]
enum Form {
    Small(i128),
    Big(Box<BigInt>),
}

impl Int {
    pub const ZERO: Self = Self(Form::Small(0));
    pub const ONE: Self = Self(Form::Small(1));

    /// The length of the magnitude.
    pub fn bits(&self) -> u64 {
        match &self.0 {
            Form::Small(small) => (i128::BITS - small.unsigned_abs().leading_zeros()).into(),
            Form::Big(big) => big.bits(),
        }
    }

    /// The sum of the pairs' products.
    pub fn dot<'a>(pairs: impl Iterator<Item = (&'a Self, &'a Self)> + Clone) -> Self {
        let small = pairs.clone().try_fold(0i128, |sum, (this, that)| {
            sum.checked_add(checked_product(this.small()?, that.small()?)?)
        });
        small.map_or_else(|| pairs.map(|(this, that)| this * that).sum(), Self::from)
    }

    pub fn gcd(&self, other: &Self) -> Self {
        let word = |int: &Self| u64::try_from(int.small()?.unsigned_abs()).ok();
        match (word(self), word(other), self.small().zip(other.small())) {
            (Some(this), Some(that), _) => this.gcd(&that).into(),
            (_, _, Some((this, that))) => this.unsigned_abs().gcd(&that.unsigned_abs()).into(),
            _ => self.in_big_numbers(other, Integer::gcd),
        }
    }

    /// `self / denominator` in lowest terms, for a positive denominator.
    pub fn over(&self, denominator: &Self) -> BigRational {
        let common = self.gcd(denominator);
        let [numerator, denominator] =
            [self, denominator].map(|term| (term / &common).big().into_owned());
        BigRational::new_raw(numerator, denominator)
    }

    /// `self / denominator` to within three roundings, for a positive denominator.
    pub fn rounded_over(&self, denominator: &Self) -> f64 {
        if let Some((numerator, denominator)) = self.small().zip(denominator.small()) {
            return numerator as f64 / denominator as f64;
        }
        let ratio = BigRational::new_raw(self.big().into_owned(), denominator.big().into_owned());
        ratio.to_f64().expect("the denominator is not zero")
    }

    pub fn small(&self) -> Option<i128> {
        match self.0 {
            Form::Small(small) => Some(small),
            Form::Big(_) => None,
        }
    }

    pub fn big(&self) -> Cow<'_, BigInt> {
        match &self.0 {
            Form::Small(small) => Cow::Owned((*small).into()),
            Form::Big(big) => Cow::Borrowed(big),
        }
    }

    #[cold]
    fn in_big_numbers(&self, other: &Self, operation: fn(&BigInt, &BigInt) -> BigInt) -> Self {
        operation(&self.big(), &other.big()).into()
    }
}

impl Default for Int {
    fn default() -> Self {
        Self::ZERO
    }
}

impl From<BigInt> for Int {
    fn from(big: BigInt) -> Self {
        Self(big.to_i128().map_or_else(|| Form::Big(Box::new(big)), Form::Small))
    }
}

macro_rules! from_primitives {
    ($($primitive:ty),*) => {$(
        impl From<$primitive> for Int {
            fn from(value: $primitive) -> Self {
                let small = value.to_i128().map(Form::Small);
                small.map_or_else(|| BigInt::from(value).into(), Self)
            }
        }
    )*};
}

from_primitives!(i16, i32, i128, u64, u128, usize);

/// A product of two words needs no overflow check, which costs more than the product.
fn checked_product(this: i128, that: i128) -> Option<i128> {
    match (i64::try_from(this), i64::try_from(that)) {
        (Ok(this), Ok(that)) => Some(i128::from(this) * i128::from(that)),
        _ => this.checked_mul(that),
    }
}

macro_rules! operator {
    ($operator:ident, $method:ident, $checked:path) => {
        impl $operator<&Int> for &Int {
            type Output = Int;

            #[inline]
            fn $method(self, other: &Int) -> Int {
                match self.small().zip(other.small()).and_then(|(this, that)| $checked(this, that))
                {
                    Some(small) => Int(Form::Small(small)),
                    None => self.in_big_numbers(other, |this, that| this.$method(that)),
                }
            }
        }

        impl<T: Into<Int>> $operator<T> for &Int {
            type Output = Int;

            fn $method(self, other: T) -> Int {
                self.$method(&other.into())
            }
        }

        impl<T> $operator<T> for Int
        where
            for<'a> &'a Int: $operator<T, Output = Int>,
        {
            type Output = Int;

            fn $method(self, other: T) -> Int {
                (&self).$method(other)
            }
        }
    };
}

operator!(Add, add, i128::checked_add);
operator!(Sub, sub, i128::checked_sub);
operator!(Mul, mul, checked_product);
operator!(Div, div, i128::checked_div);

impl Neg for &Int {
    type Output = Int;

    fn neg(self) -> Int {
        &Int::ZERO - self
    }
}

impl Shl<u64> for &Int {
    type Output = Int;

    fn shl(self, bits: u64) -> Int {
        match self.small() {
            Some(small) if self.bits() + bits < i128::BITS.into() => (small << bits).into(),
            _ => (&*self.big() << bits).into(),
        }
    }
}

impl Sum for Int {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::ZERO, |sum, term| sum + term)
    }
}

impl Ord for Int {
    fn cmp(&self, other: &Self) -> Ordering {
        match self.small().zip(other.small()) {
            Some((this, that)) => this.cmp(&that),
            None => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Int {
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

#[cfg(test)]
mod tests {
    use num_traits::{Signed, Zero};

    use super::*;

    #[test]
    fn every_operation_agrees_with_big_numbers_around_the_ends_of_the_words() {
        let powers =
            [0u8, 1, 31, 62, 63, 64, 65, 126, 127, 128, 200].map(|n| BigInt::from(1u8) << n);
        let near = powers.iter().flat_map(|power| [power - 1, power.clone(), power + 1]);
        let values: Vec<BigInt> = near.flat_map(|value| [-&value, value]).collect();
        for a in &values {
            let this = Int::from(a.clone());
            assert_eq!((this.bits(), -&this), (a.bits(), (-a).into()));
            for bits in [0, 1, 63, 64, 126, 127, 128] {
                assert_eq!(&this << bits, (a << bits).into(), "{a} << {bits}");
            }
            for b in &values {
                let that = Int::from(b.clone());
                let found = [&this + &that, &this - &that, &this * &that, this.gcd(&that)];
                assert_eq!(found, [a + b, a - b, a * b, a.gcd(b)].map(Int::from), "{a}, {b}");
                let dot = Int::dot([(&this, &that), (&that, &that)].into_iter());
                assert_eq!(dot, (a * b + b * b).into(), "{a}, {b}");
                assert_eq!(this.cmp(&that), a.cmp(b), "{a}, {b}");
                if !b.is_zero() {
                    assert_eq!(&this / &that, (a / b).into(), "{a} / {b}");
                }
                if b.is_positive() {
                    let ratio = BigRational::new(a.clone(), b.clone());
                    let nearest = ratio.to_f64().unwrap();
                    let error = (this.rounded_over(&that) - nearest).abs();
                    assert!(error <= 2.0 * f64::EPSILON * nearest.abs(), "{a} / {b}");
                    assert_eq!(this.over(&that).into_raw(), ratio.into_raw());
                }
            }
        }
    }
}
