//! Explicit lists of states against trying every chain.

use aifvzip::markov::{
    ChainError, ListedState, Options, Plane, Point, Solver, StateFault, StateLists, intersection,
    minimize,
};
use num_rational::BigRational;

use crate::support::{Random, SOLVERS, ratio};

#[derive(Clone, Debug)]
struct State {
    cost: BigRational,
    moves: Vec<BigRational>,
}

fn state(cost: &str, moves: &[&str]) -> State {
    State { cost: ratio(cost), moves: moves.iter().map(|text| ratio(text)).collect() }
}

fn listed(problem: &[Vec<State>]) -> Result<StateLists, ChainError> {
    let listed = |state: &State| ListedState::new(state.cost.clone(), state.moves.clone());
    StateLists::new(problem.iter().map(|list| list.iter().map(listed).collect()).collect())
}

/// Few distinct values make ties, and zero probabilities make transient states.
fn random_problem(random: &mut Random, types: usize, most_states: u64) -> Vec<Vec<State>> {
    let (costs, weights) = (1 << random.between(1, 7), 1 << random.between(0, 6));
    let fraction = |above: u64, below: u64| BigRational::new(above.into(), below.into());
    let state = |random: &mut Random| {
        let mut moves: Vec<_> =
            (0..types).map(|_| random.between(0, 1) * random.between(0, weights)).collect();
        moves[0] += 1;
        let total = moves.iter().sum();
        let cost = fraction(random.between(0, costs), random.between(1, 2));
        State { cost, moves: moves.iter().map(|&weight| fraction(weight, total)).collect() }
    };
    let mut list = || (0..random.between(1, most_states)).map(|_| state(random)).collect();
    (0..types).map(|_| list()).collect()
}

/// The cost of a return to type 0 over its number of steps, found by eliminating the last type.
fn chain_cost(chain: &[&State]) -> BigRational {
    let mut rows: Vec<_> = chain.iter().map(|&state| (state.clone(), ratio("1"))).collect();
    loop {
        let (last, last_steps) = rows.pop().unwrap();
        if rows.is_empty() {
            return last.cost / last_steps;
        }
        for (state, steps) in &mut rows {
            let visits = state.moves.pop().unwrap() / (ratio("1") - last.moves.last().unwrap());
            state.cost += &visits * &last.cost;
            *steps += &visits * &last_steps;
            state.moves.iter_mut().zip(&last.moves).for_each(|(q, on)| *q += &visits * on);
        }
    }
}

fn cheapest_of_all<'a>(problem: &'a [Vec<State>], chosen: &[&'a State]) -> BigRational {
    let Some(list) = problem.get(chosen.len()) else { return chain_cost(chosen) };
    list.iter().map(|state| cheapest_of_all(problem, &[chosen, &[state]].concat())).min().unwrap()
}

fn chosen<'a>(problem: &'a [Vec<State>], indices: &[usize]) -> Vec<&'a State> {
    problem.iter().zip(indices).map(|(list, &index)| &list[index]).collect()
}

#[test]
fn every_solver_finds_the_cheapest_of_all_chains() {
    let mut random = Random::new(5);
    let mut with_transient_states = 0;
    for case in 0..300 {
        let types = 1 + case % 5;
        let problem = random_problem(&mut random, types, [6, 8, 5, 3, 3][types - 1]);
        let expected = cheapest_of_all(&problem, &[]);
        let mut lists = listed(&problem).unwrap();
        for solver in SOLVERS {
            let solution = minimize(&mut lists, &Options::new().solver(solver));
            assert!(solution.is_optimal(), "{solver:?} on {problem:?}");
            assert_eq!((solution.cost(), solution.lower_bound()), (&expected, &expected));

            let (chain, shares) = (chosen(&problem, solution.states()), solution.stationary());
            assert_eq!(chain_cost(&chain), expected);
            assert_eq!(shares.iter().sum::<BigRational>(), ratio("1"));
            for (to, share) in shares.iter().enumerate() {
                let inflow =
                    chain.iter().zip(shares).map(|(state, share)| share * &state.moves[to]);
                assert_eq!(&inflow.sum::<BigRational>(), share);
                assert_eq!(
                    lists.envelope(to, &Point::new(solution.point())).as_ref(),
                    Some(&expected)
                );
            }
            with_transient_states += usize::from(shares.contains(&ratio("0")));
        }
    }
    assert!(with_transient_states > 100);
}

