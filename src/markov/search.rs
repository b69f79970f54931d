//! The rounds that every solver ends with: intersect, ask the oracle, take what is cheaper.

use num_rational::BigRational;

use super::bracket::Bracket;
use super::halving::Envelopes;
use super::point::Fraction;
use super::{Budget, Candidate, Options, Plane, Point, Problem, Solver, Step, plane, work};

/// The probes of nested halving grow exponentially with the number of types. A round that needs
/// more of the budget than this takes Algorithm 1's step instead.
const WORK_PER_ROUND: u64 = 250_000;

/// For each type, an index into the known states.
pub(super) type Chain = Vec<usize>;

/// A finished search, with nothing yet reduced to lowest terms.
pub(crate) struct Outcome<S> {
    pub chain: Vec<Candidate<S>>,
    pub point: Point,
    /// The lower bound on the optimum, present only if the certificate did not hold.
    pub floor: Option<BigRational>,
    pub oracle_calls: u64,
    pub steps: Vec<Step>,
}

impl<S> Outcome<S> {
    pub fn cost(&self) -> BigRational {
        self.chain[0].plane.height_at(0, &self.point).reduced()
    }
}

pub(super) struct Search<'a, P: Problem> {
    problem: &'a mut P,
    /// The distinct states of each type that have turned up.
    known: Vec<Vec<Candidate<P::State>>>,
    /// The most [`Plane::bits`] among them.
    pub bits: u64,
    pub budget: Budget,
    oracle_calls: u64,
    steps: Option<Vec<Step>>,
}

/// An [`Answer`](super::Answer) whose state has joined the known ones.
pub(super) struct Reply {
    pub state: usize,
    pub floor: Option<BigRational>,
}

/// `guess` may give a point that is nearer the optimum than where the starting chain's planes meet.
pub(crate) fn search<P: Problem>(
    problem: &mut P,
    options: &Options,
    guess: impl FnOnce(&mut P) -> Option<Point>,
) -> Outcome<P::State> {
    let start = problem.start();
    assert!(!start.is_empty(), "a problem must start with one state of each type");
    let mut search = Search {
        problem,
        known: start.iter().map(|_| Vec::new()).collect(),
        bits: 0,
        budget: Budget::new(options.budget),
        oracle_calls: 0,
        steps: options.trace.then(Vec::new),
    };
    let mut chain: Chain = start.into_iter().enumerate().map(|(k, s)| search.learn(k, s)).collect();

    let origin = Point::new(&[]);
    let point = if options.solver == Solver::BisectDirect {
        let mut found = chain.clone();
        if let Some(point) = search.halve(Envelopes::Oracle, &origin, &mut found) {
            search.record(&point, None, &found, &point);
            return search.finish(&found, point, None);
        }
        search.next_point(Solver::Bisect, &mut chain)
    } else {
        let start = search.meet(&chain, &origin);
        let scouted = guess(search.problem)
            .and_then(|at| search.scout(options.solver, &at, &mut chain, &start));
        scouted.unwrap_or(start)
    };
    search.rounds(options.solver, chain, point)
}

