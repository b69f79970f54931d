//! Running out of memory, as under `ulimit -v`, is an ordinary failure: one line and status 1.
//!
//! Rust would abort instead, and its hook for that event is not stable. So the allocator itself
//! ends the process, which also means that no `try_reserve` in it ever returns an error.

use std::alloc::{GlobalAlloc, Layout, System};

use super::termination::fail_at_once;

const OUT_OF_MEMORY: &str = "aifvzip: out of memory\n";

#[global_allocator]
static ALLOCATOR: FailsCleanly = FailsCleanly;

struct FailsCleanly;

// SAFETY: each call is passed on to `System` as it is, and none unwinds.
unsafe impl GlobalAlloc for FailsCleanly {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        // SAFETY: the caller's promises are those that `System` asks for.
        granted(unsafe { System.alloc(layout) })
    }

    unsafe fn alloc_zeroed(&self, layout: Layout) -> *mut u8 {
        // SAFETY: as in `alloc`.
        granted(unsafe { System.alloc_zeroed(layout) })
    }

    unsafe fn realloc(&self, memory: *mut u8, layout: Layout, new_size: usize) -> *mut u8 {
        // SAFETY: as in `alloc`, and `memory` came from `System`.
        granted(unsafe { System.realloc(memory, layout, new_size) })
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        // SAFETY: as in `realloc`.
        unsafe { System.dealloc(memory, layout) }
    }
}

fn granted(memory: *mut u8) -> *mut u8 {
    if memory.is_null() { fail_at_once(OUT_OF_MEMORY) } else { memory }
}
