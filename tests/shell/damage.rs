//! Bad archives: one line that names the file and the cause, status 1, and no output file.

use crate::support::*;

#[track_caller]
fn assert_refused(archive: &[u8], cause: &str) {
    let folder = Folder::new();
    folder.write("bad.aifv", archive);
    folder.write("older", "intact");
    for command in ["decompress --rm", "decompress -f -o older", "test"] {
        folder.run(&format!("{command} bad.aifv")).fails("bad.aifv", cause);
        assert_eq!(folder.names(), ["bad.aifv", "older"]);
        assert_eq!(folder.read("older"), b"intact");
    }
    folder.run_script("cat bad.aifv | aifvzip -d").fails("standard input", cause);
}

#[test]
fn every_proper_prefix_is_truncated_the_empty_one_too() {
    let (folder, archive) = (Folder::new(), archive_of(&skewed(200)));
    let names: Vec<String> = (0..archive.len()).map(|len| format!("{len:03}.aifv")).collect();
    for (len, name) in names.iter().enumerate() {
        folder.write(name, &archive[..len]);
    }
    let outcome = folder.run("decompress --rm -r .").has_status(1);
    assert_eq!(outcome.stderr().lines().count(), names.len());
    for (line, name) in outcome.stderr().lines().zip(&names) {
        assert!(line.starts_with(&format!("aifvzip: ./{name}: truncated")), "{line}");
    }
    assert_eq!(folder.names(), names);
    assert_refused(&archive[..archive.len() - 1], "truncated");
}

#[test]
fn a_foreign_file_is_called_so_and_a_known_format_is_named() {
    assert_refused(b"Just some text.\n", "not an aifvzip file");
    assert_refused(b"\x1f\x8b\x08\0\0\0\0\0\0\x03\x03\0", "gzip");
    assert_refused(b"\x28\xb5\x2f\xfd\x24\0\x01\0\0\x99\xe9\xd8\x51", "zstd");
    assert_refused(b"\xfd7zXZ\0\0\x04\xe6\xd6\xb4\x46", "xz");
}

#[test]
fn an_archive_from_a_later_version_is_called_newer() {
    const VERSION_OFFSET: usize = 4;
    let mut archive = archive_of(&sample());
    archive[VERSION_OFFSET] += 1;
    assert_refused(&archive, "newer");
}

#[test]
fn a_flipped_bit_is_corruption_at_an_offset() {
    let mut archive = archive_of(&sample());
    archive[1000] ^= 0x10;
    assert_refused(&archive, "corrupt at byte ");
}

#[test]
fn trailing_bytes_are_an_error_that_says_where_they_begin() {
    let archive = archive_of(&sample());
    let cause = format!("trailing bytes after the end of the data, at byte {}", archive.len());
    assert_refused(&[&archive[..], b"signature"].concat(), &cause);
}

#[test]
fn what_precedes_the_damage_can_be_rescued_through_standard_output() {
    let folder = Folder::new();
    folder.write("cut.aifv", [archive_of(b"sound"), archive_of(&sample())[..50].into()].concat());
    assert_eq!(folder.run("-dc cut.aifv").fails("cut.aifv", "truncated").stdout(), "sound");
}

#[test]
fn the_rescue_is_offered_just_where_the_output_file_is_lost() {
    let (folder, sound) = (Folder::new(), archive_of(b"sound"));
    let mut flipped = archive_of(&noise(200));
    flipped[100] ^= 1;
    for rest in [&b"signature"[..], &flipped[..50], &flipped] {
        folder.write("bad.aifv", [&sound[..], rest].concat());
        folder.run("-d bad.aifv").fails("bad.aifv", "-c rescues the 5 bytes decoded before it");
        assert_eq!(folder.run("-dc bad.aifv").stdout(), "sound");
        for flags in ["-dc", "-t"] {
            let outcome = folder.run(&format!("{flags} bad.aifv")).has_status(1);
            assert!(!outcome.stderr().contains("rescue"), "{}", outcome.stderr());
        }
    }
    folder.write("bad.aifv", flipped);
    folder.run("-d bad.aifv").fails("bad.aifv", "nothing precedes it for -c to rescue");
}

#[test]
fn test_verifies_without_writing_and_goes_on_after_a_bad_archive() {
    let folder = Folder::with(&["good.aifv", "plain"]);
    assert_eq!(folder.run("test good.aifv").succeeds(), b"");
    let outcome = folder.run("test -v plain good.aifv").has_status(1);
    let lines: Vec<&str> = outcome.stderr().lines().collect();
    assert_eq!(lines[0], "aifvzip: plain: not an aifvzip file");
    assert!(lines[1].starts_with("good.aifv: OK, ") && lines[1].contains("20000 bytes"));
    assert_eq!(folder.names(), ["good.aifv", "plain"]);
}
