//! Runs jobs on several threads and returns their results in the order of submission.
//!
//! Each stream or call has a rayon pool of its own, and the caller only ever waits for it by
//! blocking. Rayon's own ways of waiting would run other jobs of the caller's pool meanwhile, on
//! top of whatever locks the caller holds.

mod address_space;
mod pipeline;
mod pool;
mod promise;
mod scoped;

pub(super) use pipeline::Pipeline;
pub(super) use scoped::run_in_order;

/// A shorter block is coded faster than it is handed to another thread.
pub(super) const MIN_PARALLEL_LEN: usize = 32 << 10;

/// Far past the point where memory bandwidth is the limit; guards against absurd requests.
pub(super) const MAX_THREADS: usize = 256;
