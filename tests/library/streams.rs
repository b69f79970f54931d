//! The `Read` and `Write` adapters on real-world readers and writers.

use std::io::{self, BufRead, BufWriter, ErrorKind, Read, Write};
use std::panic::{self, AssertUnwindSafe};
use std::sync::mpsc;

use aifvzip::{DecodeOptions, Decoder, Encoder, Error, Level, Options, compress};

use crate::support::archive::{assert_decodes_to, block_ranges, flushed, refusal};
use crate::support::io::{Erratic, NOT_READY, Then, WOULD_HANG, until_ready};
use crate::support::samples::{block_len, code_for, fast, noise, patchwork, skewed};

#[test]
fn a_dropped_encoder_leaves_a_stream_that_reads_as_truncated() {
    for (len, flush) in [(0, false), (100, false), (100, true), (block_len(Level::Fast) + 9, false)]
    {
        let mut archive = Vec::new();
        let mut encoder = Encoder::new(&mut archive, &fast()).unwrap();
        encoder.write_all(&skewed(len, 1)).unwrap();
        if flush {
            encoder.flush().unwrap();
        }
        drop(encoder);
        assert!(matches!(refusal(&archive, &DecodeOptions::new()), Error::Truncated { .. }));
    }
}

#[test]
fn finishing_on_drop_is_opt_in_and_does_not_happen_during_a_panic() {
    let write_then = |afterwards: fn()| {
        let mut archive = Vec::new();
        let outcome = panic::catch_unwind(AssertUnwindSafe(|| {
            let mut encoder = Encoder::new(&mut archive, &fast()).unwrap().finish_on_drop();
            encoder.write_all(b"some data").unwrap();
            afterwards();
        }));
        (archive, outcome.is_ok())
    };
    assert_eq!(write_then(|| ()), (compress(b"some data", &fast()).unwrap(), true));

    let (archive, returned) = write_then(|| panic::resume_unwind(Box::new(())));
    assert!(!returned);
    assert!(matches!(refusal(&archive, &DecodeOptions::new()), Error::Truncated { .. }));
}

#[test]
fn a_frame_is_finished_once_and_takes_no_more_input() {
    let mut encoder = Encoder::new(Vec::new(), &fast()).unwrap().finish_on_drop();
    encoder.write_all(b"once").unwrap();
    encoder.try_finish().unwrap();
    encoder.try_finish().unwrap();
    assert_eq!(encoder.write(b"more").unwrap_err().kind(), ErrorKind::InvalidInput);
    assert_eq!(encoder.finish().unwrap(), compress(b"once", &fast()).unwrap());
}

#[test]
fn flush_and_finish_reach_through_a_buffered_writer() {
    let mut encoder = Encoder::new(BufWriter::new(Vec::new()), &fast()).unwrap();
    encoder.write_all(b"hello").unwrap();
    encoder.flush().unwrap();
    assert!(encoder.get_ref().buffer().is_empty());
    let writer = encoder.finish().unwrap();
    assert_decodes_to(writer.get_ref(), b"hello", &DecodeOptions::new());
}

#[test]
fn flushing_with_nothing_new_adds_no_byte() {
    let pieces: [&[u8]; 4] = [b"", b"data", b"", b""];
    assert_eq!(flushed(&pieces, &fast()), compress(b"data", &fast()).unwrap());
}

#[test]
fn after_flush_everything_written_decodes_without_further_input() {
    let block = block_len(Level::Fast);
    let data = patchwork(3 * block + 1);
    for threads in [1, 3] {
        for len in [1, 1000, block, block + 1, 3 * block, 3 * block + 1] {
            let mut encoder = Encoder::new(Vec::new(), &fast().threads(threads)).unwrap();
            encoder.write_all(&data[..len]).unwrap();
            encoder.flush().unwrap();

            let connection = encoder.get_ref().chain(WOULD_HANG);
            let mut decoder = Decoder::new(connection, &DecodeOptions::new().threads(threads));
            let mut received = vec![0; len];
            decoder.read_exact(&mut received).unwrap();
            assert!(received == data[..len]);
        }
    }
}

#[test]
fn a_conversation_over_a_pipe_never_stalls() {
    let block = block_len(Level::Fast);
    let requests = [skewed(10, 2), noise(block, 3), skewed(2 * block, 4), noise(1, 5)];
    let (reader, writer) = io::pipe().unwrap();
    let (acknowledge, acknowledged) = mpsc::channel();
    std::thread::scope(|scope| {
        let requests = &requests;
        scope.spawn(move || {
            let mut encoder = Encoder::new(writer, &fast().threads(2)).unwrap();
            for request in requests {
                encoder.write_all(request).unwrap();
                encoder.flush().unwrap();
                // Turns a deadlock into a failure.
                acknowledged.recv_timeout(std::time::Duration::from_secs(300)).unwrap();
            }
            encoder.finish().unwrap();
        });
        let mut decoder = Decoder::new(reader, &DecodeOptions::new().threads(2));
        for request in requests {
            let mut received = vec![0; request.len()];
            decoder.read_exact(&mut received).unwrap();
            assert!(received == *request);
            acknowledge.send(()).unwrap();
        }
        assert_eq!(decoder.read(&mut [0]).unwrap(), 0);
    });
}

