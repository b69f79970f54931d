//! A scratch folder to run the command in, and the codes that several tests use.

use std::fs;
use std::io::Write;
use std::path::PathBuf;
use std::process::{Command, Output, Stdio};

use num_rational::BigRational;
use serde_json::{Value, json};
use tempfile::TempDir;

/// The optimal AIFV-3 cost of the counts 45, 30, 20 and 5.
pub const COST: &str = "6553/3780";

pub const SOLVERS: [&str; 3] = ["bisect", "bisect-direct", "iterative"];

/// Text that means something to XML, Graphviz, a spreadsheet or a terminal.
pub const AWKWARD_SYMBOLS: [&str; 8] = [
    "<script>&amp;",
    "\"]; x -> y [\"",
    "ends in \\",
    "\\N",
    "\x1b[2J\x07",
    "\u{9b}31m\u{202e}",
    "line\nbreak\0",
    "\u{ffff}木",
];

pub struct Scratch(TempDir);

impl Scratch {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    pub fn with(name: &str, contents: impl AsRef<[u8]>) -> Self {
        Self::new().and(name, contents)
    }

    pub fn and(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        fs::create_dir_all(self.path(name).parent().unwrap()).unwrap();
        fs::write(self.path(name), contents).unwrap();
        self
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn read(&self, name: &str) -> String {
        fs::read_to_string(self.path(name)).unwrap()
    }

    /// Runs a command line whose arguments hold no spaces.
    pub fn run(&self, line: &str) -> Run {
        self.pipe(&line.split(' ').collect::<Vec<_>>(), b"")
    }

    pub fn pipe(&self, args: &[&str], stdin: &[u8]) -> Run {
        let mut command = Command::new(env!("CARGO_BIN_EXE_aifvzip"));
        command.args(args).current_dir(self.0.path());
        command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
        let mut child = command.spawn().unwrap();
        child.stdin.take().unwrap().write_all(stdin).unwrap();
        let Output { status, stdout, stderr } = child.wait_with_output().unwrap();
        let [stdout, stderr] = [stdout, stderr].map(|bytes| String::from_utf8(bytes).unwrap());
        Run { status: status.code(), stdout, stderr }
    }
}

/// Runs a command line that needs no files.
pub fn run(line: &str) -> Run {
    Scratch::new().run(line)
}

#[derive(Debug)]
pub struct Run {
    pub status: Option<i32>,
    pub stdout: String,
    pub stderr: String,
}

impl Run {
    #[track_caller]
    pub fn text(&self) -> &str {
        assert_eq!(self.status, Some(0), "{self:?}");
        &self.stdout
    }

    #[track_caller]
    pub fn json(&self) -> Value {
        serde_json::from_str(self.text()).unwrap()
    }

    /// Asserts that each of `rows` is a line of the output, but for its spacing.
    #[track_caller]
    pub fn shows(&self, rows: &[&str]) {
        let squeeze = |line: &str| line.split_whitespace().collect::<Vec<_>>().join(" ");
        let lines: Vec<_> = self.text().lines().map(squeeze).collect();
        for row in rows {
            assert!(lines.iter().any(|line| line == row), "no {row:?} in\n{}", self.stdout);
        }
    }

    /// Asserts status 1, and a last line on stderr that holds `cause`.
    #[track_caller]
    pub fn fails_with(&self, cause: &str) {
        assert_eq!(self.status, Some(1), "expected {cause:?}: {self:?}");
        let message = self.stderr.lines().last().unwrap_or_default();
        assert!(message.contains(cause), "expected {cause:?}: {self:?}");
    }
}

#[track_caller]
pub fn assert_inert(text: &str) {
    let is_active = |c: char| (c.is_control() && c != '\n') || c == '\u{202e}';
    assert!(!text.contains(is_active), "{text:?}");
}

/// The fraction that a JSON string holds.
pub fn exact(value: &Value) -> BigRational {
    value.as_str().unwrap().parse().unwrap()
}

/// A table in JSON of the [`AWKWARD_SYMBOLS`].
pub fn awkward_table() -> String {
    Value::from_iter(AWKWARD_SYMBOLS.into_iter().zip(1..)).to_string()
}

/// A code over a, b, c, ... from each tree's `codeword/degree` pairs, with only the key "trees".
pub fn code_json(trees: &[&str]) -> String {
    let entry = |(symbol, word): (char, &str)| {
        let (codeword, degree) = word.split_once('/').unwrap();
        json!({"symbol": symbol, "codeword": codeword, "degree": degree.parse::<u8>().unwrap()})
    };
    let tree = |tree: &&str| Value::from_iter(('a'..).zip(tree.split(' ')).map(entry));
    json!({"trees": Value::from_iter(trees.iter().map(tree))}).to_string()
}

/// The AIFV-3 code that Golin, Hosseini Dolatabadi and Zamani use as their example.
pub const PAPER_TREES: [&str; 3] =
    ["0/1 1/2 000/0 1000/0", "1/2 010/0 011/0 1000/0", "/1 0010/0 00110/0 00111/0"];

/// Golin and Harb's AIFV-2 example.
pub const GOLIN_HARB_TREES: [&str; 2] = ["0/0 10/1 11/0 1000/0", "01/0 10/0 11/1 1100/0"];

/// A folder that holds the trees as code.json.
pub fn with_code(trees: &[&str]) -> Scratch {
    Scratch::with("code.json", code_json(trees))
}

/// The list 1000000/1, 1000000/2, ... of `symbols` counts.
pub fn zipf(symbols: u64) -> String {
    (1..=symbols).map(|rank| (1_000_000 / rank).to_string()).collect::<Vec<_>>().join(",")
}
