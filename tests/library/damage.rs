//! A damaged archive gives an error, never wrong bytes.

use std::io::Read;

use aifvzip::{DecodeOptions, Decoder, Error, Level, Options, compress};
use proptest::collection::vec;
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::{Config, RngSeed, TestRunner};

use crate::support::archive::{
    CONTINUED, FRAME_HEADER, MAX_BLOCK_LEN, Streamed, block_header, block_ranges, end_marker,
    flushed, refusal, run_payload, stream,
};
use crate::support::io::WOULD_HANG;
use crate::support::samples::{block_len, code_for, fast, noise, skewed};

struct Sample {
    data: Vec<u8>,
    archive: Vec<u8>,
    options: DecodeOptions,
}

/// Small archives that between them have every record and every kind of segment.
fn samples() -> Vec<Sample> {
    let code = code_for(&skewed(2000, 1), 3);
    let sample = |pieces: &[Vec<u8>], options: Options| Sample {
        data: pieces.concat(),
        archive: flushed(pieces, &options),
        options: DecodeOptions::new().code(code.clone()),
    };
    vec![
        sample(&[], Options::new()),
        sample(&[skewed(900, 2), noise(30, 3), vec![0; 300]], Options::new()),
        sample(&[skewed(400, 4)], Options::new().max_trees(1)),
        sample(&[skewed(80, 5)], Options::new().code(code.clone())),
    ]
}

impl Sample {
    #[track_caller]
    fn assert_no_wrong_bytes_from(&self, damaged: &[u8]) {
        let Streamed { released, error } = stream(damaged, &self.options);
        assert!(self.data.starts_with(&released), "wrong bytes from {damaged:02x?}");
        assert!(error.is_some() || released == self.data, "lost bytes from {damaged:02x?}");

        let whole = aifvzip::decompress(damaged, usize::MAX, &self.options).ok();
        assert_eq!(whole, error.is_none().then_some(released), "from {damaged:02x?}");

        let listing_fails = aifvzip::inspect(damaged).any(|part| part.is_err());
        assert!(error.is_some() || !listing_fails, "from {damaged:02x?}");
    }
}

#[test]
fn every_proper_prefix_is_truncated_the_empty_one_too() {
    for Sample { archive, options, .. } in samples() {
        for len in 0..archive.len() {
            let listed = aifvzip::inspect(&archive[..len]).last().unwrap().unwrap_err();
            for error in [refusal(&archive[..len], &options), listed] {
                let at_the_cut =
                    matches!(error, Error::Truncated { offset } if offset == len as u64);
                assert!(at_the_cut, "cut at {len}: {error}");
            }
        }
    }
}

#[test]
fn a_cut_inside_a_later_frame_is_truncation() {
    let frame = compress(b"again", &Options::new()).unwrap();
    for len in 1..frame.len() {
        let error = refusal(&[&frame, &frame[..len]].concat(), &DecodeOptions::new());
        assert!(matches!(error, Error::Truncated { .. }), "cut at {len}: {error}");
    }
}

#[test]
fn every_flipped_bit_gives_an_error_or_the_right_bytes() {
    for sample in samples() {
        for bit in 0..8 * sample.archive.len() {
            let mut damaged = sample.archive.clone();
            damaged[bit / 8] ^= 1 << (bit % 8);
            sample.assert_no_wrong_bytes_from(&damaged);
        }
    }
}

#[test]
fn bytes_overwritten_inserted_or_removed_at_random_never_give_wrong_ones() {
    let samples = samples();
    let edits = vec((any::<Index>(), 0..4usize, vec(any::<u8>(), 0..4)), 1..4);
    let config = Config {
        cases: 4000,
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..Config::default()
    };
    let outcome = TestRunner::new(config).run(&(any::<Index>(), edits), |(choice, edits)| {
        let sample = choice.get(&samples);
        let mut damaged = sample.archive.clone();
        for (at, removed, inserted) in edits {
            let start = at.index(damaged.len() + 1);
            damaged.splice(start..damaged.len().min(start + removed), inserted);
        }
        sample.assert_no_wrong_bytes_from(&damaged);
        Ok(())
    });
    outcome.unwrap();
}

