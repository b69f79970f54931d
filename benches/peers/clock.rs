//! The time that a piece of work takes.

use std::time::Duration;

/// Runs `work` once, lowering `fastest` to the time it took.
pub fn keep_fastest<T>(fastest: &mut Duration, work: impl FnOnce() -> T) -> T {
    let start = now();
    let result = std::hint::black_box(work());
    *fastest = (now() - start).min(*fastest);
    result
}

/// The CPU time of this process, which stands still while other programs have the core.
#[cfg(all(target_os = "linux", target_pointer_width = "64"))]
fn now() -> Duration {
    use std::ffi::c_int;
    unsafe extern "C" {
        fn clock_gettime(clock: c_int, time: &mut [i64; 2]) -> c_int;
    }
    const CLOCK_PROCESS_CPUTIME_ID: c_int = 2;
    let mut time = [0; 2];
    // SAFETY: on 64-bit Linux a `timespec` is two 64-bit integers.
    let status = unsafe { clock_gettime(CLOCK_PROCESS_CPUTIME_ID, &mut time) };
    assert_eq!(status, 0, "the system has no clock for CPU time");
    Duration::new(time[0] as u64, time[1] as u32)
}

#[cfg(not(all(target_os = "linux", target_pointer_width = "64")))]
fn now() -> Duration {
    use std::time::Instant;
    static START: std::sync::LazyLock<Instant> = std::sync::LazyLock::new(Instant::now);
    START.elapsed()
}
