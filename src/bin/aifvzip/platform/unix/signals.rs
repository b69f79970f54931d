//! Ending on a signal without leaving anything behind.

use std::ffi::c_int;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, LazyLock};
use std::{io, mem, process, ptr, thread};

use signal_hook::consts::{SIGHUP, SIGINT, SIGPIPE, SIGQUIT, SIGTERM, SIGXCPU, SIGXFSZ};
use signal_hook::iterator::Signals;

const TERMINATING: [c_int; 5] = [SIGHUP, SIGINT, SIGQUIT, SIGTERM, SIGXCPU];

/// Set inside the signal handler, so before the watching thread has had time to wake.
static SIGNALLED: LazyLock<Arc<AtomicBool>> = LazyLock::new(Arc::default);

/// Arranges for `clean_up` to run when a signal is about to end the process. Call it once.
///
/// What `clean_up` returns is held until the end. The process still dies of the signal, which is
/// what makes a shell stop its loop. A signal that was being ignored, as under `nohup`, stays so.
pub fn on_termination<Guard: 'static>(clean_up: fn() -> Guard) -> io::Result<()> {
    // Once this signal is caught, a write past `ulimit -f` fails like any other write.
    signal_hook::flag::register(SIGXFSZ, Arc::default())?;

    let watched = TERMINATING.into_iter().filter(|&signal| !is_ignored(signal));
    let mut signals = Signals::new(watched.clone())?;
    for signal in watched {
        signal_hook::flag::register(signal, Arc::clone(&SIGNALLED))?;
    }
    thread::Builder::new().spawn(move || {
        if let Some(signal) = signals.forever().next() {
            let _held = clean_up();
            die_of(signal);
        }
    })?;
    Ok(())
}

/// Never returns if a signal watched by [`on_termination`] has arrived.
///
/// Ctrl-C also kills the program that feeds a pipe, and that looks like the end of the input. This
/// keeps the part read so far from being taken for the whole.
pub fn yield_to_termination() {
    while SIGNALLED.load(Ordering::SeqCst) {
        thread::park();
    }
}

/// Ends the process as a closed pipe ends any filter: silently, in a way shells and `tar` expect.
pub fn exit_on_closed_pipe() -> ! {
    die_of(SIGPIPE)
}

fn die_of(signal: c_int) -> ! {
    let _ = signal_hook::low_level::emulate_default_handler(signal);
    process::exit(128 + signal)
}

fn is_ignored(signal: c_int) -> bool {
    // SAFETY: all zeros is a valid `sigaction`, and with a null new action the call only fills it.
    unsafe {
        let mut current: libc::sigaction = mem::zeroed();
        libc::sigaction(signal, ptr::null(), &mut current) == 0
            && current.sa_sigaction == libc::SIG_IGN
    }
}
