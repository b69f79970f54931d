//! Models: each kind of data finds its own, with no hint, and nothing loses by them.

use aifvzip::{DecodeOptions, ElementType, Level, Model, Options, Part, SegmentKind};
use rand_chacha::ChaCha8Rng;
use rand_chacha::rand_core::{Rng, SeedableRng};

const LEVELS: [Level; 3] = [Level::Fast, Level::Default, Level::Best];

struct Draw(ChaCha8Rng);

impl Draw {
    fn new() -> Self {
        Self(ChaCha8Rng::seed_from_u64(1))
    }

    fn below(&mut self, limit: u32) -> u32 {
        self.0.next_u32() % limit
    }

    /// Roughly normal, with a standard deviation of 1.
    fn normal(&mut self) -> f32 {
        (0..3).map(|_| self.below(1 << 20) as f32 / (1 << 19) as f32 - 1.0).sum()
    }
}

/// Checks the round trip, and returns the archive's length and the models of its regions.
fn compress(data: &[u8], options: &Options) -> (usize, Vec<String>) {
    let archive = aifvzip::compress(data, options).unwrap();
    assert!(aifvzip::decompress(&archive, data.len(), &DecodeOptions::new()).unwrap() == data);
    let mut models = Vec::new();
    for part in aifvzip::inspect(&archive[..]) {
        if let Part::Block { segments, len, header_len, decoded_len, .. } = part.unwrap() {
            assert_eq!(segments.iter().map(|each| each.decoded_len).sum::<usize>(), decoded_len);
            assert_eq!(
                segments.iter().map(|each| each.encoded_len).sum::<usize>(),
                len - header_len
            );
            assert!(
                segments
                    .iter()
                    .all(|each| each.model.is_some() == (each.kind == SegmentKind::Modelled))
            );
            models.extend(
                segments.iter().filter_map(|each| each.model.as_ref()).map(ToString::to_string),
            );
        }
    }
    (archive.len(), models)
}

fn size(data: &[u8], level: Level) -> usize {
    compress(data, &Options::new().level(level)).0
}

/// A signal of `width` bytes that wanders by up to 100 a sample, in each channel.
fn signal(frames: usize, width: usize, channels: usize, big_endian: bool) -> Vec<u8> {
    let (mut draw, mut levels) =
        (Draw::new(), (1..=channels as i64).map(|channel| channel * 12_345).collect::<Vec<_>>());
    let element = |index: usize| {
        levels[index % channels] += i64::from(draw.below(201)) - 100;
        let mut bytes = levels[index % channels].to_le_bytes()[..width].to_vec();
        if big_endian {
            bytes.reverse();
        }
        bytes
    };
    (0..frames * channels).flat_map(element).collect()
}

/// The top `width` bytes of normal 32-bit floats.
fn weights(count: usize, width: usize) -> Vec<u8> {
    let mut draw = Draw::new();
    (0..count).flat_map(|_| (0.02 * draw.normal()).to_le_bytes()[4 - width..].to_vec()).collect()
}

/// Each letter is one of four that depend on the letter before.
fn prose(len: usize) -> Vec<u8> {
    let (mut draw, mut letter) = (Draw::new(), 0);
    let next = |_| {
        letter = (7 * letter + [1, 4, 11, 18][draw.below(4) as usize]) % 29;
        b'A' + letter
    };
    (0..len).map(next).collect()
}

fn bases(len: usize) -> Vec<u8> {
    let mut draw = Draw::new();
    (0..len).map(|_| b"ACGT"[draw.below(4) as usize]).collect()
}

fn disc(side: i32) -> Vec<u8> {
    let is_inside = |x: i32, y: i32| x * x + y * y < side * side * 4 / 25;
    (0..side * side)
        .map(|place| is_inside(place % side - side / 2, place / side - side / 2).into())
        .collect()
}

#[test]
fn a_million_rising_integers_cost_their_steps() {
    let (mut draw, mut sum) = (Draw::new(), 0u32);
    let next = |_| {
        sum += draw.below(30);
        sum.to_le_bytes()
    };
    let data: Vec<u8> = (0..1_000_000).flat_map(next).collect();
    for level in LEVELS {
        assert!(size(&data, level) < 650_000, "{level:?}");
    }
}

#[test]
fn the_mask_of_a_disc_costs_its_edge() {
    let data = disc(2048);
    for level in LEVELS {
        let len = size(&data, level);
        assert!(len < if level == Level::Fast { 30_000 } else { 10_000 }, "{len} at {level:?}");
    }
}

#[test]
fn arrays_are_found_at_any_width_order_and_offset() {
    for (width, channels) in
        [(2, 1), (2, 2), (2, 3), (3, 1), (3, 2), (4, 1), (4, 3), (8, 1), (8, 2)]
    {
        for (big_endian, offset) in [(false, 0), (false, 45), (true, 0), (true, 131)] {
            let frames = 40_001;
            let data =
                [prose(offset), signal(frames, width, channels, big_endian), prose(3)].concat();
            for level in [Level::Fast, Level::Default] {
                // A step has 7.65 bits.
                let (len, models) = compress(&data, &Options::new().level(level));
                assert!(
                    len < frames * channels + 2000,
                    "{len}: {width} by {channels}, {big_endian}, {offset}, {level:?}: {models:?}"
                );
            }
        }
    }
}

#[test]
fn models_are_named_in_plain_words() {
    let named = |data: &[u8], level| compress(data, &Options::new().level(level)).1;
    assert_eq!(
        named(&signal(50_000, 2, 2, false), Level::Fast),
        ["16-bit, 2 channels, differences, sparse runs"]
    );
    assert_eq!(named(&weights(100_000, 2), Level::Fast), ["16-bit floats"]);
    assert_eq!(named(&bases(100_000), Level::Fast), ["tuples of 4"]);
    assert_eq!(named(&prose(100_000), Level::Default), ["contexts (byte before)"]);
    assert_eq!(named(&prose(100_000), Level::Fast), [""; 0]);
}

