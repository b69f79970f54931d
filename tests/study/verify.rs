//! `verify`: validity, cost and distance from the optimum.

use serde_json::{Value, json};

use crate::support::{COST, GOLIN_HARB_TREES, PAPER_TREES, Scratch, code_json, run, with_code};

#[test]
fn a_file_with_only_trees_is_enough() {
    let scratch = with_code(&PAPER_TREES);
    scratch.run("verify code.json").shows(&["A valid AIFV-3 code for 4 symbols"]);
    assert_eq!(scratch.run("verify code.json --json").json(), json!({"valid": true, "m": 3}));
}

#[test]
fn what_solve_writes_is_valid_and_optimal_on_its_own_counts() {
    let solved = run("solve --counts 45,0,30,20,5 --json");
    for flags in [&[][..], &["--counts", "45,0,30,20,5"], &["--probs", "a=.45,e=.05,c=.3,d=.2"]] {
        let args = [&["verify", "-", "--json"], flags].concat();
        let report = Scratch::new().pipe(&args, solved.text().as_bytes()).json();
        assert_eq!([&report["cost"], &report["distance"]], [COST, "0"], "{flags:?}");
        assert_eq!(report["optimal"], true);
    }
}

#[test]
fn weights_give_the_cost_and_the_distance_from_the_optimum() {
    let scratch = with_code(&GOLIN_HARB_TREES).and("t.csv", "d,5\nc,20\nb,25\na,50\n");
    for weights in ["--probs .5,.25,.2,.05", "--table t.csv"] {
        let report = scratch.run(&format!("verify code.json {weights} --json")).json();
        let found = [&report["cost"], &report["optimum"], &report["distance"]];
        assert_eq!(found, ["361/210", "76/45", "19/630"]);
        assert_eq!(report["optimal"], false);
    }
    let shown = scratch.run("verify code.json --table t.csv");
    shown.shows(&["Distance from the optimum: 0.030159 bits per symbol, exactly 19/630."]);
}

#[test]
fn no_distance_is_claimed_when_the_optimum_is_unproved() {
    let line = "verify code.json --counts 45,30,20,5 --budget 0";
    let scratch = with_code(&PAPER_TREES);
    let report = scratch.run(&format!("{line} --json")).json();
    assert_eq!([&report["optimum"], &report["distance"]], [&Value::Null; 2]);
    assert!(scratch.run(line).text().contains("at most"));
}

#[test]
fn weights_must_fit_the_codes_symbols() {
    let scratch = with_code(&PAPER_TREES);
    scratch.run("verify code.json --counts 1,2,3").fails_with("3 weights for a code of 4 symbols");
    scratch
        .run("verify code.json --counts a=1,z=2")
        .fails_with("\"z\" has a weight but no codeword");
}

#[test]
fn the_node_that_breaks_a_definition_is_named() {
    for (trees, cause) in [
        (&["0/0 00/0"][..], "at \"a\": T_0, node 0: a master of degree 0 must be a leaf"),
        (&["0/0 0/0"], "at \"a\" and \"b\": T_0, node 0: two symbols share"),
        (&["0/1 000/0"], "T_0, node 0: a master of degree 1 needs a tree T_1"),
        (&["/1 000/0", "1/0 01/0"], "T_0, the root: a master of degree 1 must be followed by"),
        (&["0/0 1/0", "1/0 00/0"], "T_1, node 0: this must be an intermediate-1 node"),
    ] {
        with_code(trees).run("verify code.json").fails_with(cause);
    }
    let refused = with_code(&["0/0 1/0", "1/0 00/0"]).run("verify code.json --json");
    let report: Value = serde_json::from_str(&refused.stdout).unwrap();
    assert_eq!(json!([report["valid"], report["tree"], report["node"]]), json!([false, 1, "0"]));
    assert_eq!(refused.status, Some(1));
}

