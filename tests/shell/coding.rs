//! Compressing and restoring, and the options that steer it.

use aifvzip::markov::Solver;
use aifvzip::{ElementType, Level, Model, Options};

use crate::support::*;

#[test]
fn compress_writes_an_archive_beside_the_file_and_keeps_the_file() {
    let folder = Folder::with(&["data"]);
    assert_eq!(folder.run("compress data").succeeds(), b"");
    assert_eq!(folder.names(), ["data", "data.aifv"]);
    assert!(folder.read("data") == sample());
    assert!(contents_of(&folder.read("data.aifv")) == sample());
    assert!(folder.read("data.aifv").len() < sample().len() / 6);
}

#[test]
fn decompress_restores_the_file_and_keeps_the_archive() {
    let folder = Folder::with(&["data.txt.aifv"]);
    assert_eq!(folder.run("decompress data.txt.aifv").succeeds(), b"");
    assert_eq!(folder.names(), ["data.txt", "data.txt.aifv"]);
    assert!(folder.read("data.txt") == sample());
}

#[test]
fn extreme_inputs_come_back_at_every_level() {
    let folder = Folder::new();
    for data in [vec![], vec![7], vec![0; 70_000], (0..=255).collect(), noise(70_000)] {
        folder.write("data", &data);
        for level in ["--fast", "", "--best"] {
            let script = format!("aifvzip compress {level} < data | aifvzip decompress");
            assert!(folder.run_script(&script).succeeds() == data, "{level}");
        }
    }
}

#[test]
fn a_dash_or_no_file_at_all_means_the_standard_streams() {
    let folder = Folder::with(&["data"]);
    let script = "cat data | aifvzip compress - | aifvzip decompress -o -";
    assert!(folder.run_script(script).succeeds() == sample());
    assert_eq!(folder.names(), ["data"]);
}

#[test]
fn several_files_on_standard_output_are_joined_and_restored_as_one() {
    let folder = Folder::with(&["first"]);
    folder.write("second", "the end");
    let restored = folder.run_script("aifvzip compress -c first second | aifvzip decompress");
    assert!(restored.succeeds() == [sample(), b"the end".into()].concat());
    assert_eq!(folder.names(), ["first", "second"]);
}

#[test]
fn each_option_gives_the_archive_that_the_library_gives() {
    let folder = Folder::with(&["data"]);
    for (flags, options) in [
        ("", Options::new()),
        ("--fast", Options::new().level(Level::Fast)),
        ("--best", Options::new().level(Level::Best)),
        ("--best -1", Options::new().level(Level::Fast)),
        ("--fast -9", Options::new().level(Level::Best)),
        ("-m 1", Options::new().max_trees(1)),
        ("-m 4 -m 2", Options::new().max_trees(2)),
        ("--best -m 2", Options::new().level(Level::Best).max_trees(2)),
        ("--solver iterative", Options::new().solver(Solver::Iterative)),
        ("--solver bisect-direct", Options::new().solver(Solver::BisectDirect)),
        ("--budget 0", Options::new().budget(0)),
        ("--plain -m 2", Options::new().plain(true).max_trees(2)),
        ("--model none", Options::new().model(Model::None)),
        ("--model none --model auto", Options::new()),
        ("--type bf16", Options::new().element_type(ElementType::Bf16)),
    ] {
        let archive = folder.run(&format!("compress -c {flags} data")).succeeds();
        assert!(archive == aifvzip::compress(&sample(), &options).unwrap(), "{flags}");
    }
}

#[test]
fn more_trees_make_skewed_data_smaller() {
    let folder = Folder::with(&["data"]);
    let size =
        |trees| folder.run(&format!("compress -c --model none -m {trees} data")).succeeds().len();
    assert!(size(3) < size(1) * 9 / 10);
}

#[test]
fn neither_threads_nor_pipes_change_the_bytes() {
    let folder = Folder::new();
    let data = skewed(9 << 20);
    folder.write("data", &data);
    folder.run("compress -T1 data").succeeds();
    for script in ["aifvzip compress -T 3 -c data", "cat data | aifvzip compress -T0"] {
        assert!(folder.run_script(script).succeeds() == folder.read("data.aifv"), "{script}");
    }
    for threads in [1, 3] {
        assert!(folder.run(&format!("decompress -cT{threads} data.aifv")).succeeds() == data);
    }
}

#[test]
fn verbose_gives_the_sizes_the_ratio_and_the_proof() {
    let folder = Folder::with(&["data"]);
    let compressed = folder.run("compress -v --model none data").has_status(0);
    let len = folder.read("data.aifv").len();
    let ratio = format!("ratio {:.3}", 20_000.0 / len as f64);
    let sizes = format!("data -> data.aifv: 20000 -> {len} bytes");
    compressed.says(&[&sizes, &ratio, "1 code proved optimal for its number of trees (3 trees)"]);
    let sizes = format!("data.aifv -> data: {len} -> 20000 bytes");
    folder.run("decompress -vf data.aifv").has_status(0).says(&[&sizes, &ratio]);
}

#[test]
fn a_quick_code_or_one_that_ran_out_of_budget_is_not_called_optimal() {
    let folder = Folder::with(&["data"]);
    for flags in ["--fast", "--budget 0"] {
        let outcome = folder.run(&format!("compress -cv --model none {flags} data")).has_status(0);
        assert!(!outcome.stderr().contains("optimal"), "{flags}");
        assert!(contents_of(&outcome.says(&["unproved"]).0.stdout) == sample());
    }
}

#[test]
fn sizes_above_4_gib_work_and_print_correctly() {
    let folder = Folder::new();
    let len: u64 = (4 << 30) + 3;
    let script = format!("{{ head -c {} /dev/zero; printf end; }} | aifvzip -1v -o big", len - 3);
    let len = len.to_string();
    folder.run_script(&script).has_status(0).says(&[&len]);
    folder.run("test -v big").has_status(0).says(&[&len]);
    assert!(folder.run("info big").stdout().contains(&len));
    assert!(folder.run("info --json big").stdout().contains(&len));
}

#[test]
fn each_gzip_level_means_the_nearest_level_and_the_last_one_wins() {
    let folder = Folder::new();
    // Kinds of data that alternate, so that each level cuts them in its own way.
    let pieces = skewed(40_000).into_iter().zip(noise(40_000)).enumerate();
    let data: Vec<u8> =
        pieces.map(|(at, (a, b))| if at % 3000 < 700 { b % 32 } else { a }).collect();
    folder.write("data", &data);
    let archives = [Level::Fast, Level::Default, Level::Best]
        .map(|level| aifvzip::compress(&data, &Options::new().level(level)).unwrap());
    let [fast, default, best] = &archives;
    assert!(fast != default && default != best && best != fast);
    for (expected, spellings) in [
        (fast, &["-2", "-3", "-6 -2"][..]),
        (default, &["-4", "-5", "-6", "-7", "--best -6", "-1 -5"]),
        (best, &["-8", "-4 -8"]),
    ] {
        for flags in spellings {
            assert!(folder.run(&format!("-c {flags} data")).succeeds() == *expected, "{flags}");
        }
    }
    assert!(folder.run("compress -c3 data").succeeds() == *fast);
    folder.run("-0 data").has_status(2);
}
