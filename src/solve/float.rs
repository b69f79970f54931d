//! The larger and the smaller of two floats, each in one instruction.
//!
//! `f64::max` and `f64::min` take several, to pass over a NaN. The search's bounds hold none.

pub(super) fn larger(this: f64, that: f64) -> f64 {
    if this > that { this } else { that }
}

pub(super) fn smaller(this: f64, that: f64) -> f64 {
    if this < that { this } else { that }
}
