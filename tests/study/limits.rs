//! Tables at and past the limits, and values too long to quote.

use serde_json::json;

use crate::support::Scratch;
use crate::tables::{entries, read};

#[test]
fn rows_of_weight_zero_do_not_count_towards_the_symbols() {
    let row = |at: u32| format!("s{at},{}\n", u32::from(at.is_multiple_of(20_000)));
    let report = read(String::from_iter((0..70_000).map(row))).json();
    assert_eq!(report["trees"][0].as_array().unwrap().len(), 4);
    assert_eq!(entries(&read("a,0\nb,3\n")), json!([["a", "b"], [0, 3]]));
    read("0\n".repeat((1 << 18) + 1)).fails_with("the limits are 262144 rows");
    read("1\n".repeat(20_000)).fails_with("20000 symbols are too many: the limit is 4096");
}

#[test]
fn the_end_of_a_long_table_may_settle_its_columns() {
    let rows = String::from_iter((0..2000).map(|at| format!("{}    {}\n", 3 * at + 5, at + 9)));
    read(&rows).fails_with("it is ambiguous whether");
    assert_eq!(read(rows + "dtype: int64\n").json()["counts"][1999], 2008);
}

#[test]
#[cfg(target_os = "linux")]
fn a_huge_table_is_refused_in_little_memory() {
    use std::process::Command;

    for (start, item, end) in
        [("", "1,", "1"), ("", "1 ", "1"), ("[", "1,", "1]"), ("", "0\n", ""), ("", "1\n", "")]
    {
        let scratch = Scratch::with("table", [start, &item.repeat(15_000_000), end].concat());
        let mut shell = Command::new("sh");
        shell.args(["-c", "ulimit -v 300000; exec \"$0\" solve --table \"$1\""]);
        let output =
            shell.arg(env!("CARGO_BIN_EXE_aifvzip")).arg(scratch.path("table")).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(1) && message.contains("262144"),
            "{item:?}: {message}"
        );
    }
}

#[test]
fn an_error_quotes_only_the_start_of_a_value() {
    let long = "x".repeat(100_000);
    for (command, text) in [
        ("solve --table", format!("a,1\nb,{long}\n")),
        ("solve --table", format!("{long},1\n{long},2\n")),
        ("solve --table", format!("k,{long},y{long}\na,1,2\nb,3,4\n")),
        ("solve --table", format!(r#"{{"a": 1, "b": "{long}"}}"#)),
        ("chain", format!(r#"[[{{"name": "{long}", "cost": "{long}", "q": [1]}}]]"#)),
        ("verify", format!(r#"[[{{"symbol": "{long}", "codeword": "", "degree": "{long}"}}]]"#)),
    ] {
        let refused = Scratch::with("input", text).run(&format!("{command} input"));
        refused.fails_with("xxx\"…");
        assert!(refused.stderr.len() < 400, "{command}: {} bytes", refused.stderr.len());
    }
}
