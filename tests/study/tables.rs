//! `--table`: each form gives the clean table's answer, or a message with the line and the cause.

use serde_json::{Value, json};

use crate::support::{Run, Scratch};

pub fn read_with(table: impl AsRef<[u8]>, flags: &str) -> Run {
    Scratch::with("table", table).run(format!("solve -m 1 --json --table table {flags}").trim())
}

pub fn read(table: impl AsRef<[u8]>) -> Run {
    read_with(table, "")
}

/// The symbols and counts that were read.
#[track_caller]
pub fn entries(run: &Run) -> Value {
    let report = run.json();
    json!([report["symbols"], report["counts"]])
}

#[track_caller]
pub fn all_read_as(counts: [u64; 3], tables: &[&str]) {
    for table in tables {
        assert_eq!(entries(&read(table)), json!([["a", "b", "c"], counts]), "{table:?}");
    }
}

#[track_caller]
pub fn all_refused(cases: &[(&str, &str)]) {
    for (table, cause) in cases {
        read(table).fails_with(&format!("table: {cause}"));
    }
}

#[test]
fn any_common_separator_is_found() {
    all_read_as(
        [45, 30, 5],
        &[
            "a,45\nb,30\nc,5",
            "a\t45\nb\t30\nc\t5\n",
            "a;45\nb;30\nc;5\n",
            "sep=;\na;45\nb;30\nc;5\n",
            "a  45\nb  30\nc   5\n",
            "a: 45\nb: 30\nc: 5\n",
            "a = 45\nb = 30\nc = 5\n",
            "| symbol | count |\n|---|---:|\n| a | 45 |\n| b | 30 |\n| c | 5 |\n",
        ],
    );
}

#[test]
fn headers_titles_comments_and_blank_rows_are_passed_over() {
    all_read_as(
        [45, 30, 5],
        &[
            "symbol,count\na,45\nb,30\nc,5\n",
            "glyph,times\na,45\nb,30\nc,5\n",
            "Letter counts\n\nsymbol,count\n\na,45\n,\nb,30\n , \nc,5\n\n",
            "Letter counts,\na,45\nb,30\nc,5\n",
            "Letter counts, 2024\nsymbol,count\na,45\nb,30\nc,5\n",
            "Survey of 2024\na 45\nb 30\nc 5\n",
            "Survey of 2024\nsymbol;count\na;45\nb;30\nc;5\n",
            "Table 1\n     45 a\n     30 b\n      5 c\n",
            "# made in May, 2024\na,45\nb,30\n# the rest\nc,5\n",
            "symbol,count\na,45\nb,30\nsymbol,count\nc,5\n",
        ],
    );
}

#[test]
fn quotes_padding_and_line_ends_make_no_difference() {
    all_read_as(
        [45, 30, 5],
        &[
            "\"a\",\"45\"\r\n\"b\",\"30\"\r\n\"c\",\"5\"\r\n",
            " a , 45 \n \"b\" , \"30\"\n\u{a0}c,5\u{a0}\n",
            "\"symbol\" \"count\"\n\"a\" 45\n\"b\" 30\n\"c\" \"5\"\n",
            "a,45\rb,30\rc,5\r",
            ",a,45,,\n,b,30,,\n,c,5,,\n",
        ],
    );
}

#[test]
fn the_columns_are_found_in_any_order_among_others() {
    all_read_as(
        [45, 30, 5],
        &[
            "45,a\n30,b\n5,c\n",
            "rank,letter,share,count\n1,a,56%,45\n2,b,38%,30\n3,c,6%,5\n",
            ",symbol,count\n0,a,45\n1,b,30\n2,c,5\n",
            "45,30,5\n",
            "a,b,c\n45,30,5\n",
            "symbol,a,b,c\ncount,45,30,5\n",
            "count\n45\n30\n5\n",
        ],
    );
    assert_eq!(entries(&read("65,9\n66,4\n")), json!([["65", "66"], [9, 4]]));
    assert_eq!(entries(&read("count,byte\n9,65\n4,66\n")), json!([["65", "66"], [9, 4]]));
}

