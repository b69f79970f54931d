//! Which files are read, under which names, and what if they change.

use std::ffi::OsStr;
use std::fs::{self, File};
use std::io::{Read, Write};
use std::os::unix::ffi::OsStrExt;

use crate::support::*;

#[test]
fn one_failure_does_not_stop_the_other_files_and_the_status_is_1() {
    for arguments in ["compress a missing b", "missing a b"] {
        let folder = Folder::with(&["a", "b"]);
        folder.run(arguments).fails("missing", "No such file");
        assert_eq!(folder.names(), ["a", "a.aifv", "b", "b.aifv"]);
    }
}

#[test]
fn names_may_hold_spaces_or_begin_with_a_dash() {
    let folder = Folder::with(&["two words", "-v"]);
    folder.run_script("aifvzip compress --rm -- 'two words' -v").succeeds();
    assert_eq!(folder.names(), ["-v.aifv", "two words.aifv"]);
    folder.write("-.aifv", archive_of(b"dash"));
    folder.run_script("aifvzip decompress --rm -- *").succeeds();
    assert_eq!(folder.names(), ["-", "-v", "two words"]);
    assert!(folder.read("-v") == sample());
}

#[test]
#[cfg(target_os = "linux")]
fn names_need_not_be_utf8() {
    let folder = Folder::new();
    let name = OsStr::from_bytes(b"caf\xe9");
    folder.write(name, "data");
    folder.run_script("aifvzip compress --rm *; aifvzip decompress *").succeeds();
    assert_eq!(folder.read(name), b"data");
    Outcome::of(folder.command("compress").arg(name)).fails(r"caf\xe9.aifv", "already exists");
}

#[test]
fn a_name_never_reaches_the_terminal_as_a_control_sequence() {
    let folder = Folder::new();
    let mut command = folder.command("compress");
    Outcome::of(command.arg("a\x1b[2J\nb")).fails(r"a\u{1b}[2J\nb", "No such file");
    let usage = Outcome::of(command.arg("--\x1b]0;title\x07\r")).has_status(2);
    assert!(!usage.stderr().contains(['\x1b', '\x07', '\r']));
}

#[test]
fn the_longest_name_that_leaves_room_for_the_suffix_works() {
    let (fits, too_long) = ("a".repeat(250), "b".repeat(251));
    let folder = Folder::with(&[&fits, &too_long]);
    let outcome = folder.run(&format!("compress --rm {fits} {too_long}"));
    outcome.fails(&format!("{too_long}.aifv"), "too long");
    assert_eq!(folder.names(), [format!("{fits}.aifv"), too_long]);
}

#[test]
fn a_wrong_suffix_gets_advice_that_works() {
    let folder = Folder::new();
    for name in ["download", ".aifv"] {
        folder.write(name, archive_of(b"data"));
        let outcome = folder.run(&format!("decompress {name}"));
        outcome.fails(name, "does not end in .aifv; name the output with -o, or use -c");
        assert_eq!(folder.run(&format!("decompress -c {name}")).succeeds(), b"data");
    }
    folder.run("decompress download -o data").succeeds();
    assert_eq!(folder.read("data"), b"data");
}

#[test]
fn compressing_an_archive_again_gets_advice_that_works() {
    let folder = Folder::with(&["a.aifv"]);
    let outcome = folder.run("compress a.aifv").fails("a.aifv", "already ends in .aifv");
    outcome.says(&["aifvzip decompress", "-f"]);
    assert_eq!(folder.names(), ["a.aifv"]);
    folder.run("compress -f a.aifv").succeeds();
    assert_eq!(contents_of(&folder.read("a.aifv.aifv")), folder.read("a.aifv"));
}

