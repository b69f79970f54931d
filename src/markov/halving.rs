//! Algorithm 2, for any number of types.
//!
//! With `x_1 .. x_(j-1)` fixed, the types below j act as more ways of returning to type 0, so
//! types 0 and `j .. m-1` form a smaller problem of the same kind. It is solved by halving on
//! `x_j`, where each probe solves the next smaller problem. Every level ends on its own exact
//! certificate, so the level above works with exact points.

use super::bracket::Bracket;
use super::search::{Chain, Search};
use super::{Point, Problem};

/// Where the halving gets the cheapest state of a type at a point.
#[derive(Clone, Copy)]
pub(super) enum Envelopes {
    /// Among the states known so far, giving up when the budget is down to this.
    Known {
        until: u64,
    },
    Oracle,
}

impl<P: Problem> Search<'_, P> {
    /// Completes `fixed` to the point where the envelopes of type 0 and of the types past `fixed`
    /// meet, and sets those types' states in `chain`. `None` if the work ran out first.
    pub(super) fn halve(
        &mut self,
        envelopes: Envelopes,
        fixed: &Point,
        chain: &mut Chain,
    ) -> Option<Point> {
        let axis = fixed.numerators.len() + 1;
        if axis == chain.len() {
            chain[0] = self.lowest(envelopes, 0, fixed)?;
            return Some(fixed.clone());
        }

        let mut bracket = Bracket::new();
        let mut refuted = Vec::new();
        while !bracket.is_within(self.precision_cap() + fixed.denominator.bits()) {
            let probe = bracket.probe();
            let point = self.halve(envelopes, &fixed.extended(&probe), chain)?;
            chain[axis] = self.lowest(envelopes, axis, &point)?;

            // These planes meet above the probe exactly when `g_0 < g_axis` there.
            let meeting = self.meet(chain, fixed);
            if axis == 1 {
                self.record(&point, Some(&bracket), chain, &meeting);
            }
            let hint = meeting.coordinate(axis);
            if hint == probe {
                return Some(meeting);
            }
            if bracket.narrow(&hint) && refuted != *chain {
                if self.certifies(envelopes, axis, chain, &meeting) {
                    return Some(meeting);
                }
                refuted.clone_from(chain);
            }
        }
        None
    }

    /// The paper's `b' = 14 b + 18` at m = 3. The denominators of the intersections, which set it,
    /// grow by a constant number of b-bit factors with each type.
    fn precision_cap(&self) -> u64 {
        let types = self.types() as u64;
        (4 * types + 2) * self.bits + 6 * types
    }

    fn certifies(&mut self, envelopes: Envelopes, axis: usize, chain: &Chain, at: &Point) -> bool {
        [0].into_iter().chain(axis..chain.len()).all(|state_type| {
            let lowest = self.lowest(envelopes, state_type, at);
            lowest.is_some_and(|state| !self.is_lower(state_type, state, chain[state_type], at))
        })
    }

    fn lowest(&mut self, envelopes: Envelopes, state_type: usize, at: &Point) -> Option<usize> {
        match envelopes {
            Envelopes::Known { until } => {
                (self.budget.remaining() > until).then(|| self.lowest_known(state_type, at))
            }
            Envelopes::Oracle if self.budget.remaining() == 0 => None,
            Envelopes::Oracle => {
                let reply = self.ask(state_type, at);
                reply.floor.is_none().then_some(reply.state)
            }
        }
    }
}
