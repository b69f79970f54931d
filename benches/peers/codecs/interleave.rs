//! Tuples to planes and back, with the width fixed so that the compiler can vectorise the loops.

use std::array;

/// Puts item p of each tuple, after `turn`, in plane p. Both slices hold the same whole tuples.
pub fn split<T: Copy, const WIDTH: usize>(
    tuples: &[T],
    planes: &mut [T],
    turn: impl Fn([T; WIDTH]) -> [T; WIDTH],
) {
    let tuples = tuples.as_chunks::<WIDTH>().0;
    let mut rest = planes;
    let planes: [_; WIDTH] = array::from_fn(|_| {
        let plane;
        (plane, rest) = std::mem::take(&mut rest).split_at_mut(tuples.len());
        plane
    });
    for (index, &tuple) in tuples.iter().enumerate() {
        for (place, item) in turn(tuple).into_iter().enumerate() {
            planes[place][index] = item;
        }
    }
}

pub fn join<T: Copy, const WIDTH: usize>(
    planes: &[T],
    tuples: &mut [T],
    turn: impl Fn([T; WIDTH]) -> [T; WIDTH],
) {
    let tuples = tuples.as_chunks_mut::<WIDTH>().0;
    let len = tuples.len();
    let planes: [_; WIDTH] = array::from_fn(|place| &planes[place * len..][..len]);
    for (index, tuple) in tuples.iter_mut().enumerate() {
        *tuple = turn(array::from_fn(|place| planes[place][index]));
    }
}
