//! The Markov chain of a code or of chosen states.

use aifvzip::code::Analysis;
use num_rational::BigRational;
use serde_json::{Value, json};

use super::{TextTable, decimal, fractions};

/// A chain with a cost on each state.
pub struct ChainView<'a> {
    /// The letter that the states go by: T for trees, S for states.
    pub letter: char,
    pub cost_heading: &'a str,
    pub costs: &'a [BigRational],
    pub transitions: &'a [Vec<BigRational>],
    pub stationary: &'a [BigRational],
}

impl<'a> ChainView<'a> {
    pub fn of_code(analysis: &'a Analysis) -> Self {
        Self {
            letter: 'T',
            cost_heading: "mean length",
            costs: analysis.mean_lengths(),
            transitions: analysis.transitions(),
            stationary: analysis.stationary(),
        }
    }

    pub fn to_text(&self) -> String {
        let names: Vec<_> = (0..self.costs.len()).map(|k| format!("{}_{k}", self.letter)).collect();
        let targets = names.iter().map(|name| format!(">to {name}"));
        let totals = [">share of use".into(), format!(">{}", self.cost_heading)];
        let mut table = TextTable::new(["from".into()].into_iter().chain(targets).chain(totals));
        for (k, name) in names.iter().enumerate() {
            let numbers = self.transitions[k].iter().chain([&self.stationary[k], &self.costs[k]]);
            table.push([name.clone()].into_iter().chain(numbers.map(decimal)));
        }
        format!(
            "Markov chain\n{table}  The \"to\" columns give the chance of each move. The share of use is the\n  \
             long-run share of the steps: the stationary distribution.\n"
        )
    }

    /// Adds the chain's members to a JSON object.
    pub fn add_to(&self, report: &mut Value) {
        report["transitions"] = self.transitions.iter().map(|row| json!(fractions(row))).collect();
        report["stationary"] = json!(fractions(self.stationary));
    }
}
