//! `compare`: costs in theory and real sizes, in each output form.

use aifvzip::{Model, Options};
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

fn size(data: &[u8], options: Options) -> i64 {
    aifvzip::compress(data, &options).unwrap().len() as i64
}

fn plain_size(data: &[u8], trees: usize) -> i64 {
    size(data, Options::new().plain(true).max_trees(trees))
}

#[test]
fn model_costs_are_exact_and_real_bytes_are_those_of_compress() {
    let report = folder().run("compare d/four --json").json();
    let file = &report["files"][0];
    assert_eq!([&file["huffman"]["model_cost"], &file["aifv3"]["model_cost"]], ["9/5", COST]);
    assert!((number(&file["entropy"]) - 1.719973).abs() < 1e-6);
    assert!((number(&file["redundancy_removed"]) - 0.829748).abs() < 1e-5);
    for (trees, key) in (1..).zip(["huffman", "aifv2", "aifv3"]) {
        assert_eq!(file[key]["plain_bytes"], plain_size(&four_letters(), trees));
        let size = size(&four_letters(), Options::new().max_trees(trees));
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
    for key in ["/aifv3/compressed_bytes", "/aifv2/plain_bytes", "/split_bytes"] {
        let size = |entry: &Value| entry.pointer(key).unwrap().as_u64().unwrap();
        assert_eq!(size(total), files.iter().map(size).sum::<u64>());
    }
    assert_eq!(files[1]["redundancy_removed"], Value::Null);
}

#[test]
fn the_answer_comes_first_and_named_columns_hold_plain_archives() {
    let data = four_letters();
    let [huffman, two, three] = [1, 2, 3].map(|trees| plain_size(&data, trees));
    let saved = huffman - three;
    let share = format!("{:.2}%", 100.0 * saved as f64 / huffman as f64);
    let compared = folder().run("compare d/four");
    let answer = format!("AIFV-3 saves {saved} bytes ({share}) over Huffman on this file.");
    assert_eq!(compared.text().lines().next(), Some(&*answer));
    compared.shows(&[
        "file original Huffman AIFV-2 AIFV-3 saved share",
        &format!("d/four 4000 {huffman} {two} {three} {saved} {share}"),
        "file entropy Huffman AIFV-2 AIFV-3 removed",
        "d/four 1.7200 1.8000 1.7389 1.7336 83.0%",
    ]);
}

#[test]
fn a_loss_to_huffman_is_called_a_loss() {
    let data = &four_letters()[..100];
    let loss = plain_size(data, 3) - plain_size(data, 1);
    let compared = Scratch::with("short", data).run("compare short");
    assert!(compared.text().starts_with(&format!("AIFV-3 takes {loss} bytes")), "{compared:?}");
}

#[test]
fn what_splitting_and_models_gain_is_not_credited_to_aifv() {
    // Sixteen bytes of equal weight, on which Huffman's code wastes nothing, in two unlike halves.
    let data = [b"abcdefgh".repeat(8000), b"ABCDEFGH".repeat(8000)].concat();
    let huffman = plain_size(&data, 1);
    let split = size(&data, Options::new().max_trees(1).model(Model::None));
    let (one_tree, default) =
        (size(&data, Options::new().max_trees(1)), size(&data, Options::new()));
    let [splitting, models, trees] = [huffman - split, split - one_tree, one_tree - default];
    assert!(splitting > 15_000);

    let scratch = Scratch::with("halves", data);
    scratch.run("compare halves").shows(&[
        "file -m 1 default splitting models trees",
        &format!("halves {one_tree} {default} {splitting} {models} {trees}"),
    ]);
    let file = &scratch.run("compare halves --json").json()["files"][0];
    assert!(number(&file["plain_saved_bytes"]) <= 0.0);
    let keys = ["split_bytes", "splitting_saved_bytes", "models_saved_bytes", "trees_saved_bytes"];
    assert_eq!(keys.map(|key| &file[key]), [split, splitting, models, trees]);
}

#[test]
fn only_several_files_get_a_total_row() {
    let totals = |line| folder().run(line).text().matches("\n  total ").count();
    assert_eq!([totals("compare d/four"), totals("compare d")], [0, 3]);
}

#[test]
fn the_report_fits_80_columns_and_keeps_the_end_of_a_long_name() {
    let scratch = folder().and(&format!("d/{}/last", "long".repeat(30)), four_letters());
    for trees in [1, 3, 5] {
        let compared = scratch.run(&format!("compare d -m {trees}"));
        assert!(compared.text().lines().all(|line| line.chars().count() <= 80), "{compared:?}");
        assert!(compared.text().contains("long/last"));
    }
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
fn the_first_csv_columns_keep_their_places() {
    let compared = folder().run("compare --csv -m 2 d/four");
    let lines: Vec<_> = compared.text().lines().collect();
    let first = "file,bytes,entropy,huffman_model_bits_per_byte,huffman_compressed_bytes,\
                 huffman_ratio,aifv2_model_bits_per_byte,aifv2_compressed_bytes,aifv2_ratio,\
                 redundancy_removed,optimal,huffman_plain_bytes,aifv2_plain_bytes,";
    assert!(lines[0].starts_with(first), "{}", lines[0]);
    let sizes = [1, 2].map(|trees| plain_size(&four_letters(), trees).to_string());
    assert_eq!(lines[1].split(',').collect::<Vec<_>>()[11..13], sizes);
    assert!(lines[2].starts_with("\"total\","));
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
