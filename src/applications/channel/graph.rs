//! What a channel is.

use super::walks::{eliminate, reached};

/// The most states that a channel can have.
pub const MAX_STATES: usize = 32;

/// The most edges that a channel can have in all.
pub const MAX_EDGES: usize = 256;

/// The most that a letter can cost.
pub const MAX_COST: u32 = 10_000;

/// Enough halvings to reach the last bit of a float between 1/512 and 1.
const HALVINGS: usize = 62;

/// A letter that may be sent in some state.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge {
    /// What is sent.
    pub letter: String,
    /// Its duration, energy or other cost.
    pub cost: u32,
    /// The state that the channel is in afterwards.
    pub next: usize,
}

impl Edge {
    /// A letter with its cost and next state.
    pub fn new(letter: impl Into<String>, cost: u32, next: usize) -> Self {
        Self { letter: letter.into(), cost, next }
    }
}

/// Why edges are not a channel that can be coded for.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ChannelError {
    /// There are no states, or more than [`MAX_STATES`].
    #[error("a channel has 1 to {MAX_STATES} states, not {found}")]
    StateCount {
        /// The number given.
        found: usize,
    },
    /// There are more than [`MAX_EDGES`] edges.
    #[error("the channel has {found} edges, and the limit is {MAX_EDGES}")]
    TooManyEdges {
        /// The number given.
        found: usize,
    },
    /// An edge is wrong.
    #[error("state {state}, letter {letter:?}: {fault}")]
    Edge {
        /// The state that it leaves.
        state: usize,
        /// Its letter.
        letter: String,
        /// What is wrong with it.
        fault: EdgeFault,
    },
    /// No path leads from one state to another.
    #[error("the channel is not connected: no path leads from state {from} to state {to}")]
    NotConnected {
        /// Where the path should start.
        from: usize,
        /// Where it should end.
        to: usize,
    },
    /// No state offers a choice.
    #[error("the channel has no capacity: no state offers a choice of letters")]
    NoCapacity,
    /// A run-length limit asks for more zeros than it allows.
    #[error("the shortest run of zeros, {shortest}, is longer than the longest, {longest}")]
    RunsReversed {
        /// The d of (d, k).
        shortest: usize,
        /// The k of (d, k).
        longest: usize,
    },
    /// A run-length limit needs more than [`MAX_STATES`] states.
    #[error("a run-length limit can count up to {} zeros, not {found}", MAX_STATES - 1)]
    RunTooLong {
        /// The number given.
        found: usize,
    },
}

/// Why an edge is not allowed.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum EdgeFault {
    /// The letter is the empty string.
    #[error("a letter cannot be empty")]
    EmptyLetter,
    /// An earlier edge of the state has the same letter.
    #[error("the letter is repeated, so a receiver could not tell which edge was taken")]
    RepeatedLetter,
    /// The cost is not from 1 to [`MAX_COST`].
    #[error("a cost must be from 1 to {MAX_COST}, not {found}")]
    Cost {
        /// The cost given.
        found: u32,
    },
    /// The next state does not exist.
    #[error("it leads to state {next}, but the states are numbered from 0 to {last}")]
    NoSuchState {
        /// The state named.
        next: usize,
        /// The last state that there is.
        last: usize,
    },
}

/// A noiseless channel: states, and the letters that each allows. A message starts in state 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Channel {
    states: Vec<Vec<Edge>>,
}

