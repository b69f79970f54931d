//! What may be written to, and what is left when writing stops.

use std::fs;
use std::io::Write;
use std::os::unix::fs::{FileTypeExt, symlink};

use crate::support::*;

#[test]
fn an_existing_file_is_overwritten_only_with_force() {
    let folder = Folder::with(&["a", "b.aifv"]);
    for (command, target) in [("compress a", "a.aifv"), ("decompress b.aifv", "b")] {
        folder.write(target, "older");
        folder.run(command).fails(target, "already exists; use -f");
        assert_eq!(folder.read(target), b"older");
        folder.run(&format!("{command} -f")).succeeds();
    }
    assert!(folder.read("a.aifv") == folder.read("b.aifv") && folder.read("b") == sample());
}

#[test]
fn output_is_private_and_under_another_name_until_it_is_complete() {
    let folder = Folder::new();
    fs::create_dir(folder.path("sub")).unwrap();
    let (child, temporary) = folder.start_writing(folder.shell("umask 0; aifvzip -o sub/out"));
    assert!(temporary.starts_with("sub/."), "{temporary}");
    assert_eq!(folder.mode(&temporary), 0o600);
    Outcome::of_child(child).succeeds();
    assert_eq!(folder.names(), ["sub/out"]);
}

#[test]
fn a_file_that_appears_meanwhile_is_not_overwritten() {
    let folder = Folder::new();
    let (mut child, _) = folder.start_writing(folder.command("compress -o out"));
    folder.write("out", "newer");
    child.stdin.as_mut().unwrap().write_all(b"data").unwrap();
    Outcome::of_child(child).fails("out", "already exists");
    assert_eq!(folder.names(), ["out"]);
    assert_eq!(folder.read("out"), b"newer");
}

#[test]
fn running_out_of_room_leaves_the_older_target_and_the_source() {
    let folder = Folder::new();
    folder.write("plain", noise(100_000));
    folder.write("packed", archive_of(&noise(100_000)));
    folder.write("out", "older");
    for command in ["compress plain", "decompress packed"] {
        let script = format!("ulimit -f 8; aifvzip {command} -f --rm -o out");
        folder.run_script(&script).fails("out", "File too large");
        assert_eq!(folder.names(), ["out", "packed", "plain"]);
        assert_eq!(folder.read("out"), b"older");
    }
}

#[test]
fn a_read_error_leaves_the_older_target() {
    let folder = Folder::with(&["out"]);
    for command in ["compress", "decompress"] {
        let script = format!("aifvzip {command} -f -o out 0> write-only");
        folder.run_script(&script).fails("standard input", "Bad file descriptor");
        assert_eq!(folder.names(), ["out", "write-only"]);
        assert!(folder.read("out") == sample());
    }
}

#[test]
fn a_fifo_is_written_into_and_never_replaced_or_chmodded() {
    let folder = Folder::with(&["data"]);
    folder.run_script("mkfifo -m 620 fifo; ln -s fifo link; ln fifo data.aifv").succeeds();
    for flags in ["-o fifo", "-f -o fifo", "-f -o link", "-f"] {
        let script = format!("cat fifo & aifvzip compress data {flags}; wait");
        assert!(contents_of(&folder.run_script(&script).succeeds()) == sample());
        for name in ["fifo", "data.aifv"] {
            assert!(folder.metadata(name).file_type().is_fifo());
            assert_eq!(folder.mode(name), 0o620);
        }
        assert!(folder.metadata("link").is_symlink());
    }
}

#[test]
fn a_fifo_is_not_removed_after_a_failure() {
    let folder = Folder::with(&["data"]);
    let script = "mkfifo fifo; cat fifo & aifvzip decompress -f data -o fifo";
    folder.run_script(script).fails("data", "not an aifvzip");
    assert!(folder.metadata("fifo").file_type().is_fifo());
}

#[test]
fn an_inherited_descriptor_is_written_at_its_own_position() {
    let folder = Folder::with(&["data.aifv"]);
    // The same kind of link as /dev/stdout, which a faulty build must not get the chance to replace.
    symlink("/dev/fd/1", folder.path("stdout")).unwrap();
    folder.write("log", "");
    folder.set_mode("log", 0o604);
    for output in ["/dev/fd/7 7>&1", "stdout", "stdout -f"] {
        let script =
            format!("{{ printf '<'; aifvzip -d data.aifv -o {output}; printf '>'; }} > log");
        folder.run_script(&script).succeeds();
        assert!(folder.read("log") == [b"<".into(), sample(), b">".into()].concat());
        assert_eq!(folder.mode("log"), 0o604);
        assert!(folder.metadata("stdout").is_symlink());
    }
}

