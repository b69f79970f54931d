//! The worst blocks that the limits allow decode, within the memory that the pages state.
//!
//! The archives are left in `target/tmp/hostile`, to be timed.
#![cfg(target_os = "linux")]

use std::alloc::{GlobalAlloc, Layout, System};
use std::cell::Cell;
use std::path::{Path, PathBuf};
use std::{env, fs, io};

use aifvzip::{DecodeOptions, Decoder};

use crate::process::{in_own_process, status};
use crate::support::hostile::{HOSTILE, Hostile};
use crate::support::random::Random;
use crate::support::writer;

/// The bounds under "Limits" in `docs/format-models.md`.
const DECODING_MIB: isize = 32;
const INSPECTING_MIB: isize = 24;

thread_local! {
    /// The bytes that this thread has allocated and not freed, and the most that they have been.
    static HELD: Cell<isize> = const { Cell::new(0) };
    static PEAK: Cell<isize> = const { Cell::new(0) };
}

struct Counting;

#[global_allocator]
static ALLOCATOR: Counting = Counting;

// SAFETY: every request goes to the system's allocator unchanged, and counting allocates nothing.
unsafe impl GlobalAlloc for Counting {
    unsafe fn alloc(&self, layout: Layout) -> *mut u8 {
        HELD.set(HELD.get().wrapping_add_unsigned(layout.size()));
        PEAK.set(PEAK.get().max(HELD.get()));
        // SAFETY: the caller keeps the same contract.
        unsafe { System.alloc(layout) }
    }

    unsafe fn dealloc(&self, memory: *mut u8, layout: Layout) {
        HELD.set(HELD.get().wrapping_sub_unsigned(layout.size()));
        // SAFETY: the memory came from `System`, with this layout.
        unsafe { System.dealloc(memory, layout) }
    }
}

/// Bytes beyond those that were held before some work.
struct Usage {
    peak: isize,
    kept: isize,
}

fn usage_of(work: impl FnOnce()) -> Usage {
    let before = HELD.get();
    PEAK.set(before);
    work();
    Usage { peak: PEAK.get() - before, kept: HELD.get() - before }
}

fn path_for(name: &str) -> PathBuf {
    let folder = Path::new(env!("CARGO_TARGET_TMPDIR")).join("hostile");
    fs::create_dir_all(&folder).unwrap();
    folder.join(name).with_extension("aifv")
}

#[test]
fn hostile_blocks_decode_and_are_inspected_in_bounded_memory() {
    // The library keeps its working memory for the next call, so no other test may have called it.
    in_own_process(&[], || {
        let mut kept = 0;
        for Hostile { name, build } in HOSTILE {
            let random = &mut Random::new(0);
            let block = build(random);
            let len = block.content.len();
            let archive = writer::frame(&[block], None, random);
            fs::write(path_for(name), &archive).unwrap();

            let decoding = usage_of(|| {
                let mut decoder = Decoder::new(&archive[..], &DecodeOptions::new().threads(1));
                assert_eq!(io::copy(&mut decoder, &mut io::sink()).expect(name), len as u64);
            });
            let inspecting = usage_of(|| {
                assert_eq!(aifvzip::inspect(&archive[..]).map_while(Result::ok).count(), 3);
            });
            let peak = kept + decoding.peak;
            println!(
                "{name}: {} KiB to decode, {} KiB to inspect",
                peak >> 10,
                inspecting.peak >> 10
            );
            assert!(peak >= len as isize, "{name} was decoded on a thread that is not counted");
            assert!(
                peak <= DECODING_MIB << 20 && inspecting.peak <= INSPECTING_MIB << 20,
                "{name}"
            );
            kept += decoding.kept;
        }
    });
}

#[test]
fn a_hostile_stream_stays_within_64_mib_at_two_threads() {
    /// Set once the stream is written, which takes more memory than reading it.
    const WRITTEN: &str = "AIFVZIP_TEST_STREAM_WRITTEN";
    if env::var_os(WRITTEN).is_none() {
        // Each kind grows other buffers: the payloads, the models' workspaces, and a map's spans.
        let random = &mut Random::new(0);
        let kinds = ["most-classes", "most-memory", "plain-longest-map"].map(|name| {
            let hostile = HOSTILE.iter().find(|hostile| hostile.name == name).unwrap();
            vec![(hostile.build)(random); 4]
        });
        let archive = writer::frame_with(&kinds.concat(), None, |_| true, random);
        fs::write(path_for("stream"), archive).unwrap();
    }
    in_own_process(&[(WRITTEN, "1")], || {
        let file = fs::File::open(path_for("stream")).unwrap();
        let mut decoder = Decoder::new(file, &DecodeOptions::new().threads(2));
        io::copy(&mut decoder, &mut io::sink()).unwrap();
        let peak_kib = status("VmHWM:");
        assert!(peak_kib <= 64 << 10, "the peak was {peak_kib} KiB");
    });
}
