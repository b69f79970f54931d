//! `chain`: explicit lists of states, their report, and the states that are refused.

use num_rational::BigRational;
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use serde_json::{Value, json};

use crate::support::{Run, SOLVERS, Scratch, assert_inert, exact};

/// Type 0's cheaper state is the wrong choice: the four chains cost 3, 3, 10/3 and 2.
const MACHINE: &str = r#"{"states": [
    [{"name": "idle", "cost": 3, "q": [1, 0]},
     {"name": "warm", "cost": 4, "q": [0.5, "50%"]}],
    [{"name": "stop", "cost": 2, "q": [1, 0]},
     {"name": "run", "cost": 1, "q": ["1/4", "3/4"]}]]}"#;

fn chain(problem: &str, flags: &str) -> Run {
    Scratch::with("p.json", problem).run(format!("chain p.json {flags}").trim())
}

#[test]
fn the_report_shows_the_states_the_chain_the_point_and_the_cost() {
    chain(MACHINE, "").shows(&[
        "Cheapest chain",
        "S_0 1 warm",
        "S_1 1 run",
        "S_0 0.500000 0.500000 0.333333 4.000000",
        "S_1 0.250000 0.750000 0.666667 1.000000",
        "x_1 = -4",
        "Cost per step: 2",
    ]);
}

#[test]
fn json_names_the_chosen_states_and_is_exact() {
    let report = chain(MACHINE, "--json").json();
    assert_eq!(json!([report["m"], report["cost"], report["optimal"]]), json!([2, "2", true]));
    assert_eq!(report["chain"][1], json!({"index": 1, "name": "run", "cost": "1"}));
    assert_eq!(json!([report["stationary"], report["x"]]), json!([["1/3", "2/3"], ["-4"]]));
    assert!(report.get("trace").is_none());
}

#[test]
fn every_solver_finds_the_least_cost_of_all_the_chains() {
    let mut random = ChaCha8Rng::seed_from_u64(5);
    let mut below = |limit: u32| i64::from(random.next_u32() % limit);
    let quarters = |count: i64| BigRational::new(count.into(), 4.into());
    for _ in 0..12 {
        // A state is its cost and its q_1, both in quarters; so few values make for ties.
        let lists: [[[i64; 2]; 3]; 2] =
            [[(); 3]; 2].map(|list| list.map(|()| [below(8), below(4)]));
        let cost_of = |[cost_0, leave]: [i64; 2], [cost_1, stay]: [i64; 2]| {
            quarters(cost_0 * (4 - stay) + cost_1 * leave) / quarters(4 * (4 - stay + leave))
        };
        let costs =
            lists[0].iter().flat_map(|&first| lists[1].map(|second| cost_of(first, second)));
        let least = costs.min().unwrap();

        let text = |count| quarters(count).to_string();
        let state = |[cost, q]: [i64; 2]| json!({"cost": text(cost), "q": [text(4 - q), text(q)]});
        let problem = json!({"states": lists.map(|list| list.map(state))}).to_string();
        for solver in SOLVERS {
            let report = chain(&problem, &format!("--json --solver {solver}")).json();
            assert_eq!(exact(&report["cost"]), least, "{solver} on {problem}");
            assert_eq!(report["optimal"], true);
        }
    }
}

#[test]
fn the_trace_ends_with_the_test_that_held() {
    chain(MACHINE, "--trace --solver iterative").shows(&[
        "step kind point bracket of x_1 cost oracle calls",
        "1 test (-1.000000) 3.000000 2",
    ]);
    for solver in SOLVERS {
        let report = chain(MACHINE, &format!("--trace --json --solver {solver}")).json();
        let last = report["trace"].as_array().unwrap().last().unwrap();
        let calls = &report["oracle_calls"];
        assert_eq!(
            *last,
            json!({"point": ["-4"], "bracket": null, "cost": "2", "oracle_calls": calls})
        );
    }
}

#[test]
fn a_spent_budget_is_reported_with_the_gap() {
    let stopped = chain(MACHINE, "--budget 0 --json");
    let report = stopped.json();
    assert_eq!(report["optimal"], false);
    assert!(exact(&report["lower_bound"]) <= exact(&json!("2")));
    assert!(stopped.stderr.contains("--budget"));
    assert!(chain(MACHINE, "--budget 0").text().contains("Unproved"));
}

#[test]
fn no_lower_bound_is_below_the_cheapest_state() {
    // At the first chain's point, the envelope of type 0 is far below zero.
    let problem = r#"[[{"cost": 60, "q": [1, 0]}, {"cost": 3, "q": [0.01, 0.99]}],
                      [{"cost": 2, "q": [1, 0]}, {"cost": 5, "q": [0.01, 0.99]}]]"#;
    let report = chain(problem, "--budget 0 --json").json();
    assert_eq!([&report["optimal"], &report["lower_bound"]], [&json!(false), &json!("2")]);
    assert_eq!(exact(&report["gap"]), exact(&report["cost"]) - exact(&json!("2")));
    assert!(chain(problem, "--budget 0").text().contains("at least 2.000000"));
}

#[test]
fn one_type_and_a_dozen_types_are_solved() {
    let report = chain(r#"[[{"cost": 2, "q": [1]}, {"cost": 0.5, "q": [1]}]]"#, "--json").json();
    assert_eq!(json!([report["cost"], report["x"]]), json!(["1/2", []]));

    let state = |cost: u32| json!({"cost": cost, "q": vec!["1/12"; 12]});
    let lists = Value::from_iter((0..12).map(|k| json!([state(20), state(k)])));
    for solver in ["bisect", "iterative"] {
        let report = chain(&lists.to_string(), &format!("--json --solver {solver}")).json();
        assert_eq!(json!([report["cost"], report["optimal"]]), json!(["11/2", true]));
    }
}

#[test]
fn a_state_that_is_not_permissible_is_named() {
    for (wrong, cause) in [
        (r#""cost": 1, "q": [0, 1]"#, "q_0 is 0"),
        (r#""cost": 1, "q": [0.33, 0.66]"#, "its probabilities sum to 99/100, not 1"),
        (r#""cost": 1, "q": [1]"#, "it needs 2 probabilities, one for each type, and has 1"),
        (r#""cost": 1, "q": [2, -1]"#, "q_1 = \"-1\" is negative"),
        (r#""cost": 1, "q": 1"#, "\"q\" must be an array"),
        (r#""cost": "dear", "q": [1, 0]"#, "the cost \"dear\" is not a number"),
        (r#""q": [1, 0]"#, "\"cost\" is missing"),
    ] {
        let problem = MACHINE.replace(r#""cost": 1, "q": ["1/4", "3/4"]"#, wrong);
        let named = format!("p.json: line 5: \"run\", state 1 of type 1: {cause}");
        chain(&problem, "").fails_with(&named);
    }
}

#[test]
fn a_file_of_the_wrong_shape_is_refused() {
    for (problem, cause) in [
        (r#"{"trees": []}"#, "expected {\"states\""),
        (r#"{"states": []}"#, "1 to 64 types, not 0"),
        (r#"{"states": [[]]}"#, "type 0 has no states"),
        (r#"{"states": [{"cost": 1, "q": [1]}]}"#, "type 0 must be an array of states"),
    ] {
        chain(problem, "").fails_with(cause);
    }
}

#[test]
fn names_never_drive_the_terminal() {
    let problem = MACHINE.replace("run", r"\u001b[2J\u009b");
    assert_inert(chain(&problem, "").text());
    assert_inert(chain(&problem, "--json").text());
    assert_inert(&chain(&problem.replace("3/4", "1"), "").stderr);
}
