//! The interval in which one coordinate is sought.

use num_rational::BigRational;

use super::Int;
use super::point::Fraction;

/// Starts as `[0, 1]`, which the paper proves only for all AIFV trees over a large alphabet. An end
/// is therefore a guess until a probe confirms it, and moves outwards if a probe refutes it.
pub(super) struct Bracket {
    /// The ends and the probe are numerators over `2^halvings`.
    low: End,
    high: End,
    probe: Int,
    halvings: u64,
}

struct End {
    at: Int,
    confirmed: bool,
}

impl Bracket {
    pub fn new() -> Self {
        let guess = |at: i32| End { at: at.into(), confirmed: false };
        Self { low: guess(0), high: guess(2), probe: 1.into(), halvings: 1 }
    }

    pub fn probe(&self) -> Fraction {
        self.fraction(&self.probe)
    }

    pub fn ends(&self) -> [BigRational; 2] {
        [&self.low, &self.high].map(|end| self.fraction(&end.at).reduced())
    }

    /// Whether the width is at most `2^-bits`.
    pub fn is_within(&self, bits: u64) -> bool {
        self.halvings >= bits + (&self.high.at - &self.low.at).bits()
    }

    /// Keeps the side of the probe on which `hint` lies, and says whether it holds `hint`. The next
    /// probe is the middle, or the unconfirmed end that `hint` lies beyond.
    pub fn narrow(&mut self, hint: &Fraction) -> bool {
        let probed = End { at: self.probe.clone(), confirmed: true };
        let one = &Int::ONE << self.halvings;
        if *hint > self.probe() {
            if self.probe == self.high.at {
                self.high.at = &self.high.at * 2;
            }
            self.low = probed;
        } else {
            if self.probe == self.low.at {
                self.low.at = &self.low.at * 2 - one;
            }
            self.high = probed;
        }

        let passed = if *hint < self.fraction(&self.low.at) {
            Some(&self.low)
        } else {
            Some(&self.high).filter(|high| *hint > self.fraction(&high.at))
        };
        let holds_hint = passed.is_none();
        self.probe = match passed {
            Some(end) if !end.confirmed => &end.at * 2,
            _ => &self.low.at + &self.high.at,
        };
        self.low.at = &self.low.at * 2;
        self.high.at = &self.high.at * 2;
        self.halvings += 1;
        holds_hint
    }

    fn fraction(&self, numerator: &Int) -> Fraction {
        Fraction::new(numerator.clone(), &Int::ONE << self.halvings)
    }
}
