//! The one scale on which all readings are weighed.

pub type Doubt = u32;

/// Unusual, but found in sound tables.
pub const SLIGHT: Doubt = 1;
/// Something is left unexplained.
pub const CLEAR: Doubt = 2;
/// Worse than a bad row. A reading no further than this behind the best is named beside it.
pub const STRONG: Doubt = CLEAR + SLIGHT;
/// Worse than all that speaks against the right reading of a damaged table.
pub const GRAVE: Doubt = 8;
/// Worse than any reading that has a chance.
pub const LAST_RESORT: Doubt = 50;
/// No reading at all, and of use only for its error.
pub const HOPELESS: Doubt = 100;

/// The sum of the doubts that apply.
pub fn sum<const N: usize>(doubts: [(Doubt, bool); N]) -> Doubt {
    doubts.into_iter().filter(|&(_, applies)| applies).map(|(doubt, _)| doubt).sum()
}
