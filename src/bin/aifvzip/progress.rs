//! The progress bar, which appears only once work has proved to be long.

use std::env;
use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::mpsc::{self, Receiver, RecvTimeoutError, Sender};
use std::thread::{self, JoinHandle};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressDrawTarget, ProgressStyle};

const PATIENCE: Duration = Duration::from_millis(500);
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);

const WITH_TOTAL: &str =
    "{msg:24!} [{wide_bar}] {percent:>3}% {bytes:>11} {bytes_per_sec:>13} {eta:>3} left";
const WITHOUT_TOTAL: &str = "{msg:24!} {bytes:>11} {bytes_per_sec:>13} {elapsed:>3}";

/// A count of bytes that one thread raises and another may watch. Clones share the count.
#[derive(Clone, Default)]
pub struct ByteCounter(Arc<AtomicU64>);

impl ByteCounter {
    pub fn add(&self, bytes: u64) {
        self.0.fetch_add(bytes, Ordering::Relaxed);
    }

    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

/// A bar drawn by its own thread, so that it moves while the work is blocked. Dropping erases it.
pub struct Progress {
    stop: Sender<()>,
    painter: Option<JoinHandle<()>>,
}

impl Progress {
    /// Follows `done` on its way to `total`, if standard error is a terminal that can redraw.
    pub fn start(name: &str, done: &ByteCounter, total: Option<u64>) -> Option<Self> {
        if !io::stderr().is_terminal() || env::var_os("TERM").is_some_and(|term| term == "dumb") {
            return None;
        }
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
            .with_style(style(total.is_some()))
            .with_message(name.to_owned());
        let (stop, stopped) = mpsc::channel();
        let done = done.clone();
        let painter = thread::Builder::new().spawn(move || paint(&bar, &done, &stopped));
        Some(Self { stop, painter: painter.ok() })
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        let _ = self.stop.send(());
        let _ = self.painter.take().map(JoinHandle::join);
    }
}

fn style(has_total: bool) -> ProgressStyle {
    ProgressStyle::with_template(if has_total { WITH_TOTAL } else { WITHOUT_TOTAL })
        .expect("the templates are well formed")
        .progress_chars("=> ")
}

fn paint(bar: &ProgressBar, done: &ByteCounter, stopped: &Receiver<()>) {
    let outlasts = |time| stopped.recv_timeout(time) == Err(RecvTimeoutError::Timeout);
    if !outlasts(PATIENCE) {
        return;
    }
    // `ProgressDrawTarget::stderr` would draw nothing where TERM is unset, as in many containers.
    let terminal = Box::new(console::Term::buffered_stderr());
    bar.set_draw_target(ProgressDrawTarget::term_like(terminal));
    loop {
        bar.set_position(done.get());
        if !outlasts(REDRAW_INTERVAL) {
            return bar.finish_and_clear();
        }
    }
}
