//! The compressor's way in: slots for positive counts, with no codewords or reduced fractions.

use super::oracle::cheapest_code;
use super::ranking::Ranking;
use super::{huffman, quick};
use crate::code::Slot;
use crate::markov::{Options, Solver};

/// A code as `trees[k][symbol]`.
pub(crate) struct Fit {
    pub trees: Vec<Vec<Slot>>,
    pub certified: bool,
}

pub(crate) fn huffman_slots(counts: &[u64]) -> Vec<Slot> {
    let ranking = Ranking::new(counts);
    huffman::shape(&ranking).slots(&ranking)
}

/// The cheapest code with `trees` trees, or the best found within `budget`.
pub(crate) fn optimal_slots(counts: &[u64], trees: usize, solver: Solver, budget: u64) -> Fit {
    let ranking = Ranking::new(counts);
    let outcome = cheapest_code(&ranking, trees, &Options::new().solver(solver).budget(budget));
    let trees = outcome.chain.iter().map(|tree| tree.state.slots(&ranking)).collect();
    Fit { trees, certified: outcome.floor.is_none() }
}

/// A good code with `trees` trees, or Huffman's one tree if that is no worse.
pub(crate) fn quick_slots(counts: &[u64], trees: usize) -> Fit {
    let ranking = Ranking::new(counts);
    let code = quick::code(&ranking, trees);
    let reached = if code[0].tally().has_masters() { trees } else { 1 };
    let trees = code[..reached].iter().map(|shape| shape.slots(&ranking)).collect();
    Fit { trees, certified: false }
}

/// A good tree of type `tree_type` for a code with `trees` trees, at the standard prices.
pub(crate) fn refit_tree(counts: &[u64], tree_type: usize, trees: usize) -> Vec<Slot> {
    let ranking = Ranking::new(counts);
    quick::tree(&ranking, tree_type, trees).slots(&ranking)
}

#[cfg(test)]
mod tests {
    use num_rational::BigRational;
    use num_traits::ToPrimitive;
    use proptest::prelude::*;

    use super::*;
    use crate::code::{Code, MAX_TREES, random};
    use crate::solve::DEFAULT_BUDGET;

    fn cost(counts: &[u64], trees: &[Vec<Slot>]) -> BigRational {
        Code::from_slots(trees).expect("valid trees").analyze(counts).unwrap().cost().clone()
    }

    /// Plateaus of any height, from two symbols up.
    fn counts() -> impl Strategy<Value = Vec<u64>> {
        let plateau = (1..1u64 << 45, 0..45u32, prop_oneof![3 => Just(1), 1 => 1..20usize]);
        let plateaus = prop::collection::vec(plateau, 2..12);
        (plateaus, 1..45u32).prop_map(|(plateaus, spread)| {
            let run =
                |(count, shift, len): (u64, u32, _)| vec![(count >> (shift % spread)).max(1); len];
            plateaus.into_iter().flat_map(run).collect()
        })
    }

    proptest! {
        #![proptest_config(random::seeded(400))]

        #[test]
        fn quick_codes_are_valid_and_no_worse_than_huffman(counts in counts(), trees in 2..=MAX_TREES) {
            let quick = quick_slots(&counts, trees);
            prop_assert!(!quick.certified);
            prop_assert!(cost(&counts, &quick.trees) <= cost(&counts, &[huffman_slots(&counts)]));
        }

        #[test]
        fn refitted_trees_make_a_valid_code(counts in counts(), trees in 2..=MAX_TREES) {
            let code: Vec<_> = (0..trees).map(|k| refit_tree(&counts, k, trees)).collect();
            prop_assert!(Code::from_slots(&code).is_some());
        }
    }

    #[test]
    fn quick_codes_come_close_to_the_optimum() {
        let zipf = (1..=100).map(|rank| 100_000 / rank).collect();
        let skewed = [1_000_000].into_iter().chain((1..=40).map(|rank| 9000 / rank)).collect();
        for counts in [zipf, skewed, vec![950, 30, 15, 5], vec![999, 1]] {
            let optimal = optimal_slots(&counts, 3, Solver::default(), DEFAULT_BUDGET);
            assert!(optimal.certified);
            let loss =
                cost(&counts, &quick_slots(&counts, 3).trees) - cost(&counts, &optimal.trees);
            assert!((0.0..0.005).contains(&loss.to_f64().unwrap()), "{loss} on {counts:?}");
        }
    }

    #[test]
    fn on_a_plateau_with_a_thin_tail_quick_codes_win_most_of_what_the_optimum_does() {
        for plateau in [3, 4, 12, 64] {
            let counts = [vec![400_000; plateau], vec![200; 80]].concat();
            let huffman = cost(&counts, &[huffman_slots(&counts)]);
            let gain = |fit: Fit| (&huffman - cost(&counts, &fit.trees)).to_f64().unwrap();
            let optimal = optimal_slots(&counts, 3, Solver::default(), DEFAULT_BUDGET);
            assert!(gain(quick_slots(&counts, 3)) > gain(optimal) / 2.0, "{plateau}");
        }
    }

    #[test]
    fn a_dominant_symbol_takes_the_root_of_the_third_tree() {
        let fit = quick_slots(&[10, 900, 40, 30, 20], 3);
        assert_eq!(fit.trees[2][1], Slot { depth: 0, degree: 1 });
    }
}
