//! The memory that the command takes, and systems that refuse threads or memory.

use std::io::Write;

use aifvzip::{Level, Options};

use crate::support::*;

#[test]
fn everything_works_where_the_system_refuses_threads() {
    let (folder, data) = (Folder::new(), skewed(5 << 20));
    folder.write("data", &data);
    folder.set_mode("data", 0o644);
    // The limit does not bind root, and this shows that it binds here.
    let forking = folder.run_script_unprivileged("prlimit --nproc=1 sh -c 'true | true'");
    assert!(forking.stderr().contains("fork"), "{}", forking.stderr());
    for line in ["compress -1 -T1 data -o one", "compress -1 -T4 data -o four", "-d four -o back"] {
        folder.run_script_unprivileged(&format!("prlimit --nproc=1 aifvzip {line}")).succeeds();
    }
    assert!(folder.read("one") == folder.read("four") && folder.read("back") == data);
    assert_eq!(folder.names(), ["back", "data", "four", "one"]);
}

#[test]
fn many_threads_in_little_memory_succeed_or_fail_cleanly() {
    let (folder, data) = (Folder::new(), skewed(1 << 20).repeat(70));
    let archive = aifvzip::compress(&data, &Options::new().level(Level::Fast)).unwrap();
    folder.write("data", &data);
    folder.write("packed", &archive);
    for (line, expected) in [("compress --fast data", &archive), ("decompress packed", &data)] {
        for (kib, threads) in [(1_000_000, 16), (1_000_000, 64), (200_000, 256), (60_000, 16)] {
            let script = format!("ulimit -v {kib}; aifvzip {line} -T {threads} -o out");
            let outcome = folder.run_script(&script);
            if outcome.0.status.success() {
                assert!(folder.read("out") == *expected, "{script}");
                std::fs::remove_file(folder.path("out")).unwrap();
            } else {
                outcome.has_status(1).says(&["aifvzip: ", "memory"]);
            }
            assert_eq!(folder.names(), ["data", "packed"], "{script}");
        }
    }
}

#[test]
fn running_out_of_memory_midway_is_one_line_and_leaves_no_file() {
    let data = noise(3 << 20);
    for (direction, input) in [("compress", &data), ("decompress", &archive_of(&data))] {
        let folder = Folder::new();
        let (mut child, _) = folder.start_writing(folder.command(&format!("{direction} -o out")));
        // The limit is below what the process has already, so it can get no more.
        folder.run_script(&format!("prlimit --pid {} --as=1000000", child.id())).succeeds();
        let _ = child.stdin.as_mut().unwrap().write_all(input);
        Outcome::of_child(child).has_status(1).says(&["aifvzip: ", "memory"]);
        assert_eq!(folder.names(), [""; 0]);
    }
}

/// The most resident memory that a process has had, in KiB; `None` once it has ended.
fn peak_kib(id: u32) -> Option<usize> {
    let status = std::fs::read_to_string(format!("/proc/{id}/status")).ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.trim_end_matches("kB").trim().parse().unwrap())
}

#[test]
fn the_best_level_stays_within_64_mib_on_two_threads() {
    // Each byte follows loosely from the two before it, so the search for contexts holds many pairs.
    let (folder, mut data) = (Folder::new(), noise(8 << 20));
    for place in 2..data.len() {
        let [far, near, chance] = [2, 1, 0].map(|back| usize::from(data[place - back]));
        data[place] = ((near * near / 7 + far / 32 * 9 + chance % 32) % 200) as u8;
    }
    folder.write("data", &data);

    // The peak that `wait4` reports would include this process's own, which a child inherits.
    let child = folder.command("compress --best -T2 data -o packed").spawn().unwrap();
    let mut peak = None;
    wait_until(|| peak_kib(child.id()).inspect(|&kib| peak = Some(kib)).is_none());
    Outcome::of_child(child).succeeds();
    assert!(contents_of(&folder.read("packed")) == data);
    let peak = peak.expect("the command was seen running");
    assert!(peak <= 64 << 10, "the peak was {peak} KiB");
}
