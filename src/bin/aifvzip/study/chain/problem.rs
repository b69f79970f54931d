//! The JSON form of a minimum-cost Markov chain problem.

use aifvzip::markov::{ChainError, ListedState, StateLists};
use anyhow::{Result, anyhow, ensure};
use num_rational::BigRational;

use crate::study::read::{DecimalMark, Document, Json, excerpt, parse_number, strict_json};

/// Every step solves a linear system of this many exact equations, which no budget interrupts.
const MAX_TYPES: usize = 64;

/// The permissible states of each type, as the file gives them and as the search takes them.
pub struct ChainProblem {
    pub states: Vec<Vec<State>>,
    pub lists: StateLists,
}

pub struct State {
    /// Its place in its type's list, from 0.
    pub index: usize,
    pub name: Option<String>,
    pub cost: BigRational,
    pub transitions: Vec<BigRational>,
    /// As messages call it: its line, name and place in the lists.
    description: String,
}

impl ChainProblem {
    pub fn read(document: &Document) -> Result<Self> {
        let states = read_lists(Json::parse(&strict_json(document)?)?)?;
        let listed =
            |state: &State| ListedState::new(state.cost.clone(), state.transitions.clone());
        let lists = states.iter().map(|list| list.iter().map(listed).collect()).collect();
        let lists = StateLists::new(lists).map_err(|error| match error {
            ChainError::State { state_type, index, fault } => {
                anyhow!("{}: {fault}", states[state_type][index].description)
            }
            other => other.into(),
        })?;
        Ok(Self { states, lists })
    }
}

fn read_lists(root: Json) -> Result<Vec<Vec<State>>> {
    let lists = root.member("states")?.unwrap_or(root).items().ok_or_else(|| {
        root.error(r#"expected {"states": [...]}, with an array of states for each type"#)
    })?;
    let types = lists.len();
    ensure!((1..=MAX_TYPES).contains(&types), "there must be 1 to {MAX_TYPES} types, not {types}");
    let read_list = |(state_type, list): (usize, Json)| {
        let states = list.items().ok_or_else(|| {
            list.error(format!("type {state_type} must be an array of states, even of only one"))
        })?;
        let read = |(index, state)| read_state(state, state_type, index);
        states.into_iter().enumerate().map(read).collect()
    };
    lists.into_iter().enumerate().map(read_list).collect()
}

fn read_state(json: Json, state_type: usize, index: usize) -> Result<State> {
    let name = json.member("name")?.map(Json::text);
    let place = format!("state {index} of type {state_type}");
    let description = match &name {
        Some(name) => format!("line {}: {}, {place}", json.line(), excerpt(name)),
        None => format!("line {}: {place}", json.line()),
    };
    let fault = |cause: String| anyhow!("{description}: {cause}");
    let required = |key| json.member(key)?.ok_or_else(|| fault(format!("{key:?} is missing")));
    let number = |what: &str, value: Json| {
        let text = value.text();
        parse_number(&text, DecimalMark::Point)
            .map_err(|e| fault(format!("{what} {} {e}", excerpt(&text))))
    };

    let cost = number("the cost", required("cost")?)?;
    let q = required("q")?;
    let q = q.items().ok_or_else(|| fault(r#""q" must be an array of probabilities"#.into()))?;
    let q = q.into_iter().enumerate().map(|(to, value)| number(&format!("q_{to} ="), value));
    let transitions = q.collect::<Result<_>>()?;
    Ok(State { index, name, cost, transitions, description })
}
