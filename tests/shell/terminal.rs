//! Behaviour at a terminal, played by a pseudo-terminal that the test opens.

use std::fs::File;
use std::io::{Read, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::Stdio;
use std::time::Duration;

use rustix::fs::{Mode, OFlags};
use rustix::io::FdFlags;
use rustix::process::Signal;
use rustix::pty::{self, OpenptFlags};

use crate::support::*;

const ERASE_LINE: &str = "\x1b[2K";

struct Terminal {
    /// The side that a terminal emulator holds.
    screen: File,
    /// The side that programs hold.
    line: File,
    shown: String,
}

impl Terminal {
    fn new() -> Self {
        let screen = pty::openpt(OpenptFlags::RDWR | OpenptFlags::NOCTTY).unwrap();
        rustix::io::fcntl_setfd(&screen, FdFlags::CLOEXEC).unwrap();
        rustix::io::ioctl_fionbio(&screen, true).unwrap();
        pty::grantpt(&screen).unwrap();
        pty::unlockpt(&screen).unwrap();
        let name = pty::ptsname(&screen, []).unwrap();
        let flags = OFlags::RDWR | OFlags::NOCTTY | OFlags::CLOEXEC;
        Self {
            line: rustix::fs::open(name, flags, Mode::empty()).unwrap().into(),
            screen: screen.into(),
            shown: String::new(),
        }
    }

    fn attach(&self) -> Stdio {
        self.line.try_clone().unwrap().into()
    }

    fn wait_for(&mut self, text: &str) {
        wait_until(|| {
            let mut bytes = Vec::new();
            let _ = self.screen.read_to_end(&mut bytes);
            self.shown += &String::from_utf8_lossy(&bytes);
            self.shown.contains(text)
        });
    }

    /// Everything that has been written to the terminal.
    fn contents(mut self) -> String {
        const END: &str = "<end of test>";
        self.line.write_all(END.as_bytes()).unwrap();
        self.wait_for(END);
        self.shown.replace(END, "")
    }
}

#[test]
fn the_bare_command_prints_help_at_a_terminal() {
    let (folder, mut terminal) = (Folder::new(), Terminal::new());
    let child = folder.command("").stdin(terminal.attach()).stdout(terminal.attach()).spawn();
    terminal.wait_for("Exit status");
    Outcome::of_child(child.unwrap()).succeeds();
    assert!(terminal.contents().contains("Usage:"));
}

#[test]
fn help_never_ends_up_in_a_redirected_archive() {
    let terminal = Terminal::new();
    let outcome = Outcome::of(Folder::new().command("").stdin(terminal.attach())).has_status(2);
    assert!(outcome.stdout().is_empty() && outcome.stderr().contains("Usage:"));
}

#[test]
fn compressed_bytes_go_to_a_terminal_only_with_force() {
    let folder = Folder::new();
    folder.write("data", "some text");
    for arguments in ["", "compress", "compress -c data", "data -o /dev/fd/1", "train data -o -"] {
        let terminal = Terminal::new();
        let outcome =
            Outcome::of(folder.command(arguments).stdout(terminal.attach())).has_status(1);
        assert!(outcome.stderr().contains("is a terminal; redirect the output, or use -f"));
        assert_eq!(terminal.contents(), "");
    }
    let terminal = Terminal::new();
    Outcome::of(folder.command("compress -cf data").stdout(terminal.attach())).succeeds();
    assert!(terminal.contents().contains("some text"));
}

#[test]
fn restored_bytes_go_to_a_terminal_freely() {
    let (folder, terminal) = (Folder::new(), Terminal::new());
    folder.write("data.aifv", archive_of(b"some text"));
    Outcome::of(folder.command("-dc data.aifv").stdout(terminal.attach())).succeeds();
    assert_eq!(terminal.contents(), "some text");
}

#[test]
fn an_archive_is_not_awaited_from_the_keyboard() {
    let terminal = Terminal::new();
    for arguments in ["-d", "decompress", "test", "info"] {
        let outcome = Outcome::of(Folder::new().command(arguments).stdin(terminal.attach()));
        outcome.fails("standard input", "is a terminal");
    }
}

#[test]
fn it_never_prompts() {
    let (folder, mut terminal) = (Folder::with(&["data"]), Terminal::new());
    folder.write("data.aifv", "older");
    terminal.screen.write_all(b"y\n").unwrap();
    let mut command = folder.command("compress data");
    Outcome::of(command.stdin(terminal.attach()).stderr(terminal.attach())).has_status(1);
    assert!(terminal.contents().contains("already exists; use -f"));
    assert_eq!(folder.read("data.aifv"), b"older");
}

#[test]
fn long_work_shows_progress_unless_quiet_redirected_or_a_bare_filter() {
    let folder = Folder::new();
    let start = |arguments, stderr| {
        let mut command = folder.command(arguments);
        command.env_remove("TERM").stdin(Stdio::piped()).stderr(stderr);
        let mut child = command.spawn().unwrap();
        // More than a pipe holds, so the command is at work by the time this returns.
        child.stdin.as_mut().unwrap().write_all(&vec![0; 2 << 20]).unwrap();
        child
    };
    let (mut watched, silent) = (Terminal::new(), Terminal::new());
    let children = [
        start("compress -q", silent.attach()),
        start("--fast", silent.attach()),
        start("compress", Stdio::piped()),
        start("compress -o out", watched.attach()),
    ];
    watched.wait_for("2.00 MiB");
    std::thread::sleep(Duration::from_millis(200));
    for child in children {
        Outcome::of_child(child).succeeds();
    }
    assert_eq!(silent.contents(), "");
    let shown = watched.contents();
    assert!(shown.contains("standard input") && shown.ends_with(ERASE_LINE), "{shown:?}");
}

#[test]
fn one_bar_numbers_the_files_of_a_run_and_makes_way_for_messages() {
    for arguments in ["compress -v a fifo missing", "train -o code a fifo missing"] {
        let (folder, mut terminal) = (Folder::with(&["a"]), Terminal::new());
        folder.run_script("mkfifo fifo").succeeds();
        let mut command = folder.command(arguments);
        let child = command.env("TERM", "xterm").stderr(terminal.attach()).spawn().unwrap();
        let feed = File::options().write(true).open(folder.path("fifo")).unwrap();
        terminal.wait_for("#2 fifo");
        drop(feed);
        Outcome::of_child(child).has_status(1);

        let shown = terminal.contents();
        let (_, left_on_screen) = shown.rsplit_once(ERASE_LINE).unwrap();
        assert!(!left_on_screen.contains("#2"), "{shown:?}");
        assert!(left_on_screen.contains("aifvzip: missing: No such file"), "{shown:?}");
    }
}

#[test]
fn ctrl_c_takes_the_bar_off_the_screen() {
    for arguments in ["compress -o out", "compress", "test"] {
        let (folder, mut terminal) = (Folder::new(), Terminal::new());
        let mut command = heeding_signals(folder.command(arguments));
        command.env("TERM", "xterm").stdin(Stdio::piped()).stderr(terminal.attach());
        let mut child = command.spawn().unwrap();
        let _open_input = child.stdin.take();
        terminal.wait_for("standard input");
        send(Signal::INT, &child);
        assert_eq!(child.wait().unwrap().signal(), Some(Signal::INT.as_raw()));
        // The first return keeps the echo of Ctrl-C on the bar's line.
        let shown = terminal.contents();
        assert!(shown.ends_with(&format!("\r\r{ERASE_LINE}")), "{shown:?}");
        assert_eq!(folder.names(), [""; 0]);
    }
}

#[test]
fn the_bar_counts_what_is_coded_and_not_what_is_merely_read() {
    let (folder, mut terminal) = (Folder::new(), Terminal::new());
    folder.write("data", noise(8 << 20));
    // Both blocks are read at once. Nothing drains the output, so only the first gets that far.
    let mut command = folder.command("compress -c --plain -m1 -T4 data");
    let child = command.env("TERM", "xterm").stderr(terminal.attach()).spawn().unwrap();
    terminal.wait_for(" 50% ");
    assert!(!terminal.shown.contains("100%"), "{:?}", terminal.shown);
    Outcome::of_child(child).has_status(0);
}