#[test]
fn a_reader_that_stalls_between_flushes_holds_back_no_whole_block() {
    let block = block_len(Level::Fast);
    let data = skewed(4 * block, 6);
    let archive = compress(&data, &fast()).unwrap();
    let would_block = || Then(|| Err(ErrorKind::WouldBlock.into()));
    for extra in [0, 3, 1000] {
        let arrived = &archive[..block_ranges(&archive)[3].start + extra];
        for (threads, stall) in [(1, WOULD_HANG), (4, would_block())] {
            let options = DecodeOptions::new().threads(threads);
            let mut received = vec![0; 3 * block];
            Decoder::new(arrived.chain(stall), &options).read_exact(&mut received).unwrap();
            assert!(received == data[..3 * block]);
        }
    }
}

/// Data for tiny steps, and data with enough blocks to fill a pipeline for larger ones.
fn erratic_cases() -> [(Vec<u8>, usize); 2] {
    [(skewed(3000, 7), 1), (patchwork(6 * block_len(Level::Fast) + 5), 70_001)]
}

#[test]
fn short_writes_interrupted_and_would_block_lose_nothing() {
    for (data, step) in erratic_cases() {
        let halves = data.split_at(data.len() / 2);
        let expected = flushed(&[halves.0, halves.1], &fast());
        for threads in [1, 2] {
            let writer = Erratic::new(Vec::new(), step, NOT_READY);
            let mut encoder = Encoder::new(writer, &fast().threads(threads)).unwrap();
            let mut unwritten = halves.0;
            while !unwritten.is_empty() {
                unwritten = &unwritten[until_ready(|| encoder.write(unwritten))..];
            }
            until_ready(|| encoder.flush());
            let mut reader = Erratic::new(halves.1, step, NOT_READY);
            until_ready(|| encoder.read_from(&mut reader));
            until_ready(|| encoder.try_finish());
            assert!(encoder.finish().unwrap().inner == expected, "{step}, {threads} threads");
        }
    }
}

#[test]
fn short_reads_interrupted_and_would_block_lose_nothing() {
    for (data, step) in erratic_cases() {
        let archive = compress(&data, &fast()).unwrap().repeat(2);
        for threads in [1, 2] {
            let reader = Erratic::new(&archive[..], step, NOT_READY);
            let mut decoder = Decoder::new(reader, &DecodeOptions::new().threads(threads));
            let (mut received, mut piece) = (Vec::new(), vec![0; step]);
            while let count @ 1.. = until_ready(|| decoder.read(&mut piece)) {
                received.extend_from_slice(&piece[..count]);
            }
            assert!(received == data.repeat(2), "{step}, {threads} threads");
        }
    }
}

#[test]
fn after_the_writer_fails_the_frame_can_never_be_completed() {
    let fails_every_other_call = Erratic::new(Vec::new(), usize::MAX, &[ErrorKind::StorageFull]);
    let mut encoder = Encoder::new(fails_every_other_call, &fast()).unwrap();
    let errors = [encoder.write_all(b"lost"), encoder.write_all(b"next"), encoder.try_finish()];
    for error in errors {
        assert_eq!(error.unwrap_err().kind(), ErrorKind::StorageFull);
    }
    assert_eq!(encoder.get_ref().inner, b"");
}

#[test]
fn a_writer_that_takes_nothing_is_an_error() {
    let mut small = [0; 10];
    let mut encoder = Encoder::new(&mut small[..], &fast()).unwrap();
    encoder.write_all(b"too much for ten bytes").unwrap();
    assert_eq!(encoder.finish().unwrap_err().kind(), ErrorKind::WriteZero);
}

#[test]
fn single_frame_reading_consumes_no_byte_past_the_frame() {
    let code = code_for(&skewed(1000, 8), 1);
    for data in [vec![], skewed(300, 9), patchwork(3 * block_len(Level::Fast))] {
        for options in [fast(), fast().code(code.clone())] {
            let frame = compress(&data, &options).unwrap();
            let input = frame.repeat(2);
            for threads in [1, 2] {
                let single =
                    DecodeOptions::new().single_frame(true).threads(threads).code(code.clone());
                assert_decodes_to(&input, &data, &single);

                let mut decoder = Decoder::new(&input[..], &single);
                io::copy(&mut decoder, &mut io::sink()).unwrap();
                assert_eq!(decoder.read(&mut [0]).unwrap(), 0);
                assert_eq!(decoder.into_inner().len(), frame.len());

                let mut decoder = Decoder::new(frame.chain(WOULD_HANG), &single);
                assert_eq!(io::copy(&mut decoder, &mut io::sink()).unwrap(), data.len() as u64);
            }
        }
    }
}

#[test]
fn an_empty_read_waits_for_nothing() {
    assert_eq!(Decoder::new(WOULD_HANG, &DecodeOptions::new()).read(&mut []).unwrap(), 0);
}

#[test]
fn fill_buf_lends_out_one_whole_block_at_a_time() {
    let archive = flushed(&["first", "second"], &Options::new());
    let mut decoder = Decoder::new(&archive[..], &DecodeOptions::new());
    assert_eq!(decoder.fill_buf().unwrap(), b"first");
    decoder.consume(3);
    assert_eq!(decoder.fill_buf().unwrap(), b"st");
    decoder.consume(2);
    assert_eq!(decoder.fill_buf().unwrap(), b"second");
    decoder.consume(6);
    assert_eq!(decoder.fill_buf().unwrap(), b"");
}
