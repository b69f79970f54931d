//! What R, pandas, Python and people print: every number is accounted for, or the table is refused.

use serde_json::json;

use crate::support::Scratch;
use crate::tables::{all_read_as, all_refused, entries, read, read_with};

const COUNTS: [u64; 3] = [45, 30, 20];

#[track_caller]
fn all_have_symbols(symbols: [&str; 3], tables: &[&str]) {
    for table in tables {
        assert_eq!(entries(&read(table)), json!([symbols, COUNTS]), "{table:?}");
    }
}

#[test]
fn what_r_prints_and_writes_is_read() {
    all_read_as(
        COUNTS,
        &[
            "[1] 45 30 20\n",
            "[1] 45 30\n[3] 20\n",
            "c(a = 45, b = 30, c = 20)",
            "x\n a  b  c \n45 30 20 \n",
            "x\n a  b \n45 30 \n c \n20 \n",
            "  a   b   c Sum \n 45  30  20  95 \n",
            "  Var1 Freq\n1    a   45\n2    b   30\n3    c   20\n",
            "\"\",\"x\"\n\"a\",45\n\"b\",30\n\"c\",20\n",
            "\"Var1\" \"Freq\"\n\"1\" \"a\" 45\n\"2\" \"b\" 30\n\"3\" \"c\" 20\n",
            "# A tibble: 3 × 2\n  k     n\n  <chr> <int>\n1 a     45\n2 b     30\n3 c     20\n",
            "   letter     N\n   <char> <int>\n1:      a    45\n2:      b    30\n3:      c    20\n",
        ],
    );
}

