//! `decompress --range`.

use std::io::Write;
use std::process::Stdio;

use aifvzip::{Encoder, Options, Part};

use crate::support::*;

const BLOCK_LEN: usize = 2500;

/// The two ways in: a file, in which the command seeks, and a pipe, in which it cannot.
const SOURCES: [&str; 2] = ["aifvzip -dc data.aifv", "cat data.aifv | aifvzip decompress"];

/// [`sample`] as two frames of four blocks each.
fn archive() -> Vec<u8> {
    let frame = |half: &[u8]| {
        let mut encoder = Encoder::new(Vec::new(), &Options::new()).unwrap();
        for block in half.chunks(BLOCK_LEN) {
            encoder.write_all(block).and_then(|()| encoder.flush()).unwrap();
        }
        encoder.finish().unwrap()
    };
    sample().chunks(4 * BLOCK_LEN).flat_map(frame).collect()
}

fn folder_with(archive: Vec<u8>) -> Folder {
    let folder = Folder::new();
    folder.write("data.aifv", archive);
    folder
}

#[test]
fn a_range_gives_exactly_its_bytes_across_blocks_and_frames() {
    let folder = folder_with(archive());
    for (range, expected) in [
        ("10:20", 10..20),
        ("2499:2501", 2499..2501),
        ("2500:5000", 2500..5000),
        ("7000:13000", 7000..13_000),
        (":3", 0..3),
        ("19999:", 19_999..20_000),
        (":", 0..20_000),
        ("5:5", 5..5),
        ("20000:", 0..0),
    ] {
        for source in SOURCES.into_iter().chain(["aifvzip -d < data.aifv"]) {
            let restored = folder.run_script(&format!("{source} --range {range}")).succeeds();
            assert!(restored == sample()[expected.clone()], "{source} --range {range}");
        }
    }
}

#[test]
fn only_the_blocks_of_the_range_are_checked() {
    let mut archive = archive();
    let block_ends = aifvzip::inspect(&archive[..]).filter_map(|part| match part.unwrap() {
        Part::Block { offset, len, .. } => Some(offset as usize + len),
        _ => None,
    });
    let block_ends: Vec<_> = block_ends.collect();
    for damaged in [0, 2] {
        archive[block_ends[damaged] - 20] ^= 0x10;
    }
    let folder = folder_with(archive);
    for source in SOURCES {
        let run = |range| folder.run_script(&format!("{source} --range {range}"));
        assert!(run("2500:5000").succeeds() == sample()[2500..5000]);
        for range in ["2499:5000", "2500:5001"] {
            run(range).has_status(1).says(&["corrupt at byte"]);
        }
    }
}

#[test]
fn a_pipe_is_not_read_past_the_range() {
    let folder = Folder::new();
    let mut child = folder.command("-d --range :10").stdin(Stdio::piped()).spawn().unwrap();
    let mut open_input = child.stdin.take().unwrap();
    open_input.write_all(&archive()).unwrap();
    assert_eq!(Outcome::of_child(child).succeeds(), sample()[..10]);
}

#[test]
fn a_range_past_the_end_is_an_error_that_gives_the_length_and_leaves_no_file() {
    let folder = folder_with(archive());
    for source in ["aifvzip -d data.aifv", "cat data.aifv | aifvzip -d"] {
        for range in ["0:20001", "20001:", "30000:30000"] {
            let outcome = folder.run_script(&format!("{source} --range {range} -o out"));
            outcome.has_status(1).says(&["the range reaches byte", "only 20000 bytes"]);
            assert_eq!(folder.names(), ["data.aifv"]);
        }
    }
}

#[test]
fn rm_never_applies_and_a_piece_does_not_silently_pass_for_the_whole() {
    let folder = folder_with(archive());
    for range in ["10:20", ":"] {
        let outcome = folder.run(&format!("decompress -f --rm --range {range} data.aifv -o piece"));
        outcome.has_status(0).says(&["data.aifv: not removed, because only a range"]);
    }
    let outcome = folder.run("decompress --range 10:20 data.aifv");
    outcome.has_status(0).says(&["data: holds only the range"]);
    assert_eq!(folder.read("data"), sample()[10..20]);
    assert_eq!(folder.names(), ["data", "data.aifv", "piece"]);
}

#[test]
fn a_range_that_makes_no_sense_is_wrong_usage() {
    let folder = folder_with(archive());
    for (arguments, advice) in [
        ("-d --range 10", "expected START:END"),
        ("-d --range 20:10", "ends before it starts"),
        ("-d --range -5:", "'-5' is not a number of bytes"),
        ("-d --range 1k:2k", "'1k' is not a number of bytes"),
        ("-d --range :99999999999999999999", "is not a number of bytes"),
        ("-d --range 1:2 --pass-through", "cannot be used with"),
        ("-dt --range 1:2", "cannot be used with"),
        ("--range 1:2", "--decompress"),
    ] {
        let outcome = folder.run(&format!("{arguments} data.aifv")).has_status(2);
        assert!(outcome.stderr().contains(advice), "{}", outcome.stderr());
    }
    assert_eq!(folder.names(), ["data.aifv"]);
}
