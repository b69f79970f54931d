//! The ellipsoid method for AIFV codes: the polynomial algorithm that binary search replaces.
//!
//! The cheapest code's cost is the greatest y for which some x has `y <= f(x)` under every tree's
//! plane f. The method keeps that point (x, y) in an ellipsoid, and cuts it through its centre.

use aifvzip::BigRational;
use aifvzip::markov::{
    Answer, Budget, Candidate, Options, Plane, Point, Problem, Solver, intersection, minimize,
};
use num_traits::ToPrimitive;

/// The cuts end when the top of the ellipsoid is within this many bits of the best height seen.
const TOLERANCE: f64 = 1e-9;

/// The oracle gets the centre rounded to this many binary places, far below the tolerance.
const PLACES: u32 = 44;

/// How a search ended.
pub struct Outcome {
    pub cost: BigRational,
    pub is_optimal: bool,
    pub oracle_calls: u64,
}

/// Cuts in floats, then runs the iterative method from the best centre's trees until the exact
/// certificate holds. The top can be flat, so those trees alone need not be the optimal code.
pub fn solve(trees: impl Problem) -> Outcome {
    let mut problem = AfterCuts { trees, oracle_calls: 0 };
    let solution = minimize(&mut problem, &Options::new().solver(Solver::Iterative));
    Outcome {
        cost: solution.cost().clone(),
        is_optimal: solution.is_optimal(),
        oracle_calls: problem.oracle_calls,
    }
}

/// The problem of `trees`, but starting where the ellipsoid method ends.
struct AfterCuts<P> {
    trees: P,
    oracle_calls: u64,
}

impl<P: Problem> Problem for AfterCuts<P> {
    type State = P::State;

    fn start(&mut self) -> Vec<Candidate<P::State>> {
        let mut best = self.trees.start();
        let types = best.len();
        let planes: Vec<_> = best.iter().map(|tree| tree.plane().clone()).collect();
        let first_cost = height(&planes[0], 0, &intersection(&planes).expect("one for each type"));

        // Coordinate 0 is y, which is at most a bit below the first code's cost. The paper puts x
        // in the unit cube, except on tiny alphabets, where the exact finish walks out of it.
        let mut centre = vec![0.5; types];
        centre[0] = first_cost - 0.5;
        let mut ellipsoid = Ellipsoid::around_unit_cube(centre);
        let mut best_height = f64::NEG_INFINITY;

        while ellipsoid.top() - best_height > TOLERANCE {
            let mut normal = vec![0.0; types];
            let centre = &ellipsoid.centre;
            if let Some(axis) = (1..types).find(|&axis| !(0.0..=1.0).contains(&centre[axis])) {
                normal[axis] = centre[axis].signum();
                ellipsoid.cut(&normal);
                continue;
            }

            let point = Point::new(&Vec::from_iter(centre[1..].iter().copied().map(rounded)));
            let mut unlimited = Budget::new(u64::MAX);
            let cheapest = (0..types).map(|k| self.cheapest(k, &point, &mut unlimited).into_best());
            let cheapest: Vec<_> = cheapest.collect();
            let heights = (0..types).map(|k| (k, height(cheapest[k].plane(), k, &point)));
            let (lowest, level) = heights.min_by(|a, b| a.1.total_cmp(&b.1)).expect("a type");

            if centre[0] > level {
                // Keep `y - f(x) <= 0`, where f has the slope q_j, less 1 in its own type.
                let slopes = cheapest[lowest].plane().probabilities();
                normal = slopes.iter().map(|q| -float(q)).collect();
                normal[lowest] += 1.0;
                normal[0] = 1.0;
            } else {
                normal[0] = -1.0;
            }
            ellipsoid.cut(&normal);
            if level > best_height {
                (best, best_height) = (cheapest, level);
            }
        }
        best
    }

    fn cheapest(&mut self, tree_type: usize, at: &Point, budget: &mut Budget) -> Answer<P::State> {
        self.oracle_calls += 1;
        self.trees.cheapest(tree_type, at, budget)
    }
}

fn float(value: &BigRational) -> f64 {
    value.to_f64().expect("a denominator is not zero")
}

fn height(plane: &Plane, tree_type: usize, point: &Point) -> f64 {
    float(&plane.height(tree_type, point).expect("the point has a price for each type"))
}

fn rounded(price: f64) -> BigRational {
    let scale = 1u64 << PLACES;
    BigRational::new(((price * scale as f64).round() as u64).into(), scale.into())
}

/// The points `centre + shape * u` with `|u| <= 1`. Rounding would spoil the usual matrix, which
/// is `shape` times its transpose, long before the tolerance is met.
struct Ellipsoid {
    centre: Vec<f64>,
    shape: Vec<Vec<f64>>,
}

impl Ellipsoid {
    fn around_unit_cube(centre: Vec<f64>) -> Self {
        let axes = 0..centre.len();
        let radius = (axes.len() as f64).sqrt() / 2.0;
        let row = |i| axes.clone().map(|j| if i == j { radius } else { 0.0 }).collect();
        Self { shape: axes.clone().map(row).collect(), centre }
    }

    /// The greatest coordinate 0 of any point.
    fn top(&self) -> f64 {
        self.centre[0] + dot(&self.shape[0], &self.shape[0]).sqrt()
    }

    /// Becomes the smallest ellipsoid around the half that `normal` points away from.
    fn cut(&mut self, normal: &[f64]) {
        let column = |j: usize| self.shape.iter().zip(normal).map(|(row, a)| row[j] * a).sum();
        let mut direction: Vec<f64> = (0..normal.len()).map(column).collect();
        let length = dot(&direction, &direction).sqrt();
        direction.iter_mut().for_each(|entry| *entry /= length);

        let n = normal.len() as f64;
        let (along, across) = (n / (n + 1.0), n / (n * n - 1.0).sqrt());
        for (row, centre) in self.shape.iter_mut().zip(&mut self.centre) {
            let reach = dot(row, &direction);
            *centre -= reach / (n + 1.0);
            for (entry, u) in row.iter_mut().zip(&direction) {
                *entry = across * *entry + (along - across) * reach * u;
            }
        }
    }
}

fn dot(this: &[f64], that: &[f64]) -> f64 {
    this.iter().zip(that).map(|(a, b)| a * b).sum()
}
