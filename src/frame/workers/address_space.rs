//! How many workers fit under the process's limits on memory, as `ulimit -v` and `-d` set them.
//!
//! A thread that starts can still find no room to work in, and a failed allocation aborts the
//! process. So the number is settled in advance.

use std::fs;

/// The addresses that one worker takes: the 64 MiB that glibc reserves for each thread's heap, and
/// its stack, working memory and blocks in flight.
const BYTES_PER_WORKER: u64 = 96 << 20;

/// The lines of `/proc/self/limits` that bound allocation, each with the line of
/// `/proc/self/status` that counts against it.
const LIMITS: [(&str, &str); 2] = [("Max address space", "VmSize:"), ("Max data size", "VmData:")];

/// The workers that fit in half of what is free. The other half is the calling program's.
pub(super) fn room_for_workers() -> usize {
    // Limit or none, a 32-bit process cannot count on more than half of its addresses.
    let most = isize::MAX as u64;
    let free = free_under_limits().map_or(most, |free| free.min(most));
    (free / 2 / BYTES_PER_WORKER) as usize
}

/// `None` if there is no limit, or if the system does not tell.
fn free_under_limits() -> Option<u64> {
    if !cfg!(target_os = "linux") {
        return None;
    }
    let limits = fs::read_to_string("/proc/self/limits").ok()?;
    let free_under = |(limit, usage)| {
        let bytes = number_after(limit, &limits)?;
        let used_kib = number_after(usage, &fs::read_to_string("/proc/self/status").ok()?)?;
        Some(bytes.saturating_sub(used_kib << 10))
    };
    LIMITS.into_iter().filter_map(free_under).min()
}

fn number_after(label: &str, table: &str) -> Option<u64> {
    let rest = table.lines().find_map(|line| line.strip_prefix(label))?;
    rest.split_whitespace().next()?.parse().ok()
}
