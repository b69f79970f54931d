//! A problem given as explicit lists of states.

use num_rational::BigRational;

use super::{Answer, Budget, Candidate, Plane, Point, Problem, StateFault, work};

/// One state as given, before it is checked.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct ListedState {
    cost: BigRational,
    transitions: Vec<BigRational>,
}

impl ListedState {
    /// A state that costs `cost` and moves to type j with probability `transitions[j]`.
    pub fn new(cost: BigRational, transitions: Vec<BigRational>) -> Self {
        Self { cost, transitions }
    }

    fn plane(&self, types: usize) -> Result<Plane, StateFault> {
        match self.transitions.len() {
            found if found == types => Plane::new(&self.cost, &self.transitions),
            found => Err(StateFault::Length { found, expected: types }),
        }
    }
}

/// Why lists of states are not a problem that can be solved.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ChainError {
    /// There are no lists.
    #[error("there are no types of state")]
    NoTypes,
    /// A list is empty.
    #[error("type {state_type} has no states")]
    NoStates {
        /// The type whose list it is.
        state_type: usize,
    },
    /// A state is not permissible.
    #[error("state {index} of type {state_type}: {fault}")]
    State {
        /// The state's type.
        state_type: usize,
        /// Its place in that type's list, from 0.
        index: usize,
        /// What is wrong with it.
        fault: StateFault,
    },
}

/// The permissible states of each type. As a [`Problem`], it names a state by its index in its list.
#[derive(Clone, Debug)]
pub struct StateLists {
    planes: Vec<Vec<Plane>>,
}

impl StateLists {
    /// Checks `states[k]`, the list of type k.
    ///
    /// # Errors
    ///
    /// Names the first list that is empty or state that is not permissible.
    pub fn new(states: Vec<Vec<ListedState>>) -> Result<Self, ChainError> {
        let types = states.len();
        if types == 0 {
            return Err(ChainError::NoTypes);
        }
        let check = |(state_type, list): (usize, Vec<ListedState>)| {
            if list.is_empty() {
                return Err(ChainError::NoStates { state_type });
            }
            let planes = list.iter().enumerate().map(|(index, state)| {
                state.plane(types).map_err(|fault| ChainError::State { state_type, index, fault })
            });
            planes.collect()
        };
        Ok(Self { planes: states.into_iter().enumerate().map(check).collect::<Result<_, _>>()? })
    }

    /// The paper's `g_k(x)`: the height of the lowest plane of type k. `None` if the type or the
    /// point belongs to a problem with another number of types.
    pub fn envelope(&self, state_type: usize, point: &Point) -> Option<BigRational> {
        self.planes.get(state_type)?.iter().map(|plane| plane.height(state_type, point)).min()?
    }
}

impl Problem for StateLists {
    type State = usize;

    fn start(&mut self) -> Vec<Candidate<usize>> {
        self.planes.iter().map(|list| Candidate::new(0, list[0].clone())).collect()
    }

    fn cheapest(&mut self, state_type: usize, point: &Point, budget: &mut Budget) -> Answer<usize> {
        let list = &self.planes[state_type];
        budget.spend(list.iter().map(|plane| work::height(plane.bits(), point)).sum());
        let lowest = (0..list.len()).min_by_key(|&index| list[index].height_at(state_type, point));
        let index = lowest.expect("no list is empty");
        Answer::proved(Candidate::new(index, list[index].clone()))
    }
}
