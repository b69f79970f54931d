//! The search's short cuts only save work, so searching with and without each must agree.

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

/// What is carried over from earlier prices may save work, but must never hide a cheaper tree.
#[test]
fn a_search_that_follows_drifting_prices_agrees_with_fresh_ones() {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let mut below = |bound: u64| random.next_u64() % bound;
    let (mut recalled, mut changed) = (0, 0);
    for case in 0..150 {
        let trees = 2 + case % 3;
        let counts: Vec<u64> =
            (0..10 + below(60)).map(|_| 1 + (below(50_000) >> below(12))).collect();
        let ranking = Ranking::new(&counts);
        let starts = quick::code(&ranking, trees);
        let mut carried = TreeSearch::new(&ranking);
        let mut rough: Vec<_> = (0..trees as u8).map(|j| Prices::standard(trees).of(j)).collect();
        let mut earlier = vec![None; trees];

        for _ in 0..12 {
            let stride = 1.0 / (1u64 << (6 + below(12))) as f64;
            rough[1..].iter_mut().for_each(|price| *price += stride * (below(3) as f64 - 1.0));
            let prices = Prices::exact(&Prices::rough(&rough).nearest_point());
            carried.reprice(prices.clone());
            for (tree_type, start) in starts.iter().enumerate() {
                let mut fresh = TreeSearch::new(&ranking);
                fresh.reprice(prices.clone());
                let reports = [&mut carried, &mut fresh]
                    .map(|search| search.cheapest(tree_type, start.tally(), u64::MAX));
                let [this, that] = reports
                    .each_ref()
                    .map(|report| *report.shape.as_ref().unwrap_or(start).tally());
                assert!(prices.compare(&this, &that).is_eq(), "{counts:?} at {rough:?}");
                recalled += usize::from(reports[0].work == 0 && reports[0].shape.is_some());
                changed +=
                    usize::from(earlier[tree_type].replace(that).is_some_and(|old| old != that));
            }
        }
    }
    assert!(recalled > 100 && changed > 100, "{recalled} recalled and {changed} changed");
}
