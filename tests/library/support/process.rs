//! For tests that need a process to themselves.

use std::process::Command;
use std::{env, fs, thread};

/// Runs `body` in a new process, by running the calling test alone with `variables` set.
pub fn in_own_process(variables: &[(&str, &str)], body: fn()) {
    const MARK: &str = "AIFVZIP_TEST_OWN_PROCESS";
    if env::var_os(MARK).is_some() {
        return body();
    }
    // The test harness names each test's thread after it.
    let test = thread::current().name().unwrap().to_owned();
    let output = Command::new(env::current_exe().unwrap())
        .args(["--exact", &test, "--test-threads=1"])
        .env(MARK, "1")
        .envs(variables.iter().copied())
        .output()
        .unwrap();
    let [report, errors] = [&output.stdout, &output.stderr].map(|out| String::from_utf8_lossy(out));
    assert!(output.status.success() && report.contains("1 passed"), "{report}{errors}");
}

/// The number that follows `field` in `/proc/self/status`.
pub fn status(field: &str) -> usize {
    let status = fs::read_to_string("/proc/self/status").unwrap();
    let line = status.lines().find_map(|line| line.strip_prefix(field)).unwrap();
    line.split_whitespace().next().unwrap().parse().unwrap()
}
