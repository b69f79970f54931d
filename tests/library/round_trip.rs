//! What goes in comes out, within the promised size.

use std::io::Write;

use aifvzip::{DecodeOptions, Encoder, Error, Level, Options, Part, compress, compress_bound};

use crate::support::archive::{assert_decodes_to, block_ranges, flushed};
use crate::support::samples::{LEVELS, block_len, code_for, fast, noise, patchwork, skewed};

#[test]
fn edge_inputs_round_trip_at_every_level_and_tree_count() {
    let all_bytes: Vec<u8> = (0..=255).collect();
    let inputs = [vec![], vec![9], vec![9; 70_000], all_bytes, noise(5000, 1), skewed(5000, 2)];
    for level in LEVELS {
        for trees in 1..=aifvzip::code::MAX_TREES {
            for data in &inputs {
                let options = Options::new().level(level).max_trees(trees);
                assert_decodes_to(&compress(data, &options).unwrap(), data, &DecodeOptions::new());
            }
        }
    }
}

#[test]
fn lengths_around_a_block_boundary_round_trip() {
    let block = block_len(Level::Fast);
    let data = skewed(2 * block + 1, 3);
    for len in [block - 1, block, block + 1, 2 * block, 2 * block + 1] {
        let archive = compress(&data[..len], &fast()).unwrap();
        assert_eq!(block_ranges(&archive).len(), len.div_ceil(block));
        assert!(flushed(&[&data[..len]], &fast()) == archive);
        for threads in [1, 2] {
            assert_decodes_to(&archive, &data[..len], &DecodeOptions::new().threads(threads));
        }
    }
}

#[test]
fn concatenated_frames_decode_as_one_stream() {
    let pieces = [patchwork(2 * block_len(Level::Fast) + 5), vec![], skewed(900, 4), noise(7, 5)];
    let archive: Vec<u8> = pieces.iter().flat_map(|p| compress(p, &fast()).unwrap()).collect();
    for threads in [1, 2] {
        assert_decodes_to(&archive, &pieces.concat(), &DecodeOptions::new().threads(threads));
    }
}

#[test]
fn incompressible_input_grows_by_at_most_32_bytes_and_a_ten_thousandth() {
    let code = code_for(&skewed(1000, 6), 1);
    for level in LEVELS {
        let block = block_len(level);
        let data = noise(2 * block + 1, 7);
        for len in [0, 1, 249, 250, 251, 65_534, 65_535, 65_536, block, block + 1, 2 * block + 1] {
            assert_eq!(compress_bound(len), len + 32 + len / 10_000);
            let options = Options::new().level(level).code(code.clone());
            let mut out = vec![0; compress_bound(len)];
            let written = aifvzip::compress_into(&data[..len], &mut out, &options).unwrap();
            assert!(written > len, "{level:?}, {len} bytes");
        }
    }
    assert_eq!(compress_bound(usize::MAX), usize::MAX);
}

#[test]
fn a_buffer_of_the_exact_size_is_enough_and_any_less_is_refused() {
    let data = skewed(300, 8);
    let archive = compress(&data, &fast()).unwrap();
    let mut out = vec![0; archive.len()];
    assert_eq!(aifvzip::compress_into(&data, &mut out, &fast()).unwrap(), archive.len());
    assert_eq!(out, archive);
    for len in 0..archive.len() {
        let refused = aifvzip::compress_into(&data, &mut out[..len], &fast());
        assert!(matches!(refused, Err(Error::BufferTooSmall { capacity }) if capacity == len));
    }

    let refused = aifvzip::decompress_into(&archive, &mut [0; 299], &DecodeOptions::new());
    assert!(matches!(refused, Err(Error::BufferTooSmall { capacity: 299 })));
}

#[test]
fn a_small_buffer_is_refused_with_threads_too() {
    let data = noise(5 * block_len(Level::Fast), 9);
    let refused = aifvzip::compress_into(&data, &mut [0; 1000], &fast().threads(2));
    assert!(matches!(refused, Err(Error::BufferTooSmall { capacity: 1000 })));
}

#[test]
fn the_cap_on_decompressed_size_counts_all_frames() {
    let archive = compress(&[1; 600], &fast()).unwrap().repeat(2);
    assert_eq!(aifvzip::decompress(&archive, 1200, &DecodeOptions::new()).unwrap(), [1; 1200]);
    let refused = aifvzip::decompress(&archive, 1199, &DecodeOptions::new());
    assert!(matches!(refused, Err(Error::TooLarge { len: 1200, max_len: 1199 })));
}

#[test]
fn the_summary_counts_bytes_and_tells_proved_codes_from_quick_ones() {
    let summary = |level| {
        let mut encoder = Encoder::new(Vec::new(), &Options::new().level(level)).unwrap();
        encoder.write_all(&skewed(20_000, 10)).unwrap();
        encoder.try_finish().unwrap();
        let summary = encoder.summary();
        assert_eq!(summary.bytes_in(), 20_000);
        assert_eq!(summary.bytes_out(), encoder.finish().unwrap().len() as u64);
        (summary.certified_codes(), summary.unproved_codes())
    };
    assert_eq!(summary(Level::Default), (1, 0));
    assert_eq!(summary(Level::Fast), (0, 1));
}

#[test]
fn inspect_accounts_for_every_byte_of_every_frame() {
    let archive = flushed(&[skewed(4000, 11), noise(100, 12), vec![3; 500]], &fast()).repeat(2);
    let (mut position, mut outline) = (0, Vec::new());
    for part in aifvzip::inspect(&archive[..]) {
        let (offset, len, line) = match part.unwrap() {
            Part::Header { offset, len, version, code_id, .. } => {
                (offset, len, format!("version {version}, {code_id:?}"))
            }
            Part::Block { offset, len, decoded_len, segments, .. } => {
                (offset, len, format!("{decoded_len} {:?}", segments[0].kind))
            }
            Part::End { offset, len, decoded_len, .. } => (offset, len, format!("{decoded_len}")),
            other => panic!("{other:?}"),
        };
        assert_eq!(offset, position);
        position += len as u64;
        outline.push(line);
    }
    assert_eq!(position, archive.len() as u64);
    assert_eq!(
        outline,
        ["version 1, None", "4000 Coded", "100 Stored", "500 Run", "4600"].repeat(2)
    );
}
