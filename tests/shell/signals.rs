//! Being interrupted.

use std::io::Write;
use std::os::unix::process::ExitStatusExt;

use rustix::process::Signal;

use crate::support::*;

#[test]
fn a_signal_leaves_no_partial_file_and_the_older_target_intact() {
    for signal in [Signal::INT, Signal::TERM, Signal::HUP] {
        for direction in ["compress", "decompress"] {
            let folder = Folder::with(&["out"]);
            let (mut child, _) = folder
                .start_writing(heeding_signals(folder.command(&format!("{direction} -f -o out"))));
            let mut input = child.stdin.take().unwrap();
            input.write_all(&archive_of(&sample())[..100]).unwrap();
            send(signal, &child);

            let outcome = Outcome::of_child(child);
            assert_eq!(outcome.0.status.signal(), Some(signal.as_raw()));
            assert_eq!(outcome.stderr(), "");
            assert_eq!(folder.names(), ["out"]);
            assert!(folder.read("out") == sample());
        }
    }
}

#[test]
fn even_an_abort_leaves_no_file() {
    let folder = Folder::new();
    let (child, _) = folder.start_writing(folder.shell("ulimit -c 0; exec aifvzip -o out"));
    send(Signal::ABORT, &child);
    assert_eq!(Outcome::of_child(child).0.status.signal(), Some(Signal::ABORT.as_raw()));
    assert_eq!(folder.names(), [""; 0]);
}

#[test]
fn input_cut_off_by_the_same_signal_is_not_taken_for_complete() {
    for _ in 0..20 {
        let folder = Folder::new();
        let (child, _) = folder.start_writing(folder.command("compress -o out"));
        send(Signal::TERM, &child);
        let status = Outcome::of_child(child).0.status;
        assert_eq!(status.signal(), Some(Signal::TERM.as_raw()));
        assert_eq!(folder.names(), [""; 0]);
    }
}

#[test]
fn a_signal_that_was_ignored_stays_ignored() {
    let folder = Folder::new();
    let (mut child, _) = folder.start_writing(folder.shell("trap '' HUP INT; exec aifvzip -o out"));
    send(Signal::HUP, &child);
    send(Signal::INT, &child);
    child.stdin.as_mut().unwrap().write_all(b"data").unwrap();
    Outcome::of_child(child).succeeds();
    assert_eq!(contents_of(&folder.read("out")), b"data");
}
