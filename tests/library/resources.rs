//! Memory, threads and system calls. Most of these tests need a process to themselves.
#![cfg(target_os = "linux")]

use std::io::{self, BufRead, Read, Write};
use std::time::Duration;
use std::{fs, thread};

use aifvzip::{DecodeOptions, Decoder, Encoder, Level, Options, compress};
use rustix::process::{Resource, Rlimit, setrlimit};

use crate::support::archive::{
    CONTINUED, FRAME_HEADER, MAX_BLOCK_LEN, assert_decodes_to, block_header, end_marker, flushed,
    run_payload, stored_payload,
};
use crate::support::process::{in_own_process, status};
use crate::support::samples::{LEVELS, block_len, fast, noise, patchwork, skewed};

fn assert_peak_memory_is_within_64_mib() {
    let peak_kib = status("VmHWM:");
    assert!(peak_kib <= 64 << 10, "the peak was {peak_kib} KiB");
}

/// Discards its input slowly enough for the workers to get as far ahead as they are allowed.
struct SlowSink;

impl Write for SlowSink {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        thread::sleep(Duration::from_millis(5));
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

#[test]
fn compressing_into_a_slow_sink_stays_within_64_mib() {
    in_own_process(&[], || {
        // Barely compressible, so that payloads are as long as they get; and interrupted by a run,
        // so that a segment's spans have to be joined.
        let mut piece: Vec<u8> = noise(1 << 20, 1).iter().map(|&byte| byte.min(230)).collect();
        piece[..16 << 10].fill(255);
        for level in LEVELS {
            // A stream of one block, which the calling thread codes, and then a long one.
            for len in [block_len(level), 8 * MAX_BLOCK_LEN] {
                let options = Options::new().level(level).threads(2);
                let mut encoder = Encoder::new(SlowSink, &options).unwrap();
                (0..len / piece.len()).for_each(|_| encoder.write_all(&piece).unwrap());
                encoder.finish().unwrap();
            }
        }
        assert_peak_memory_is_within_64_mib();
    });
}

#[test]
fn models_stay_within_64_mib_in_both_directions() {
    in_own_process(&[], || {
        // 16-bit samples whose low bytes are noise and whose high bytes are mostly zero.
        let sample = |pair: &[u8]| [pair[0], pair[1].saturating_sub(250)];
        let piece: Vec<u8> = noise(1 << 20, 6).chunks(2).flat_map(sample).collect();
        let mut file = tempfile::tempfile().unwrap();
        let mut encoder = Encoder::new(&file, &Options::new().threads(2)).unwrap();
        (0..24).for_each(|_| encoder.write_all(&piece).unwrap());
        encoder.try_finish().unwrap();
        assert!(!encoder.models().is_empty());
        drop(encoder);

        io::Seek::rewind(&mut file).unwrap();
        let mut decoder = Decoder::new(file, &DecodeOptions::new().threads(2));
        while let count @ 1.. = SlowSink.write(decoder.fill_buf().unwrap()).unwrap() {
            decoder.consume(count);
        }
        assert_eq!(decoder.position(), 24 << 20);
        assert_peak_memory_is_within_64_mib();
    });
}

/// Writes a frame whose blocks all ask the decoder to read ahead.
fn write_frame<'a>(mut out: impl Write, blocks: impl Iterator<Item = (&'a [u8], Vec<u8>)>) {
    let (mut hasher, mut total) = (crc32fast::Hasher::new(), 0);
    out.write_all(FRAME_HEADER).unwrap();
    for (data, payload) in blocks {
        hasher.update(data);
        total += data.len() as u64;
        let size = data.len() as u64 + CONTINUED;
        let header = block_header(size, payload.len() as u64, hasher.clone().finalize());
        out.write_all(&header).and_then(|()| out.write_all(&payload)).unwrap();
    }
    out.write_all(&end_marker(total)).unwrap();
}

#[test]
fn the_largest_blocks_for_a_slow_consumer_stay_within_64_mib() {
    in_own_process(&[], || {
        // Growing blocks make every buffer move; then come the longest payloads, and bombs.
        let data = vec![7; MAX_BLOCK_LEN];
        let lengths = (1..=32).map(|step| step * MAX_BLOCK_LEN / 32).chain([MAX_BLOCK_LEN; 20]);
        let stored = lengths.map(|len| (&data[..len], stored_payload(&data[..len])));
        let bombs = (0..40).map(|_| (&data[..], run_payload(7)));
        let mut file = tempfile::tempfile().unwrap();
        write_frame(&file, stored.chain(bombs));
        io::Seek::rewind(&mut file).unwrap();
        drop(data);

        let mut decoder = Decoder::new(file, &DecodeOptions::new().threads(2));
        let mut blocks = 0;
        while let count @ 1.. = SlowSink.write(decoder.fill_buf().unwrap()).unwrap() {
            decoder.consume(count);
            blocks += 1;
        }
        assert_eq!(blocks, 32 + 20 + 40);
        assert_peak_memory_is_within_64_mib();
    });
}

