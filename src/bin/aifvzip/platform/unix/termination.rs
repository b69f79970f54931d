//! Ending early without leaving a temporary file on the disk or a progress bar on the screen.
//!
//! The clean-up runs inside a signal handler or a failed allocation, so it needs no thread, takes
//! no lock and allocates nothing. Its state is in atomics, all sequentially consistent: of two
//! threads that each write one and then read the other's, at least one sees the other's write.

use std::ffi::{CString, c_char, c_int};
use std::os::unix::ffi::OsStrExt;
use std::path::Path;
use std::sync::Once;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicBool, AtomicI32, AtomicPtr, AtomicUsize};
use std::{io, mem, ptr};

use rustix::event::{PollFd, PollFlags, Timespec, poll};
use signal_hook::consts::{SIGABRT, SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::low_level;

const TERMINATING: [c_int; 5] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU];
const NO_SIGNAL: c_int = 0;
const ERASE_LINE: &[u8] = b"\r\x1b[2K";

/// The path of the file to remove, from `CString::into_raw`, or null.
static TEMPORARY_FILE: AtomicPtr<c_char> = AtomicPtr::new(ptr::null_mut());
static HAS_LINE_TO_ERASE: AtomicBool = AtomicBool::new(false);

/// The terminating signal that has arrived, if any.
static SIGNAL: AtomicI32 = AtomicI32::new(NO_SIGNAL);
/// The number of threads inside [`uninterrupted`]. The last to leave acts on [`SIGNAL`].
static BUSY_THREADS: AtomicUsize = AtomicUsize::new(0);
static IS_CLEANING_UP: AtomicBool = AtomicBool::new(false);

/// Runs a short `step` whole or not at all: a signal that arrives meanwhile takes effect after it.
///
/// Ctrl-C also kills the program that feeds a pipe, which looks like the end of the input. Since no
/// step starts after a signal, the part read so far is not published as the whole. Steps must not
/// be nested.
pub fn uninterrupted<T>(step: impl FnOnce() -> T) -> T {
    static HANDLERS: Once = Once::new();
    HANDLERS.call_once(install_handlers);

    BUSY_THREADS.fetch_add(1, SeqCst);
    let result = (SIGNAL.load(SeqCst) == NO_SIGNAL).then(step);
    BUSY_THREADS.fetch_sub(1, SeqCst);
    act_on_signal();
    result.unwrap_or_else(|| wait_for_the_end())
}

/// Names the one file that an early end removes. Call it in the [`uninterrupted`] step that
/// creates the file, before creating it, and with `None` in the step that renames or removes it.
pub fn remove_on_termination(path: Option<&Path>) {
    let path = path.and_then(|path| CString::new(path.as_os_str().as_bytes()).ok());
    let earlier = TEMPORARY_FILE.swap(path.map_or(ptr::null_mut(), CString::into_raw), SeqCst);
    if !earlier.is_null() && !IS_CLEANING_UP.load(SeqCst) {
        // SAFETY: it came from `into_raw`, and a clean-up that starts now cannot see it any more.
        drop(unsafe { CString::from_raw(earlier) });
    }
}

/// Says whether an early end has to erase the cursor's line on standard error.
pub fn erase_line_on_termination(has_line: bool) {
    HAS_LINE_TO_ERASE.store(has_line, SeqCst);
}

/// Whether standard error would take a line now, which a terminal stopped by Ctrl-S would not.
pub fn is_standard_error_ready() -> bool {
    let mut stderr = [PollFd::from_borrowed_fd(rustix::stdio::stderr(), PollFlags::OUT)];
    poll(&mut stderr, Some(&Timespec::default())) != Ok(0)
}

/// Ends the process as a closed pipe ends any filter: silently, in a way shells and `tar` expect.
pub fn exit_on_closed_pipe() -> ! {
    die_of(SIGPIPE)
}

/// Cleans up, writes `line` to standard error and ends with status 1, all without allocating.
pub(super) fn fail_at_once(line: &str) -> ! {
    static HAS_FAILED: AtomicBool = AtomicBool::new(false);
    if HAS_FAILED.swap(true, SeqCst) {
        wait_for_the_end();
    }
    clean_up();
    let _ = rustix::io::write(rustix::stdio::stderr(), line.as_bytes());
    low_level::exit(1)
}

/// A signal that was being ignored, as under `nohup`, stays so.
fn install_handlers() {
    let install = || -> io::Result<()> {
        // SAFETY: the handlers use only atomics and calls that are safe in a signal handler.
        unsafe {
            // Once this signal is caught, a write past `ulimit -f` fails like any other write.
            low_level::register(SIGXFSZ, || {})?;
            // An abort cannot wait for a step to end.
            low_level::register(SIGABRT, || die_of(SIGABRT))?;
            for signal in TERMINATING.into_iter().filter(|&signal| !is_ignored(signal)) {
                low_level::register(signal, move || {
                    SIGNAL.store(signal, SeqCst);
                    act_on_signal();
                })?;
            }
        }
        Ok(())
    };
    // Where a sandbox forbids handlers, the work can still be done.
    let _ = install();
}

fn act_on_signal() {
    let signal = SIGNAL.load(SeqCst);
    if signal != NO_SIGNAL && BUSY_THREADS.load(SeqCst) == 0 {
        die_of(signal);
    }
}

/// Dying of the signal, and not merely with a status, is what makes a shell stop its loop.
fn die_of(signal: c_int) -> ! {
    clean_up();
    // SAFETY: all zeros is a valid `sigset_t`, and these calls are safe in a signal handler.
    unsafe {
        let mut blocked: libc::sigset_t = mem::zeroed();
        libc::sigaddset(&mut blocked, signal);
        libc::signal(signal, libc::SIG_DFL);
        libc::pthread_sigmask(libc::SIG_UNBLOCK, &blocked, ptr::null_mut());
        libc::raise(signal);
    }
    // The first process of a container cannot die of its own signal.
    low_level::exit(128 + signal)
}

/// Harmless to repeat, so each thread that ends the process first does all of it.
fn clean_up() {
    IS_CLEANING_UP.store(true, SeqCst);
    let path = TEMPORARY_FILE.load(SeqCst);
    if !path.is_null() {
        // SAFETY: it is a C string, and none is freed once `IS_CLEANING_UP` is set.
        unsafe { libc::unlink(path) };
    }
    if HAS_LINE_TO_ERASE.load(SeqCst) && is_standard_error_ready() {
        let _ = rustix::io::write(rustix::stdio::stderr(), ERASE_LINE);
    }
}

/// For a thread that knows that another is ending the process.
fn wait_for_the_end() -> ! {
    loop {
        rustix::event::pause();
    }
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with a null new action the call only fills it.
    unsafe {
        let mut current: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}
