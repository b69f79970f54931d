//! What users of gzip, xz and zstd take for granted.

use std::io::{self, Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::thread;

use rustix::process::Signal;

use crate::support::*;

/// Every command that `--help` lists.
fn commands() -> Vec<String> {
    let help = Folder::new().run("--help");
    let lines = help.stdout().lines().skip_while(|&line| line != "Commands:").skip(1);
    let names: Vec<String> = (lines.take_while(|line| !line.is_empty()))
        .filter_map(|line| line.strip_prefix("  ")?.split(' ').next())
        .filter(|name| !["", "help"].contains(name))
        .map(String::from)
        .collect();
    assert!(names.contains(&"compress".into()) && names.contains(&"man".into()));
    names
}

fn closed_pipe() -> io::PipeWriter {
    let (_, mut writer) = io::pipe().unwrap();
    // A child of another test may hold the reading end for a moment, between fork and exec.
    wait_until(|| writer.write(b"\n").is_err());
    writer
}

#[test]
fn the_bare_command_is_a_silent_filter_in_both_directions() {
    let folder = Folder::with(&["data"]);
    assert!(folder.run_script("aifvzip < data").succeeds() == archive_of(&sample()));
    assert!(folder.run_script("aifvzip < data | aifvzip -d").succeeds() == sample());
}

#[test]
fn tar_can_use_it_with_or_without_options() {
    let folder = Folder::with(&["tree/data"]);
    for program in ["aifvzip", "aifvzip --fast -T2 -m2"] {
        let tar = format!("tar --use-compress-program '{program}'");
        let script =
            format!("{tar} -cf t.aifv tree; rm -r tree; aifvzip test t.aifv; {tar} -xf t.aifv");
        folder.run_script(&script).succeeds();
        assert!(folder.read("tree/data") == sample());
    }
}

#[test]
fn files_can_be_named_without_a_command_as_with_gzip() {
    let folder = Folder::with(&["data"]);
    folder.run("--rm data").succeeds();
    folder.run("-t data.aifv").succeeds();
    assert!(folder.run("-dc data.aifv").succeeds() == sample());
    assert_eq!(folder.names(), ["data.aifv"]);
    folder.run("-d data.aifv").succeeds();
    folder.run("data -ff").succeeds();
    assert!(folder.read("data") == sample());
}

#[test]
fn gzips_other_spellings_are_taken() {
    let folder = Folder::with(&["data"]);
    for flags in ["-nc", "--no-name --to-stdout", "compress -n --to-stdout"] {
        assert!(folder.run(&format!("{flags} data")).succeeds() == archive_of(&sample()));
    }
    folder.run("-n data").succeeds();
    assert!(folder.run("--uncompress --to-stdout -n data.aifv").succeeds() == sample());
    for (short, long) in [("-l", "info"), ("--list", "info"), ("-lv", "info -v"), ("-dl", "info")] {
        let listing = |command| folder.run(&format!("{command} data.aifv")).succeeds();
        assert_eq!(listing(short), listing(long));
    }
    assert_eq!(folder.names(), ["data", "data.aifv"]);
}

#[test]
fn pass_through_copies_what_is_no_archive_and_force_alone_does_not() {
    let folder = Folder::with(&["plain", "packed.aifv"]);
    folder.write("short", "ab");
    folder.write("empty", "");
    let expected = [sample(), b"ab".into(), sample()].concat();
    assert!(folder.run("-dc --pass-through plain short empty packed.aifv").succeeds() == expected);
    for name in ["plain", "packed.aifv"] {
        let script = format!("cat {name} | aifvzip decompress --pass-through");
        assert!(folder.run_script(&script).succeeds() == sample());
    }
    for flags in ["-dcf", "-t --pass-through"] {
        let refused = folder.run(&format!("{flags} plain")).fails("plain", "not an aifvzip file");
        assert_eq!(refused.stdout(), "");
    }
}

#[test]
fn pass_through_never_copies_a_damaged_archive() {
    let folder = Folder::new();
    for len in [2, 100] {
        folder.write("cut", &archive_of(&sample())[..len]);
        assert_eq!(folder.run("-dc --pass-through cut").fails("cut", "truncated").stdout(), "");
    }
}

#[test]
fn r_is_advised_only_where_it_would_help() {
    let folder = Folder::with(&["sub/data"]);
    folder.run("sub").fails("sub", "is a directory; use -r");
    for (line, name) in [("< sub", "standard input"), ("--code sub sub/data", "sub")] {
        let outcome = folder.run_script(&format!("aifvzip {line}")).fails(name, "is a directory");
        assert!(!outcome.stderr().contains("-r"), "{}", outcome.stderr());
    }
}

#[test]
fn a_file_named_like_a_command_is_reached_after_two_dashes() {
    let folder = Folder::with(&["test"]);
    folder.run("-- test").succeeds();
    folder.run("-- info").fails("info", "No such file");
    assert_eq!(folder.names(), ["test", "test.aifv"]);
}

#[test]
fn wrong_usage_has_status_2_and_touches_nothing() {
    let folder = Folder::with(&["a", "b"]);
    for (arguments, advice) in [
        ("compress --nonsense a", "--nonsense"),
        ("compres a", "compress"),
        ("unknown", "neither a command nor a file"),
        ("-v decompress a", "the command comes first"),
        ("compress a b -o out", "use -c"),
        ("compress -r . -o out", "cannot be used with"),
        ("compress -c -o out a", "cannot be used with"),
        ("compress -m 0 a", "1..=5"),
        ("compress -m 6 a", "1..=5"),
        ("compress -T many a", "many"),
        ("compress --solver guess a", "bisect-direct"),
        ("compress --type f8 a", "bf16"),
        ("compress --model guess a", "auto, none"),
        ("info --pick 0 a", "--pick"),
        ("train a", "--output"),
    ] {
        let outcome = folder.run(arguments).has_status(2);
        assert!(outcome.stderr().contains(advice), "{}", outcome.stderr());
        assert_eq!(outcome.stdout(), "");
        assert_eq!(folder.names(), ["a", "b"]);
    }
}

#[test]
fn a_closed_pipe_ends_any_command_quietly() {
    let folder = Folder::with(&["data", "data.aifv"]);
    for arguments in [
        "compress -c data missing",
        "decompress -c data.aifv",
        "info data.aifv",
        "info --json data.aifv",
        "train data -o -",
        "completions bash",
        "man",
        "--help",
    ] {
        let outcome = Outcome::of(folder.command(arguments).stdout(closed_pipe()));
        assert_eq!(outcome.stderr(), "", "{arguments}");
        assert_eq!(outcome.0.status.signal(), Some(Signal::PIPE.as_raw()), "{arguments}");
    }
}

#[test]
fn a_closed_standard_error_changes_neither_the_work_nor_the_status() {
    let folder = Folder::with(&["a", "b"]);
    Outcome::of(folder.command("compress -v missing a").stderr(closed_pipe())).has_status(1);
    Outcome::of(folder.command("--nonsense").stderr(closed_pipe())).has_status(2);
    folder.run_script("aifvzip compress -v b 2>&-").succeeds();
    for name in ["a.aifv", "b.aifv"] {
        assert!(contents_of(&folder.read(name)) == sample());
    }
}

#[test]
fn standard_streams_that_were_left_non_blocking_lose_nothing() {
    let data = noise(1 << 20);
    let ((stdin, mut feed), (mut drain, stdout)) = (io::pipe().unwrap(), io::pipe().unwrap());
    rustix::io::ioctl_fionbio(&stdin, true).unwrap();
    rustix::io::ioctl_fionbio(&stdout, true).unwrap();
    let folder = Folder::new();
    let child = folder.command("--fast").stdin(stdin).stdout(stdout).spawn().unwrap();
    let mut archive = Vec::new();
    thread::scope(|scope| {
        let data = &data;
        scope.spawn(move || data.chunks(100).for_each(|chunk| feed.write_all(chunk).unwrap()));
        drain.read_to_end(&mut archive).unwrap();
    });
    Outcome::of_child(child).succeeds();
    assert!(contents_of(&archive) == data);
}

#[test]
fn quiet_still_reports_errors() {
    Folder::new().run("compress -q missing").fails("missing", "No such file");
}

#[test]
fn the_help_of_every_command_has_examples() {
    let folder = Folder::new();
    for command in commands().into_iter().chain([String::new()]) {
        let help = folder.run(&format!("{command} --help")).has_status(0);
        let (_, examples) = help.stdout().split_once("Examples:").expect(&command);
        assert!(examples.contains(&format!("aifvzip {command}")), "{command}");
    }
}

#[test]
fn version_names_the_release() {
    let expected = format!("aifvzip {}\n", env!("CARGO_PKG_VERSION"));
    assert_eq!(Folder::new().run("--version").succeeds(), expected.as_bytes());
}

#[test]
fn completions_know_every_command_in_each_shell() {
    for shell in ["bash", "zsh", "fish", "elvish", "powershell"] {
        let script = Folder::new().run(&format!("completions {shell}")).has_status(0);
        for word in commands().iter().map(String::as_str).chain(["budget"]) {
            assert!(script.stdout().contains(word), "{shell}: {word}");
        }
    }
}

#[test]
fn the_man_page_has_a_section_for_every_command() {
    let page = Folder::new().run("man").has_status(0);
    let page = page.stdout();
    assert!(page.contains(".TH aifvzip 1"));
    for flag in ["--budget", "--to-stdout", "--uncompress", "-8"] {
        assert!(page.contains(&flag.replace('-', r"\-")), "{flag}");
    }
    for command in commands() {
        let heading = format!(".SH \"AIFVZIP {}\"", command.to_uppercase());
        let (_, section) = page.split_once(&heading).expect(&heading);
        assert!(section.contains(&format!("SYNOPSIS\n.nf\naifvzip {command}")), "{command}");
    }
}

#[test]
fn restored_blocks_are_not_held_back_by_a_pause_in_the_input() {
    let data = skewed(9 << 20);
    let archive = aifvzip::compress(&data, &aifvzip::Options::new().level(aifvzip::Level::Fast));
    let archive = archive.unwrap();
    let (start, end) = archive.split_at(archive.len() - 100);
    let folder = Folder::new();
    let (mut child, temporary) = folder.start_writing(folder.command("decompress -T4 -o out"));
    child.stdin.as_mut().unwrap().write_all(start).unwrap();
    wait_until(|| folder.metadata(&temporary).len() >= 8 << 20);
    child.stdin.as_mut().unwrap().write_all(end).unwrap();
    Outcome::of_child(child).succeeds();
    assert!(folder.read("out") == data);
}