#[test]
fn times_in_whole_minutes_cost_no_more_than_the_minutes() {
    let times = |step: i64| {
        let (mut draw, mut time) = (Draw::new(), 1_700_000_007);
        let next = |_| {
            time += step * (i64::from(draw.below(200)) - 50);
            time.to_le_bytes()
        };
        (0..50_000).flat_map(next).collect::<Vec<u8>>()
    };
    assert!(size(&times(60), Level::Fast) < size(&times(1), Level::Fast) + 100);
}

#[test]
fn the_rows_of_an_image_are_found() {
    let mut draw = Draw::new();
    let row: Vec<u32> = (0..300).map(|_| draw.below(200)).collect();
    let pixel = |place: usize| ((1000 + row[place % 300] + draw.below(4)) as u16).to_le_bytes();
    let (_, models) = compress(&(0..120_000).flat_map(pixel).collect::<Vec<u8>>(), &Options::new());
    assert!(models[0].contains("rows of 300"), "{models:?}");
}

#[test]
fn a_block_of_several_kinds_costs_about_what_they_do_apart() {
    let kinds =
        [prose(150_001), weights(60_000, 4), signal(70_000, 2, 2, false), weights(100_000, 2)];
    for level in LEVELS {
        let apart: usize = kinds.iter().map(|kind| size(kind, level)).sum();
        let (together, models) = compress(&kinds.concat(), &Options::new().level(level));
        assert!(
            together < apart + apart / 100,
            "{together} against {apart} at {level:?}: {models:?}"
        );
    }
}

#[test]
fn a_wrong_hint_costs_no_data_and_the_right_one_finds_the_array() {
    let data = signal(20_001, 2, 1, false);
    let hinted = |element| compress(&data, &Options::new().element_type(element)).0;
    let unmodelled = compress(&data, &Options::new().model(Model::None)).0;
    assert!(ElementType::ALL.iter().all(|&element| hinted(element) <= unmodelled));
    assert!(hinted(ElementType::I16) < 20_500);
    // Too short for the planner to see a period in.
    assert!(compress(&data[..900], &Options::new().element_type(ElementType::I16)).0 < 700);
}

#[test]
fn no_sample_loses_a_thousandth_to_no_model_or_to_one_tree() {
    let kinds =
        [prose(70_000), bases(70_000), weights(20_000, 4), signal(30_000, 2, 1, true), disc(250)];
    let patchwork = |len: usize| -> Vec<u8> {
        (0..60_000 / len)
            .flat_map(|index| &kinds[index % kinds.len()][index * len..][..len])
            .copied()
            .collect()
    };
    let patchworks = [256, 1000, 10_000].map(patchwork);
    for whole in kinds.iter().chain(&patchworks) {
        for data in [1, 255, 257, 1023, 9001, whole.len()].map(|len| &whole[..len]) {
            for level in LEVELS {
                assert_beats_its_rivals(data, level);
            }
        }
    }
}

#[test]
fn short_inputs_with_small_alphabets_do_not_lose_to_no_model() {
    let mut draw = Draw::new();
    for len in (256..1500).step_by(48) {
        for letters in [&b"AAAACCGT"[..], b"AB", b"AAAAAAAAAAAAAAAB", b"ABCDEFGH"] {
            let data: Vec<u8> =
                (0..len).map(|_| letters[draw.below(letters.len() as u32) as usize]).collect();
            for level in [Level::Fast, Level::Default] {
                assert_beats_its_rivals(&data, level);
            }
        }
    }
}

#[track_caller]
fn assert_beats_its_rivals(data: &[u8], level: Level) -> usize {
    let options = Options::new().level(level);
    let len = compress(data, &options).0;
    let (unmodelled, models) = compress(data, &options.clone().model(Model::None));
    assert!(models.is_empty());
    assert!(len <= unmodelled + unmodelled / 1000, "{len} against {unmodelled} at {level:?}");
    if level == Level::Default {
        let one_tree = compress(data, &options.max_trees(1)).0;
        assert!(len <= one_tree + one_tree / 1000, "{len} against {one_tree} with one tree");
    }
    len
}

#[test]
#[ignore = "needs AIFVZIP_CORPUS, with the folders canterbury, calgary and mixed"]
fn the_corpora_keep_their_sizes() {
    let corpus = std::path::PathBuf::from(
        std::env::var_os("AIFVZIP_CORPUS").expect("AIFVZIP_CORPUS is set"),
    );
    let limits = [
        ("canterbury", [1_260_000, 950_000, 634_870]),
        ("calgary", [1_775_000, 1_386_000, 1_210_000]),
        ("mixed", [2_600_000, 2_297_000, 2_140_000]),
    ];
    for (set, limits) in limits {
        let files = std::fs::read_dir(corpus.join(set))
            .unwrap()
            .map(|entry| std::fs::read(entry.unwrap().path()).unwrap());
        let files: Vec<Vec<u8>> = files.collect();
        for (level, limit) in LEVELS.into_iter().zip(limits) {
            // The rivals of the best level take minutes in a test build.
            let len = |data: &Vec<u8>| {
                if level == Level::Best {
                    size(data, level)
                } else {
                    assert_beats_its_rivals(data, level)
                }
            };
            let total: usize = files.iter().map(len).sum();
            assert!(total < limit, "{set} takes {total} at {level:?}");
        }
    }
}
