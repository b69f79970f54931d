//! The library in a process that was forked while its parent was using it.
#![cfg(target_os = "linux")]

use std::io::{self, Read, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::Barrier;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;

use aifvzip::{DecodeOptions, Decoder, Encoder, Level, Options, compress};

use crate::support::archive::{assert_decodes_to, flushed};
use crate::support::process::{in_own_process, status};
use crate::support::samples::{block_len, code_for, fast, patchwork, skewed};

/// Only there to turn a hang into a failure.
const PATIENCE_SECONDS: u32 = 300;

/// Whether `body` returns in a forked process.
fn succeeds_in_child(body: impl FnOnce()) -> bool {
    // SAFETY: glibc keeps its allocator usable after a fork, and the child never returns from here.
    unsafe {
        let child = libc::fork();
        if child == 0 {
            libc::alarm(PATIENCE_SECONDS);
            libc::_exit(panic::catch_unwind(AssertUnwindSafe(body)).is_err().into());
        }
        let mut status = -1;
        child > 0 && libc::waitpid(child, &mut status, 0) == child && status == 0
    }
}

#[test]
fn a_child_forked_while_other_threads_are_coding_can_code() {
    in_own_process(&[], || {
        let data = patchwork(2 * block_len(Level::Fast));
        let archive = compress(&data, &fast()).unwrap();
        let code = code_for(b"message", 2);
        let packet = code.encode_message(b"message");
        let slices = || assert!(compress(&data, &fast().threads(3)).unwrap() == archive);
        let streams = || assert_decodes_to(&archive, &data, &DecodeOptions::new().threads(3));
        let messages = || assert_eq!(code.encode_message(b"message"), packet);
        let uses: [&(dyn Fn() + Sync); 3] = [&slices, &streams, &messages];

        let (started, stop) = (Barrier::new(uses.len() + 1), AtomicBool::new(false));
        let all_succeeded = thread::scope(|scope| {
            for work in uses {
                scope.spawn(|| {
                    started.wait();
                    while !stop.load(Relaxed) {
                        work();
                    }
                });
            }
            // This test's own threads must be past their start, which takes the runtime's locks.
            started.wait();
            let all = (0..20).all(|_| succeeds_in_child(|| uses.iter().for_each(|work| work())));
            stop.store(true, Relaxed);
            all
        });
        assert!(all_succeeded);
    });
}

#[test]
fn a_child_of_an_idle_parent_uses_threads() {
    in_own_process(&[], || {
        let data = skewed(3 * block_len(Level::Fast), 1);
        let archive = flushed(&[&data], &fast().threads(2));
        assert!(succeeds_in_child(|| {
            let mut decoder = Decoder::new(&archive[..], &DecodeOptions::new().threads(2));
            io::copy(&mut decoder, &mut io::sink()).unwrap();
            assert_eq!(status("Threads:"), 1 + 2);
        }));
    });
}

#[test]
fn an_inherited_stream_that_was_flushed_goes_on_without_its_threads() {
    in_own_process(&[], || {
        let data = skewed(3 * block_len(Level::Fast), 2);
        let mut encoder = Encoder::new(Vec::new(), &fast().threads(2)).unwrap();
        encoder.write_all(&data).and_then(|()| encoder.flush()).unwrap();
        assert!(succeeds_in_child(|| {
            encoder.write_all(&data).unwrap();
            assert_decodes_to(&encoder.finish().unwrap(), &data.repeat(2), &DecodeOptions::new());
        }));
    });
}

#[test]
fn an_inherited_stream_at_work_is_right_or_fails_but_never_hangs() {
    in_own_process(&[], || {
        let assert_forked = |error: io::Error| assert!(error.to_string().contains("forked"));
        let data = skewed(2 * block_len(Level::Default) + 1, 3);
        let archive = compress(&data, &Options::new()).unwrap();

        let mut encoder = Encoder::new(Vec::new(), &Options::new().threads(2)).unwrap();
        encoder.read_from(&data[..]).unwrap();
        assert!(succeeds_in_child(|| {
            encoder.finish().map_or_else(assert_forked, |written| assert!(written == archive));
        }));

        let mut decoder = Decoder::new(&archive[..], &DecodeOptions::new().threads(2));
        let mut read = vec![0];
        decoder.read_exact(&mut read).unwrap();
        assert!(succeeds_in_child(move || {
            decoder.read_to_end(&mut read).map_or_else(assert_forked, |_| assert!(read == data));
        }));
    });
}
