//! The steps of a search, for `--trace`.

use aifvzip::markov::Step;
use num_rational::BigRational;
use serde_json::{Value, json};

use super::{TextTable, decimal, fractions};

const PROBE_KEY: &str =
    "  probe: halves the bracket, the range in which x_1 is sought; the cost is that
    of the chain that is lowest at the point
";
const TEST_KEY: &str = "  test: ends the search if no state improves the chain at its own point
  oracle calls: how often, so far, the best state of one type was looked for
";

/// A table of the steps; nothing if there are none.
pub fn to_text(steps: &[Step]) -> String {
    if steps.is_empty() {
        return String::new();
    }
    let list = |values: &[BigRational]| Vec::from_iter(values.iter().map(decimal)).join(", ");
    let mut table =
        TextTable::new([">step", "kind", "point", "bracket of x_1", ">cost", ">oracle calls"]);
    for (number, step) in (1..).zip(steps) {
        let (kind, bracket) = match step.bracket() {
            Some(ends) => ("probe", format!("[{}]", list(ends))),
            None => ("test", String::new()),
        };
        table.push([
            format!("{number}"),
            kind.into(),
            format!("({})", list(step.point())),
            bracket,
            decimal(step.cost()),
            step.oracle_calls().to_string(),
        ]);
    }
    let has_probes = steps.iter().any(|step| step.bracket().is_some());
    format!("Search\n{table}{}{TEST_KEY}", if has_probes { PROBE_KEY } else { "" })
}

pub fn to_json(steps: &[Step]) -> Value {
    let describe = |step: &Step| {
        json!({
            "point": fractions(step.point()),
            "bracket": step.bracket().map(|ends| fractions(ends)),
            "cost": step.cost().to_string(),
            "oracle_calls": step.oracle_calls(),
        })
    };
    steps.iter().map(describe).collect()
}