#[test]
fn trees_may_list_their_symbols_in_any_order() {
    let code = r#"{"trees": [
        [{"symbol": 7, "codeword": "ε", "degree": 1}, {"symbol": 8, "codeword": "00"}],
        [{"symbol": 8, "codeword": "01"}, {"symbol": 7, "codeword": "1"}]]}"#;
    let checked = Scratch::with("code.json", code).run("verify code.json --counts 9,1 --json");
    assert_eq!(checked.json()["cost"], "119/190");
}

#[test]
fn a_malformed_file_is_refused_with_its_place() {
    let a = r#"{"symbol": "a", "codeword": "0"}"#;
    let b = r#"{"symbol": "b", "codeword": "1"}"#;
    for (trees, cause) in [
        ("[".to_owned(), "not valid JSON"),
        ("7".to_owned(), "line 1: expected {\"trees\""),
        ("[]".to_owned(), "a code has 1 to 5 trees, not 0"),
        ("[[]]".to_owned(), "at least one symbol"),
        (format!("[[{a},\n{a}]]"), "line 2: T_0 lists the symbol \"a\" twice"),
        (format!("[[{a}], [{b}]]"), "T_1 lists the symbol \"b\" where T_0 has \"a\""),
        (format!("[[{a}], [{a}, {b}]]"), "T_1 lists the symbol \"b\", which T_0 lacks"),
        (format!("[[{a}, {b}], [{a}]]"), "T_1 has no codeword for the symbol \"b\""),
        (r#"[[{"symbol": "a"}]]"#.to_owned(), "lacks the string \"codeword\""),
        (r#"[[{"symbol": "a", "codeword": "02"}]]"#.to_owned(), "only 0 and 1, not '2'"),
        (r#"[[{"symbol": "a", "codeword": "", "degree": -1}]]"#.to_owned(), "the degree \"-1\""),
    ] {
        let scratch = Scratch::with("code.json", format!(r#"{{"trees": {trees}}}"#));
        scratch.run("verify code.json").fails_with(cause);
    }
}

#[test]
fn recorded_counts_are_read_in_any_spelling_or_set_aside_with_a_note() {
    let verify = |recorded: &str| {
        let code = code_json(&GOLIN_HARB_TREES).replacen('{', &format!("{{{recorded},"), 1);
        Scratch::with("code.json", code).run("verify code.json --json")
    };
    assert_eq!(verify(r#""counts": [50.0, 2.5e1, "20", 5]"#).json()["cost"], "361/210");
    let renamed = verify(r#""symbols": ["a", "b", "c", "z"], "counts": [50, 25, 20, 5]"#);
    assert_eq!(renamed.json(), json!({"valid": true, "m": 2}));
    assert!(renamed.stderr.contains("not used: \"z\" has a weight but no codeword"));
}

#[test]
fn a_code_that_info_lists_can_be_verified_and_explained() {
    let data = [&[b'a'; 4500][..], &[b'b'; 3000], &[b'c'; 2000], &[b'\n'; 500]].concat();
    let scratch = Scratch::with("data", data);
    scratch.run("compress --plain data").text();
    let listing = scratch.run("info --trees --json data.aifv").json();
    let entry = listing[0]["codes"][0].to_string();
    let scratch = scratch.and("entry.json", entry).and("all.json", listing.to_string());
    for name in ["entry.json", "all.json"] {
        let report = scratch.run(&format!("verify {name} data --json")).json();
        assert_eq!([&report["cost"], &report["distance"]], [COST, "0"]);
        assert_eq!(
            scratch.run(&format!("explain {name} --encode cbab --json")).json()["message"],
            "cbab"
        );
    }
    let twice = scratch.and("two.json", json!([listing[0], listing[0]]).to_string());
    twice.run("verify two.json").fails_with("holds 2 codes");
}

#[test]
fn a_stand_in_is_named_if_it_is_indeed_never_reached() {
    let says_so = |first_tree| {
        let code =
            code_json(&[first_tree, "1/0 01/0"]).replacen('{', r#"{"stand_in_trees": [1],"#, 1);
        Scratch::with("code.json", code)
            .run("verify code.json")
            .text()
            .contains("T_1 is a stand-in")
    };
    assert_eq!([says_so("0/0 1/0"), says_so("/1 00/0")], [true, false]);
}
