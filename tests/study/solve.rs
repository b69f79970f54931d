//! `solve`: its inputs other than tables, its report and its JSON.

use num_rational::BigRational;
use serde_json::{Value, json};

use crate::support::{
    AWKWARD_SYMBOLS, COST, SOLVERS, Scratch, assert_inert, awkward_table, exact, run, zipf,
};

fn coded_symbols(report: &Value, tree: usize) -> Vec<&str> {
    let entries = report["trees"][tree].as_array().unwrap();
    entries.iter().map(|entry| entry["symbol"].as_str().unwrap()).collect()
}

#[test]
fn json_gives_the_exact_cost_and_three_trees_in_input_order() {
    let report = run("solve --counts z=5,y=45,x=20,w=30 --json").json();
    assert_eq!((&report["cost"], &report["optimal"]), (&json!(COST), &json!(true)));
    assert_eq!(report["trees"].as_array().unwrap().len(), 3);
    for tree in 0..3 {
        assert_eq!(coded_symbols(&report, tree), ["z", "y", "x", "w"]);
        let rarest = &report["trees"][tree][0];
        assert!(rarest["codeword"].as_str().unwrap().len() >= 3 && rarest["degree"].is_u64());
    }
}

#[test]
fn every_tree_meets_the_cost_at_the_reported_point() {
    let report = run("solve --counts 45,30,20,5 --json").json();
    let x = [BigRational::default(), exact(&report["x"][0]), exact(&report["x"][1])];
    for k in 0..3 {
        let onward: BigRational = (0..3).map(|j| exact(&report["transitions"][k][j]) * &x[j]).sum();
        assert_eq!(exact(&report["mean_lengths"][k]) + onward - &x[k], exact(&report["cost"]));
    }
}

#[test]
fn the_report_shows_trees_chain_point_and_costs() {
    let solved = run("solve --probs 0.9,0.1 -m 2");
    solved.shows(&[
        "Optimal AIFV-2 code for 2 symbols",
        "symbol probability T_0 T_1",
        "a 0.900000 ε >1 1",
        "b 0.100000 00 01",
        "T_0 0.100000 0.900000 0.526316 0.200000",
        "x_1 = 9/19 = 0.473684",
        "Entropy 0.468996",
        "Huffman 1.000000 0.531004 1",
        "AIFV-2 0.626316 0.157320 119/190",
        "AIFV-2 removes 70.4% of Huffman's redundancy.",
    ]);
    assert_eq!(solved.stderr, "");
}

#[test]
fn m_runs_from_huffman_to_five_trees() {
    let cost = |m| exact(&run(&format!("solve --counts 45,30,20,5 -m {m} --json")).json()["cost"]);
    let costs: Vec<_> = (1..=5).map(cost).collect();
    assert_eq!([costs[0].to_string(), costs[2].to_string()], ["9/5", COST]);
    assert!(costs.is_sorted_by(|fewer, more| fewer >= more));
    for m in [0, 6] {
        assert_eq!(run(&format!("solve --counts 1,2 -m {m}")).status, Some(2));
    }
}

#[test]
fn every_solver_reaches_the_same_cost_and_can_be_traced() {
    for solver in SOLVERS {
        let line = format!("solve --counts 45,30,20,5 --solver {solver} --trace");
        let report = run(&format!("{line} --json")).json();
        assert_eq!(report["cost"], COST);
        let steps = report["trace"].as_array().unwrap();
        let last = steps.last().unwrap();
        assert_eq!((&last["point"], &last["cost"]), (&report["x"], &report["cost"]));
        assert_eq!(last["oracle_calls"], report["oracle_calls"]);
        assert_eq!(steps.iter().any(|step| !step["bracket"].is_null()), solver != "iterative");

        let traced = run(&line);
        let heading = traced.text().lines().skip_while(|&line| line != "Search").nth(1).unwrap();
        assert!(["point", "bracket", "cost", "oracle calls"].iter().all(|h| heading.contains(h)));
    }
}

