//! `info`.

use serde_json::{Value, json};

use crate::support::*;

/// A folder whose `mixed.aifv` has four frames: coded, a run, stored, and empty.
fn mixed() -> (Folder, usize) {
    let frames = [sample(), vec![0; 3000], noise(500), vec![]].map(|data| plain_archive_of(&data));
    let folder = Folder::new();
    folder.write("mixed.aifv", frames.concat());
    (folder, frames.concat().len())
}

fn parsed(outcome: &Outcome) -> Value {
    serde_json::from_str(outcome.stdout()).unwrap()
}

fn column(rows: &Value, key: &str) -> Value {
    rows.as_array().unwrap().iter().map(|row| row[key].clone()).collect()
}

fn sum(rows: &Value, key: &str) -> u64 {
    rows.as_array().unwrap().iter().map(|row| row[key].as_u64().unwrap()).sum()
}

#[test]
fn json_gives_frames_blocks_segment_kinds_trees_header_cost_and_ratio() {
    let (folder, len) = mixed();
    let archive = &parsed(&folder.run("info --json mixed.aifv").has_status(0))[0];
    assert_eq!(archive["file"], "mixed.aifv");
    assert_eq!(archive["original_bytes"], 23_500);
    assert_eq!(archive["compressed_bytes"], len);
    assert!((archive["ratio"].as_f64().unwrap() * len as f64 - 23_500.0).abs() < 1e-6);
    assert_eq!([&archive["frames"], &archive["blocks"]], [4, 3]);
    assert_eq!(archive["saved_codes"], json!([]));

    let segments = &archive["segments"];
    assert_eq!(column(segments, "kind"), json!(["coded", "run", "stored"]));
    assert_eq!(column(segments, "trees"), json!([3, 0, 0]));
    assert_eq!(column(segments, "original_bytes"), json!([20_000, 3000, 500]));
    let bodies = sum(segments, "compressed_bytes") - sum(segments, "header_bytes");
    assert_eq!(archive["header_bytes"], len as u64 - bodies);
}

#[test]
fn verbose_json_accounts_for_every_byte_in_order() {
    let (folder, len) = mixed();
    let parts = &parsed(&folder.run("info -v --json mixed.aifv"))[0]["parts"];
    let mut offset = 0;
    for part in parts.as_array().unwrap() {
        assert_eq!(part["offset"], offset);
        offset += part["compressed_bytes"].as_u64().unwrap();
    }
    assert_eq!(offset, len as u64);
    assert_eq!(
        [&parts[0]["part"], &parts[1]["part"], &parts[2]["part"]],
        ["header", "block", "end"]
    );
    assert_eq!(parts[1]["segments"][0]["symbols"], 9);
}

#[test]
fn the_table_shows_the_same_figures_also_from_a_pipe() {
    let (folder, len) = mixed();
    let header_len = &parsed(&folder.run("info --json mixed.aifv"))[0]["header_bytes"];
    let outcome = folder.run_script("cat mixed.aifv | aifvzip info -v").has_status(0);
    let table = outcome.stdout().split_whitespace().collect::<Vec<_>>().join(" ");
    for expected in [
        &format!("original 23500 bytes compressed {len} bytes"),
        &format!("ratio {:.3} headers {header_len} bytes", 23_500.0 / len as f64),
        "frames 4 blocks 3",
        "coded 3 1 20000",
        "run - 1 3000",
        "3 trees, 9 symbols",
    ] {
        assert!(table.contains(expected), "{expected}: {table}");
    }
}

#[test]
fn a_bad_archive_is_reported_and_the_json_for_the_others_stays_valid() {
    let folder = Folder::with(&["a.aifv", "z\"\u{1b}.aifv"]);
    folder.write("cut.aifv", &archive_of(&sample())[..100]);
    let outcome = folder.run("info --json -r .").fails("./cut.aifv", "truncated");
    assert_eq!(column(&parsed(&outcome), "file"), json!(["./a.aifv", r#"./z"\u{1b}.aifv"#]));
}
