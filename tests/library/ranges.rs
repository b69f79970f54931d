//! Reading part of the content: ranges, seeks and the decoded length.

use std::io::{self, Cursor, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;

use aifvzip::{DecodeOptions, Decoder, Error, Level, compress, decoded_len};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

use crate::support::archive::{block_ranges, flushed, refusal};
use crate::support::io::{Erratic, NOT_READY, WOULD_HANG, until_ready};
use crate::support::samples::{block_len, code_for, fast, noise, patchwork};

const DIGITS: &[u8] = b"0123456789";

/// [`DIGITS`] in the blocks `012`, `34`, `5` and `6789`, among three frames of which one is empty.
fn digits() -> Vec<u8> {
    let frames: [&[&str]; 3] = [&["012", "34"], &[], &["5", "6789"]];
    frames.map(|blocks| flushed(blocks, &fast())).concat()
}

fn open(archive: &[u8], threads: usize) -> Decoder<Cursor<&[u8]>> {
    Decoder::new(Cursor::new(archive), &DecodeOptions::new().threads(threads))
}

fn rest(mut decoder: impl Read) -> aifvzip::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    decoder.read_to_end(&mut bytes)?;
    Ok(bytes)
}

/// The outcome of reading `range`, by seeking and by skipping.
fn both_ways(archive: &[u8], range: Range<u64>, threads: usize) -> [aifvzip::Result<Vec<u8>>; 2] {
    [Decoder::seek_to_range, Decoder::skip_to_range].map(|select| {
        let mut decoder = open(archive, threads);
        select(&mut decoder, range.clone())?;
        rest(decoder)
    })
}

#[test]
fn every_range_of_joined_frames_is_read() {
    let archive = digits();
    let mut reused = open(&archive, 1);
    for start in 0..=DIGITS.len() {
        for end in start..=DIGITS.len() {
            let range = start as u64..end as u64;
            for bytes in both_ways(&archive, range.clone(), 1) {
                assert_eq!(bytes.unwrap(), DIGITS[start..end]);
            }
            reused.seek_to_range(range).unwrap();
            assert_eq!(rest(&mut reused).unwrap(), DIGITS[start..end]);
        }
        reused.seek_to_range(start as u64..).unwrap();
        assert_eq!(rest(&mut reused).unwrap(), DIGITS[start..]);
    }
}

#[test]
fn ranges_can_follow_one_another_on_a_reader_that_is_not_always_ready() {
    let archive = digits();
    let mut decoder = Decoder::new(Erratic::new(&archive[..], 1, NOT_READY), &DecodeOptions::new());
    for (range, expected) in [(0..0, ""), (1..1, ""), (1..2, "1"), (2..4, "23"), (7..10, "789")] {
        decoder.skip_to_range(range).unwrap();
        let mut bytes = Vec::new();
        until_ready(|| decoder.read_to_end(&mut bytes));
        assert_eq!(bytes, expected.as_bytes());
    }
    assert_eq!(decoder.skip_to_range(9..).unwrap_err().kind(), ErrorKind::InvalidInput);
}

#[test]
fn a_range_that_is_past_the_end_or_backwards_is_an_error() {
    let archive = digits();
    for range in [0..11, 10..11, 11..11, 50..u64::MAX] {
        for outcome in both_ways(&archive, range.clone(), 1) {
            let message =
                format!("the range reaches byte {}, but the data has only 10 bytes", range.end);
            assert_eq!(outcome.unwrap_err().to_string(), message);
        }
    }
    let open_ended = Error::from(open(&archive, 1).seek_to_range(11..).unwrap_err());
    assert!(matches!(open_ended, Error::PastEnd { position: 11, len: 10 }));

    for outcome in both_ways(&archive, Range { start: 5, end: 4 }, 1) {
        assert_eq!(outcome.unwrap_err().kind(), ErrorKind::InvalidInput);
    }
    for outcome in both_ways(b"plain text", 0..0, 1) {
        assert!(matches!(outcome, Err(Error::NotAifvzip { .. })));
    }
}

#[test]
fn only_the_blocks_of_a_range_are_decoded_and_they_are_checked() {
    let block = block_len(Level::Fast);
    let data = noise(5 * block, 1);
    let mut archive = compress(&data, &fast()).unwrap();
    let blocks = block_ranges(&archive);
    archive[blocks[0].end - 1] ^= 1;
    archive[blocks[3].end - 1] ^= 1;
    let [start, end] = [block, 3 * block].map(|position| position as u64);
    for threads in [1, 3] {
        for bytes in both_ways(&archive, start..end, threads) {
            assert!(bytes.unwrap() == data[block..3 * block]);
        }
        for range in [start - 1..end, start..end + 1] {
            for outcome in both_ways(&archive, range, threads) {
                assert!(matches!(outcome, Err(Error::Corrupt { .. })));
            }
        }
        let pipe = archive[..blocks[2].end].chain(WOULD_HANG);
        let mut decoder = Decoder::new(pipe, &DecodeOptions::new().threads(threads));
        decoder.skip_to_range(start..end).unwrap();
        assert!(rest(decoder).unwrap() == data[block..3 * block]);
    }
}