#[test]
fn columns_that_cannot_be_told_apart_are_chosen_by_flag() {
    let table = "word,may,june\nthe,9,1\nof,4,2\n";
    read(table)
        .fails_with(r#"are column "may" (--weight-column 2), column "june" (--weight-column 3)"#);
    for flags in ["--weight-column June", "--weight-column 3 --symbol-column word"] {
        assert_eq!(entries(&read_with(table, flags)), json!([["the", "of"], [1, 2]]));
    }
    read_with(table, "--weight-column 4").fails_with("there is no column \"4\"");
    read("65 9\n66 4\n").fails_with(r#""65" for "9" etc. (--weight-column 1), "9" for "65" etc."#);
}

#[test]
fn json_may_be_an_object_or_an_array() {
    all_read_as(
        [45, 30, 5],
        &[
            r#"{"a": 45, "b": "30", "c": 5.0}"#,
            r#"{"counts": {"a": 45, "b": 30, "c": 5}}"#,
            "// by hand\n{\"a\": 45, /* b: 1, */ \"b\": 30, \"c\": 5,\n}",
            "```json\n{\"a\": 45, \"b\": 30, \"c\": 5}\n```\n",
            r#"{"m": 3, "symbols": ["a", "b", "c"], "counts": [45, 30, 5], "x": [1]}"#,
            r#"{"counts": [45, 30, 5]}"#,
            r#"[45, 30, 5]"#,
            r#"[["a", 45], ["b", 30], ["c", 5]]"#,
            r#"[{"sym": "a", "n": 45}, {"n": 30, "sym": "b"}, {"sym": "c", "n": 5}]"#,
        ],
    );
    assert_eq!(entries(&read(r##"{"\"//": 2, "#,}": 1}"##))[0], json!(["\"//", "#,}"]));
    let beyond_a_float = read(r#"{"a": 9007199254740993, "b": 1}"#);
    assert_eq!(beyond_a_float.json()["counts"][0], 9007199254740993u64);
}

#[test]
fn uniq_output_keeps_whatever_its_lines_held() {
    let piped = "      9 \n      7  \n      5 a, 3\n      4 12\n      2 \"\n1234567 #\n";
    let run = Scratch::new().pipe(&["solve", "-m1", "--json", "--table", "-"], piped.as_bytes());
    let symbols = ["", " ", "a, 3", "12", "\"", "#"];
    assert_eq!(entries(&run), json!([symbols, [9, 7, 5, 4, 2, 1234567]]));
    assert_eq!(entries(&read("   9 65\n   4 66\n")), json!([["65", "66"], [9, 4]]));
    all_read_as([45, 30, 5], &["45 a\n30 b\n5 c\n", "     45 a\r\n     30 b\r\n      5 c\r\n"]);
}

#[test]
fn uniq_output_of_a_windows_text_keeps_the_carriage_returns_that_it_counted() {
    let table = "      9 of\n      4 the\n      2 the\r\n";
    assert_eq!(entries(&read(table)), json!([["of", "the", "the\r"], [9, 4, 2]]));
}

#[test]
fn punctuation_and_spaces_can_be_symbols() {
    let csv = "{,1\n\",\",2\n ,3\n#,4\n\"\"\"\",5\n\" the\",6\nthe,7\n\"\n\",8\n;,9\n";
    let symbols = ["{", ",", " ", "#", "\"", " the", "the", "\n", ";"];
    assert_eq!(entries(&read(csv)), json!([symbols, [1, 2, 3, 4, 5, 6, 7, 8, 9]]));
    assert_eq!(entries(&read("\"\t1\na\t2\n")), json!([["\"", "a"], [1, 2]]));
    assert_eq!(entries(&read("Level 1,450\nLevel 2,300\n"))[0], json!(["Level 1", "Level 2"]));
}

#[test]
fn utf_8_utf_16_and_windows_1252_give_the_same_symbols() {
    let text = "symbol\tcount\r\né\t9\r\n€\t4\r\n";
    let marked = format!("\u{feff}{text}");
    let utf_16 =
        |text: &str, order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
    let encodings: [Vec<u8>; 6] = [
        marked.clone().into(),
        utf_16(&marked, u16::to_le_bytes),
        utf_16(&marked, u16::to_be_bytes),
        utf_16(text, u16::to_le_bytes),
        utf_16(text, u16::to_be_bytes),
        b"symbol\tcount\r\n\xe9\t9\r\n\x80\t4\r\n".into(),
    ];
    for bytes in encodings {
        assert_eq!(entries(&read(bytes)), json!([["é", "€"], [9, 4]]));
    }
}

#[test]
fn a_guessed_code_page_is_mentioned_and_can_be_overruled() {
    let table = b"\xe0,9\n\xe1,4\n";
    assert!(read(table).stderr.contains("read as Windows-1252"));
    let damaged = ["été,9\nthé,4\n".as_bytes(), b"\xe9,1\n"].concat();
    read(damaged).fails_with("line 3: this is not valid UTF-8");
    assert_eq!(entries(&read_with(table, "--encoding windows-1251"))[0], json!(["а", "б"]));
}

#[test]
fn decimal_commas_and_thousands_separators_are_read() {
    all_read_as(
        [5, 3, 2],
        &[
            "a;0,5\nb;0,3\nc;0,2\n",
            "a,\"0,5\"\nb,\"0,3\"\nc,\"0,2\"\n",
            "a\t50 %\nb\t30,0 %\nc\t20 %\n",
            "a;1/2\nb;0.3\nc;2E-01\n",
        ],
    );
    all_read_as(
        [1234567, 1200, 45],
        &[
            "a,\"1,234,567\"\nb,\"1,200\"\nc,45\n",
            "a;1.234.567\nb;1.200\nc;45\n",
            "a;1 234 567\nb;1\u{a0}200\nc;45,00\n",
            "a\t1'234'567\nb\t1'200\nc\t45\n",
        ],
    );
}

#[test]
fn a_mark_with_two_meanings_is_settled_by_its_setting_or_refused() {
    all_read_as(
        [1200, 45, 1],
        &[
            "a,\"1,200\"\nb,45\nc,1\n",
            "a\t1,200\nb\t45\nc\t1\n",
            "Wort;Anzahl\na;1.200\nb;45\nc;1\n",
        ],
    );
    all_read_as([6, 10, 5], &["a,1.200\nb,2\nc,1\n", "a;1,200\nb;2,0\nc;1\n"]);
    let table = "a;45\nb;1,200\n";
    read(table).fails_with("line 2: \"1,200\" is ambiguous");
    assert_eq!(entries(&read_with(table, "--decimal point"))[1], json!([45, 1200]));
    assert_eq!(entries(&read_with(table, "--decimal comma"))[1], json!([75, 2]));
    all_refused(&[
        ("a;0,5\nb;0.5\n", "line 2: the weight \"0.5\" does not use the table's decimal mark"),
        ("a,45\nb,1,200\nc,5\n", "line 2: 3 cells in a table of 2 columns"),
        ("symbol,p\na,0,6\nb,0,4\n", "line 2: 3 cells in a table of 2 columns"),
        ("a,0,6\nb,0,4\n", r#"line 1: it is ambiguous whether the weights are "0" for "a""#),
        ("a 0,6\nb 0,4\n", r#"line 1: it is ambiguous whether the weights are "6" for "a 0""#),
        ("a,60%\nb,40\n", "line 2: the weight \"40\" has no % sign"),
    ]);
}

#[test]
fn a_total_is_left_out_but_the_word_total_is_not() {
    let summed = read("a,45\nb,30\nTotal,75\n");
    assert_eq!(entries(&summed)[0], json!(["a", "b"]));
    assert!(summed.stderr.contains("line 3 was left out as a total"));
    assert_eq!(entries(&read("a,45\nb,30\ntotal,2\n"))[0], json!(["a", "b", "total"]));
}

#[test]
fn bad_entries_are_refused_with_their_line() {
    all_refused(&[
        ("symbol,count\r\n\r\na,4\r\nb,-3\r\n", "line 4: the weight \"-3\" is negative"),
        ("a,4\nb,many\nc,1\n", "line 2: the weight \"many\" is not a number"),
        ("a,4\nb,\nc,1\n", "line 2: the weight is missing"),
        ("a,4\n,3\nc,1\n", "line 2: this weight has no symbol"),
        ("a,4\nb,3\n\n a ,1\n", "line 4: the symbol \"a\" is repeated from line 1"),
        ("a,4\n\",3\nc,1\n", "line 2: a quote is never closed"),
        ("      4 a\n      x b\n      1 c\n", "line 2: the weight \"x\" is not a number"),
        ("{\"a\": 4,\n \"a\": 3}", "line 2: the symbol \"a\" is repeated from line 1"),
        ("{\"a\": 4,\n \"b\": null}", "line 2: the weight \"null\" is not a number"),
        ("{\"a\": 4,\n \"b\" 3}", "not valid JSON: expected `:` at line 2"),
    ]);
}

#[test]
fn a_bad_first_entry_is_not_mistaken_for_a_header_or_a_title() {
    all_refused(&[
        ("a,oops\nb,3\nc,1\n", "line 1: the weight \"oops\" is not a number"),
        ("the,n/a\nof,3\nto,1\n", "line 1: the weight \"n/a\" is not a number"),
        ("the,4O\nof,3\nto,1\n", "line 1: the weight \"4O\" is not a number"),
        ("the,about 4\nof,3\nto,1\n", "line 1: the weight \"about 4\" is not a number"),
        ("n\tabout 4\nb\t3\nc\t1\n", "line 1: the weight \"about 4\" is not a number"),
        ("word,count,share\n-,-,%\nof,3,1\n", "line 2: the weight \"-\" is not a number"),
        ("a,-4\nb,3\nc,1\n", "line 1: the weight \"-4\" is negative"),
        ("a,\nb,3\nc,1\n", "line 1: the weight is missing"),
        ("word,count\nthe,many\nof,3\n", "line 2: the weight \"many\" is not a number"),
    ]);
}

#[test]
fn a_bad_row_above_decimal_commas_does_not_make_them_separators() {
    for (above, line) in
        [("a oops", 2), ("My survey\nSorte Anteil", 3), ("symbol weight\na n/a", 3)]
    {
        let cause = format!("line {line}: it is ambiguous whether \"34,42\" is one number");
        all_refused(&[(&format!("{above}\nb 34,42\nc 7,25\n"), &cause)]);
    }
    all_refused(&[("My survey\nfoo bar\n34,42 b\n7,25 c\n", "line 3: it is ambiguous whether")]);

    let roads = "My survey\nsecond wave\nRoute 66,45\nHighway 1,30\n";
    let by_comma = read_with(roads, "--separator comma");
    assert_eq!(entries(&by_comma), json!([["Route 66", "Highway 1"], [45, 30]]));
    let levels = read("My survey\nsecond wave\nLevel 1,45\nLevel 2,30\n");
    assert_eq!(entries(&levels), json!([["Level 1", "Level 2"], [45, 30]]));
}

#[test]
fn a_heading_that_ends_in_a_number_is_not_taken_for_an_entry() {
    for table in ["letter,2024\nth,4\n", "Table 1\na 4\nb 3\n", "Spring survey, 2024\nthe,4\n"] {
        let refused = read(table);
        refused.fails_with("line 1: it is ambiguous whether");
        refused.fails_with("(--skip-lines 1)");
    }
    assert_eq!(entries(&read("letter,9\nthe,4\n"))[0], json!(["letter", "the"]));
    let under_a_header = read("symbol,weight\nletter,2024\nthe,4\n");
    assert_eq!(entries(&under_a_header)[0], json!(["letter", "the"]));
}

#[test]
fn what_is_no_table_is_named_for_what_it_is() {
    all_refused(&[
        ("", "there are no weights"),
        ("symbol,count\n", "there are no weights"),
        ("just some prose\n", "line 1: expected a symbol and a number"),
        ("byte,count\n65,\n66,\n", "line 2: the weight is missing"),
        (r#"{"symbols": ["a"], "counts": [1, 2]}"#, "line 1: the arrays"),
        ("PK\x03\x04", "this is a workbook"),
    ]);
    read(b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\xff").fails_with("binary data");
}
