//! The jobs in flight for a stream, which own their data.

use std::collections::VecDeque;
use std::io;

use super::pool::Pool;
use super::promise::Promise;
use super::{MAX_THREADS, MIN_PARALLEL_LEN};

/// Threads start with the first job that is worth sharing, and end when the pipeline is dropped.
pub(in crate::frame) struct Pipeline<T> {
    /// Dropped before the workers, which then skip the jobs that they have not begun.
    pending: VecDeque<Pending<T>>,
    workers: Workers,
    longest_block: usize,
}

enum Workers {
    NotStarted { threads: usize },
    Pool(Pool),
    CallerAlone,
}

enum Pending<T> {
    Done(T),
    Promised(Promise<T>),
}

impl<T> Pipeline<T> {
    pub fn new(threads: usize) -> Self {
        let workers = Workers::NotStarted { threads };
        Self { pending: VecDeque::new(), workers, longest_block: 0 }
    }

    pub fn is_empty(&self) -> bool {
        self.pending.is_empty()
    }

    pub fn is_full(&self) -> bool {
        match &self.workers {
            Workers::Pool(pool) => self.pending.len() >= pool.job_limit(self.longest_block),
            _ => !self.is_empty(),
        }
    }

    /// Starts the `work` on a block of `len` bytes; `continued` says that another block is coming.
    ///
    /// A short block is done at once on this thread, and so is any until a continued one comes.
    pub fn submit(&mut self, len: usize, continued: bool, work: impl FnOnce() -> T + Send + 'static)
    where
        T: Send + 'static,
    {
        let worth_sharing = len >= MIN_PARALLEL_LEN;
        if worth_sharing
            && continued
            && let Workers::NotStarted { threads } = self.workers
        {
            let pool = Pool::start(threads, MAX_THREADS);
            self.workers = pool.map_or(Workers::CallerAlone, Workers::Pool);
        }
        self.longest_block = self.longest_block.max(len);
        self.pending.push_back(match &self.workers {
            Workers::Pool(pool) if worth_sharing && !pool.is_inherited() => {
                let (promise, job) = Promise::of(work);
                pool.rayon().spawn(job);
                Pending::Promised(promise)
            }
            _ => Pending::Done(work()),
        });
    }

    pub fn oldest_is_done(&self) -> bool {
        self.pending.front().is_some_and(|oldest| match oldest {
            Pending::Done(_) => true,
            Pending::Promised(promise) => promise.is_kept(),
        })
    }

    /// Waits for the oldest job's result; `None` if there are no jobs.
    ///
    /// Fails if a fork has left that job behind. All jobs are then forgotten.
    pub fn wait_for_oldest(&mut self) -> io::Result<Option<T>> {
        if let Workers::Pool(pool) = &self.workers
            && !(self.is_empty() || self.oldest_is_done())
            && pool.is_inherited()
        {
            self.clear();
            return Err(io::Error::other("the process was forked while this stream was at work"));
        }
        Ok(self.pending.pop_front().map(|oldest| match oldest {
            Pending::Done(result) => result,
            Pending::Promised(promise) => promise.wait(),
        }))
    }

    /// Forgets all jobs, but keeps the threads.
    pub fn clear(&mut self) {
        self.pending.clear();
    }
}
