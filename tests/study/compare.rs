//! `compare`: model costs and real sizes, in each output form.

use serde_json::{Value, json};

use crate::pictures::texts;
use crate::support::{COST, Scratch};

/// 4,000 bytes, evenly mixed, in the proportions 45 : 30 : 20 : 5.
fn four_letters() -> Vec<u8> {
    b"abacabcadabacabcabab".repeat(200)
}

fn folder() -> Scratch {
    Scratch::with("d/four", four_letters()).and("d/sub/even", b"01".repeat(500))
}

fn number(value: &Value) -> f64 {
    value.as_f64().unwrap()
}

#[test]
fn model_costs_are_exact_and_real_bytes_are_those_of_compress() {
    let report = folder().run("compare d/four --json").json();
    let file = &report["files"][0];
    assert_eq!([&file["huffman"]["model_cost"], &file["aifv3"]["model_cost"]], ["9/5", COST]);
    assert!((number(&file["entropy"]) - 1.719973).abs() < 1e-6);
    assert!((number(&file["redundancy_removed"]) - 0.829748).abs() < 1e-5);
    for (trees, key) in (1..).zip(["huffman", "aifv2", "aifv3"]) {
        let options = aifvzip::Options::new().max_trees(trees);
        let size = aifvzip::compress(&four_letters(), &options).unwrap().len();
        assert_eq!(file[key]["compressed_bytes"], size);
        assert!((number(&file[key]["ratio"]) - 4000.0 / size as f64).abs() < 1e-12);
    }
}

#[test]
fn folders_are_walked_in_order_and_the_total_is_weighted_by_size() {
    let report = folder().run("compare d --json").json();
    let (files, total) = (report["files"].as_array().unwrap(), &report["total"]);
    assert_eq!(files.iter().map(|file| &file["bytes"]).collect::<Vec<_>>(), [4000, 1000]);
    assert_eq!(total["bytes"], 5000);
    assert!((number(&total["huffman"]["model_bits_per_byte"]) - 1.64).abs() < 1e-12);
    let size = |entry: &Value| entry["aifv3"]["compressed_bytes"].as_u64().unwrap();
    assert_eq!(size(total), files.iter().map(size).sum::<u64>());
    assert_eq!(files[1]["redundancy_removed"], Value::Null);
}

#[test]
fn the_tables_keep_model_cost_and_real_bytes_apart() {
    folder().run("compare d/four").shows(&[
        "Model cost in bits per byte: one code per file, no headers",
        "file entropy Huffman AIFV-2 AIFV-3 removed",
        "d/four 1.7200 1.8000 1.7389 1.7336 83.0%",
        "total 1.7200 1.8000 1.7389 1.7336 83.0%",
        "Compressed bytes: whole archives, headers included",
        "file original Huffman ratio AIFV-2 ratio AIFV-3 ratio",
    ]);
}

#[test]
fn m_sets_the_most_trees_compared() {
    let scratch = folder();
    scratch.run("compare d -m 1 --svg one.svg").shows(&["file entropy Huffman"]);
    scratch.run("compare d -m 4").shows(&["file entropy Huffman AIFV-2 AIFV-3 AIFV-4 removed"]);
}

#[test]
fn an_unproved_cost_is_marked() {
    let scratch = folder();
    assert!(scratch.run("compare d/four --budget 0").text().contains("*: unproved"));
    assert_eq!(
        scratch.run("compare d --budget 0 --json").json()["total"]["aifv3"]["optimal"],
        false
    );
}

#[test]
fn empty_files_runs_and_pipes_are_measured() {
    let scratch = Scratch::with("empty", "").and("run", [7; 999]);
    let report = scratch.pipe(&["compare", "--json", "empty", "run", "-"], &four_letters()).json();
    let cost = |file: usize| &report["files"][file]["aifv3"]["model_cost"];
    assert_eq!([0, 1, 2].map(cost), ["0", "0", COST]);
    assert!(!scratch.run("compare empty --svg empty.svg").text().contains("NaN"));
    assert!(!scratch.read("empty.svg").contains("NaN"));
}

#[test]
fn one_missing_file_does_not_stop_the_rest() {
    let compared = folder().run("compare missing d/four --json");
    compared.fails_with("missing: ");
    let report: Value = serde_json::from_str(&compared.stdout).unwrap();
    assert_eq!(
        json!([report["files"][0]["file"], report["total"]["bytes"]]),
        json!(["d/four", 4000])
    );
}

#[test]
fn csv_has_a_row_per_file_and_no_formula() {
    let scratch = Scratch::with("=1+1,x", four_letters()).and("@x", "ab");
    let compared = scratch.run("compare --csv -m 2 =1+1,x @x");
    let mut reader = csv::Reader::from_reader(compared.text().as_bytes());
    assert_eq!(&reader.headers().unwrap()[6], "aifv2_model_bits_per_byte");
    let rows: Vec<_> = reader.records().map(Result::unwrap).collect();
    assert_eq!(rows.iter().map(|row| &row[0]).collect::<Vec<_>>(), ["'=1+1,x", "'@x", "total"]);
    assert_eq!([&rows[0][1], &rows[0][6]], ["4000", "1.738889"]);
}

#[test]
fn the_chart_gives_each_files_redundancy_under_both_codes() {
    let scratch = folder();
    scratch.run("compare d/four --svg chart.svg").text();
    let labels = texts(&scratch.read("chart.svg"), "text");
    for label in ["four", "Huffman", "AIFV-3", "0.0800", "0.0136"] {
        assert!(labels.contains(&label.into()), "no {label} in {labels:?}");
    }
}

#[test]
#[cfg(unix)]
fn file_names_stay_text() {
    use std::os::unix::ffi::OsStrExt;

    use crate::support::assert_inert;

    let scratch = Scratch::with("d/<b>&\x1b[2J\n", "ab");
    // Some file systems refuse names that are not UTF-8.
    let _ = std::fs::write(scratch.path("d").join(std::ffi::OsStr::from_bytes(b"\xff")), "ab");
    for form in ["--svg=chart.svg", "--csv", "--json"] {
        assert_inert(scratch.run(&format!("compare d {form}")).text());
    }
    assert!(texts(&scratch.read("chart.svg"), "text").contains(&r"<b>&\u{1b}[2J\n".into()));
}
