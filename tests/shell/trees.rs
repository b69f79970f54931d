//! `compress --plain`, and `info --trees`.

use aifvzip::{Options, SavedCode};
use serde_json::Value;

use crate::support::*;

/// The "codes" of the one file that `info --trees --json` is given in `arguments`.
fn codes(folder: &Folder, arguments: &str) -> Vec<Value> {
    let listing = folder.run(&format!("info --trees --json {arguments}")).json();
    listing[0]["codes"].as_array().unwrap().clone()
}

fn symbols(code: &Value) -> Vec<&str> {
    let entries = code["trees"][0].as_array().unwrap();
    entries.iter().map(|entry| entry["symbol"].as_str().unwrap()).collect()
}

/// A folder whose `two.aifv` holds a code for a and b, and then one for x, y and z.
fn two_codes() -> Folder {
    let folder = Folder::new();
    folder.write("first", b"aaaaaaab".repeat(200));
    folder.write("second", b"xxxxxxxyxz".repeat(200));
    folder.run_script("aifvzip compress --plain -c first second > two.aifv").succeeds();
    folder
}

/// Bytes that occur as often as `counts` says, from 0 up.
fn with_counts(counts: &[usize]) -> Vec<u8> {
    counts.iter().zip(0..=255).flat_map(|(&count, byte)| vec![byte; count]).collect()
}

#[test]
fn the_trees_of_a_plain_archive_have_exactly_the_cost_that_solve_proves() {
    let zipf: Vec<usize> = (1..=90).map(|rank| 5000 / rank).collect();
    let files = [
        (sample(), 4),
        (with_counts(&zipf), 3),
        (with_counts(&[9990, 10]), 5),
        (with_counts(&[400, 200, 100, 100]), 3),
        (include_bytes!("../../corpus/server.log").to_vec(), 3),
    ];
    for (data, most_trees) in files {
        let folder = Folder::new();
        folder.write("data", &data);
        for trees in 1..=most_trees {
            folder.run(&format!("compress -f --plain -m {trees} data")).succeeds();
            assert!(contents_of(&folder.read("data.aifv")) == data);
            let [code] = &codes(&folder, "data.aifv")[..] else { panic!("not one code") };
            folder.write("code.json", code.to_string());

            let proved = folder.run(&format!("solve data -m {trees} --json")).json();
            let verified = folder.run("verify code.json data --json").json();
            assert_eq!(proved["optimal"], true);
            assert!(proved["cost"].is_string());
            assert_eq!(verified["cost"], proved["cost"], "{trees} trees");
            assert_eq!(symbols(code), symbols(&proved));
        }
    }
}

#[test]
fn plain_stores_three_trees_even_where_fewer_would_be_smaller() {
    let (folder, data) = (Folder::new(), b"abacabcadabacabcabab".repeat(5));
    folder.write("data", &data);
    folder.run("compress -v --plain data").has_status(0).says(&["1 code proved", "(3 trees)"]);
    assert_eq!(codes(&folder, "data.aifv")[0]["trees"].as_array().unwrap().len(), 3);
    let archive = folder.read("data.aifv");
    assert!(archive == aifvzip::compress(&data, &Options::new().plain(true)).unwrap());
    assert!(archive.len() > folder.run("-c --plain -m1 data").succeeds().len());
    for flags in ["--fast", "--best", "--type u16"] {
        assert!(folder.run(&format!("-c --plain {flags} data")).succeeds() == archive, "{flags}");
    }
}

#[test]
fn a_plain_file_has_one_code_for_each_4_mib() {
    let folder = Folder::new();
    for (len, expected) in [(4 << 20, 1), ((4 << 20) + 1000, 2)] {
        let mut data = skewed(len);
        data[..1 << 20].make_ascii_uppercase();
        folder.write("data", data);
        folder.run("compress -f --plain data").succeeds();
        assert_eq!(codes(&folder, "data.aifv").len(), expected);
    }
}

#[test]
fn verbose_names_each_exception_to_the_plain_code() {
    let folder = Folder::new();
    for (data, exception) in [
        (with_counts(&[400, 200, 100, 100]), "1 block with fewer than 3 trees, as the others are"),
        (vec![7; 500], "1 block held as a run, as there is only one symbol"),
        (noise(500), "1 block left uncoded, as the data would grow"),
    ] {
        folder.write("data", data);
        folder.run("compress -cv --plain data").has_status(0).says(&[exception]);
    }
    folder.write("data", sample());
    assert!(!folder.run("compress -cv --plain data").stderr().contains("block"));
}

#[test]
fn verbose_counts_the_codes_by_their_trees() {
    let folder = Folder::new();
    folder.write("data", [b"ab".repeat(2 << 20), sample()].concat());
    folder.run("compress -v --plain data").says(&["2 codes", "(1 with 1 tree, 1 with 3 trees)"]);
}

#[test]
fn plain_uses_a_saved_code_even_where_a_code_of_its_own_would_be_smaller() {
    let folder = Folder::with(&["data"]);
    folder.write("unlike", "bbbbbbbc".repeat(500));
    folder.run("train data -o my.aifvcode").succeeds();
    folder.run("compress -v --plain --code my.aifvcode unlike").says(&["the saved code used"]);
    assert_eq!(
        folder.run("info --json unlike.aifv").json()[0]["segments"][0]["kind"],
        "saved-code"
    );
    assert!(folder.run("info --trees unlike.aifv").stdout().contains("opens its .aifvcode file"));
}

