//! Runs jobs on several threads and returns their results in the order of submission.
//!
//! Each stream or call has a pool of its own. Waiting on rayon's global pool could deadlock when
//! the caller is one of its workers, and that pool panics if it cannot spawn its threads.

use std::collections::VecDeque;
use std::num::NonZero;
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::{panic, thread};

use rayon::{ThreadPool, ThreadPoolBuilder};

use super::Result;

/// A shorter block is coded faster than it is handed to another thread.
pub(super) const MIN_PARALLEL_LEN: usize = 32 << 10;

/// Far past the point where memory bandwidth is the limit; guards against absurd requests.
const MAX_THREADS: usize = 256;

/// Starts `threads` workers (0: one for each core), but at most `most`. `None` means that the
/// caller works alone, also when the system refuses threads.
fn start_pool(threads: usize, most: usize) -> Option<ThreadPool> {
    if most < 2 {
        return None;
    }
    let threads = match threads {
        0 => thread::available_parallelism().map_or(1, NonZero::get),
        _ => threads,
    };
    if threads < 2 {
        return None;
    }
    ThreadPoolBuilder::new()
        .num_threads(threads.min(most).min(MAX_THREADS))
        .thread_name(|index| format!("aifvzip-{index}"))
        .build()
        .ok()
}

/// A job for each worker, and half as many again to start while the caller does I/O. This is what
/// bounds a stream's memory.
fn job_limit(pool: &ThreadPool) -> usize {
    (3 * pool.current_num_threads()).div_ceil(2)
}

/// Where a worker leaves one result, or the panic that took its place.
struct Promise<T> {
    outcome: Mutex<Option<thread::Result<T>>>,
    kept: Condvar,
}

impl<T> Promise<T> {
    /// A promise, and the job that keeps it by running `work`.
    fn of(work: impl FnOnce() -> T) -> (Arc<Self>, impl FnOnce()) {
        let promise = Arc::new(Self { outcome: Mutex::new(None), kept: Condvar::new() });
        let shared = Arc::clone(&promise);
        let job = move || {
            let outcome = panic::catch_unwind(panic::AssertUnwindSafe(work));
            *shared.outcome.lock().unwrap_or_else(PoisonError::into_inner) = Some(outcome);
            shared.kept.notify_one();
        };
        (promise, job)
    }

    fn is_kept(&self) -> bool {
        self.outcome.lock().unwrap_or_else(PoisonError::into_inner).is_some()
    }

    fn wait(&self) -> T {
        let mut slot = self.outcome.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            match slot.take() {
                Some(outcome) => return outcome.unwrap_or_else(|p| panic::resume_unwind(p)),
                None => slot = self.kept.wait(slot).unwrap_or_else(PoisonError::into_inner),
            }
        }
    }
}

enum Workers {
    NotStarted { threads: usize },
    Pool(ThreadPool),
    CallerAlone,
}

enum Pending<T> {
    Done(T),
    Promised(Arc<Promise<T>>),
}

/// The jobs in flight for a stream. Threads start with the first job that is worth sharing.
pub(super) struct Pipeline<T> {
    workers: Workers,
    pending: VecDeque<Pending<T>>,
}

impl<T: Send + 'static> Pipeline<T> {
    pub(super) fn new(threads: usize) -> Self {
        Self { workers: Workers::NotStarted { threads }, pending: VecDeque::new() }
    }

    pub(super) fn is_empty(&self) -> bool {
        self.pending.is_empty()
    }

    pub(super) fn is_full(&self) -> bool {
        match &self.workers {
            Workers::Pool(pool) => self.pending.len() >= job_limit(pool),
            _ => !self.is_empty(),
        }
    }

    /// Starts the `work` on a block of `len` bytes; `continued` says that another block is coming.
    ///
    /// A short block is done at once on this thread, and so is any until a continued one comes.
    pub(super) fn submit(
        &mut self,
        len: usize,
        continued: bool,
        work: impl FnOnce() -> T + Send + 'static,
    ) {
        let worth_sharing = len >= MIN_PARALLEL_LEN;
        if worth_sharing
            && continued
            && let Workers::NotStarted { threads } = self.workers
        {
            let pool = start_pool(threads, MAX_THREADS);
            self.workers = pool.map_or(Workers::CallerAlone, Workers::Pool);
        }
        self.pending.push_back(match &self.workers {
            Workers::Pool(pool) if worth_sharing => {
                let (promise, job) = Promise::of(work);
                pool.spawn(job);
                Pending::Promised(promise)
            }
            _ => Pending::Done(work()),
        });
    }

    pub(super) fn oldest_is_done(&self) -> bool {
        self.pending.front().is_some_and(|oldest| match oldest {
            Pending::Done(_) => true,
            Pending::Promised(promise) => promise.is_kept(),
        })
    }

    /// Waits for the oldest job's result; `None` if there are no jobs.
    pub(super) fn wait_for_oldest(&mut self) -> Option<T> {
        self.pending.pop_front().map(|oldest| match oldest {
            Pending::Done(result) => result,
            Pending::Promised(promise) => promise.wait(),
        })
    }
}

/// Threads for jobs that borrow from the caller.
pub(super) struct ScopedWorkers(ThreadPool);

impl ScopedWorkers {
    /// `None` if the caller should do the `job_count` jobs itself.
    pub(super) fn start(threads: usize, job_count: usize) -> Option<Self> {
        start_pool(threads, job_count).map(Self)
    }

    /// Runs `jobs` and gives their results to `accept` in order, until that fails.
    pub(super) fn run<T: Send>(
        &self,
        jobs: impl Iterator<Item = impl FnOnce() -> T + Send>,
        mut accept: impl FnMut(T) -> Result<()>,
    ) -> Result<()> {
        self.0.in_place_scope(|scope| {
            let mut pending = VecDeque::new();
            for work in jobs {
                let (promise, job) = Promise::of(work);
                scope.spawn(|_| job());
                pending.push_back(promise);
                if pending.len() >= job_limit(&self.0)
                    && let Some(oldest) = pending.pop_front()
                {
                    accept(oldest.wait())?;
                }
            }
            pending.iter().try_for_each(|promise| accept(promise.wait()))
        })
    }
}
