//! `aifvzip solve --words` and `--channel`.

#[allow(dead_code, reason = "shared with the tests of the other study commands")]
#[path = "../study/support.rs"]
mod study;

use serde_json::json;

use self::study::{Scratch, assert_inert, run};

const UNEQUAL_COSTS: &str = r#"{"channel": [[["0", 1, 0], ["1", 3, 0]]]}"#;

fn with_channel(text: &str) -> study::Run {
    Scratch::with("c.json", text).run("solve --counts 4,3,2,1 --channel c.json --json")
}

#[test]
fn a_dictionary_is_shown_beside_tunstall_huffman_and_the_entropy() {
    run("solve --counts 6,3,1 --words 4").shows(&[
        "Optimal dictionary of 4 words for 3 symbols",
        "Entropy 1.295462",
        "Huffman 1.400000",
        "Tunstall 2.000000 1.000000",
        "AIVF 1.330612 1.503067",
        "The dictionary takes 4.96% fewer bits than Huffman's code.",
    ]);
    let report = run("solve --counts 0,1,6,3 --words 4 --json").json();
    assert_eq!(report["symbols_per_word"], "245/163");
    assert_eq!(report["optimal"], true);
    assert_eq!(report["tunstall_symbols_per_word"], "1");
    assert_eq!(report["dictionary"][1][1], json!({"word": "3 2", "next": 1}));
}

#[test]
fn a_channel_code_is_shown_beside_the_single_table_and_the_bound() {
    run("solve --counts 1,1 --channel rll:2,7").shows(&[
        "Optimal code for 2 symbols on a channel of 8 states",
        "Capacity bound 1.932854",
        "Best single table, in state 0 3.500000 81.08% 7/2",
        "A table for each state 2.048387 5.98% 127/62",
    ]);
    let report = with_channel(UNEQUAL_COSTS).json();
    assert_eq!((&report["cost"], &report["optimal"]), (&json!("17/5"), &json!(true)));
    assert_eq!(with_channel(&report.to_string()).json(), report);
    assert_eq!(run("solve --counts 4,3,2,1 --channel rll:1,inf --json").json()["cost"], "27/10");
}

#[test]
fn a_spent_budget_is_not_called_optimal() {
    for kind in ["--words 512", "--channel rll:1,3"] {
        let line = format!("solve --counts {} {kind} --budget 0", ["1"; 27].join(","));
        let text = run(&line);
        assert!(text.text().contains("Unproved: the budget") && text.stderr.contains("--budget"));
        assert_eq!(run(&(line + " --json")).json()["optimal"], false);
    }
}

#[test]
fn bad_channels_get_their_cause() {
    for (text, cause) in [
        (
            r#"[[["0", 1, 0], ["0", 3, 0]]]"#,
            r#"c.json: state 0, letter "0": the letter is repeated"#,
        ),
        (r#"[[["0", 1, 0], ["1", 1.5, 0]]]"#, "a cost must be a whole number"),
        (r#"[[["0", 1, 0], ["1", 1, -1]]]"#, "the next state must be"),
        (r#"[["0", 1, 0], ["1", 3, 0]]"#, "state 0 must be an array of edges"),
        (r#"[[["0", 1]]]"#, "an edge is [letter, cost, next state]"),
        (r#"{"states": []}"#, r#"expected {"channel""#),
    ] {
        with_channel(text).fails_with(cause);
    }
    run("solve --counts 1,1 --channel rll:2").fails_with("as rll:2,7");
    run("solve --counts 1,1 --channel rll2,7").fails_with("as rll:2,7");
    run("solve --counts 1,1 --channel rll:2,99").fails_with("up to 31 zeros, not 99");
}

#[test]
fn flags_that_belong_to_another_kind_of_code_are_refused() {
    for flags in ["--words 4 -m 2", "--words 4 --channel rll:1,3", "--channel rll:1,3 --svg a.svg"]
    {
        let refused = run(&format!("solve --counts 1,1 {flags}"));
        assert!(refused.status != Some(0) && refused.stderr.contains("cannot be used with"));
    }
}

#[test]
fn letters_cannot_drive_the_terminal() {
    let channel = json!([[["\x1b[2J", 1, 0], ["\u{202e}", 2, 0]]]).to_string();
    assert_inert(
        Scratch::with("c.json", &channel).run("solve --counts 1,1 --channel c.json").text(),
    );
    assert_inert(with_channel(&channel).text());
}