#[test]
fn lost_repeated_swapped_and_foreign_blocks_fail_before_their_bytes_are_released() {
    let pieces: Vec<_> = (0..4).map(|seed| skewed(500, seed)).collect();
    let ours = flushed(&pieces, &fast());
    let theirs = flushed(&[&pieces[3], &pieces[1]], &fast());
    let mut blocks: Vec<_> = block_ranges(&ours).into_iter().map(|range| &ours[range]).collect();
    // The same data at the same place as our block 1, but after a different block.
    blocks.push(&theirs[block_ranges(&theirs)[1].clone()]);

    let orders: [(&[usize], usize); 9] = [
        (&[1, 2, 3], 0),
        (&[0, 2, 3], 1),
        (&[0, 1, 2], 3),
        (&[], 0),
        (&[0, 1, 1, 2, 3], 2),
        (&[0, 1, 2, 3, 3], 4),
        (&[1, 0, 2, 3], 0),
        (&[0, 1, 3, 2], 2),
        (&[0, 4, 2, 3], 1),
    ];
    for (order, good) in orders {
        let body: Vec<_> = order.iter().map(|&index| blocks[index]).collect();
        let damaged = [FRAME_HEADER, &body.concat(), &end_marker(2000)].concat();
        let first_bad = (FRAME_HEADER.len() + body[..good].concat().len()) as u64;

        let Streamed { released, error } = stream(&damaged[..], &DecodeOptions::new());
        assert_eq!(released, pieces[..good].concat(), "{order:?}");
        assert!(matches!(error, Some(Error::Corrupt { offset, .. }) if offset == first_bad));
        let whole = aifvzip::decompress(&damaged, 5000, &DecodeOptions::new());
        assert!(matches!(whole, Err(Error::Corrupt { .. })), "{order:?}");
    }
}

#[test]
fn good_blocks_are_released_before_the_first_damage_and_the_error_stays() {
    let block = block_len(Level::Fast);
    let data = noise(6 * block, 6);
    let mut archive = compress(&data, &fast()).unwrap();
    let blocks = block_ranges(&archive);
    archive[blocks[2].end - 1] ^= 1;
    archive[blocks[3].end - 1] ^= 1;
    let is_at_block_2 = |error| match error {
        Error::Corrupt { offset, .. } => offset == blocks[2].start as u64,
        _ => false,
    };

    for threads in [1, 4] {
        let options = DecodeOptions::new().threads(threads);
        assert!(is_at_block_2(refusal(&archive, &options)));

        // Reading ahead meets the cut before the damage shows, but the damage comes first.
        let mut decoder = Decoder::new(&archive[..blocks[4].end + 100], &options);
        let mut released = Vec::new();
        for _ in 0..3 {
            assert!(is_at_block_2(decoder.read_to_end(&mut released).unwrap_err().into()));
            assert!(released == data[..2 * block]);
        }
    }
}

#[test]
fn the_whole_blocks_of_a_truncated_archive_are_released() {
    let block = block_len(Level::Fast);
    let data = skewed(4 * block, 7);
    let archive = compress(&data, &fast()).unwrap();
    let cut = block_ranges(&archive)[3].start + 50;
    for threads in [1, 4] {
        let outcome = stream(&archive[..cut], &DecodeOptions::new().threads(threads));
        assert!(outcome.released == data[..3 * block]);
        assert!(matches!(outcome.error, Some(Error::Truncated { offset }) if offset == cut as u64));
    }
}

#[test]
fn impossible_lengths_are_refused_from_the_header_alone() {
    let max = MAX_BLOCK_LEN as u64;
    let lengths = [
        (max + 1, 2),
        (CONTINUED - 1, 2),
        (CONTINUED, 2),
        (u64::MAX, 2),
        (100, 0),
        (100, 102),
        (max, u32::MAX.into()),
        (max, 1 << 40),
    ];
    for (size, payload_len) in lengths {
        let start = [FRAME_HEADER, &block_header(size, payload_len, 0)].concat();
        let streamed = stream(start.chain(WOULD_HANG), &DecodeOptions::new()).error.unwrap();
        for error in [streamed, refusal(&start, &DecodeOptions::new())] {
            assert!(matches!(error, Error::Corrupt { offset: 6, .. }), "{size}: {error}");
        }
    }
}

#[test]
fn a_huge_total_in_the_end_marker_is_corrupt() {
    let archive = [FRAME_HEADER, &end_marker(u64::MAX)].concat();
    assert!(matches!(refusal(&archive, &DecodeOptions::new()), Error::Corrupt { offset: 6, .. }));
}

#[test]
fn a_bomb_is_refused_by_the_cap_and_without_one_does_not_abort() {
    let block = [block_header(MAX_BLOCK_LEN as u64, 2, 0), run_payload(0)].concat();
    let terabyte = [FRAME_HEADER, &block.repeat(1 << 18), &end_marker(1 << 40)].concat();

    let capped = aifvzip::decompress(&terabyte, 1 << 30, &DecodeOptions::new());
    assert!(matches!(capped, Err(Error::TooLarge { len, .. }) if len == 1 << 40));
    // The memory is refused or, where the system overcommits, the first checksum fails.
    assert!(aifvzip::decompress(&terabyte, usize::MAX, &DecodeOptions::new()).is_err());
}
