//! A folder to run the command in, and checks on how it ended.

use std::ffi::OsStr;
use std::fs::{self, Metadata, Permissions};
use std::os::unix::fs::PermissionsExt;
use std::os::unix::process::CommandExt;
use std::path::{Path, PathBuf};
use std::process::{Child, Command, Output, Stdio};
use std::time::{Duration, Instant};
use std::{env, thread};

use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};
use rustix::process::{Pid, Signal, kill_process};
use tempfile::TempDir;

const PROGRAM: &str = env!("CARGO_BIN_EXE_aifvzip");

/// The user and group without privileges that tests act as when they are run by root.
pub const NOBODY: u32 = 65534;

/// Bytes that do not compress.
pub fn noise(len: usize) -> Vec<u8> {
    let mut bytes = vec![0; len];
    ChaCha8Rng::seed_from_u64(1).fill_bytes(&mut bytes);
    bytes
}

/// Bytes of which seven in eight are alike, so that AIFV codes beat Huffman's.
pub fn skewed(len: usize) -> Vec<u8> {
    let skew = |byte: u8| b'a' + (byte.saturating_sub(220) / 4);
    noise(len).into_iter().map(skew).collect()
}

/// The contents of most test files.
pub fn sample() -> Vec<u8> {
    skewed(20_000)
}

/// An archive made by the library.
pub fn archive_of(data: &[u8]) -> Vec<u8> {
    aifvzip::compress(data, &aifvzip::Options::new()).unwrap()
}

/// An archive whose structure does not depend on the planner's choices.
pub fn plain_archive_of(data: &[u8]) -> Vec<u8> {
    aifvzip::compress(data, &aifvzip::Options::new().plain(true)).unwrap()
}

/// An archive's contents, according to the library.
pub fn contents_of(archive: &[u8]) -> Vec<u8> {
    aifvzip::decompress(archive, usize::MAX, &aifvzip::DecodeOptions::new()).unwrap()
}

pub fn is_root() -> bool {
    rustix::process::geteuid().is_root()
}

pub fn send(signal: Signal, child: &Child) {
    kill_process(Pid::from_child(child), signal).unwrap();
}

/// Keeps `command` from inheriting ignored signals, as it would under `nohup` or in the background.
pub fn heeding_signals(mut command: Command) -> Command {
    let restore_defaults = || {
        for signal in [libc::SIGINT, libc::SIGTERM, libc::SIGHUP] {
            // SAFETY: the default action is valid for any signal.
            unsafe { libc::signal(signal, libc::SIG_DFL) };
        }
        Ok(())
    };
    // SAFETY: `signal` may be called between fork and exec.
    unsafe { command.pre_exec(restore_defaults) };
    command
}

/// Waits for something that the command is bound to do. The limit only turns a hang into a failure.
#[track_caller]
pub fn wait_until(mut has_happened: impl FnMut() -> bool) {
    let start = Instant::now();
    while !has_happened() {
        assert!(start.elapsed() < Duration::from_secs(300), "it never happened");
        thread::sleep(Duration::from_millis(2));
    }
}

/// A temporary working directory.
pub struct Folder(TempDir);

impl Folder {
    pub fn new() -> Self {
        Self(TempDir::new().unwrap())
    }

    /// A folder in which each name holds [`sample`], or its archive if the name ends in `.aifv`.
    pub fn with(names: &[&str]) -> Self {
        let folder = Self::new();
        for name in names {
            match name.ends_with(".aifv") {
                true => folder.write(name, archive_of(&sample())),
                false => folder.write(name, sample()),
            }
        }
        folder
    }

