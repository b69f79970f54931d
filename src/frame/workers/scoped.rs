//! The jobs of one call, which borrow from the caller.

use std::collections::VecDeque;
use std::{panic, thread};

use super::pool::Pool;
use super::promise::Promise;
use crate::frame::Result;

/// Runs `jobs`, each on a block of at most `block_len` bytes, and gives their results to `accept`
/// in order, until that fails.
///
/// It uses `threads` workers (0: one for each core), but at most `most`. If that is fewer than two
/// or the system refuses them, it runs nothing and returns `None`.
pub(in crate::frame) fn run_in_order<T: Send>(
    threads: usize,
    most: usize,
    block_len: usize,
    mut jobs: impl Iterator<Item = impl FnOnce() -> T + Send> + Send,
    mut accept: impl FnMut(T) -> Result<()> + Send,
) -> Option<Result<()>> {
    let pool = Pool::start(threads, most)?;
    outside_rayon(|| {
        pool.rayon().in_place_scope(|scope| {
            let mut pending = VecDeque::new();
            loop {
                for work in jobs.by_ref().take(pool.job_limit(block_len) - pending.len()) {
                    let (promise, job) = Promise::of(work);
                    scope.spawn(|_| job());
                    pending.push_back(promise);
                }
                match pending.pop_front() {
                    Some(oldest) => accept(oldest.wait())?,
                    None => return Ok(()),
                }
            }
        })
    })
}

/// Runs `task` on a thread that belongs to no rayon pool; `None` if the system refuses one.
///
/// A pool's worker that reaches the end of a scope runs that pool's other jobs while it waits.
fn outside_rayon<T: Send>(task: impl FnOnce() -> T + Send) -> Option<T> {
    if rayon::current_thread_index().is_none() {
        return Some(task());
    }
    thread::scope(|scope| {
        let thread =
            thread::Builder::new().name("aifvzip".into()).spawn_scoped(scope, task).ok()?;
        Some(thread.join().unwrap_or_else(|p| panic::resume_unwind(p)))
    })
}