#[test]
fn many_types_are_solved_by_the_default_solver() {
    let problem = random_problem(&mut Random::new(6), 12, 4);
    let mut lists = listed(&problem).unwrap();
    let [bisect, iterative] =
        [SOLVERS[0], SOLVERS[2]].map(|solver| minimize(&mut lists, &Options::new().solver(solver)));
    assert!(bisect.is_optimal() && iterative.is_optimal());
    assert_eq!(bisect.cost(), &chain_cost(&chosen(&problem, iterative.states())));
}

#[test]
fn the_budget_pays_for_the_elimination_among_many_types() {
    let mut lists = listed(&random_problem(&mut Random::new(9), 32, 4)).unwrap();
    let options = Options::new().solver(Solver::Iterative);
    let full = minimize(&mut lists, &options);
    assert!(full.is_optimal() && full.oracle_calls() > 2 * 32);

    // One elimination is 31^3 operations, which leaves nothing for a second round.
    let short = minimize(&mut lists, &options.budget(8000));
    assert_eq!((short.is_optimal(), short.oracle_calls()), (false, 32));
    assert!(short.lower_bound() <= full.cost() && full.cost() <= short.cost());
}

#[test]
fn a_small_budget_leaves_a_chain_and_a_true_lower_bound() {
    let mut random = Random::new(7);
    let mut unproved = 0;
    for case in 0..60 {
        let problem = random_problem(&mut random, 3, 5);
        let expected = cheapest_of_all(&problem, &[]);
        let options = Options::new().solver(SOLVERS[case % 3]).budget(random.between(0, 40));
        let solution = minimize(&mut listed(&problem).unwrap(), &options);
        assert_eq!(&chain_cost(&chosen(&problem, solution.states())), solution.cost());
        assert!(solution.lower_bound() <= &expected && &expected <= solution.cost());
        unproved += usize::from(!solution.is_optimal());
    }
    assert!(unproved > 20);
}

#[test]
fn the_planes_of_a_chain_meet_at_the_height_of_its_cost() {
    let chain = [state("4", &["1/2", "1/2"]), state("1", &["1/4", "3/4"])];
    let planes = chain.map(|state| Plane::new(&state.cost, &state.moves).unwrap());
    let point = intersection(&planes).unwrap();
    assert_eq!(point.coordinates(), [ratio("-4")]);
    assert_eq!([0, 1].map(|k| planes[k].height(k, &point)), [Some(ratio("2")), Some(ratio("2"))]);

    assert!(intersection(&planes[..1]).is_none());
    assert_eq!(planes[0].height(2, &point), None);
    assert_eq!(planes[0].height(0, &Point::new(&[])), None);
}

#[test]
fn a_state_that_is_not_permissible_is_named() {
    let good = state("1", &["1/2", "1/2"]);
    let refusal = |moves: &[&str]| {
        listed(&[vec![good.clone()], vec![good.clone(), good.clone(), state("1", moves)]])
            .unwrap_err()
    };
    let named = |fault| ChainError::State { state_type: 1, index: 2, fault };
    assert_eq!(refusal(&["0", "1"]), named(StateFault::NoReturn));
    assert_eq!(refusal(&["1/2", "1/3"]), named(StateFault::Sum { sum: ratio("5/6") }));
    assert_eq!(refusal(&["3/2", "-1/2"]), named(StateFault::Negative { to: 1 }));
    assert_eq!(refusal(&["1"]), named(StateFault::Length { found: 1, expected: 2 }));
    assert_eq!(
        refusal(&["1/2", "1/3"]).to_string(),
        "state 2 of type 1: its probabilities sum to 5/6, not 1"
    );

    assert_eq!(listed(&[]).unwrap_err(), ChainError::NoTypes);
    assert_eq!(listed(&[vec![good], vec![]]).unwrap_err(), ChainError::NoStates { state_type: 1 });
}
