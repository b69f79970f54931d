//! Where the walks on a graph of states lead, and sums over them.

use num_traits::{NumAssignRef, NumRef};

/// The states that can be reached from `start`, nearest first and starting with itself.
pub(super) fn reached<I: Iterator<Item = usize>>(
    start: usize,
    successors: impl Fn(usize) -> I,
) -> Vec<usize> {
    let (mut reached, mut done) = (vec![start], 0);
    while let Some(&state) = reached.get(done) {
        for next in successors(state) {
            if !reached.contains(&next) {
                reached.push(next);
            }
        }
        done += 1;
    }
    reached
}

/// `equations[s]` gives the unknown of state s as a sum of terms, one for each state's unknown and
/// then any constants. Substitutes the `states` until no right side mentions them. `None` if a
/// state's loops weigh 1 or more, so that the sum over them diverges.
pub(super) fn eliminate<T: NumAssignRef + NumRef + PartialOrd + Clone>(
    equations: &mut [Vec<T>],
    states: impl Iterator<Item = usize>,
) -> Option<()> {
    for state in states {
        let mut own = std::mem::take(&mut equations[state]);
        let leaving = T::one() - std::mem::replace(&mut own[state], T::zero());
        (leaving > T::zero()).then_some(())?;
        own.iter_mut().for_each(|term| *term /= &leaving);
        for other in equations.iter_mut().filter(|other| !other.is_empty()) {
            let share = std::mem::replace(&mut other[state], T::zero());
            for (sum, term) in other.iter_mut().zip(&own) {
                if !share.is_zero() && !term.is_zero() {
                    *sum += share.clone() * term;
                }
            }
        }
        equations[state] = own;
    }
    Some(())
}
