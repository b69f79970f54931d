//! The exact bound only skips ties, so searching with it and without it must agree.

use num_rational::BigRational;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use super::*;
use crate::markov::Point;
use crate::solve::quick;

#[test]
fn exact_bounds_from_the_first_step_change_no_cost() {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let mut below = |bound: u64| random.next_u64() % bound;
    let mut shortened = 0;
    for case in 0..1200 {
        // Powers of two that tie, or that miss a tie by less than the margin or a float can show.
        let (shift, nudges) = [(0, 1), (40, 4), (54, 4)][case % 3];
        let trees = 2 + case % 4;
        let counts: Vec<u64> =
            (0..6 + below(20)).map(|_| (1 << (shift + below(4))) + below(nudges)).collect();
        let price = |degree: usize| {
            let rough = (Prices::standard(trees).of(degree as u8) * 1e15) as u64;
            BigRational::new((rough + below(rough / 5)).into(), 10u64.pow(15).into())
        };
        let prices = Prices::exact(&Point::new(&(1..trees).map(price).collect::<Vec<_>>()));
        let ranking = Ranking::new(&counts);

        for (tree_type, start) in quick::code(&ranking, trees).iter().enumerate() {
            let [eager, never] = [0, u64::MAX].map(|patience| {
                let mut search = TreeSearch { patience, ..TreeSearch::new(&ranking) };
                search.reprice(prices.clone());
                search.cheapest(tree_type, start.tally(), u64::MAX)
            });
            assert!(eager.is_complete && never.is_complete);
            let [this, that] = [&eager, &never].map(|found| found.shape.as_ref().map(Shape::tally));
            assert_eq!(this, that, "type {tree_type} of {trees} for {counts:?}");
            shortened += usize::from(eager.work < never.work);
        }
    }
    assert!(shortened > 20, "only {shortened} searches were shortened");
}