#[test]
fn a_spent_budget_gives_an_unproved_code_and_the_gap() {
    let line = format!("solve --counts {} --budget 1", zipf(60));
    let report = run(&format!("{line} --json")).json();
    assert_eq!(report["optimal"], false);
    assert!(exact(&report["cost"]) <= exact(&report["huffman_cost"]));
    assert_eq!(exact(&report["cost"]) - exact(&report["lower_bound"]), exact(&report["gap"]));
    let unproved = run(&line);
    assert!(unproved.text().contains("Unproved") && unproved.text().contains("gap of"));
    assert!(!unproved.text().to_lowercase().contains("optimal"));
    assert!(unproved.stderr.contains("--budget"));
}

#[test]
fn probabilities_are_read_exactly_in_any_spelling() {
    for list in ["0.45,0.3,0.2,0.05", "45%,3/10,.2,5e-2", "0,45;0,3;0,2;0,05", "[.45, .3, .2, .05]"]
    {
        let solved = Scratch::new().pipe(&["solve", "--json", "--probs", list], b"");
        assert_eq!(solved.json()["cost"], COST, "{list}");
        assert_eq!(solved.stderr, "");
    }
    assert_eq!(run("solve --probs 1/3,1/3,1/3 -m 1 --json").json()["cost"], "5/3");
}

#[test]
fn probabilities_that_miss_one_are_normalised_with_a_note() {
    let solved = run("solve --probs 0.9,0.6,0.4,0.1 --json");
    assert_eq!(solved.json()["cost"], COST);
    assert!(solved.stderr.contains("sum to 2, not 1, so they were normalised"));
}

#[test]
fn a_file_or_a_pipe_has_its_bytes_counted() {
    let bytes = [&[b'\n'; 45][..], &[b' '; 30], &[b'e'; 20], &[0xff; 5]].concat();
    let scratch = Scratch::with("file", &bytes).and("empty", "");
    let report = scratch.run("solve file --json").json();
    assert_eq!(report["cost"], COST);
    assert_eq!(coded_symbols(&report, 0), ["0x0a", " ", "e", "0xff"]);
    assert_eq!(scratch.pipe(&["solve", "-", "--json"], &bytes).json(), report);
    scratch.run("solve empty").fails_with("empty: is empty");
    scratch.run("solve missing").fails_with("missing: ");
}

#[test]
fn a_zero_count_gets_no_codeword() {
    let report = run("solve --counts 45,0,30,20,5 --json").json();
    assert_eq!(report["cost"], COST);
    assert_eq!(coded_symbols(&report, 2), ["a", "c", "d", "e"]);
    run("solve --counts 45,0,30").shows(&["No codeword, as the weight is zero: b"]);
}

#[test]
fn a_single_symbol_costs_nothing() {
    for m in 1..=5 {
        let report = run(&format!("solve --counts 7 -m {m} --json")).json();
        assert_eq!(
            (&report["cost"], &report["trees"][0][0]["codeword"]),
            (&json!("0"), &json!(""))
        );
    }
}

#[test]
fn counts_may_add_up_to_two_to_the_63_and_no_more() {
    let half = 1u64 << 62;
    let report = run(&format!("solve --counts {half},{},1 --json", half - 1)).json();
    assert_eq!((&report["optimal"], &report["counts"][1]), (&json!(true), &json!(half - 1)));
    run(&format!("solve --counts {half},{half},1")).fails_with("limit of 2^63");
    run("solve --counts 1,1e30").fails_with("limit of 2^63");
}

#[test]
fn probabilities_too_fine_to_use_exactly_can_be_rounded() {
    let line = "solve --probs 0.45,0.3,0.2,0.0500000000000000000000001";
    run(line).fails_with("--round");
    assert_eq!(run(&format!("{line} --round 15 --json")).json()["cost"], COST);
    assert_eq!(run("solve --probs 1,1e-30 --round 2 --json").json()["counts"], json!([100, 1]));
}

