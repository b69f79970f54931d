//! `explain`: Procedures 1 and 2 on published examples.

use crate::support::{
    GOLIN_HARB_TREES, PAPER_TREES, Scratch, assert_inert, awkward_table, code_json, run, with_code,
};

/// Solves for `input`, and leaves the code in code.json.
fn solved(flag: &str, input: &str) -> Scratch {
    let scratch = Scratch::with("input", input);
    let solved = scratch.run(&format!("solve --json {flag}input"));
    scratch.and("code.json", solved.text())
}

#[test]
fn encoding_follows_the_papers_figure() {
    with_code(&PAPER_TREES).run("explain code.json --encode cbab").shows(&[
        "step symbol tree codeword look-ahead next tree",
        "1 c T_0 000 - T_0",
        "2 b T_0 1 01 T_2",
        "3 a T_2 ε 01 T_1",
        "4 b T_1 010 - T_0",
        "Encoded 4 symbols as 7 bits: 0001010",
    ]);
}

#[test]
fn decoding_follows_the_papers_figure() {
    with_code(&PAPER_TREES).run("explain code.json --decode 0001010").shows(&[
        "step unread tree codeword look-ahead symbol next tree",
        "1 0001010 T_0 000 - c T_0",
        "2 1010 T_0 1 01 b T_2",
        "3 010 T_2 ε 01 a T_1",
        "4 010 T_1 010 - b T_0",
        "Decoded 4 symbols from 7 bits: cbab",
    ]);
}

#[test]
fn both_directions_give_the_same_json() {
    let scratch = with_code(&GOLIN_HARB_TREES);
    let encoded = scratch.run("explain code.json --json --encode c,b,a,d,c").json();
    assert_eq!([&encoded["message"], &encoded["bits"]], ["cbadc", "111001100011"]);
    assert_eq!(encoded["steps"][1]["look_ahead"], "01");
    assert_eq!(scratch.run("explain code.json --json --decode 111001100011").json(), encoded);
}

#[test]
fn a_last_symbol_with_no_bits_needs_the_length_to_be_given() {
    let scratch = with_code(&PAPER_TREES);
    let guessed = scratch.run("explain code.json --decode 1");
    guessed.shows(&["1 1 T_0 1 (end) b T_2", "Decoded 1 symbol from 1 bit: b"]);
    assert!(guessed.text().contains("T_2 codes a with no bits"));
    scratch
        .run("explain code.json --decode 1 --symbols 2")
        .shows(&["Decoded 2 symbols from 1 bit: ba"]);
}

#[test]
fn words_and_bytes_can_be_encoded() {
    for (flag, input, message, decoded) in [
        (
            "--table ",
            "the,9\nthem,4\nme,3\nNew York,1\n",
            "theme, New York them",
            "the me New York them",
        ),
        ("", "hello, world\n", "hello, \n0x0a", "hello, 0x0a0x0a"),
    ] {
        let args = ["explain", "code.json", "--json", "--encode", message];
        assert_eq!(solved(flag, input).pipe(&args, b"").json()["message"], decoded);
    }
}

#[test]
fn what_the_code_cannot_have_made_is_refused() {
    let scratch = with_code(&PAPER_TREES);
    scratch
        .run("explain code.json --encode abxa")
        .fails_with("no symbol of the code starts \"xa\"");
    scratch.run("explain code.json --decode 012").fails_with("bits are 0 and 1, not '2'");
    let cut_short = scratch.run("explain code.json --decode 000101");
    cut_short.fails_with("the bits end inside a codeword of T_1");
    assert!(cut_short.stdout.contains("000101"));
    with_code(&["0/0 10/0"]).run("explain code.json --decode 011").fails_with("bit 3");
    with_code(&["/0"]).run("explain code.json --decode 0").fails_with("sends no bits");
    with_code(&["0/0 00/0"]).run("explain code.json --encode a").fails_with("invalid code");
}

#[test]
fn symbols_never_drive_the_terminal() {
    let scratch = solved("--table ", &awkward_table());
    let line = "explain code.json --encode \x1b[2J\x07";
    assert_inert(scratch.run(line).text());
    let encoded = scratch.run(&format!("{line} --json")).json();
    let bits = encoded["bits"].as_str().unwrap();
    assert_inert(scratch.run(&format!("explain code.json --decode {bits}")).text());
}

#[test]
fn the_examples_in_the_help_work_on_the_code_that_they_solve() {
    let help = run("explain --help");
    let examples = help.text().lines().filter_map(|line| line.strip_prefix("  aifvzip "));
    let mut examples = examples.filter(|line| line.contains("code.json"));
    let solve = examples.next().unwrap().strip_suffix(" > code.json").unwrap();
    let scratch = Scratch::with("code.json", run(solve).text());
    let message = |line| scratch.run(&format!("{line} --json")).json()["message"].take();
    assert_eq!(Vec::from_iter(examples.map(message)), ["cbab", "cbab"]);
}

#[test]
fn a_distribution_takes_the_place_of_a_code() {
    let direct = run("explain --counts 45,30,20,5 --encode cbab");
    direct.shows(&["c 0.200000 01 >1 100 001", "Encoded 4 symbols as 7 bits: 0101101"]);
    run("explain --probs 0.9,0.1 -m 1 --decode 0").shows(&["Optimal Huffman code for 2 symbols"]);
    for (flag, input) in [("", "/* abracadabra */"), ("--table ", "a,9\nb,4\nr,1\n")] {
        let scratch = solved(flag, input);
        let steps =
            |source: &str| scratch.run(&format!("explain {source} --json --encode bar")).json();
        assert_eq!(steps(&format!("{flag}input")), steps("code.json"));
    }
    assert_eq!(run("explain --encode a").status, Some(2));
}

#[test]
fn a_code_under_any_name_is_never_taken_for_bytes_to_count() {
    let code = code_json(&PAPER_TREES);
    let scratch = Scratch::with("whole", format!("// mine\n{code}")).and("cut", &code[..60]);
    assert_eq!(scratch.run("explain whole --encode cbab --json").json()["bits"], "0001010");
    scratch.run("explain cut --encode a").fails_with("not valid JSON");
    scratch.run("explain whole -m 2 --encode a").fails_with("-m is for a distribution");
}

#[test]
fn the_signs_of_the_look_ahead_are_explained_where_they_appear() {
    let scratch = with_code(&PAPER_TREES);
    let keys = |message: &str| {
        let steps = scratch.run(&format!("explain code.json --encode {message}"));
        ["  -: ", "  (end): "].map(|key| steps.text().contains(key))
    };
    assert_eq!([keys("c"), keys("b")], [[true, false], [false, true]]);
}
