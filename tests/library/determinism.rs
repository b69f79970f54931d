//! The bytes written depend on the data and the options, and on nothing else.

use std::io::Write;

use aifvzip::{DecodeOptions, Encoder, Level, Options, compress, compress_bound};

use crate::support::archive::{assert_decodes_to, flushed};
use crate::support::io::Erratic;
use crate::support::samples::{LEVELS, block_len, fast, patchwork, skewed};

#[test]
fn the_thread_count_changes_no_byte() {
    for level in LEVELS {
        let data = patchwork(5 * block_len(level) + 1234);
        let expected = compress(&data, &Options::new().level(level).threads(1)).unwrap();
        for threads in [2, 7] {
            let options = Options::new().level(level).threads(threads);
            let mut out = vec![0; compress_bound(data.len())];
            let len = aifvzip::compress_into(&data, &mut out, &options).unwrap();
            assert!(out[..len] == expected, "{level:?}, {threads} threads");
            assert!(flushed(&[&data], &options) == expected, "{level:?}, {threads} threads");
            assert_decodes_to(&expected, &data, &DecodeOptions::new().threads(threads));
        }
    }
}

#[test]
fn an_absurd_thread_count_is_capped() {
    let data = skewed(block_len(Level::Fast) + 1, 1);
    let archive = flushed(&[&data], &fast().threads(usize::MAX));
    assert_decodes_to(&archive, &data, &DecodeOptions::new().threads(usize::MAX));
}

#[test]
fn how_the_input_is_cut_changes_no_byte() {
    let block = block_len(Level::Fast);
    let data = patchwork(2 * block + 77);
    let expected = compress(&data, &fast()).unwrap();
    for threads in [1, 2] {
        for cut in [1, 4093, block, block + 1, data.len()] {
            let mut written = Encoder::new(Vec::new(), &fast().threads(threads)).unwrap();
            data.chunks(cut).for_each(|piece| written.write_all(piece).unwrap());
            assert!(written.finish().unwrap() == expected, "writes of {cut}");

            let mut read = Encoder::new(Vec::new(), &fast().threads(threads)).unwrap();
            let count = read.read_from(Erratic::new(&data[..], cut, &[])).unwrap();
            assert_eq!(count, data.len() as u64);
            assert!(read.finish().unwrap() == expected, "reads of {cut}");
        }
    }
}

#[test]
fn what_a_thread_compressed_before_changes_no_byte() {
    let data = skewed(50_000, 2);
    for level in LEVELS {
        let options = Options::new().level(level).threads(1);
        let on_a_new_thread =
            std::thread::scope(|scope| scope.spawn(|| compress(&data, &options)).join());
        compress(&patchwork(1_500_000), &options).unwrap();
        assert!(compress(&data, &options).unwrap() == on_a_new_thread.unwrap().unwrap());
    }
}