#[test]
fn a_folder_is_walked_only_with_r_and_each_direction_takes_its_own_files() {
    let folder = Folder::with(&["top/.hidden", "top/done.aifv", "top/sub/deep"]);
    folder.run("compress top").fails("top", "is a directory; use -r");
    folder.run("compress -r --rm top").succeeds();
    assert_eq!(folder.names(), ["top/.hidden.aifv", "top/done.aifv", "top/sub/deep.aifv"]);
    folder.write("top/notes", "plain");
    folder.run("test -r top").succeeds();
    folder.run("decompress -r --rm top").succeeds();
    assert_eq!(folder.names(), ["top/.hidden", "top/done", "top/notes", "top/sub/deep"]);
    assert!(folder.read("top/sub/deep") == sample());
}

#[test]
fn a_walk_skips_links_and_fifos_with_a_warning_that_q_silences() {
    let folder = Folder::with(&["outside/secret", "top/data"]);
    folder.run_script("cd top; ln -s ../outside link; ln -s . loop; mkfifo fifo").succeeds();
    let outcome = folder.run("compress -r top").has_status(0);
    assert_eq!(outcome.stderr().matches("not a regular file; skipped").count(), 3);
    folder.run("compress -rfq top").succeeds();
    let archives: Vec<_> =
        folder.names().into_iter().filter(|name| name.ends_with(".aifv")).collect();
    assert_eq!(archives, ["top/data.aifv"]);
}

#[test]
fn an_unreadable_folder_does_not_stop_the_walk() {
    let folder = Folder::with(&["closed/data", "open"]);
    folder.set_mode("closed", 0);
    folder.set_mode("open", 0o644);
    let outcome = folder.run_script_unprivileged("aifvzip compress -r .");
    folder.set_mode("closed", 0o700);
    outcome.fails("./closed", "Permission denied");
    assert_eq!(folder.names(), ["closed/data", "open", "open.aifv"]);
}

#[test]
fn a_named_link_or_fifo_is_read() {
    let folder = Folder::with(&["data"]);
    let script = "ln -s data link; mkfifo fifo; cat data > fifo & aifvzip compress link fifo";
    folder.run_script(script).succeeds();
    for name in ["link.aifv", "fifo.aifv"] {
        assert!(contents_of(&folder.read(name)) == sample());
    }
}

#[test]
fn a_descriptor_has_no_name_to_give_to_an_output() {
    let folder = Folder::with(&["data"]);
    folder.run_script("aifvzip compress /dev/fd/7 7< data").fails("/dev/fd/7", "use -c or -o");
    let archive = folder.run_script("aifvzip compress -c /dev/fd/7 7< data").succeeds();
    assert!(contents_of(&archive) == sample());
}

#[test]
#[cfg(target_os = "linux")]
fn a_file_that_reports_size_0_is_read_to_its_end() {
    let archive = Folder::new().run("compress -c /proc/version").succeeds();
    assert_eq!(fs::metadata("/proc/version").unwrap().len(), 0);
    assert_eq!(contents_of(&archive), fs::read("/proc/version").unwrap());
}

/// Compresses `data`, applying `change` to its file while a full pipe holds the command up.
fn restored_after_change(data: &[u8], change: impl FnOnce(&mut File)) -> Vec<u8> {
    let folder = Folder::new();
    folder.write("data", data);
    let mut child = folder.command("compress --fast -T1 -c data").spawn().unwrap();
    let mut start = vec![0; 1000];
    child.stdout.as_mut().unwrap().read_exact(&mut start).unwrap();
    change(&mut File::options().append(true).open(folder.path("data")).unwrap());
    let outcome = Outcome::of_child(child).has_status(0);
    let rest = outcome.says(&["data: changed while it was being read"]).0.stdout;
    contents_of(&[start, rest].concat())
}

#[test]
fn a_file_that_grows_gives_an_archive_of_what_was_read() {
    let data = noise(12 << 20);
    let restored = restored_after_change(&data, |file| file.write_all(b"more").unwrap());
    assert!(restored == [&data[..], b"more"].concat());
}

#[test]
fn a_file_that_shrinks_gives_an_archive_of_what_was_read() {
    let data = noise(12 << 20);
    let restored = restored_after_change(&data, |file| file.set_len(10).unwrap());
    assert!((1000..data.len()).contains(&restored.len()) && data.starts_with(&restored));
}