#[test]
fn a_seek_recovers_from_a_damaged_block() {
    let mut archive = digits();
    let last_of_second = block_ranges(&archive)[1].end - 1;
    archive[last_of_second] ^= 1;
    let mut decoder = open(&archive, 1);
    assert!(matches!(rest(&mut decoder), Err(Error::Corrupt { .. })));
    assert_eq!(decoder.position(), 3);
    decoder.seek(SeekFrom::Current(2)).unwrap();
    assert_eq!(rest(decoder).unwrap(), b"56789");
}

#[test]
fn a_skipped_frame_needs_no_saved_code() {
    let coded = compress(b"abc", &fast().code(code_for(b"abc", 1))).unwrap();
    let archive = [coded, digits()].concat();
    assert_eq!(decoded_len(&archive).unwrap(), 13);
    for bytes in both_ways(&archive, 3..13, 1) {
        assert_eq!(bytes.unwrap(), DIGITS);
    }
    for outcome in both_ways(&archive, 2..13, 1) {
        assert!(matches!(outcome, Err(Error::MissingCode { .. })));
    }
}

#[test]
fn the_length_of_a_cut_archive_is_the_error_that_decoding_gives() {
    let archive = flushed(&["012", "34"], &fast());
    for len in 0..archive.len() {
        let cut = &archive[..len];
        let expected = refusal(cut, &DecodeOptions::new()).to_string();
        assert_eq!(decoded_len(cut).unwrap_err().to_string(), expected);

        let mut decoder = open(cut, 1);
        assert_eq!(decoder.decoded_len().unwrap_err().to_string(), expected);
        if len >= block_ranges(&archive)[0].end {
            assert_eq!(rest(decoder.take(3)).unwrap(), b"012");
        }
    }
}

#[test]
fn random_seeks_and_reads_behave_as_in_a_file() {
    let block = block_len(Level::Fast);
    let data = patchwork(6 * block + 77);
    let (long_blocks, short_blocks) = data.split_at(5 * block + 3);
    let short_blocks: Vec<_> = short_blocks.chunks(20_000).collect();
    let frames = [flushed(&[long_blocks], &fast()), flushed(&short_blocks, &fast())];
    let file = [b"a prefix".to_vec(), frames.concat()].concat();

    for threads in [1, 2] {
        let mut reader = Cursor::new(&file);
        reader.set_position(8);
        let mut decoder = Decoder::new(reader, &DecodeOptions::new().threads(threads));
        let mut plain = Cursor::new(&data);
        let mut random = ChaCha8Rng::seed_from_u64(threads as u64);
        for _ in 0..150 {
            let scale = [100, block, 7 * block][random.next_u32() as usize % 3];
            let [step, len] = [(); 2].map(|()| random.next_u64() % scale as u64);
            let to = match random.next_u32() % 3 {
                0 => SeekFrom::Start(step),
                1 => SeekFrom::Current(step as i64 - scale as i64 / 2),
                _ => SeekFrom::End(10 - step as i64),
            };
            let kind = |error: io::Error| error.kind();
            assert_eq!(decoder.seek(to).map_err(kind), plain.seek(to).map_err(kind));
            let expected = rest((&mut plain).take(len / 3)).unwrap();
            assert!(rest((&mut decoder).take(len / 3)).unwrap() == expected);
            assert_eq!(decoder.stream_position().unwrap(), plain.position());
        }
    }
}

#[test]
fn a_short_read_after_a_seek_takes_one_block_and_the_headers_once() {
    struct Counted<'a>(Cursor<&'a [u8]>, usize);
    impl Read for Counted<'_> {
        fn read(&mut self, out: &mut [u8]) -> io::Result<usize> {
            self.0.read(out).inspect(|count| self.1 += count)
        }
    }
    impl Seek for Counted<'_> {
        fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
            self.0.seek(to)
        }
    }

    let block = block_len(Level::Fast);
    let archive = compress(&noise(12 * block, 2), &fast()).unwrap();
    let options = DecodeOptions::new().threads(4);
    let mut decoder = Decoder::new(Counted(Cursor::new(&archive), 0), &options);
    assert_eq!(decoder.decoded_len().unwrap(), 12 * block as u64);
    assert!(decoder.get_ref().1 < block / 8);

    for nth in [9, 2, 10] {
        decoder.get_mut().1 = 0;
        decoder.seek(SeekFrom::Start((nth * block + 5) as u64)).unwrap();
        decoder.read_exact(&mut [0; 100]).unwrap();
        assert!(decoder.get_ref().1 < block + block / 32);
    }
}

#[test]
fn a_single_frame_ends_the_content_for_seeks_too() {
    let archive = digits();
    let mut decoder = Decoder::new(Cursor::new(&archive), &DecodeOptions::new().single_frame(true));
    assert_eq!(decoder.seek(SeekFrom::End(-1)).unwrap(), 4);
    assert_eq!(rest(decoder).unwrap(), b"4");
}