#[test]
fn an_alphabet_may_have_4096_symbols_and_no_more() {
    let report = run(&format!("solve -m 1 --json --counts {}", zipf(4096))).json();
    assert_eq!(coded_symbols(&report, 0)[4095], "s4096");
    run(&format!("solve --counts {}", zipf(4097))).fails_with("the limit is 4096");
}

#[test]
fn a_bad_list_is_refused_with_the_item_and_the_cause() {
    for (list, cause) in [
        ("-1,2", "item 1: the weight \"-1\" is negative"),
        ("1,x", "item 2: the weight \"x\" is not a number"),
        ("1,,2", "item 2: the weight is missing"),
        ("1,0.5", "use --probs"),
        ("1,000,500", "thousands separators"),
        ("a=1,a=2", "item 2: the symbol \"a\" is repeated from item 1"),
        ("a=1,2", "item 2: this weight has no symbol"),
        ("0,0", "every weight is zero"),
    ] {
        run(&format!("solve --counts {list}")).fails_with(cause);
    }
}

#[test]
fn exactly_one_source_of_weights_is_needed() {
    assert_eq!(run("solve").status, Some(2));
    assert_eq!(run("solve --counts 1,2 --probs 0.5,0.5").status, Some(2));
}

#[test]
fn symbols_survive_json_and_never_drive_the_terminal() {
    let scratch = Scratch::with("t.json", awkward_table());
    let as_json = scratch.run("solve --table t.json --json");
    assert_eq!(coded_symbols(&as_json.json(), 0), AWKWARD_SYMBOLS);
    assert_inert(as_json.text());
    assert_inert(scratch.run("solve --table t.json").text());
    assert_inert(&scratch.run("solve --counts \x1b[2J=1,\x1b[2J=2").stderr);
}

#[test]
fn counting_the_bytes_of_a_table_gets_a_hint() {
    let solved = Scratch::with("t.CSV", "a,9\nb,1\n").run("solve t.CSV --json");
    assert_eq!(coded_symbols(&solved.json(), 0), ["0x0a", ",", "1", "9", "a", "b"]);
    assert!(solved.stderr.contains("--table"));
}

#[test]
fn the_report_opens_with_what_was_read_and_the_result_and_has_one_row_for_each_symbol() {
    let bytes: Vec<u8> = (0..=255).flat_map(|byte| vec![byte; 1 + usize::from(byte)]).collect();
    let solved = Scratch::with("file", bytes).run("solve file -m 2");
    let lines: Vec<_> = solved.text().lines().collect();
    assert_eq!(lines[0], "Read 256 symbols, of total weight 32896, from the bytes of file.");
    assert_eq!(lines[2], "Optimal AIFV-2 code for 256 symbols");
    assert!(lines[..10].contains(&"Proved optimal by the exact certificate."));
    assert_eq!(lines.iter().filter(|line| line.starts_with("  0xff ")).count(), 1);
    assert!(lines.len() < 256 + 32 && lines.iter().all(|line| line.chars().count() <= 80));
    assert!(!solved.text().contains("oracle"));
}

#[test]
fn counting_the_bytes_of_an_archive_points_to_its_trees() {
    let archive = aifvzip::compress(b"abracadabra", &aifvzip::Options::new()).unwrap();
    let scratch = Scratch::with("packed", &archive).and("plain", "abracadabra");
    for solved in
        [scratch.run("solve packed --json"), scratch.pipe(&["solve", "-", "--json"], &archive)]
    {
        let counts = solved.json()["counts"].take();
        let total: u64 = counts.as_array().unwrap().iter().filter_map(Value::as_u64).sum();
        assert_eq!(total, archive.len() as u64);
        assert!(
            solved.stderr.contains("compressed bytes") && solved.stderr.contains("info --trees")
        );
    }
    assert_eq!(scratch.run("solve plain").stderr, "");
}
