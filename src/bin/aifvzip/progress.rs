//! The progress bar, which appears only once the run has proved to be long.
//!
//! One thread draws it for the whole run, so it moves while the work is blocked, and a run of many
//! short files shows it too. It stays on the screen between files, until something else needs the
//! line and calls [`erase`].

use std::fmt;
use std::io::{self, IsTerminal, Write};
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};
use std::time::{Duration, Instant};
use std::{env, thread};

use indicatif::style::ProgressTracker;
use indicatif::{HumanDuration, ProgressBar, ProgressDrawTarget, ProgressState, ProgressStyle};

use crate::platform;

const PATIENCE: Duration = Duration::from_millis(500);
const REDRAW_INTERVAL: Duration = Duration::from_millis(100);

const WITH_TOTAL: &str =
    "{prefix}{msg:24!} [{wide_bar}] {percent:>3}% {bytes:>11} {bytes_per_sec:>13} {time:>8}";
const WITHOUT_TOTAL: &str = "{prefix}{msg:24!} {bytes:>11} {bytes_per_sec:>13} {elapsed:>3}";

/// Whether standard error is a terminal that can redraw. The first look starts the painter.
static HAS_PAINTER: LazyLock<bool> = LazyLock::new(|| {
    io::stderr().is_terminal()
        && env::var_os("TERM").is_none_or(|term| term != "dumb")
        && thread::Builder::new().spawn(paint).is_ok()
});

static SCREEN: Mutex<Screen> = Mutex::new(Screen { files_begun: 0, current: None, drawn: None });

/// A count of bytes that one thread raises and another may watch. Clones share the count.
#[derive(Clone, Default)]
pub struct ByteCounter(Arc<AtomicU64>);

impl ByteCounter {
    pub fn set(&self, bytes: u64) {
        self.0.store(bytes, Ordering::Relaxed);
    }

    pub fn add(&self, bytes: u64) {
        self.0.fetch_add(bytes, Ordering::Relaxed);
    }

    pub fn get(&self) -> u64 {
        self.0.load(Ordering::Relaxed)
    }
}

/// While this lives, the bar follows one file.
pub struct Progress(());

impl Progress {
    /// Follows `done` on its way to `total`, if there is a terminal to show it on.
    pub fn start(name: &str, done: &ByteCounter, total: Option<u64>) -> Option<Self> {
        if !*HAS_PAINTER {
            return None;
        }
        let mut screen = screen();
        screen.files_begun += 1;
        let number = (screen.files_begun > 1).then(|| format!("#{} ", screen.files_begun));
        let bar = ProgressBar::with_draw_target(total, ProgressDrawTarget::hidden())
            .with_style(style(total.is_some()))
            .with_prefix(number.unwrap_or_default())
            .with_message(name.to_owned());
        screen.current = Some(FileBar { bar, done: done.clone() });
        Some(Self(()))
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        screen().current = None;
    }
}

/// Frees the bar's line for other text. Call it between files, and before the process ends.
pub fn erase() {
    screen().erase();
}

struct FileBar {
    bar: ProgressBar,
    done: ByteCounter,
}

struct Screen {
    files_begun: u64,
    current: Option<FileBar>,
    /// The bar on the terminal, which may be that of an earlier file.
    drawn: Option<ProgressBar>,
}

impl Screen {
    fn erase(&mut self) {
        if let Some(bar) = self.drawn.take() {
            bar.finish_and_clear();
            platform::erase_line_on_termination(false);
        }
    }

    fn draw(&mut self) {
        let Some(FileBar { bar, done }) = &self.current else {
            return;
        };
        let (bar, done) = (bar.clone(), done.get());
        if bar.is_hidden() {
            self.erase();
            // `ProgressDrawTarget::stderr` draws nothing where TERM is unset, as in containers.
            let terminal = Box::new(console::Term::buffered_stderr());
            bar.set_draw_target(ProgressDrawTarget::term_like(terminal));
        }
        platform::erase_line_on_termination(true);
        bar.set_position(done);
        // At the end of the full line, the terminal's echo of Ctrl-C would start another line, and
        // that would be erased in the bar's place.
        let _ = io::stderr().write_all(b"\r");
        self.drawn = Some(bar);
    }
}

fn screen() -> MutexGuard<'static, Screen> {
    SCREEN.lock().unwrap_or_else(PoisonError::into_inner)
}

fn paint() {
    thread::sleep(PATIENCE);
    loop {
        let mut screen = screen();
        // Signals wait for the drawing, so it must not wait for the terminal.
        if platform::is_standard_error_ready() {
            platform::uninterrupted(|| screen.draw());
        }
        drop(screen);
        thread::sleep(REDRAW_INTERVAL);
    }
}

fn style(has_total: bool) -> ProgressStyle {
    ProgressStyle::with_template(if has_total { WITH_TOTAL } else { WITHOUT_TOTAL })
        .expect("the templates are well formed")
        .with_key("time", Countdown::default())
        .progress_chars("=> ")
}

/// Shows the time left, or the time spent when there is no estimate or it has run out.
///
/// A block can take seconds. An estimate that was renewed meanwhile would rise instead of falling,
/// so one is made only when the count moves.
#[derive(Clone, Default)]
struct Countdown {
    done: u64,
    expected_duration: Duration,
}

impl Countdown {
    fn note(&mut self, done: u64, total: u64, elapsed: Duration) {
        if done != self.done {
            let seconds = elapsed.as_secs_f64() * total as f64 / done as f64;
            let expected_duration = Duration::try_from_secs_f64(seconds).unwrap_or_default();
            *self = Self { done, expected_duration };
        }
    }

    fn text(&self, elapsed: Duration) -> String {
        match self.expected_duration.saturating_sub(elapsed) {
            Duration::ZERO => format!("{:#}", HumanDuration(elapsed)),
            left => format!("{:#} left", HumanDuration(left)),
        }
    }
}

impl ProgressTracker for Countdown {
    fn clone_box(&self) -> Box<dyn ProgressTracker> {
        Box::new(self.clone())
    }

    fn tick(&mut self, state: &ProgressState, _: Instant) {
        self.note(state.pos(), state.len().unwrap_or(0), state.elapsed());
    }

    fn reset(&mut self, _: &ProgressState, _: Instant) {
        *self = Self::default();
    }

    fn write(&self, state: &ProgressState, out: &mut dyn fmt::Write) {
        let _ = out.write_str(&self.text(state.elapsed()));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_time_left_falls_between_blocks_and_is_never_made_up() {
        let mut countdown = Countdown::default();
        for (second, done, shown) in [
            (2, 0, "2s"),
            (5, 50, "5s left"),
            (8, 50, "2s left"),
            (12, 50, "12s"),
            (13, 100, "13s"),
        ] {
            countdown.note(done, 100, Duration::from_secs(second));
            assert_eq!(countdown.text(Duration::from_secs(second)), shown);
        }
    }
}
