//! Tables that are easily misread: one column with commas, totals, and other programs' output.

use serde_json::json;

use crate::support::run;
use crate::tables::{all_read_as, all_refused, entries, read, read_with};

#[test]
fn a_header_or_the_decimal_mark_settles_one_column_of_numbers_with_commas() {
    for (table, flags, clean) in [
        ("Wahrscheinlichkeit\r\n45,5\r\n30,25\r\n24,25\r\n", "", "45.5\n30.25\n24.25\n"),
        ("Anteil\n45,5\n30\n24,5\n", "--decimal comma", "45.5\n30\n24.5\n"),
        ("Share (%)\n45,5 %\n54,5 %\n", "", "45.5\n54.5\n"),
        ("1,200\n3,400\n12,000\n", "--decimal point", "1200\n3400\n12000\n"),
        ("count\n1,234\n2,345\n", "", "1234\n2345\n"),
        ("count\n1,200\n3,400\n", "", "1200\n3400\n"),
        ("count\n1,234,567\n45\n", "", "1234567\n45\n"),
        ("p\n0,45\n0,3\n0,25\n", "--decimal comma", "0.45\n0.3\n0.25\n"),
        ("\"45,5\"\n\"54,5\"\n", "", "45.5\n54.5\n"),
        ("45,5;\n14,5;\n", "", "45.5\n14.5\n"),
        ("0,45\n0,3\n0,25\n", "", "0.45\n0.3\n0.25\n"),
    ] {
        assert_eq!(entries(&read_with(table, flags)), entries(&read(clean)), "{table:?}");
    }
}

#[test]
fn lines_that_may_be_one_number_or_two_are_refused_as_ambiguous() {
    for table in ["1,200\n3,400\n12,000\n", "45,5\n30,25\n24,25\n", "Anteil\n4,5\n2,5\n"] {
        read(table).fails_with("it is ambiguous whether");
    }
    read("4,5\n3\n")
        .fails_with(r#"is missing; or else the weights are "4,5" etc. (--separator none"#);
    read("p\n0,45\n0,3\noops\n").fails_with("line 4: the weight \"oops\" is not a number");
    assert!(read("97,9\n32,4\n").stderr.contains(r#""97,9" etc. (--separator none)"#));
}

#[test]
fn numeric_symbols_beside_or_above_their_weights_stay_symbols() {
    for table in [
        "0,45\n1,30\n2,20\n",
        "Byte counts\n0,45\n1,30\n2,20\n",
        ",0\n0,45\n1,30\n2,20\n",
        "0,1,2\n45,30,20\n",
        "0 1 2\n45 30 20\n",
        "value,0,1,2\ncount,45,30,20\n",
    ] {
        assert_eq!(entries(&read(table)), json!([["0", "1", "2"], [45, 30, 20]]), "{table:?}");
    }
    assert_eq!(entries(&read("0,1,2,3\n45,30,20,5"))[1], json!([45, 30, 20, 5]));
    for (header, flags) in [("byte,count\n", ""), ("", "--weight-column 2")] {
        let run = read_with(format!("{header}1,200\n3,400\n"), flags);
        assert_eq!(entries(&run), json!([["1", "3"], [200, 400]]));
    }
    read("7,2,5\n45,30,20\n").fails_with(r#""45" for "7" etc. (--across"#);
    assert_eq!(
        entries(&read_with("7,2,5\n45,30,20\n", "--across")),
        json!([["7", "2", "5"], [45, 30, 20]])
    );
}

#[test]
fn total_is_a_symbol_in_forms_that_have_no_row_of_totals() {
    let expected = json!([["a", "b", "total"], [2, 1, 3]]);
    for table in [r#"{"a": 2, "b": 1, "total": 3}"#, "      2 a\n      1 b\n      3 total\n"] {
        assert_eq!(entries(&read(table)), expected, "{table:?}");
    }
    assert_eq!(entries(&run("solve --json --counts a=2,b=1,total=3")), expected);
}

#[test]
fn a_list_of_words_may_start_with_total() {
    let words = read("total,3\na,2\nb,1\n");
    assert_eq!(entries(&words), json!([["total", "a", "b"], [3, 2, 1]]));
    assert!(words.stderr.contains("is kept as a symbol, though it equals the others' sum"));
}

#[test]
fn a_total_that_rounding_does_not_explain_is_an_error() {
    all_refused(&[
        (
            "a,45\nb,30\nc,20\nd,5\nTotal,102\n",
            "line 5: the total is 102, but the rows above sum to 100;",
        ),
        ("a,45\nb,30\nTotal,150\n", "line 3: the total is 150, but the rows above sum to 75;"),
        ("a,0.50\nb,0.48\nSum,1\n", "line 3: the total is 1, but the rows above sum to 0.98;"),
        ("a,50%\nb,45%\nSum,100%\n", "line 3: the total is 100%, but the rows above sum to 95%;"),
    ]);
    all_read_as(
        [1, 1, 1],
        &[
            "a,0.333\nb,0.333\nc,0.333\nTotal,1\n",
            "a;33,3\nb;33,3\nc;33,3\nSumme;100,0\n",
            "a,33%\nb,33%\nc,33%\nTotal,100%\n",
            "a,1/3\nb,1/3\nc,1/3\nTotal,1\n",
        ],
    );
}

#[test]
fn a_mistyped_first_weight_is_an_error_not_a_header() {
    for weight in ["l2", "I2", "O.5", "lO", "q2", "twelve"] {
        let cause = format!("line 1: the weight {weight:?} is not a number");
        read(format!("the,{weight}\nof,30\nand,20\n")).fails_with(&cause);
    }
    read("word,l2\nof,30\n").fails_with("line 1: the weight \"l2\" is not a number");
    read("l200\n30\n20\n").fails_with("line 1: the weight \"l200\" is not a number");
    all_read_as([4, 3, 2], &["V1,V2\na,4\nb,3\nc,2\n", "col1,col2\na,4\nb,3\nc,2\n"]);
}

#[test]
fn what_pandas_and_database_shells_write_is_read() {
    all_read_as(
        [45, 30, 5],
        &[
            ",0\na,45\nb,30\nc,5\n",
            "col\na    45\nb    30\nc     5\nName: count, dtype: int64\n",
            "a    45\r\nb    30\r\nc     5\r\ndtype: int64\r\n",
            " symbol | count \n--------+-------\n a      |    45\n b      |    30\n c      |     5\n(3 rows)\n\n",
            "+---+----+\n| a | 45 |\n| b | 30 |\n| c |  5 |\n+---+----+\n3 rows in set (0.00 sec)\n",
        ],
    );
    let cut_short = "a    45\n     ..\nz     5\nName: count, Length: 26, dtype: int64\n";
    assert_eq!(read(cut_short).status, Some(1));
}

#[test]
fn a_sum_very_near_one_is_not_shown_as_one() {
    let solved = run("solve --probs 0.3333333,0.3333333,0.3333333");
    assert!(solved.stderr.contains("sum to 1 - 1.00e-7, not 1"), "{solved:?}");
}
