//! Working memory that outlives a call, since faulting it in afresh costs about as much as coding.
//!
//! It belongs to the process rather than to a thread: workers come and go with their stream, and
//! this way there are only as many sets as there are blocks being coded at once.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Bounds what stays allocated after a burst of work on many threads.
const MAX_IDLE: usize = 8;

pub(super) struct Scratch<T> {
    idle: Mutex<Vec<Box<T>>>,
}

impl<T: Default> Scratch<T> {
    pub(super) const fn new() -> Self {
        Self { idle: Mutex::new(Vec::new()) }
    }

    /// Lends out the set that was returned last, or a new one.
    pub(super) fn with<U>(&self, work: impl FnOnce(&mut T) -> U) -> U {
        let reused = self.idle().pop();
        let mut scratch = reused.unwrap_or_default();
        let result = work(&mut scratch);
        let mut idle = self.idle();
        if idle.len() < MAX_IDLE {
            idle.push(scratch);
        }
        result
    }

    fn idle(&self) -> MutexGuard<'_, Vec<Box<T>>> {
        self.idle.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
