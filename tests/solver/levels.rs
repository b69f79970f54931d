//! The pruned search against the plain dynamic program over level states.
//!
//! The program tries every count in every slot. It may leave nodes unused and holes empty, which
//! gains nothing once there are more than `2^(m-1)` symbols.

use std::collections::HashMap;

use crate::support::{Random, ScaledPoint, optimum};

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct State {
    placed: u8,
    /// An index into the degrees by price.
    slot: u8,
    /// Free nodes off the spine, on this level and the next ones.
    free: [u8; 6],
    spine: Option<Spine>,
}

/// How many levels down the spine's next node is, and its intermediate-1 node.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
struct Spine {
    next: u8,
    end: u8,
}

struct Program {
    /// Heaviest first.
    counts: Vec<u64>,
    point: ScaledPoint,
    degrees: Vec<u8>,
    table: HashMap<State, Option<i128>>,
}

impl Program {
    fn cost_to_go(&mut self, state: State) -> Option<i128> {
        let unplaced = self.counts.len() as u8 - state.placed;
        if unplaced == 0 || (state.slot == 0 && state.free[0] >= unplaced) {
            return Some(0);
        }
        if state.free == [0; 6] && state.spine.is_none() {
            return None;
        }
        if let Some(&known) = self.table.get(&state) {
            return known;
        }
        let least = match self.degrees.get(usize::from(state.slot)) {
            Some(&degree) => self.fill_slot(state, degree, unplaced),
            None => self.descend(state, unplaced),
        };
        self.table.insert(state, least);
        least
    }

    fn fill_slot(&mut self, state: State, degree: u8, unplaced: u8) -> Option<i128> {
        // A price of over a bit would break the order of the slots. Capping it only lowers costs.
        let price = self.point.prices[usize::from(degree)].min(self.point.bit);
        let fits_spine =
            state.spine.is_some_and(|spine| spine.next == 0 && (1..spine.end).contains(&degree));
        let mut least = None;
        for on_spine in 0..=u8::from(fits_spine) {
            for off_spine in 0..=state.free[0].min(unplaced - on_spine) {
                let placed = state.placed + on_spine + off_spine;
                let mut next = State { placed, slot: state.slot + 1, ..state };
                next.free[0] -= off_spine;
                if degree > 0 {
                    next.free[usize::from(degree) + 1] += off_spine;
                }
                if on_spine == 1 {
                    next.spine = state.spine.map(|spine| Spine { next: degree + 1, ..spine });
                }
                let paid = price * weight(&self.counts[state.placed.into()..placed.into()]);
                least =
                    self.cost_to_go(next).map(|rest| paid + rest).into_iter().chain(least).min();
            }
        }
        least
    }

    fn descend(&mut self, state: State, unplaced: u8) -> Option<i128> {
        let side_branch = u8::from(state.spine.is_some_and(|spine| spine.next == 0));
        let mut free = [0; 6];
        free[..5].copy_from_slice(&state.free[1..]);
        free[0] = (free[0] + 2 * state.free[0] + side_branch).min(unplaced);
        let spine = state.spine.filter(|spine| spine.end > 0);
        let spine =
            spine.map(|spine| Spine { next: spine.next.saturating_sub(1), end: spine.end - 1 });
        let rest = self.cost_to_go(State { placed: state.placed, slot: 0, free, spine })?;
        Some(rest + self.point.bit * weight(&self.counts[state.placed.into()..]))
    }
}

fn weight(counts: &[u64]) -> i128 {
    counts.iter().sum::<u64>().into()
}

fn check(trees: u8, symbols: std::ops::RangeInclusive<u64>, cases: usize) {
    let mut random = Random::new(u64::from(trees) * 100 + symbols.end());
    for _ in 0..cases {
        let size = random.between(*symbols.start(), *symbols.end());
        // The point's denominator, which grows with each tree, has to fit the program's integers.
        let bits = random.between(1, 80 / u64::from(trees.max(2)) - 4);
        let mut counts = random.counts(size as usize, bits);
        let solution = optimum(&counts, trees.into());

        counts.sort_by(|this, that| that.cmp(this));
        let point = ScaledPoint::of(&solution);
        let mut degrees: Vec<_> = (0..trees).collect();
        degrees.sort_by_key(|&degree| point.prices[usize::from(degree)]);
        let mut program = Program { counts, point, degrees, table: HashMap::new() };
        for tree_type in 0..trees {
            let free = [u8::from(tree_type == 0), 0, 0, 0, 0, 0];
            let spine = (tree_type > 0).then_some(Spine { next: 0, end: tree_type });
            let paid = program.cost_to_go(State { placed: 0, slot: 0, free, spine }).unwrap();
            let lowest = program.point.height(tree_type.into(), paid, &program.counts);
            assert_eq!(
                &lowest,
                solution.cost(),
                "T_{tree_type} of {trees} for {:?}",
                program.counts
            );
        }
    }
}

#[test]
fn the_plain_program_agrees_on_one_and_two_trees() {
    check(1, 2..=40, 50);
    check(2, 3..=40, 100);
}

#[test]
fn the_plain_program_agrees_on_three_trees() {
    check(3, 5..=20, 100);
    check(3, 21..=30, 10);
}

#[test]
fn the_plain_program_agrees_on_four_and_five_trees() {
    check(4, 9..=18, 20);
    check(5, 17..=17, 3);
}
