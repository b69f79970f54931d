//! `--rm`, and every case in which it holds back.

use std::io::{self, Write};

use crate::support::*;

#[test]
fn rm_removes_the_source_in_both_directions() {
    let folder = Folder::with(&["data"]);
    folder.run("compress --rm data").succeeds();
    assert_eq!(folder.names(), ["data.aifv"]);
    folder.run("decompress --rm data.aifv -o restored").succeeds();
    assert_eq!(folder.names(), ["restored"]);
    assert!(folder.read("restored") == sample());
}

#[test]
fn k_is_accepted_and_undoes_an_earlier_rm() {
    let folder = Folder::with(&["a", "b.aifv"]);
    folder.run("compress -k a").succeeds();
    folder.run("decompress --rm -k b.aifv").succeeds();
    assert_eq!(folder.names(), ["a", "a.aifv", "b", "b.aifv"]);
}

#[test]
fn rm_keeps_the_source_when_the_output_is_a_stream() {
    let folder = Folder::with(&["data"]);
    for script in [
        "aifvzip compress --rm -c data > out",
        "aifvzip compress --rm data -o /dev/fd/7 7> out",
        "mkfifo fifo; cat fifo > out & aifvzip compress --rm data -o fifo; wait",
    ] {
        folder.run_script(script).has_status(0).says(&["data: not removed"]);
        assert!(contents_of(&folder.read("out")) == folder.read("data"));
    }
}

#[test]
fn testing_removes_nothing() {
    let folder = Folder::with(&["data.aifv"]);
    for command in ["test --rm data.aifv", "-t --rm data.aifv", "-dt --rm data.aifv"] {
        folder.run(command).has_status(0).says(&["--rm is ignored"]);
        assert_eq!(folder.names(), ["data.aifv"]);
    }
}

#[test]
fn rm_removes_only_regular_files_and_only_the_name_it_was_given() {
    let folder = Folder::with(&["data"]);
    folder.run_script("ln -s data soft; ln data hard; mkfifo fifo").succeeds();
    for script in ["aifvzip --rm soft", "cat data > fifo & aifvzip --rm fifo"] {
        folder.run_script(script).has_status(0).says(&["not removed", "not a regular file"]);
    }
    folder.run("compress --rm hard").succeeds();
    assert_eq!(folder.names(), ["data", "fifo", "fifo.aifv", "hard.aifv", "soft", "soft.aifv"]);
}

#[test]
fn rm_keeps_the_source_when_the_outputs_folder_cannot_be_synced() {
    let folder = Folder::with(&["data", "dropbox/older"]);
    folder.set_mode("data", 0o644);
    folder.set_mode("dropbox", 0o333);
    let outcome = folder.run_script_unprivileged("aifvzip compress --rm data -o dropbox/out");
    folder.set_mode("dropbox", 0o700);
    outcome.fails("dropbox/out", "cannot sync its folder");
    assert!(folder.read("data") == sample());
}

/// A pipe with no room left, so that the next write to it waits for a read.
fn full_pipe() -> (io::PipeReader, io::PipeWriter) {
    let (reader, mut writer) = io::pipe().unwrap();
    rustix::io::ioctl_fionbio(&writer, true).unwrap();
    while writer.write(b"\n").is_ok() {}
    rustix::io::ioctl_fionbio(&writer, false).unwrap();
    (reader, writer)
}

#[test]
fn rm_keeps_a_source_that_changed_meanwhile() {
    for change in [
        "echo more >> data",
        "printf X 1<> data",
        "touch -r data time; printf X 1<> data; touch -r time data",
        "cp -p data twin; mv twin data",
    ] {
        let folder = Folder::with(&["data"]);
        // The line that -v prints holds the command up between writing and removing.
        let (messages, stderr) = full_pipe();
        let child = folder.command("compress -v --rm data").stderr(stderr).spawn().unwrap();
        wait_until(|| folder.path("data.aifv").exists());
        // A change within one tick of the file system's clock would leave no trace.
        let written = folder.metadata("data").modified().unwrap();
        wait_until(|| {
            folder.write("clock", "tick");
            folder.metadata("clock").modified().unwrap() > written
        });
        folder.run_script(change).succeeds();

        let messages = io::read_to_string(messages).unwrap();
        Outcome::of_child(child).has_status(1);
        assert!(
            messages.contains("data: changed while it was being read; not removed"),
            "{change}"
        );
        assert!(folder.path("data").exists());
        assert!(contents_of(&folder.read("data.aifv")) == sample());
    }
}
