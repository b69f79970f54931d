//! How one job's result gets from a worker to the caller.

use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Condvar, Mutex, PoisonError};
use std::{panic, thread};

/// The caller's claim to a result. Dropping it cancels a job that has not begun.
pub(super) struct Promise<T>(Arc<Slot<T>>);

struct Slot<T> {
    /// The result, or the panic that took its place.
    outcome: Mutex<Option<thread::Result<T>>>,
    filled: Condvar,
    /// Set once the worker has let go of the lock for good.
    is_kept: AtomicBool,
}

impl<T> Promise<T> {
    /// A promise, and the job that keeps it by running `work`.
    pub(super) fn of(work: impl FnOnce() -> T) -> (Self, impl FnOnce()) {
        let (outcome, filled, is_kept) = Default::default();
        let slot = Arc::new(Slot { outcome, filled, is_kept });
        let unless_dropped = Arc::downgrade(&slot);
        let job = move || {
            let Some(slot) = unless_dropped.upgrade() else { return };
            let outcome = panic::catch_unwind(panic::AssertUnwindSafe(work));
            *slot.outcome.lock().unwrap_or_else(PoisonError::into_inner) = Some(outcome);
            slot.is_kept.store(true, Ordering::Release);
            slot.filled.notify_one();
        };
        (Self(slot), job)
    }

    /// Whether [`wait`](Self::wait) would return at once. Takes no lock, so it is safe after a fork.
    pub(super) fn is_kept(&self) -> bool {
        self.0.is_kept.load(Ordering::Acquire)
    }

    pub(super) fn wait(self) -> T {
        let mut outcome = self.0.outcome.lock().unwrap_or_else(PoisonError::into_inner);
        loop {
            match outcome.take() {
                Some(result) => return result.unwrap_or_else(|p| panic::resume_unwind(p)),
                None => {
                    outcome = self.0.filled.wait(outcome).unwrap_or_else(PoisonError::into_inner)
                }
            }
        }
    }
}
