//! What exact arithmetic costs in the units of the [`Budget`](super::Budget).
//!
//! Both the number of operations and the length of the numbers grow with the number of types.

use super::Point;

/// The operations on short numbers that take about one unit.
const OPERATIONS: u64 = 8;

/// The products of two 64-bit words that take about one unit.
const WORD_PRODUCTS: u64 = 256;

fn words(bits: u64) -> u64 {
    bits / 64 + 1
}

/// Working out and comparing the height at `point` of one plane whose numbers have `bits` bits.
pub(super) fn height(bits: u64, point: &Point) -> u64 {
    let terms = point.numerators.len() as u64 + 1;
    let (plane, point) = (words(bits), words(point.denominator.bits()));
    let products = terms * plane * point + 2 * (plane + point).pow(2);
    1 + 2 * terms / OPERATIONS + products / WORD_PRODUCTS
}

/// The elimination that completed `fixed` to `meeting`. Its numbers grow to the length of the
/// meeting point's.
pub(super) fn meeting(fixed: &Point, meeting: &Point) -> u64 {
    let unknowns = (meeting.numerators.len() - fixed.numerators.len()) as u64;
    let (entries, words) = (unknowns.pow(3), words(meeting.denominator.bits()));
    2 * entries / OPERATIONS + entries.saturating_mul(words * words) / (4 * WORD_PRODUCTS)
}
