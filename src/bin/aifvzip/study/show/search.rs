//! How a search ended, told in the same way for a code and for a chain of listed states.

use aifvzip::markov::{self, Step};
use aifvzip::solve;
use num_rational::BigRational;
use serde_json::{Value, json};

use super::{decimal, exact_and_decimal, fractions, gap, note, to_float, trace};

/// Longer fractions are left to the JSON.
const MAX_FRACTION_LEN: usize = 24;

pub struct SearchView<'a> {
    /// The letter that the states go by: T for trees, S for states.
    letter: char,
    cost: &'a BigRational,
    is_optimal: bool,
    lower_bound: &'a BigRational,
    point: &'a [BigRational],
    oracle_calls: u64,
    steps: &'a [Step],
}

/// The kinds of solution have these methods in common, but no trait.
macro_rules! view_of {
    ($solution:ty, $letter:literal $(, $state:ident)?) => {
        impl<'a $(, $state)?> From<&'a $solution> for SearchView<'a> {
            fn from(solution: &'a $solution) -> Self {
                Self {
                    letter: $letter,
                    cost: solution.cost(),
                    is_optimal: solution.is_optimal(),
                    lower_bound: solution.lower_bound(),
                    point: solution.point(),
                    oracle_calls: solution.oracle_calls(),
                    steps: solution.steps(),
                }
            }
        }
    };
}

view_of!(solve::Solution, 'T');
view_of!(aifvzip::applications::channel::Solution, 'T');
view_of!(markov::Solution<S>, 'S', S);

impl<'a> SearchView<'a> {
    /// Raises the lower bound to `floor`, a cost that no chain is below for a reason of its own.
    pub fn at_least(self, floor: &'a BigRational) -> Self {
        Self { lower_bound: self.lower_bound.max(floor), ..self }
    }

    /// How far above the optimum the cost can be.
    fn gap(&self) -> BigRational {
        self.cost - self.lower_bound
    }

    /// Says so on stderr, where it is seen even if the report goes to a file.
    pub fn note_if_unproved(&self) {
        if !self.is_optimal {
            note("the budget ran out before the result was proved optimal; --budget raises it");
        }
    }

    pub fn trace_text(&self) -> String {
        trace::to_text(self.steps)
    }

    /// The coordinates of x*, or of the last point of a search that was not proved to be there.
    pub fn point_text(&self) -> String {
        let heading = match (self.point, self.is_optimal) {
            ([], _) => return String::new(),
            (_, true) => "x*, the point of the proof",
            (_, false) => "x, the point where the search stopped",
        };
        let lines = (1..).zip(self.point).map(|(j, x)| match x.to_string().len() {
            ..=MAX_FRACTION_LEN => format!("  x_{j} = {}\n", exact_and_decimal(x)),
            _ => format!("  x_{j} = {}\n", decimal(x)),
        });
        let letter = self.letter;
        let key = format!(
            "x_k is the extra cost, in all, of starting in {letter}_k and not in {letter}_0."
        );
        format!("{heading}\n{}  {key}\n", String::from_iter(lines))
    }

    pub fn verdict(&self) -> String {
        if self.is_optimal {
            return "Proved optimal by the exact certificate.\n".into();
        }
        let (bound, gap) = (decimal(self.lower_bound), gap(&self.gap()));
        format!(
            "Unproved: the budget ran out before the search ended.\n\
             The optimum is at least {bound}, which leaves a gap of {gap}.\n"
        )
    }

    /// A JSON object with the result first, then whatever `describe` adds, then the search.
    pub fn to_json(&self, describe: impl FnOnce(&mut Value)) -> Value {
        let mut report = json!({
            "m": self.point.len() + 1,
            "cost": self.cost.to_string(),
            "cost_decimal": to_float(self.cost),
            "optimal": self.is_optimal,
            "lower_bound": self.lower_bound.to_string(),
            "gap": self.gap().to_string(),
        });
        describe(&mut report);
        report["x"] = json!(fractions(self.point));
        report["oracle_calls"] = json!(self.oracle_calls);
        if !self.steps.is_empty() {
            report["trace"] = trace::to_json(self.steps);
        }
        report
    }
}
