//! Working memory that outlives a call, since faulting it in afresh costs about as much as coding.
//!
//! It belongs to the process rather than to a thread: workers come and go with their stream, and
//! this way there are only as many sets as there are blocks being coded at once.
//!
//! Nothing here waits for a lock. A forked process inherits locks that nobody will release, and
//! passes over those slots as it does over any that are in use.

use std::sync::atomic::Ordering::Relaxed;
use std::sync::atomic::{AtomicBool, AtomicUsize};
use std::sync::{Mutex, MutexGuard, TryLockError};

use super::workers::MAX_THREADS;

/// Bounds what stays allocated after a burst of work on many threads.
const MAX_IDLE: usize = 8;

pub(super) struct Scratch<T> {
    /// A slot is locked while its set is lent out.
    slots: [Mutex<Option<Box<T>>>; MAX_THREADS],
    borrowers: AtomicUsize,
    /// Whether a slot past the first [`MAX_IDLE`] may hold a set.
    has_surplus: AtomicBool,
}

impl<T: Default> Scratch<T> {
    pub(super) const fn new() -> Self {
        Self {
            slots: [const { Mutex::new(None) }; MAX_THREADS],
            borrowers: AtomicUsize::new(0),
            has_surplus: AtomicBool::new(false),
        }
    }

    /// Lends out the first set that is free, or a new one.
    pub(super) fn with<U>(&self, work: impl FnOnce(&mut T) -> U) -> U {
        let mut slots = self.slots.iter().enumerate();
        let Some((index, mut slot)) = slots.find_map(|(i, slot)| Some((i, unless_in_use(slot)?)))
        else {
            return work(&mut Box::default());
        };
        self.borrowers.fetch_add(1, Relaxed);
        if index >= MAX_IDLE {
            self.has_surplus.store(true, Relaxed);
        }
        // Taken out, so that a panic leaves no half-used set behind.
        let mut set = slot.take().unwrap_or_default();
        let result = work(&mut set);
        *slot = Some(set);
        drop(slot);
        if self.borrowers.fetch_sub(1, Relaxed) == 1 && self.has_surplus.swap(false, Relaxed) {
            let surplus = self.slots[MAX_IDLE..].iter().filter_map(unless_in_use);
            surplus.for_each(|mut slot| *slot = None);
        }
        result
    }
}

fn unless_in_use<T>(slot: &Mutex<T>) -> Option<MutexGuard<'_, T>> {
    match slot.try_lock() {
        Ok(guard) => Some(guard),
        Err(TryLockError::Poisoned(poisoned)) => Some(poisoned.into_inner()),
        Err(TryLockError::WouldBlock) => None,
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Borrows `count` sets at once, and returns how many of them had been used before.
    fn reused(scratch: &Scratch<bool>, count: usize) -> usize {
        match count {
            0 => 0,
            _ => scratch.with(|used| {
                usize::from(std::mem::replace(used, true)) + reused(scratch, count - 1)
            }),
        }
    }

    #[test]
    fn sets_are_reused_and_only_a_few_outlast_a_burst() {
        let scratch = Scratch::new();
        assert_eq!(reused(&scratch, 3), 0);
        assert_eq!(reused(&scratch, MAX_THREADS + 1), 3);
        assert_eq!(reused(&scratch, MAX_THREADS + 1), MAX_IDLE);
    }
}