impl Channel {
    /// Checks `states[s]`, the edges that leave state s.
    ///
    /// # Errors
    ///
    /// Names the first edge that is wrong, or says why the whole cannot carry messages.
    pub fn new(states: Vec<Vec<Edge>>) -> Result<Self, ChannelError> {
        if !(1..=MAX_STATES).contains(&states.len()) {
            return Err(ChannelError::StateCount { found: states.len() });
        }
        let found = states.iter().map(Vec::len).sum();
        if found > MAX_EDGES {
            return Err(ChannelError::TooManyEdges { found });
        }
        let last = states.len() - 1;
        for (state, edges) in states.iter().enumerate() {
            for (index, &Edge { ref letter, cost, next }) in edges.iter().enumerate() {
                let fault = if letter.is_empty() {
                    EdgeFault::EmptyLetter
                } else if edges[..index].iter().any(|earlier| earlier.letter == *letter) {
                    EdgeFault::RepeatedLetter
                } else if !(1..=MAX_COST).contains(&cost) {
                    EdgeFault::Cost { found: cost }
                } else if next > last {
                    EdgeFault::NoSuchState { next, last }
                } else {
                    continue;
                };
                return Err(ChannelError::Edge { state, letter: letter.clone(), fault });
            }
        }
        for from in 0..=last {
            let reached = reached(from, |state| states[state].iter().map(|edge| edge.next));
            if let Some(to) = (0..=last).find(|state| !reached.contains(state)) {
                return Err(ChannelError::NotConnected { from, to });
            }
        }
        if states.iter().all(|edges| edges.len() < 2) {
            return Err(ChannelError::NoCapacity);
        }
        Ok(Self { states })
    }

    /// The (d, k) run-length limit: between two ones there are `shortest` to `longest` zeros, where
    /// `None` is no limit. Each letter costs 1, and the state counts the zeros since the last one.
    ///
    /// # Errors
    ///
    /// Unless `shortest < longest < MAX_STATES`.
    pub fn run_length_limited(
        shortest: usize,
        longest: Option<usize>,
    ) -> Result<Self, ChannelError> {
        let last = longest.unwrap_or(shortest);
        if last < shortest {
            return Err(ChannelError::RunsReversed { shortest, longest: last });
        }
        if last >= MAX_STATES {
            return Err(ChannelError::RunTooLong { found: last });
        }
        let edges = |zeros: usize| {
            let zero = (Some(zeros) != longest).then(|| Edge::new("0", 1, last.min(zeros + 1)));
            zero.into_iter().chain((zeros >= shortest).then(|| Edge::new("1", 1, 0))).collect()
        };
        Self::new((0..=last).map(edges).collect())
    }

    /// The edges that leave each state.
    pub fn states(&self) -> &[Vec<Edge>] {
        &self.states
    }

    /// Shannon's capacity, in bits for each unit of cost.
    pub fn capacity(&self) -> f64 {
        -self.critical_ratio(|_, edge| edge.cost, f64::MAX).log2()
    }

    /// The greatest ratio below 1 at which no [`path_sums`](Self::path_sums) is above `limit`.
    pub(super) fn critical_ratio(&self, cost: impl Fn(usize, &Edge) -> u32, limit: f64) -> f64 {
        let (mut low, mut high) = (0.0, 1.0);
        for _ in 0..HALVINGS {
            let middle = (low + high) / 2.0;
            match self.path_sums(middle, &cost) {
                Some(sums) if sums.iter().all(|&sum| sum <= limit) => low = middle,
                _ => high = middle,
            }
        }
        low
    }

    /// For each state, the sum of `ratio^cost` over all paths from it; `None` if that diverges.
    /// The sums solve `u_s = 1 + sum(ratio^cost u_next)`, over the edges of s.
    pub(super) fn path_sums(
        &self,
        ratio: f64,
        cost: impl Fn(usize, &Edge) -> u32,
    ) -> Option<Vec<f64>> {
        let constant = self.states.len();
        let equation = |(state, edges): (usize, &Vec<Edge>)| {
            let mut terms = vec![0.0; constant + 1];
            terms[constant] = 1.0;
            for edge in edges {
                terms[edge.next] += num_traits::pow(ratio, cost(state, edge) as usize);
            }
            terms
        };
        let mut equations: Vec<_> = self.states.iter().enumerate().map(equation).collect();
        eliminate(&mut equations, 0..constant)?;
        Some(equations.iter().map(|terms| terms[constant]).collect())
    }
}
