//! Exact linear algebra on small systems.

use num_rational::BigRational;
use num_traits::Zero;

use super::Int;
use super::point::over_one_denominator;

/// Solves the equations `rows[i] = [a_i0, a_i1, .., b_i]` without fractions (Bareiss), giving the
/// unknowns' numerators and their denominator. That is positive, or zero for a singular system.
pub(crate) fn solve_integers(mut rows: Vec<Vec<Int>>) -> (Vec<Int>, Int) {
    let mut previous = Int::ONE;
    for column in 0..rows.len() {
        let Some(found) = (column..rows.len()).find(|&row| rows[row][column] != Int::ZERO) else {
            return (Vec::new(), Int::ZERO);
        };
        rows.swap(column, found);
        let mut pivot = std::mem::take(&mut rows[column]);
        if pivot[column] < Int::ZERO {
            pivot.iter_mut().for_each(|entry| *entry = -&*entry);
        }
        for row in rows.iter_mut().filter(|row| !row.is_empty()) {
            for later in column + 1..row.len() {
                row[later] = &row[later] * &pivot[column] - &row[column] * &pivot[later];
                if column > 0 {
                    row[later] = &row[later] / &previous;
                }
            }
        }
        previous = std::mem::take(&mut pivot[column]);
        rows[column] = pivot;
    }
    (rows.iter_mut().filter_map(Vec::pop).collect(), previous)
}

/// Solves `pi Q = pi` with `sum(pi) = 1` over the states reachable from 0; `None` if those hold
/// more than one recurrent class.
pub(crate) fn stationary(transitions: &[Vec<BigRational>]) -> Option<Vec<BigRational>> {
    let states = transitions.len();
    let mut reachable: Vec<bool> = (0..states).map(|state| state == 0).collect();
    for _ in 1..states {
        for to in 0..states {
            reachable[to] |= (0..states).any(|k| reachable[k] && !transitions[k][to].is_zero());
        }
    }

    // The unknowns are each state's share over its own denominator. Clearing the denominators of
    // an equation instead would multiply those of all the states into every entry.
    let (weights, scales): (Vec<_>, Vec<_>) =
        transitions.iter().map(|row| over_one_denominator(row.iter())).unzip();
    let coefficient = |to: usize, from: usize| match to {
        _ if from == states => usize::from(to == 0).into(),
        // The balance equations are dependent, so the first gives way to the sum.
        0 => scales[from].clone(),
        _ if !reachable[to] => usize::from(from == to).into(),
        _ if from == to => &weights[from][to] - &scales[from],
        _ => weights[from][to].clone(),
    };
    let equation = |to: usize| (0..=states).map(|from| coefficient(to, from)).collect();
    let (shares, total) = solve_integers((0..states).map(equation).collect());
    let reduced = |(share, scale): (Int, Int)| (share * scale).over(&total);
    (total != Int::ZERO).then(|| shares.into_iter().zip(scales).map(reduced).collect())
}