#[test]
fn the_text_gives_every_codeword_of_the_json() {
    let folder = two_codes();
    let outcome = folder.run_script("cat two.aifv | aifvzip info --trees").has_status(0);
    let text = outcome.stdout().split_whitespace().collect::<Vec<_>>().join(" ");
    assert!(text.contains("Code 1 of 2: 3 trees for 2 symbols It codes 1600 bytes"), "{text}");
    for code in codes(&folder, "two.aifv") {
        for (index, symbol) in symbols(&code).into_iter().enumerate() {
            let cells = code["trees"].as_array().unwrap().iter().map(|tree| {
                let bits = tree[index]["codeword"].as_str().filter(|bits| !bits.is_empty());
                let next_tree = Some(&tree[index]["degree"]).filter(|&degree| degree != 0);
                let mark = next_tree.map(|degree| format!(" >{degree}")).unwrap_or_default();
                format!(" {}{mark}", bits.unwrap_or("ε"))
            });
            let row = format!(" {symbol}{} ", cells.collect::<String>());
            assert!(text.contains(&row), "no {row:?} in {text}");
        }
    }
    assert!(!folder.run("info two.aifv").stdout().contains("T_0"));
    assert_eq!(folder.run("info --json two.aifv").json()[0].get("codes"), None);
}

#[test]
fn explain_takes_an_entry_of_codes() {
    let folder = two_codes();
    folder.write("code.json", codes(&folder, "two.aifv")[1].to_string());
    let encoded = folder.run("explain code.json --encode xxzyz --json").json();
    let bits = encoded["bits"].as_str().unwrap();
    let decoded = folder.run(&format!("explain code.json --decode {bits} --symbols 5 --json"));
    assert_eq!(decoded.json()["message"], "xxzyz");
}

#[test]
fn a_tree_that_is_never_reached_gets_a_marked_stand_in() {
    let folder = Folder::new();
    folder.write("skips.aifv", include_bytes!("../format/frozen/v1/writer-skipped-tree.aifv"));
    let code = &codes(&folder, "skips.aifv")[0];
    let stand_in = &code["stand_in_trees"][0];
    assert!(stand_in.is_u64(), "{code}");
    let text = folder.run("info --trees skips.aifv");
    assert!(text.stdout().contains(&format!("T_{stand_in} is never reached")));
    folder.write("code.json", code.to_string());
    assert_eq!(folder.run("verify code.json --json").json()["valid"], true);
}

#[test]
fn pick_chooses_the_code_that_is_printed_or_drawn() {
    let folder = two_codes();
    assert_eq!(codes(&folder, "--pick 2 two.aifv"), codes(&folder, "two.aifv")[1..]);
    folder.run("info --trees --pick 2 --svg code.svg two.aifv").succeeds();
    let svg = String::from_utf8(folder.read("code.svg")).unwrap();
    let picture = roxmltree::Document::parse(&svg).unwrap();
    let has_text = |text| picture.descendants().any(|node| node.text() == Some(text));
    assert!(has_text("z") && !has_text("b"));

    assert_eq!(codes(&folder, "--svg code.svg two.aifv"), codes(&folder, "two.aifv"));
    assert!(!folder.run("info --svg code.svg two.aifv").stdout().contains("T_0"));

    let first = folder.run("info two.aifv --trees --dot").has_status(0);
    let first = first.says(&["drew code 1 of 2; --pick"]);
    assert!(first.stdout().starts_with("digraph") && first.stdout().contains("Code 1 of 2"));
}

#[test]
fn a_picture_of_no_code_or_of_several_files_is_refused() {
    let folder = two_codes();
    folder.write("run.aifv", archive_of(&[0; 100]));
    let names = folder.names();
    folder.run("info --pick 3 --svg x.svg two.aifv").fails("two.aifv", "has 2 codes");
    folder.run("info --svg x.svg run.aifv").fails("run.aifv", "stores no code");
    folder.run("info --svg x.svg -r .").has_status(1).says(&["name just one"]);
    folder.run("info --svg two.aifv run.aifv").fails("two.aifv", "not named like a picture");
    assert_eq!(folder.names(), names);
    assert_eq!(codes(&folder, "run.aifv"), [Value::Null; 0]);
}

#[test]
fn a_saved_code_opens_like_an_archive() {
    let folder = Folder::with(&["data"]);
    folder.run("train -m2 data -o my.aifvcode").succeeds();
    let saved = SavedCode::from_bytes(&folder.read("my.aifvcode")).unwrap();
    let [code] = &codes(&folder, "my.aifvcode")[..] else { panic!("not one code") };
    for (index, tree) in saved.to_code().trees().iter().enumerate() {
        for (byte, codeword) in tree.codewords().iter().enumerate() {
            assert_eq!(code["trees"][index][byte]["codeword"], codeword.to_string());
        }
    }
    let text = folder.run_script("cat my.aifvcode | aifvzip info --trees").has_status(0);
    for expected in [&format!("saved code  {:08x}", saved.id()), "2 trees for 256 symbols"] {
        assert!(text.stdout().contains(expected), "{}", text.stdout());
    }
    folder.write("cut", &folder.read("my.aifvcode")[..30]);
    folder.run("info --trees cut").fails("cut", "truncated");
    folder.run("info --trees data").fails("data", "not an aifvzip file");
}