#[test]
fn a_frame_of_more_than_4_gib_decodes() {
    let data = vec![1; MAX_BLOCK_LEN];
    let mut archive = Vec::new();
    write_frame(&mut archive, (0..1025).map(|_| (&data[..], run_payload(1))));

    let mut decoder = Decoder::new(&archive[..], &DecodeOptions::new());
    let mut total = 0;
    while let count @ 1.. = decoder.fill_buf().unwrap().len() {
        decoder.consume(count);
        total += count as u64;
    }
    assert_eq!(total, (1 << 32) + MAX_BLOCK_LEN as u64);
}

#[test]
fn threads_start_only_when_there_are_blocks_to_share() {
    in_own_process(&[], || {
        let block = block_len(Level::Fast);
        let data = skewed(3 * block, 2);
        let threads_started = |len: usize, threads| {
            let before = status("Threads:");
            let mut encoder = Encoder::new(Vec::new(), &fast().threads(threads)).unwrap();
            encoder.write_all(&data[..len]).unwrap();
            encoder.try_finish().unwrap();
            let options = DecodeOptions::new().threads(threads);
            let mut decoder = Decoder::new(&encoder.get_ref()[..], &options);
            io::copy(&mut decoder, &mut io::sink()).unwrap();
            status("Threads:") - before
        };
        assert_eq!(threads_started(block, 3), 0);
        assert_eq!(threads_started(3 * block, 1), 0);
        assert_eq!(threads_started(3 * block, 3), 3 + 3);
    });
}

#[test]
fn a_system_that_refuses_threads_gets_the_same_bytes() {
    // No stack of this size can be mapped.
    let variables = [("RUST_MIN_STACK", &*(usize::MAX / 2).to_string())];
    in_own_process(&variables, || {
        assert!(thread::Builder::new().spawn(|| ()).is_err());
        let data = patchwork(3 * block_len(Level::Fast));
        let expected = compress(&data, &fast().threads(1)).unwrap();
        assert!(compress(&data, &fast().threads(4)).unwrap() == expected);
        assert!(flushed(&[&data], &fast().threads(4)) == expected);
        assert_decodes_to(&expected, &data, &DecodeOptions::new().threads(4));
    });
}

/// The workers that have not begun to exit. One that has may be listed for a moment longer.
fn running_workers() -> usize {
    let is_running_worker = |task: &io::Result<fs::DirEntry>| {
        let status = fs::read_to_string(task.as_ref().unwrap().path().join("status"));
        status.is_ok_and(|status| status.contains("aifvzip-") && status.contains("VmSize:"))
    };
    fs::read_dir("/proc/self/task").unwrap().filter(is_running_worker).count()
}

#[test]
fn no_worker_outlives_a_stream_that_is_dropped_at_work() {
    in_own_process(&[], || {
        let data = skewed(5 * block_len(Level::Default), 4);
        let mut encoder = Encoder::new(io::sink(), &Options::new().threads(2)).unwrap();
        encoder.write_all(&data).unwrap();
        assert!(running_workers() > 0);
        drop(encoder);
        assert_eq!(running_workers(), 0);

        let archive = compress(&data, &fast().threads(2)).unwrap();
        assert_eq!(running_workers(), 0);

        let mut decoder = Decoder::new(&archive[..], &DecodeOptions::new().threads(2));
        decoder.fill_buf().unwrap();
        assert!(running_workers() > 0);
        drop(decoder);
        assert_eq!(running_workers(), 0);
    });
}

#[test]
fn under_a_limit_on_addresses_fewer_threads_do_the_work() {
    // As many heaps as glibc allows on a host with many cores.
    in_own_process(&[("MALLOC_ARENA_MAX", "256")], || {
        let data = skewed(block_len(Level::Fast), 5).repeat(64);
        let archive = compress(&data, &fast().threads(1)).unwrap();
        let limit = ((status("VmSize:") as u64) << 10) + (700 << 20);
        setrlimit(Resource::As, Rlimit { current: Some(limit), maximum: Some(limit) }).unwrap();

        let before = status("Threads:");
        let mut encoder = Encoder::new(Vec::new(), &fast().threads(64)).unwrap();
        encoder.write_all(&data).unwrap();
        assert!((2..8).contains(&(status("Threads:") - before)));
        assert!(encoder.finish().unwrap() == archive);
        assert!(compress(&data, &fast().threads(64)).unwrap() == archive);
        assert_decodes_to(&archive, &data, &DecodeOptions::new().threads(64));
    });
}

#[test]
fn many_tiny_blocks_take_few_reads() {
    struct Counted<'a>(&'a [u8], usize);
    impl Read for Counted<'_> {
        fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
            self.1 += 1;
            self.0.read(out)
        }
    }

    let data = noise(100_000, 3);
    let archive = flushed(&data.chunks(1).collect::<Vec<_>>(), &Options::new());
    assert_decodes_to(&archive, &data, &DecodeOptions::new());

    let mut decoder = Decoder::new(Counted(&archive, 0), &DecodeOptions::new());
    io::copy(&mut decoder, &mut io::sink()).unwrap();
    assert!(decoder.get_ref().1 < archive.len() / 4096);
}
