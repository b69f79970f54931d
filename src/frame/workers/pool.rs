//! The threads of one stream or call: how many, their start and end, and what a fork does to them.

use std::num::NonZero;
use std::sync::atomic::Ordering::SeqCst;
use std::sync::atomic::{AtomicU32, AtomicUsize};
use std::thread::{self, JoinHandle};
use std::{mem, process};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::MAX_THREADS;
use super::address_space::room_for_workers;

/// Up to this length, two blocks are in flight for each worker; of longer ones, one and a half.
/// Either way two workers stay within 64 MiB.
const SHORT_BLOCK_LEN: usize = 2 << 20;

/// The pools that exist, and the process that started the latest. A fork copies both.
static LIVE_POOLS: AtomicUsize = AtomicUsize::new(0);
static LIVE_POOLS_PROCESS: AtomicU32 = AtomicU32::new(0);

/// Dropping a pool waits for its threads to end.
pub(super) struct Pool {
    /// `None` only while the pool starts or ends.
    rayon: Option<ThreadPool>,
    threads: Vec<JoinHandle<()>>,
    process: u32,
}

impl Pool {
    /// Starts `threads` workers (0: one for each core), but at most `most`, and no more than fit in
    /// memory. `None` means that the caller works alone, also when the system refuses threads.
    pub(super) fn start(threads: usize, most: usize) -> Option<Self> {
        // Each step asks the system only if two workers are still possible.
        let several = |count: usize| (count >= 2).then_some(count);
        let most = several(most.min(MAX_THREADS))?;
        let cores = || thread::available_parallelism().map_or(1, NonZero::get);
        let wanted = several(most.min(if threads == 0 { cores() } else { threads }))?;
        let count = several(wanted.min(room_for_workers()))?;

        let mut pool = Self::register()?;
        let builder = ThreadPoolBuilder::new().num_threads(count).spawn_handler(|worker| {
            let thread = thread::Builder::new().name(format!("aifvzip-{}", worker.index()));
            pool.threads.push(thread.spawn(|| worker.run())?);
            Ok(())
        });
        pool.rayon = Some(builder.build().ok()?);
        Some(pool)
    }

    /// `None` in a process that was forked while workers ran. Starting or ending a thread takes
    /// locks in the standard library, and the fork may have caught a worker holding one.
    fn register() -> Option<Self> {
        let process = this_process();
        if LIVE_POOLS.load(SeqCst) > 0 && LIVE_POOLS_PROCESS.load(SeqCst) != process {
            return None;
        }
        LIVE_POOLS_PROCESS.store(process, SeqCst);
        LIVE_POOLS.fetch_add(1, SeqCst);
        Some(Self { rayon: None, threads: Vec::new(), process })
    }

    pub(super) fn rayon(&self) -> &ThreadPool {
        self.rayon.as_ref().expect("the pool has started")
    }

    /// Whether this is the copy that a fork has made, which has no threads.
    pub(super) fn is_inherited(&self) -> bool {
        self.process != this_process()
    }

    /// The most blocks of `block_len` bytes to have in flight, which bounds memory. There are more
    /// than workers, so that none idles while the caller does I/O or waits for one slow block.
    pub(super) fn job_limit(&self, block_len: usize) -> usize {
        let workers = self.threads.len();
        workers + if block_len <= SHORT_BLOCK_LEN { workers } else { workers.div_ceil(2) }
    }
}

impl Drop for Pool {
    fn drop(&mut self) {
        let (rayon, threads) = (self.rayon.take(), mem::take(&mut self.threads));
        if self.is_inherited() {
            return mem::forget((rayon, threads));
        }
        drop(rayon);
        for thread in threads {
            // Jobs catch their own panics.
            thread.join().ok();
        }
        LIVE_POOLS.fetch_sub(1, SeqCst);
    }
}

fn this_process() -> u32 {
    // Only Unix forks, and some other targets have no process ids.
    if cfg!(unix) { process::id() } else { 0 }
}
