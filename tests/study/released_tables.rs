//! Tables and options that a release read rightly keep their answers.

use serde_json::{Value, json};

use crate::tables::{entries, read, read_with};

#[track_caller]
fn is_read_with_each(table: &str, options: &[&str], expected: &Value) {
    for flags in options {
        assert_eq!(entries(&read_with(table, flags)), *expected, "{table:?} {flags}");
    }
}

/// The weights are 45 and 30.
#[track_caller]
fn all_have_symbols(cases: &[(&str, [&str; 2], &[&str])]) {
    for (table, symbols, options) in cases {
        is_read_with_each(table, options, &json!([symbols, [45, 30]]));
    }
}

const WEIGHTS_FIRST: &[&str] = &["", "--weight-column 1", "--symbol-column 2", "--decimal point"];
const WEIGHTS_LAST: &[&str] = &["", "--weight-column 2", "--symbol-column 1", "--decimal point"];

#[test]
fn a_symbol_may_start_or_end_with_a_number_beside_its_comma() {
    let streets = ["10 Downing St", "221 Baker St"];
    all_have_symbols(&[
        ("45,10 Downing St\n30,221 Baker St\n", streets, WEIGHTS_FIRST),
        ("My survey\nsecond wave\n45,10 Downing St\n30,221 Baker St\n", streets, WEIGHTS_FIRST),
        ("45,0 to 9\n30,10 to 19\n", ["0 to 9", "10 to 19"], WEIGHTS_FIRST),
        ("0 to 9,45\n10 to 19,30\n", ["0 to 9", "10 to 19"], &["", "--symbol-column 1"]),
        ("45,2 stars,rare\n30,4 stars,common\n", ["2 stars", "4 stars"], &[""]),
        ("45,10 kg\n30,20 g\n", ["10 kg", "20 g"], &["--decimal point"]),
    ]);
}

#[test]
fn a_number_stays_in_a_symbol_if_gaps_a_header_a_year_or_an_option_put_it_there() {
    let roads = ["Route 66", "Area 51"];
    all_have_symbols(&[
        ("Route 66    45\nArea 51     30\n", roads, WEIGHTS_LAST),
        ("road\nRoute 66    45\nArea 51     30\ndtype: int64\n", roads, WEIGHTS_LAST),
        ("45  Route 66\n30  Area 51\n", roads, WEIGHTS_FIRST),
        ("road count\nRoute 66 45\nArea 51 30\n", roads, &["", "--weight-column count"]),
        ("45 Route 66\n30 Area 51\n", roads, &["--weight-column 1", "--separator once"]),
        ("May 2024 45\nJune 2024 30\n", ["May 2024", "June 2024"], WEIGHTS_LAST),
    ]);
}

#[test]
fn three_bare_columns_are_refused_and_the_number_may_be_left_in_the_symbol() {
    let roads = "Route 66 45\nArea 51 30\nExit 9 20\n";
    assert_eq!(read(roads).status, Some(1));
    let expected = json!([["Route 66", "Area 51", "Exit 9"], [45, 30, 20]]);
    is_read_with_each(roads, &["--separator once"], &expected);
    let lined_up = json!([["a", "b"], [45, 30]]);
    is_read_with_each("a 45  120\nb 30  100\n", &["--weight-column 2"], &lined_up);
    let second = read_with(roads, "--weight-column 2");
    assert_eq!(entries(&second)[1], json!([66, 51, 9]));
    assert!(second.stderr.contains(r#"not "45" for "Route 66" etc. (--separator once)"#));
}

#[test]
fn a_symbol_may_hold_the_marks_of_another_form() {
    let genotypes = ["0|1", "1|0"];
    all_have_symbols(&[
        ("0|1\t45\n1|0\t30\n", genotypes, WEIGHTS_LAST),
        ("45\tok\t0|1\n30\tok\t1|0\n", genotypes, &[""]),
        ("#\tlength\tword\tn\n1\t3\tthe\t45\n2\t2\tof\t30\n", ["the", "of"], &[""]),
        ("0|1;45\n1|0;30\n", genotypes, WEIGHTS_LAST),
        ("45 /a?page=1\n30 /b?page=2\n", ["/a?page=1", "/b?page=2"], WEIGHTS_FIRST),
        ("/a?page=1,45\n/b?page=2,30\n", ["/a?page=1", "/b?page=2"], &[""]),
        ("# | 45 | common\na | 30 | rare\n", ["#", "a"], WEIGHTS_LAST),
        ("Table 1: Counts\nResults\n45 the\n30 of\n", ["the", "of"], WEIGHTS_FIRST),
        ("45:Route 66\n30:Rome\n", ["Route 66", "Rome"], WEIGHTS_FIRST),
        ("sum;45\nword;30\n", ["sum", "word"], WEIGHTS_LAST),
        ("Note: b,\"45\"\nSource: A,\"30\"\n", ["Note: b", "Source: A"], WEIGHTS_LAST),
        ("Note: b,45\nSource: A,30\n", ["Note: b", "Source: A"], WEIGHTS_LAST),
        ("Counts, by letter\n0 to 9\t45\n10 to 19\t30\n", ["0 to 9", "10 to 19"], WEIGHTS_LAST),
    ]);
    is_read_with_each("6 521;3 493;1 891\n", &[""], &json!([["a", "b", "c"], [6521, 3493, 1891]]));
    let tokens = json!([["0/1", "./.", "1/1"], [45, 30, 20]]);
    is_read_with_each("45 0/1\n30 ./.\n20 1/1\n", &[""], &tokens);
    let escapes = json!([["\\n", "\\t", "a"], [45, 30, 20]]);
    is_read_with_each("\\n,\\t,a\n45,30,20\n", &[""], &escapes);
    is_read_with_each("a,4\nb,3\nAll,9\n", &[""], &json!([["a", "b", "All"], [4, 3, 9]]));
}

#[test]
fn a_table_may_have_one_entry() {
    for (table, symbol) in [
        ("city,value\n10.0.0.2,45\n", "10.0.0.2"),
        ("| city | amount |\n|---|---|\n| # | 45 |\n", "#"),
        ("digit,count\n7,45\n", "7"),
        ("symbol;total\n7;45\n", "7"),
        ("7=45\n", "7"),
        ("[[\"7\", 45]]", "7"),
        ("count  45\n", "count"),
        ("Level 1  45\n", "Level 1"),
    ] {
        is_read_with_each(table, &["", "--decimal point"], &json!([[symbol], [45]]));
    }
}

#[test]
fn picking_one_of_two_counts_leaves_the_values_as_symbols() {
    let expected = json!([["0", "1", "2"], [45, 30, 20]]);
    is_read_with_each("0,7,45\n1,9,30\n2,4,20\n", &["--weight-column 3"], &expected);
    is_read_with_each(",may,june\n0,7,45\n1,9,30\n2,4,20\n", &["--weight-column june"], &expected);
}

#[test]
fn a_column_option_is_passed_over_with_a_note_where_there_is_nothing_to_choose() {
    for table in [r#"{"a": 45, "b": 30}"#, r#"{"hits": {"a": 45, "b": 30}}"#, "a,b\n45,30\n"] {
        let run = read_with(table, "--weight-column hits");
        assert_eq!(entries(&run), json!([["a", "b"], [45, 30]]), "{table:?}");
        assert!(run.stderr.contains(r#"nothing is named "hits""#), "{run:?}");
    }
    read_with("word,count\na,45\nb,30\n", "--weight-column hits").fails_with("no column \"hits\"");
}
