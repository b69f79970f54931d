//! Reading a file through a memory map, although another process may cut it short.
//!
//! Touching a mapped page that is no longer in the file, or that the disk cannot read, raises
//! SIGBUS. The handler here puts zeros in place of the whole window and notes the loss, so the
//! reader runs to its end and is then told that what it saw was not the file.

use std::ffi::{c_int, c_void};
use std::fs::File;
use std::ops::Range;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::SeqCst, compiler_fence};
use std::{io, mem, ptr};

use memmap2::MmapOptions;

/// The addresses that a thread is reading through a map; empty when it is not.
struct Window {
    start: AtomicUsize,
    len: AtomicUsize,
    lost: AtomicBool,
}

thread_local! {
    // A fault is handled on the thread that caused it. Being constant and having no destructor,
    // this is reached without allocation or locking, as a signal handler requires.
    static WINDOW: Window = const {
        Window { start: AtomicUsize::new(0), len: AtomicUsize::new(0), lost: AtomicBool::new(false) }
    };
}

/// What SIGBUS did before [`replace_lost_window`] took over; `None` if it could not.
static EARLIER_ACTION: OnceLock<Option<libc::sigaction>> = OnceLock::new();

/// Shows `visit` the bytes of `file` in `range`, which must start on a page boundary.
///
/// The bytes can change while `visit` runs, so it must read each once and accept any value. After
/// an error, whatever it made of them has to be thrown away.
pub fn visit_mapped(file: &File, range: Range<u64>, visit: impl FnOnce(&[u8])) -> io::Result<()> {
    if EARLIER_ACTION.get_or_init(install_handler).is_none() {
        return Err(io::ErrorKind::Unsupported.into());
    }
    let len = usize::try_from(range.end - range.start).map_err(io::Error::other)?;
    // SAFETY: the map is read-only and seen by `visit` alone, which does not rely on the bytes
    // staying the same. The handler keeps every address readable if the file shrinks.
    let map = unsafe { MmapOptions::new().offset(range.start).len(len).map(file)? };
    let lost = WINDOW.with(|window| {
        window.start.store(map.as_ptr().addr(), SeqCst);
        window.len.store(len, SeqCst);
        compiler_fence(SeqCst);
        visit(&map);
        compiler_fence(SeqCst);
        window.len.store(0, SeqCst);
        window.lost.swap(false, SeqCst)
    });
    // A cut inside the last page raises no signal: the rest of that page just reads as zeros.
    if lost || file.metadata()?.len() < range.end {
        return Err(io::ErrorKind::UnexpectedEof.into());
    }
    Ok(())
}

fn install_handler() -> Option<libc::sigaction> {
    // SAFETY: all zeros is a valid `sigaction`, and the handler has the SA_SIGINFO signature.
    unsafe {
        let [mut action, mut earlier]: [libc::sigaction; 2] = mem::zeroed();
        action.sa_sigaction = replace_lost_window as *const () as libc::sighandler_t;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_ONSTACK;
        (libc::sigaction(libc::SIGBUS, &action, &mut earlier) == 0).then_some(earlier)
    }
}

/// On return the faulting instruction runs again: on zeros, or into the earlier action.
extern "C" fn replace_lost_window(_signal: c_int, info: *mut libc::siginfo_t, _: *mut c_void) {
    // SAFETY: the kernel passes a valid `siginfo_t`.
    let address = unsafe { (*info).si_addr() }.addr();
    let replaced = WINDOW.with(|window| {
        let (start, len) = (window.start.load(SeqCst), window.len.load(SeqCst));
        if !(start..start + len).contains(&address) {
            return false;
        }
        window.lost.store(true, SeqCst);
        let start = ptr::without_provenance_mut(start);
        let flags = libc::MAP_PRIVATE | libc::MAP_ANON | libc::MAP_FIXED;
        // SAFETY: this replaces exactly the pages of the map in `visit_mapped`, which unmaps them.
        unsafe { libc::mmap(start, len, libc::PROT_READ, flags, -1, 0) != libc::MAP_FAILED }
    });
    if !replaced && let Some(Some(earlier)) = EARLIER_ACTION.get() {
        // SAFETY: `earlier` is an action that the kernel itself reported.
        unsafe { libc::sigaction(libc::SIGBUS, earlier, ptr::null_mut()) };
    }
}

#[cfg(test)]
mod tests {
    use std::io::Write;

    use super::*;

    const LEN: u64 = 1 << 20;

    /// The sum of a mapped file of ones that is cut to `new_len` just before it is read.
    fn sum_after_cutting_to(new_len: u64) -> io::Result<u64> {
        let mut file = tempfile::tempfile()?;
        file.write_all(&vec![1; LEN as usize])?;
        let mut sum = 0;
        visit_mapped(&file, 0..LEN, |bytes| {
            file.set_len(new_len).unwrap();
            sum = std::hint::black_box(bytes.iter().copied().map(u64::from).sum());
        })?;
        Ok(sum)
    }

    #[test]
    fn a_file_that_shrinks_under_the_map_is_an_error_and_not_a_crash() {
        for new_len in [0, LEN / 2, LEN - 1] {
            let error = sum_after_cutting_to(new_len).unwrap_err();
            assert_eq!(error.kind(), io::ErrorKind::UnexpectedEof);
        }
        assert_eq!(sum_after_cutting_to(LEN).unwrap(), LEN);
    }
}
