//! Mode, owner and times.

use std::fs::File;
use std::os::unix::fs::{MetadataExt, chown};
use std::time::{Duration, SystemTime};

use crate::support::*;

/// The two directions, each with the file that it leaves.
const THERE_AND_BACK: [(&str, &str); 2] =
    [("compress --rm data", "data.aifv"), ("decompress --rm data.aifv", "data")];

#[test]
fn the_mode_carries_over_both_ways_whatever_the_umask() {
    for mode in [0o400, 0o640, 0o666, 0o4755] {
        let folder = Folder::with(&["data"]);
        folder.set_mode("data", mode);
        for (command, result) in THERE_AND_BACK {
            folder.run_script(&format!("umask 077; aifvzip {command}")).succeeds();
            assert_eq!(folder.mode(result), mode);
        }
    }
}

#[test]
fn the_mtime_carries_over_both_ways_to_the_nanosecond() {
    let offset = Duration::new(1_000_000_000, 123_456_789);
    for time in [SystemTime::UNIX_EPOCH + offset, SystemTime::UNIX_EPOCH - offset] {
        let folder = Folder::with(&["data"]);
        File::open(folder.path("data")).unwrap().set_modified(time).unwrap();
        for (command, result) in THERE_AND_BACK {
            folder.run(command).succeeds();
            assert_eq!(folder.metadata(result).modified().unwrap(), time);
        }
    }
}

#[test]
#[ignore = "needs root, to give a file to another user"]
fn the_owner_carries_over_both_ways_where_that_is_allowed() {
    let folder = Folder::with(&["data"]);
    chown(folder.path("data"), Some(1234), Some(5678)).unwrap();
    let owner = |name| (folder.metadata(name).uid(), folder.metadata(name).gid());
    for (command, result) in THERE_AND_BACK {
        folder.run(command).succeeds();
        assert_eq!(owner(result), (1234, 5678));
    }
}

#[test]
#[ignore = "needs root, to make a file for one user to read as another"]
fn a_file_whose_owner_cannot_be_kept_loses_its_set_id_bits() {
    assert!(is_root());
    let folder = Folder::with(&["data"]);
    folder.set_mode("data", 0o6775);
    folder.run_script_unprivileged("aifvzip compress data").succeeds();
    assert_eq!(folder.metadata("data.aifv").uid(), NOBODY);
    assert_eq!(folder.mode("data.aifv"), 0o755);
}

#[test]
fn a_file_made_from_standard_input_follows_the_umask() {
    let folder = Folder::with(&["data"]);
    for (umask, mode) in [("022", 0o644), ("007", 0o660)] {
        folder.run_script(&format!("umask {umask}; cat data | aifvzip -f -o out")).succeeds();
        assert_eq!(folder.mode("out"), mode);
    }
}
