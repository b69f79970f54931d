//! The library inside a caller's own rayon pool.

use std::sync::atomic::{AtomicBool, Ordering::Relaxed};

use aifvzip::{DecodeOptions, Level, compress};
use rayon::ThreadPoolBuilder;
use rayon::prelude::*;

use crate::support::archive::{assert_decodes_to, flushed};
use crate::support::samples::{block_len, fast, skewed};

/// A job that began inside another's call would deadlock on any lock that the two share.
#[test]
fn a_call_never_runs_the_callers_other_jobs() {
    let data = skewed(3 * block_len(Level::Fast), 1);
    let (options, decode_options) = (fast().threads(2), DecodeOptions::new().threads(2));
    let archive = compress(&data, &options).unwrap();

    let in_call = AtomicBool::new(false);
    ThreadPoolBuilder::new().num_threads(1).build().unwrap().install(|| {
        (0..8).into_par_iter().with_max_len(1).for_each(|_| {
            assert!(!in_call.swap(true, Relaxed), "one job began inside another");
            assert!(compress(&data, &options).unwrap() == archive);
            assert!(flushed(&[&data], &options) == archive);
            assert_decodes_to(&archive, &data, &decode_options);
            in_call.store(false, Relaxed);
        });
    });
}