    pub fn path(&self, name: impl AsRef<Path>) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: impl AsRef<Path>, contents: impl AsRef<[u8]>) {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, contents).unwrap();
    }

    #[track_caller]
    pub fn read(&self, name: impl AsRef<Path>) -> Vec<u8> {
        fs::read(self.path(name)).unwrap()
    }

    /// Does not follow a symbolic link.
    #[track_caller]
    pub fn metadata(&self, name: &str) -> Metadata {
        self.path(name).symlink_metadata().unwrap()
    }

    #[track_caller]
    pub fn mode(&self, name: &str) -> u32 {
        self.metadata(name).permissions().mode() & 0o7777
    }

    pub fn set_mode(&self, name: &str, mode: u32) {
        fs::set_permissions(self.path(name), Permissions::from_mode(mode)).unwrap();
    }

    /// Everything but folders, at any depth, sorted.
    pub fn names(&self) -> Vec<String> {
        let entries = walkdir::WalkDir::new(self.0.path()).sort_by_file_name();
        let relative = |path: &Path| path.strip_prefix(&self.0).unwrap().display().to_string();
        (entries.into_iter().map(Result::unwrap))
            .filter(|entry| !entry.file_type().is_dir())
            .map(|entry| relative(entry.path()))
            .collect()
    }

    /// The command with `arguments`, which are split at spaces.
    pub fn command(&self, arguments: &str) -> Command {
        self.program(PROGRAM, arguments)
    }

    fn program(&self, program: impl AsRef<OsStr>, arguments: &str) -> Command {
        let mut command = Command::new(program);
        command.args(arguments.split_whitespace()).current_dir(&self.0);
        command.stdin(Stdio::null()).stdout(Stdio::piped()).stderr(Stdio::piped());
        command
    }

    /// A shell that runs `script` with the command on its path.
    pub fn shell(&self, script: &str) -> Command {
        self.shell_using(Path::new(PROGRAM).parent().unwrap(), script)
    }

    fn shell_using(&self, programs: &Path, script: &str) -> Command {
        let path = format!("{}:{}", programs.display(), env::var("PATH").unwrap());
        let mut shell = self.program("/bin/sh", "-ec");
        shell.arg(script).env("PATH", path);
        shell
    }

    pub fn run(&self, arguments: &str) -> Outcome {
        Outcome::of(&mut self.command(arguments))
    }

    pub fn run_script(&self, script: &str) -> Outcome {
        Outcome::of(&mut self.shell(script))
    }

    /// Runs `script` as a user whom file permissions bind, and who owns the folders but no file.
    pub fn run_script_unprivileged(&self, script: &str) -> Outcome {
        if !is_root() {
            return self.run_script(script);
        }
        // The build directory may be closed to other users. `cp` makes the copy because a file
        // that this process had open for writing could be inherited, and then not be executed.
        let programs = Self::new();
        programs.set_mode(".", 0o755);
        Outcome::of(programs.program("cp", "").args([PROGRAM, "aifvzip"])).succeeds();
        programs.set_mode("aifvzip", 0o755);
        self.run_script(&format!("find . -type d -exec chown {NOBODY}:{NOBODY} {{}} +")).succeeds();
        Outcome::of(self.shell_using(programs.0.path(), script).uid(NOBODY).gid(NOBODY))
    }

    /// Starts `command` reading from a pipe, and returns with the name of its temporary file.
    pub fn start_writing(&self, mut command: Command) -> (Child, String) {
        let before = self.names();
        let child = command.stdin(Stdio::piped()).spawn().unwrap();
        let new_name = || self.names().into_iter().find(|name| !before.contains(name));
        wait_until(|| new_name().is_some());
        (child, new_name().unwrap())
    }
}

/// A finished run.
pub struct Outcome(pub Output);

impl Outcome {
    pub fn of(command: &mut Command) -> Self {
        Self(command.output().unwrap())
    }

    /// Closes the child's input and waits for it.
    pub fn of_child(child: Child) -> Self {
        Self(child.wait_with_output().unwrap())
    }

    pub fn stdout(&self) -> &str {
        str::from_utf8(&self.0.stdout).unwrap()
    }

    pub fn stderr(&self) -> &str {
        str::from_utf8(&self.0.stderr).unwrap()
    }

    #[track_caller]
    pub fn has_status(self, status: i32) -> Self {
        assert_eq!(self.0.status.code(), Some(status), "{}", self.stderr());
        self
    }

    /// The standard output of a run with status 0, as JSON.
    #[track_caller]
    pub fn json(self) -> serde_json::Value {
        serde_json::from_str(self.has_status(0).stdout()).unwrap()
    }

    /// Status 0 and no message. Returns the standard output.
    #[track_caller]
    pub fn succeeds(self) -> Vec<u8> {
        assert_eq!(self.stderr(), "");
        self.has_status(0).0.stdout
    }

    /// Exactly one line on standard error, which has all of `words`.
    #[track_caller]
    pub fn says(self, words: &[&str]) -> Self {
        let message = self.stderr();
        assert_eq!(message.lines().count(), 1, "{message}");
        for word in words {
            assert!(message.contains(word), "no {word:?} in {message:?}");
        }
        self
    }

    /// Status 1 and one line that names `file` and has `cause`.
    #[track_caller]
    pub fn fails(self, file: &str, cause: &str) -> Self {
        self.has_status(1).says(&[&format!("aifvzip: {file}: "), cause])
    }
}