impl<P: Problem> Search<'_, P> {
    /// `point` is where the planes of `chain` meet. The chain's cost never rises, and a state is
    /// replaced only by a strictly lower one, so ties cannot cause a cycle.
    fn rounds(mut self, solver: Solver, mut chain: Chain, mut point: Point) -> Outcome<P::State> {
        let mut floor = None;
        loop {
            let unspent = self.budget.remaining();
            let replies: Vec<_> = (0..chain.len()).map(|k| self.ask(k, &point)).collect();
            self.record(&point, None, &chain, &point);
            let mut improved = false;
            for (state_type, reply) in replies.iter().enumerate() {
                if self.is_lower(state_type, reply.state, chain[state_type], &point) {
                    (chain[state_type], improved) = (reply.state, true);
                }
            }
            if !improved && replies.iter().all(|reply| reply.floor.is_none()) {
                return self.finish(&chain, point, None);
            }

            // No chain costs less than the lowest envelope at any point.
            let envelope = |(state_type, reply): (usize, Reply)| match reply.floor {
                Some(floor) => Fraction::new(floor.numer().clone(), floor.denom().clone()),
                None => self.plane(state_type, reply.state).height_at(state_type, &point),
            };
            floor = floor.max(replies.into_iter().enumerate().map(envelope).min());
            // An oracle that gave up without doing any work would only do so again.
            let charged_for_calls = (chain.len() * chain.len()) as u64;
            let stalled = !improved && unspent - self.budget.remaining() <= charged_for_calls;
            if improved {
                point = self.next_point(solver, &mut chain);
            }
            if stalled || self.budget.remaining() == 0 {
                return self.finish(&chain, point, floor);
            }
        }
    }

    /// A first round at `guess`. Takes the chain that it leads to and returns that chain's point,
    /// unless it is dearer than `chain`, whose planes meet at `start`.
    fn scout(
        &mut self,
        solver: Solver,
        guess: &Point,
        chain: &mut Chain,
        start: &Point,
    ) -> Option<Point> {
        let mut found: Chain = (0..chain.len()).map(|k| self.ask(k, guess).state).collect();
        let point = self.next_point(solver, &mut found);
        let cost = |chain: &Chain, meeting| self.plane(0, chain[0]).height_at(0, meeting);
        (cost(&found, &point) <= cost(chain, start)).then(|| {
            *chain = found;
            point
        })
    }

    /// Moves `chain` to the cheapest that `solver` finds among the known states.
    fn next_point(&mut self, solver: Solver, chain: &mut Chain) -> Point {
        let origin = Point::new(&[]);
        if solver != Solver::Iterative {
            let until = self.budget.remaining().saturating_sub(WORK_PER_ROUND);
            let known = Envelopes::Known { until };
            let mut found = chain.clone();
            if let Some(point) = self.halve(known, &origin, &mut found) {
                *chain = found;
                return point;
            }
        }
        self.meet(chain, &origin)
    }

    fn finish(self, chain: &Chain, point: Point, floor: Option<Fraction>) -> Outcome<P::State> {
        let chosen = self.known.into_iter().zip(chain);
        Outcome {
            chain: chosen.map(|(mut states, &state)| states.swap_remove(state)).collect(),
            point,
            floor: floor.map(|floor| floor.reduced()),
            oracle_calls: self.oracle_calls,
            steps: self.steps.unwrap_or_default(),
        }
    }

    pub(super) fn types(&self) -> usize {
        self.known.len()
    }

    pub(super) fn ask(&mut self, state_type: usize, point: &Point) -> Reply {
        self.oracle_calls += 1;
        let answer = self.problem.cheapest(state_type, point, &mut self.budget);
        self.budget.spend(self.types() as u64);
        Reply { state: self.learn(state_type, answer.best), floor: answer.floor }
    }

    fn learn(&mut self, state_type: usize, candidate: Candidate<P::State>) -> usize {
        assert_eq!(candidate.plane.types(), self.types(), "a plane needs one probability a type");
        self.bits = self.bits.max(candidate.plane.bits());
        let states = &mut self.known[state_type];
        states.iter().position(|known| known.plane == candidate.plane).unwrap_or_else(|| {
            states.push(candidate);
            states.len() - 1
        })
    }

    pub(super) fn lowest_known(&mut self, state_type: usize, point: &Point) -> usize {
        let states = self.known[state_type].len();
        self.budget.spend(states as u64 * work::height(self.bits, point));
        match states {
            1 => 0,
            // The term `-x_k` is the same for all, so it is left out.
            _ => (0..states)
                .min_by_key(|&s| self.plane(state_type, s).height_at(0, point))
                .unwrap_or(0),
        }
    }

    pub(super) fn is_lower(&self, state_type: usize, this: usize, that: usize, at: &Point) -> bool {
        let height = |state| self.plane(state_type, state).height_at(state_type, at);
        this != that && height(this) < height(that)
    }

    pub(super) fn meet(&mut self, chain: &Chain, fixed: &Point) -> Point {
        let meeting = plane::meet(|state_type| self.plane(state_type, chain[state_type]), fixed);
        // Each equation starts from a plane's height at `fixed`.
        let planes = (chain.len() - fixed.numerators.len()) as u64;
        self.budget.spend(planes * work::height(self.bits, fixed) + work::meeting(fixed, &meeting));
        meeting
    }

    fn plane(&self, state_type: usize, state: usize) -> &Plane {
        &self.known[state_type][state].plane
    }

    /// Traces a step at `point`, where `chain`, whose planes meet at `meeting`, was in hand.
    pub(super) fn record(
        &mut self,
        point: &Point,
        bracket: Option<&Bracket>,
        chain: &Chain,
        meeting: &Point,
    ) {
        if let Some(steps) = &mut self.steps {
            steps.push(Step {
                point: point.coordinates(),
                bracket: bracket.map(Bracket::ends),
                cost: self.known[0][chain[0]].plane.height_at(0, meeting).reduced(),
                oracle_calls: self.oracle_calls,
            });
        }
    }
}