#[test]
fn a_descriptor_that_was_not_inherited_is_refused() {
    let folder = Folder::with(&["data"]);
    let script = "aifvzip compress -f data -o /dev/fd/3 3>&-";
    folder.run_script(script).fails("/dev/fd/3", "Bad file descriptor");
}

#[test]
fn output_that_is_the_input_by_any_link_is_refused_even_with_force() {
    let folder = Folder::with(&["data", "other"]);
    folder.run_script("ln data hard; ln -s data soft; ln -s . here; ln data data.aifv").succeeds();
    for (arguments, output) in [
        ("data -o data", "data"),
        ("data -o hard", "hard"),
        ("data -o soft", "soft"),
        ("soft -o data", "data"),
        ("data -o here/data", "here/data"),
        ("data", "data.aifv"),
        ("-d data.aifv", "data"),
        ("-o data < data", "data"),
        ("-c data >> data", "standard output"),
        ("-c other data >> hard", "standard output"),
        ("data -o /dev/fd/7 7>> data", "/dev/fd/7"),
    ] {
        let outcome = folder.run_script(&format!("aifvzip -f --rm {arguments}"));
        outcome.fails(output, "same file as an input");
        assert!(folder.read("data") == sample(), "{arguments}");
    }
}

#[test]
fn a_symbolic_link_in_the_way_is_replaced_and_not_followed() {
    let folder = Folder::with(&["a", "b", "bystander"]);
    folder.run_script("ln -s bystander a.aifv; ln -s nowhere b.aifv").succeeds();
    for (source, target) in [("a", "a.aifv"), ("b", "b.aifv")] {
        folder.run(&format!("compress {source}")).fails(target, "already exists");
        folder.run(&format!("compress -f {source}")).succeeds();
        assert!(folder.metadata(target).is_file());
    }
    assert!(folder.read("bystander") == sample());
    assert_eq!(folder.names(), ["a", "a.aifv", "b", "b.aifv", "bystander"]);
}

#[test]
fn an_output_that_cannot_be_a_file_is_named_in_the_error() {
    let folder = Folder::with(&["sub/data"]);
    folder.run("compress -f sub/data -o sub").fails("sub", "is a directory");
    folder.run("compress sub/data -o none/out").fails("none/out", "No such file");
    assert_eq!(folder.names(), ["sub/data"]);
}

#[test]
fn a_working_directory_whose_parent_is_closed_is_no_obstacle() {
    let folder = Folder::with(&["closed/open/data"]);
    folder.set_mode("closed/open/data", 0o644);
    let script = "cd closed/open; chmod 0 ..; aifvzip compress --rm data";
    let outcome = folder.run_script_unprivileged(script);
    folder.set_mode("closed", 0o700);
    outcome.succeeds();
    assert_eq!(folder.names(), ["closed/open/data.aifv"]);
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_behind_standard_output_is_an_error() {
    let folder = Folder::with(&["data", "data.aifv"]);
    for arguments in ["-c --rm data", "-dc data.aifv", "info data.aifv", "man", "--help"] {
        let full = fs::File::options().write(true).open("/dev/full").unwrap();
        Outcome::of(folder.command(arguments).stdout(full)).fails("standard output", "No space");
    }
    assert_eq!(folder.names(), ["data", "data.aifv"]);
}

#[test]
fn force_never_overwrites_an_input_that_is_still_to_come() {
    for operands in ["d/a d/a.aifv", "-r d d/a.aifv"] {
        let folder = Folder::with(&["d/a"]);
        folder.write("d/a.aifv", "the only copy");
        folder.run(&format!("compress -f --rm {operands}")).fails("d/a", "another input");
        assert_eq!(folder.names(), ["d/a", "d/a.aifv.aifv"]);
        assert_eq!(contents_of(&folder.read("d/a.aifv.aifv")), b"the only copy");
    }
    let folder = Folder::with(&["x.aifv"]);
    folder.write("x.aifv.aifv", archive_of(b"other"));
    folder.run("decompress -f x.aifv.aifv x.aifv").fails("x.aifv.aifv", "another input");
    assert!(folder.read("x") == sample());
    folder.run("decompress -f x.aifv x.aifv.aifv").succeeds();
    assert_eq!(folder.read("x.aifv"), b"other");
}

#[test]
fn force_never_overwrites_an_input_that_failed() {
    let folder = Folder::with(&["x.aifv.aifv"]);
    folder.write("x.aifv", "damaged");
    folder.run("decompress -rf .").has_status(1);
    assert_eq!(folder.read("x.aifv"), b"damaged");
}