#[test]
fn what_python_prints_and_writes_is_read() {
    all_read_as(
        COUNTS,
        &[
            "Counter({'a': 45, 'b': 30, 'c': 20})",
            "defaultdict(<class 'int'>, {'a': np.int64(45), 'b': 30, 'c': 20})",
            "[('a', 45), ('b', 30), ('c', 20)]",
            "array([45, 30, 20], dtype=int32)",
            "[45. 30. 20.]",
            "  letter  count\n2      a     45\n0      b     30\n1      c     20\n\n[3 rows x 2 columns]",
            "        count  share\nletter\na    45  0.474\nb    30  0.316\nc    20  0.210\n",
            ",a,b,c\n0,45,30,20\n",
            r#"{"letter": {"0": "a", "1": "b", "2": "c"}, "count": {"0": 45, "1": 30, "2": 20}}"#,
            r#"{"columns":["count","k"],"index":[0,1,2],"data":[[45,"a"],[30,"b"],[20,"c"]]}"#,
            r#"{"columns":["count"],"index":["a","b","c"],"data":[[45],[30],[20]]}"#,
            r#"{"schema":{},"data":[{"k":"a","n":45},{"k":"b","n":30},{"k":"c","n":20}]}"#,
            "{\"k\":\"a\",\"n\":45}\n{\"k\":\"b\",\"n\":30}\n\n{\"k\":\"c\",\"n\":20}\n",
            r#"{"a": {"count": 45}, "b": {"count": 30}, "c": {"count": 20}}"#,
            "┌───┬─────┐\n│ k ┆ n   │\n│ str ┆ u32 │\n╞═══╪═════╡\n│ a ┆ 45 │\n│ b ┆ 30 │\n│ c ┆ 20 │",
        ],
    );
    all_have_symbols(["'", "\"", "\0"], &[r#"{"'": 45, '"': 30, '\x00': 20}"#]);
}

#[test]
fn ranks_shares_and_totals_beside_the_counts_are_told_from_them() {
    all_read_as(
        COUNTS,
        &[
            "1 a 45\n2 b 30\n3 c 20\n",
            "letter count percent\na 45 47.4\nb 30 31.6\nc 20 21.0\n",
            "a 45 47.4\nb 30 31.6\nc 20 21.0\n",
            "a 45  47.4%\nb 30  31.6%\nc 20  21.0%\n",
            "45  a 47.4%\n30  b 31.6%\n20  c 21.0%\n",
            "a: 45 (47.4%)\nb: 30 (31.6%)\nc: 20 (21.0%)\n",
            "rank letter count\n1 a 45\n2 b 30\n3 c 20\nTotal 95\n",
            "Total,95\na,45\nb,30\nc,20\n",
            "letter,count,\na,45,\nb,30,rare\nc,20,\n",
            "a=45,b=30,c=20\n",
            "| Letter | Count |\n|--|--|\n| a | 45 |\n| b | 30 |\n| c | 20 |\n",
            "| Symbol | a | b | c |\n|---|---|---|---|\n| Frequency | 45 | 30 | 20 |\n",
        ],
    );
    all_have_symbols(
        ["4", "6", "8"],
        &[
            "\"\",\"Var1\",\"Freq\"\n\"1\",\"4\",45\n\"2\",\"6\",30\n\"3\",\"8\",20\n",
            "cyl\n4    45\n6    30\n8    20\nName: count, dtype: int64\n",
            "rank  byte  count\n1        4     45\n2        6     30\n3        8     20\n",
            r#"{"columns": ["count", "byte"], "data": [[45, 4], [30, 6], [20, 8]]}"#,
            "Counter({4: 45, 6: 30, 8: 20})",
        ],
    );
}

#[test]
fn symbols_may_hold_spaces_punctuation_and_numbers() {
    all_have_symbols(["red", "blue;", "green"], &["red 45\nblue; 30\ngreen 20\n"]);
    assert_eq!(entries(&read("2019,1950\n2020,45\n")), json!([["2019", "2020"], [1950, 45]]));
    all_have_symbols(["#", ",", ";"], &["rank,symbol,count\n1,#,45\n2,\",\",30\n3,;,20\n"]);
    all_have_symbols(["Level 8", "Level 5", "Level 3"], &["45, Level 8\n30, Level 5\n20, Level 3"]);
    all_have_symbols(["a", " ", "c"], &["a 45\n  30\nc 20\n"]);
    all_have_symbols(["Level 1", "Level 2", "Level 3"], &["Level 1 45\nLevel 2 30\nLevel 3 20\n"]);
    all_have_symbols(
        ["9:15", "9:30", "9:45"],
        &["9:15,45\n9:30,30\n9:45,20", "9:15 45\n9:30 30\n9:45 20"],
    );
    all_have_symbols(["New York", "Rome", "Oslo"], &["1 New York 45\n2 Rome 30\n3 Oslo 20\n"]);
}

#[test]
fn a_table_with_several_readings_names_them_and_an_option_picks_one() {
    let wide = "lang,a,e,n\nnorth,8,12,6\nsouth,7,14,9\n";
    for (table, candidates, flags, expected) in [
        (
            wide,
            r#"column "e" (--weight-column 3), column "n" (--weight-column 4)"#,
            "--weight-column n",
            json!([["north", "south"], [6, 9]]),
        ),
        (
            ",0,1,2\na,4,7,6\nb,3,2,9\n",
            r#"column "0" (--weight-column 0), column "1" (--weight-column 1)"#,
            "--weight-column 0",
            json!([["a", "b"], [4, 3]]),
        ),
        (wide, "--across", "--across --weight-column south", json!([["a", "e", "n"], [7, 14, 9]])),
        (
            "a 45 120\nb 30 100\n",
            r#""45" for "a" etc. (--weight-column 2), "120" for "a""#,
            "--weight-column 2",
            json!([["a", "b"], [45, 30]]),
        ),
        (
            "   1 a 45\n   2 b 30\n   3 c 20\n",
            "\"a 45\"",
            "--weight-column 3",
            json!([["a", "b", "c"], COUNTS]),
        ),
        ("a 0,6\nb 0,4\n", "--separator space", "--separator space", json!([["a", "b"], [3, 2]])),
        (
            "a 0,6\nb 0,4\n",
            "--separator comma",
            "--separator comma",
            json!([["a 0", "b 0"], [6, 4]]),
        ),
        ("Table 1\na 4\nb 3\n", "--skip-lines", "--skip-lines 1", json!([["a", "b"], [4, 3]])),
        ("Table 1\na 4\n", "--skip-lines", "--skip-lines 0", json!([["Table", "a"], [1, 4]])),
    ] {
        read(table).fails_with(candidates);
        assert_eq!(entries(&read_with(table, flags)), expected, "{table:?} {flags}");
    }
}

#[test]
fn a_table_that_lacks_something_is_refused() {
    all_refused(&[
        (r#"[{"count": 45}, {"name": "b", "count": 30}]"#, "record 1: this weight has no symbol"),
        (r#"[{"name": "a", "n": 45}, {"n": 30}]"#, "record 2: this weight has no symbol"),
        (r#"[{"name": "a", "n": 45}, {"name": null, "n": 30}]"#, "record 2: this weight has no"),
        (",word\n0,the\n1,of\n2,and\n", "line 2: there are no weights, as column 1"),
        ("  k n\n1 a 45\n2 b 30\n# ℹ 28 more rows\n", "line 4: the printout is cut short"),
        (",Var1,Freq\n1,4,\n2,6,\n", "line 2: the weight is missing"),
        ("{'a': 4, 'b': nan}", "line 1: the weight \"nan\" is not a number"),
        ("65\t9\n65\t4\n", "line 2: the symbol \"65\" is repeated"),
    ]);
}

#[test]
fn whatever_is_passed_over_is_named_and_the_report_opens_with_what_was_read() {
    let table =
        "Spring survey\n# by hand\nrank,word,count,share\n1,a,45,60%\n2,b,30,40%\n,Total,75,100%\n";
    let solved = Scratch::with("t.csv", table).run("solve --table t.csv");
    let opening = "Read 2 symbols, of total weight 75,\n\
                   from column \"word\" (symbols) and column \"count\" (weights) of t.csv.\n";
    assert!(solved.text().starts_with(opening), "{solved:?}");
    for note in [
        "line 1 was passed over as a title",
        "comments, on line 2",
        "passed over column \"rank\" and \"share\"",
        "line 6 was left out as a total",
    ] {
        assert!(solved.stderr.contains(note), "no {note:?} in {solved:?}");
    }
    assert_eq!(read("word,count\na,45\nb,30\n").stderr, "");

    let counted = read("3\n45\n30\n20\n");
    assert_eq!(entries(&counted)[1], json!([3, 45, 30, 20]));
    assert!(counted.stderr.contains("line 1 was read as a weight, though it may count the others"));
}

#[test]
fn a_number_in_some_symbols_is_no_column() {
    for (table, expected) in [
        ("72,12:30\n5,13:00\n", json!([["12:30", "13:00"], [72, 5]])),
        ("Route 66  5\nNew York  2981\n", json!([["Route 66", "New York"], [5, 2981]])),
        ("Route 66  5\nExit 9    3\n", json!([["Route 66", "Exit 9"], [5, 3]])),
        ("Route 66 474\nRome 3258\n", json!([["Route 66", "Rome"], [474, 3258]])),
        ("45,Level 8\n30,Level 5\n", json!([["Level 8", "Level 5"], [45, 30]])),
        ("1 Route 66 45 60%\n2 Rome 30 40%\n", json!([["Route 66", "Rome"], [45, 30]])),
        ("Level 3 45 60%\nLevel 5 30 40%\n", json!([["Level 3", "Level 5"], [45, 30]])),
        ("City name Count\nNew York 2\nSan Jose 9\n", json!([["New York", "San Jose"], [2, 9]])),
        ("45 a\n30  \n", json!([["a", " "], [45, 30]])),
        ("a  1 234\nb     45\n", json!([["a", "b"], [1234, 45]])),
    ] {
        assert_eq!(entries(&read(table)), expected, "{table:?}");
    }
}

#[test]
fn a_number_that_may_be_a_weight_is_never_left_in_a_symbol_or_passed_over() {
    all_refused(&[
        ("a 45 b 30 c 20", "line 1: the number in \"a 45 b 30 c\" may be a weight"),
        ("a 45 n 7\nb 30 t 5\n", "line 1: the number in \"a 45 n\" may be a weight"),
        ("a 45 b 30 20\nc 4\n", "line 1: the number in \"a 45 b 30\" may be a weight"),
        ("a 1 234\nb 45\n", "line 1: the number in \"a 1\" may be a weight"),
        ("1 the 45\n2 of\n3 and 20\n", "line 1: the number in \"the 45\" may be a weight"),
        ("New York=45 Rome=30", "line 1: the number in \"45 Rome\" may be a weight"),
        ("45,30", "line 1: it is ambiguous whether"),
        (
            "5 stars 66\n4 stars 13\n3 stars 7\n",
            "line 1: the number in \"stars 66\" may be a weight",
        ),
        ("id,value\n1,45\n2,30\n3,20\n", "line 2: it is ambiguous whether"),
        ("45 status=200\n30 status=404\n", "line 1: it is ambiguous whether"),
        ("a,45,30", "line 1: it is ambiguous whether"),
        ("apple  45 120\nfig    30 100\n", "line 1: it is ambiguous whether"),
    ]);
}

#[test]
fn numbers_that_label_the_rows_are_not_taken_for_weights() {
    all_refused(&[
        ("1. Ann (45 votes)\n2. Bob (30 votes)\n", "line 1: the number in \"Ann (45 votes)\" may"),
        ("8 GB 45\n16 GB 30\n32 GB 20\n", "line 1: the number in \"GB 45\" may be a weight"),
        ("[[ 4 45]\n [ 6 30]\n [ 8 20]]\n", "line 1: the number in \"45]\" may be a weight"),
        ("frequency,kmers\n1,45\n2,30\n3,20\n", "line 2: there are no weights"),
        ("45\t2019\n30\t2020\n20\t2021\n", "line 1: there are no weights"),
        ("45,0\n30,1\n20,2\n", "line 1: there are no weights"),
    ]);
    let by_option = read_with("frequency,kmers\n1,45\n2,30\n3,20\n", "--weight-column kmers");
    assert_eq!(entries(&by_option), json!([["1", "2", "3"], COUNTS]));
    all_have_symbols(["Level 8", "Level 5", "Level 3"], &["45 Level 8\n30 Level 5\n20 Level 3"]);
    all_read_as(COUNTS, &["Symbol Count Code length\na 45 1\nb 30 2\nc 20 2\n"]);
    read("Symbols: a, b, c\nCounts: 45, 30, 20\n").fails_with("is both a label and a weight");
}

#[test]
fn a_line_that_sums_up_the_others_is_refused_or_named() {
    for first in ["Fruit 2023", "Top 10\n", "Sample size 95"] {
        let table = format!("{first}\na 45\nb 30\nc 20\n");
        read(&table).fails_with("(--skip-lines 1)");
        assert_eq!(entries(&read_with(&table, "--skip-lines 1"))[1], json!(COUNTS));
    }
    all_refused(&[("a   45\nb   30\nc   20\n    95\n", "line 4: this may be a footer")]);
    all_read_as(COUNTS, &["45 a\n30 b\n20 c\n\n3 rows selected.\n"]);
    for (table, note) in [
        ("a: 45\nb: 30\n\nEntropy: 1\n", "line 4 stands apart"),
        ("Total,96\na,45\nb,30\n", "line 1: \"Total\" is kept as a symbol"),
    ] {
        assert!(read(table).stderr.contains(note), "{table:?}");
    }
    assert_eq!(entries(&read("EOF,4\na,2\nb,2\n"))[1], json!([4, 2, 2]));
}

#[test]
fn a_damaged_column_of_weights_is_not_exchanged_for_a_sound_one() {
    all_refused(&[
        ("a,45,47%\nb,NaN,32%\nc,20,21%\n", "line 2: the weight \"NaN\" is not a number"),
        ("67 45\n66 4O\n65 20\n", "line 2: the weight \"4O\" is not a number"),
        ("a,45,7\nb,4O,3\nc,20,9\n", "line 2: the weight \"4O\" is not a number"),
        ("a\t45\t47%\nb\t\t32%\nc\t20\t21%\n", "line 2: the weight is missing"),
        ("word,count,share\nn,NA,NA\nof,3,1\n", "line 2: the weight \"NA\" is not a number"),
        ("k\tp\na\tabout 4\nb\t3\nc\t2\n", "line 2: the weight \"about 4\" is not a number"),
        ("a=45,b=oops,c=20", "line 1: the weight \"oops\" is not a number"),
        ("a 45\nb 30\n20\n10\n", "line 3: the weight is missing"),
    ]);
    assert_eq!(read("letter count percent\na 45 47.4\nb 30\nc 20 21.0\n").status, Some(1));
}

#[test]
fn a_remark_above_or_below_the_rows_is_no_entry() {
    for (table, note) in [
        ("N = 95\na 45\nb 30\nc 20\n", "line 1 was passed over as a title"),
        ("Counts, 2024\na 45\nb 30\nc 20\n", "line 1 was passed over as a title"),
        ("a 45\nb 30\nc 20\nH = 1.5\n", "line 4 was passed over as a footer"),
        ("a,45\nb,30\nc,20\nSource: census, 2020\n", "line 4 was passed over as a footer"),
    ] {
        all_read_as(COUNTS, &[table]);
        assert!(read(table).stderr.contains(note), "{table:?}");
    }
    all_refused(&[
        ("a 45\nb 30\nc 20\nEntropy: 1.5\n", "line 4: this may be a footer"),
        ("a,45\nb,30\nTotal,75\nMean,37.5\n", "line 3: more rows follow this total"),
    ]);
    for table in ["Country,2023\nFrance,45\n", "Table 1\nChair 4\nBed 2\n", "Table 1\n65 4\n66 2\n"]
    {
        assert!(read(table).stderr.contains("(--skip-lines 1"), "{table:?}");
    }
}

#[test]
fn marks_and_letters_that_look_like_form_may_be_data() {
    all_have_symbols(["0|0", "0|1", "1|1"], &["call,count\n0|0,45\n0|1,30\n1|1,20\n"]);
    all_have_symbols(["a", ":", "c"], &["a: 45\n:: 30\nc: 20\n"]);
    all_have_symbols(["\"", "b", "c"], &["\"\t45\nb\t30\nc\t20\n"]);
    all_have_symbols(["a", "=", "c"], &["N = 95\na 45\n= 30\nc 20\n"]);
    all_have_symbols(["total", "b", "c"], &["total 45\nb 30\nc 20\n"]);
    assert_eq!(entries(&read("total 50\nb 30\nc 20\n"))[1], json!([50, 30, 20]));
    assert_eq!(entries(&read("n,p\n0,0.25\n1,0.75\n")), json!([["0", "1"], [1, 3]]));
    assert_eq!(entries(&read("a;17,5 %\nb;82,5 %\n")), json!([["a", "b"], [7, 33]]));
    assert_eq!(read("65 | 45\n70 | 30\n97 | 20\n").stderr, "");
    all_refused(&[("45,30,,20\n", "line 1, column 3: the weight is missing")]);
}

#[test]
fn the_options_in_a_message_give_the_weights_beside_which_they_stand() {
    for table in [
        "1 a 2012 h 18\n2 b 1985 i 78\n",
        "x 2043 185\ny 53 118\nz 54 226\n",
        "a 45 120\n",
        "2045 1\n60 2\n59 3\n34 6\n",
        "France 27 h 24\n",
        "Table 1\n1 the 45\n2 of 30\n",
        "N = 75\nrank, word, 2023\n1, of, 876\n2, it, 1267\n",
    ] {
        let message = read(table).stderr;
        assert!(message.contains(" etc. ("), "{message}");
        for (at, found) in message.match_indices(" etc. (") {
            let weight = message[..at].rsplit('"').nth(3).unwrap();
            let flags = message[at + found.len()..].split(')').next().unwrap();
            let taken = entries(&read_with(table, flags));
            assert_eq!(taken[1][0].to_string(), weight, "{table:?} {flags}");
        }
    }
}
