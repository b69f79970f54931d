//! Payloads: round trips, the choice of coding, and headers that lie.

use proptest::prelude::*;

use super::segments::CodedSegment;
use super::*;
use crate::code::random;
use crate::format::*;
use crate::kernel::Cpu;
use crate::markov::Solver;
use crate::plan::{Level, MAX_SEGMENTS_AT_A_LOWER_PRICE, Model, Planner, PlannerMemory, Settings};
use crate::solve::DEFAULT_BUDGET;

const LEVELS: [Level; 3] = [Level::Fast, Level::Default, Level::Best];

/// Without models.
fn settings(level: Level, max_trees: usize) -> Settings {
    Settings {
        level,
        plain: false,
        model: Model::None,
        element: None,
        max_trees: Some(max_trees),
        solver: Solver::default(),
        budget: DEFAULT_BUDGET,
        has_saved_code: false,
    }
}

/// `len` bytes from `first` up, each `decay` times as likely as the one before.
fn geometric(seed: u64, first: u8, decay: f64, len: usize) -> Vec<u8> {
    let mut state = seed;
    let draw = |_| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        let uniform = ((state >> 11) + 1) as f64 / (1u64 << 53) as f64;
        first.wrapping_add((uniform.ln() / decay.ln()) as u64 as u8)
    };
    (0..len).map(draw).collect()
}

/// Stretches of different sources, runs and noise among them.
fn patchwork() -> impl Strategy<Value = Vec<u8>> {
    let decay = prop_oneof![Just(1e-30), Just(0.05), Just(0.5), Just(0.9), Just(0.99999)];
    let stretch = (any::<u64>(), 0..4u8, decay, 1..6000usize);
    let stretch =
        stretch.prop_map(|(seed, first, decay, len)| geometric(seed, 80 * first, decay, len));
    prop::collection::vec(stretch, 1..8).prop_map(|stretches| stretches.concat())
}

fn encode_with(
    encoder: &mut BlockEncoder,
    data: &[u8],
    settings: &Settings,
) -> (Vec<u8>, CodeTally) {
    let mut payload = vec![0; data.len() + MAX_PAYLOAD_OVERHEAD];
    let EncodedBlock { payload_len, codes, .. } =
        encoder.encode(data, settings, None, &mut payload);
    payload.truncate(payload_len);
    (payload, codes)
}

/// Encodes, checks the round trip, and reports on the payload.
fn encode(data: &[u8], settings: &Settings) -> (Vec<u8>, Vec<SegmentInfo>, CodeTally) {
    let (payload, tally) = encode_with(&mut BlockEncoder::default(), data, settings);
    let mut out = vec![0; data.len()];
    BlockDecoder::default().decode(&payload, None, &mut out).unwrap();
    assert!(out == data);

    let segments = describe(&payload, data.len()).unwrap();
    assert_eq!(segments.iter().map(|s| s.encoded_len).sum::<usize>(), payload.len());
    assert_eq!(segments.iter().map(|s| s.decoded_len).sum::<usize>(), data.len());
    (payload, segments, tally)
}

proptest! {
    #![proptest_config(random::seeded(40))]

    #[test]
    fn every_level_round_trips_changing_data(data in patchwork(), max_trees in 1..=3usize) {
        for level in LEVELS {
            let (_, segments, _) = encode(&data, &settings(level, max_trees));
            prop_assert!(segments.iter().all(|segment| segment.trees <= max_trees));
        }
    }

    #[test]
    fn the_fast_level_never_loses_to_its_own_huffman_codes(data in patchwork(), trees in 2..=5usize) {
        let len = |trees| encode(&data, &settings(Level::Fast, trees)).0.len();
        prop_assert!(len(trees) <= len(1));
    }

    #[test]
    fn plans_do_not_depend_on_the_cpu(data in patchwork()) {
        for level in LEVELS {
            let (settings, mut memory) = (settings(level, 3), PlannerMemory::default());
            let plan = |cpu| Planner::new(cpu, &settings, &mut memory, data.len()).unmodelled(&data).map;
            let maps: Vec<_> = Cpu::available().map(plan).collect();
            prop_assert!(maps.iter().all(|map| *map == maps[0]));
        }
    }

    #[test]
    fn payloads_do_not_depend_on_earlier_blocks(earlier in patchwork(), data in patchwork()) {
        let mut encoder = BlockEncoder::default();
        encode_with(&mut encoder, &earlier, &settings(Level::Best, 4));
        let (payload, _) = encode_with(&mut encoder, &data, &settings(Level::Default, 3));
        prop_assert_eq!(payload, encode(&data, &settings(Level::Default, 3)).0);
    }
}

proptest! {
    #![proptest_config(random::seeded(1000))]

    #[test]
    fn any_valid_trees_can_be_described(
        code in prop_oneof![4 => random::code(1..=20), 1 => random::code(255..=256)],
        shuffled in Just((0..=255).collect::<Vec<u8>>()).prop_shuffle(),
    ) {
        let mut alphabet = shuffled[..code.symbol_count()].to_vec();
        alphabet.sort_unstable();
        if let Some(book) = Codebook::new(alphabet, random::slots_of(&code)) {
            let bytes = write_description(&book);
            let (read, rest) = read_description(&bytes).unwrap();
            prop_assert_eq!((read.alphabet(), read.slots()), (book.alphabet(), book.slots()));
            prop_assert!(rest.is_empty());
        }
    }

    #[test]
    fn any_map_can_be_described(picks in prop::collection::vec(0..300u32, 2..600), cut in 0..16usize) {
        let mut segments = 0u32;
        let label = |&pick: &u32| {
            let label = if pick < 150 { segments.min(255) } else { pick % segments.max(1) };
            segments = segments.max(label + 1);
            label as u8
        };
        let labels: Vec<u8> = picks.iter().map(label).collect();
        prop_assume!(segments > 1);
        let block_len = 16 * labels.len() - cut;
        let map = Map::from_labels(&labels, 16, block_len);
        let mut bytes = vec![0; 4 * labels.len() + 8];
        map.write(&mut Payload::new(&mut bytes));
        prop_assert_eq!(PayloadReader::new(&bytes).map(block_len), Ok(map));
    }

    #[test]
    fn random_payloads_decode_only_if_their_headers_are_sound(
        tag in 0..11u8,
        rest in prop::collection::vec(prop_oneof![any::<u8>(), Just(0), Just(255)], 0..60),
        len in 1..3000usize,
    ) {
        let payload = [&[tag], &rest[..]].concat();
        let decoded = BlockDecoder::default().decode(&payload, None, &mut vec![0; len]);
        prop_assert!(decoded.is_err() || describe(&payload, len).is_ok());
    }
}

#[test]
fn runs_and_noise_get_no_code() {
    for level in LEVELS {
        let (payload, ..) = encode(&[9; 70_000], &settings(level, 3));
        assert_eq!(payload, [1, 9]);
        let (payload, _, tally) = encode(&geometric(1, 0, 0.99999, 70_000), &settings(level, 3));
        assert_eq!((payload.len(), tally.stored, tally.certified + tally.unproved), (70_001, 1, 0));
    }
}

#[test]
fn a_stray_byte_does_not_spoil_a_long_run() {
    let mut data = vec![0; 300_001];
    data[200_000] = b'x';
    for level in LEVELS {
        for trees in [1, 3] {
            let len = encode(&data, &settings(level, trees)).0.len();
            assert!(len < 1000, "{len} bytes at {level:?} with {trees} trees");
        }
    }
}

#[test]
fn alternating_statistics_share_two_codes() {
    let stretch = |i: u64| geometric(i, 100 * (i % 2) as u8, 0.6, 8192);
    let data: Vec<u8> = (0..20).flat_map(stretch).collect();
    for level in LEVELS {
        let (_, segments, _) = encode(&data, &settings(level, 3));
        let spans: Vec<_> = segments.iter().map(|segment| segment.spans).collect();
        assert_eq!(spans, [10, 10], "{level:?}");
    }
}

#[test]
fn slow_drift_is_split_until_it_matches_a_huffman_code_for_each_16_kib() {
    // Neighbouring stretches differ too little for a segment to save what is first asked of it.
    let stretch = |i: u64| geometric(i, i as u8, 0.97, 16 << 10);
    let data: Vec<u8> = (0..MAX_SEGMENTS_AT_A_LOWER_PRICE as u64).flat_map(stretch).collect();
    let huffman_len = |block| encode(block, &settings(Level::Fast, 1)).0.len();
    let in_blocks: usize = data.chunks(16 << 10).map(huffman_len).sum();
    let len = |level| encode(&data, &settings(level, 3)).0.len();
    let (default, fast) = (len(Level::Default), len(Level::Fast));
    // The plan rests on estimates, which are good to about a thousandth.
    assert!(default < in_blocks + in_blocks / 1000, "{default} against {in_blocks}");
    assert!(fast > in_blocks + in_blocks / 200, "the fast level does not look for this");
}

#[test]
fn a_steady_source_gets_one_code_and_only_the_default_level_calls_it_optimal() {
    let data = geometric(5, 0, 0.1, 300_000);
    let (payload, segments, tally) = encode(&data, &settings(Level::Default, 3));
    assert_eq!((segments.len(), segments[0].trees), (1, 3));
    assert_eq!((tally.certified, tally.unproved), (1, 0));
    assert!(payload.len() < data.len() / 8, "Huffman needs a bit for each byte");

    let (_, _, tally) = encode(&data, &settings(Level::Fast, 3));
    assert_eq!((tally.certified, tally.unproved), (0, 1));
}

#[test]
fn more_trees_never_enlarge_a_steady_block() {
    for (seed, decay) in (0..).zip([0.01, 0.3, 0.5, 0.62, 0.8, 0.95, 0.99]) {
        let data = geometric(seed, 0, decay, 40_000);
        for level in [Level::Fast, Level::Default] {
            let len = |trees| encode(&data, &settings(level, trees)).0.len();
            assert!(len(3) <= len(1), "{level:?} at decay {decay}");
        }
    }
}

#[test]
fn refitting_exploits_the_previous_byte() {
    // After byte 0 comes one of the high bytes; after those, a low one.
    let (low, high) = (geometric(1, 0, 0.55, 60_000), geometric(2, 100, 0.5, 60_000));
    let pairs = low.into_iter().zip(high);
    let data: Vec<u8> = pairs
        .flat_map(|(low, high)| [low, high].into_iter().take(1 + usize::from(low == 0)))
        .collect();
    let len = |level| encode(&data, &settings(level, 3)).0.len();
    assert!(len(Level::Best) < len(Level::Default));
}

#[test]
fn a_segment_can_have_up_to_64_streams() {
    let data = geometric(3, 0, 0.7, 5000);
    let (code, _) = SharedCode::fit(&std::array::from_fn(|byte| 1 << 20 >> byte.min(30)), 3);
    for streams in [1, 2, 7, 32, 64, 65] {
        let (map, mut segment) = (Map::whole(data.len()), CodedSegment::default());
        let source = Source { block: &data, spans: &map.segments()[0] };
        segment.encode(CodedHeader::for_saved_code(), code.encoder(), source, streams);
        let mut payload = vec![0; segment.byte_len()];
        segment.write(&mut Payload::new(&mut payload));
        let mut out = vec![0; data.len()];
        let decoded = BlockDecoder::default().decode(&payload, Some(&code), &mut out);
        assert_eq!(decoded.is_ok() && out == data, streams <= 64, "{streams} streams");
    }
}

#[test]
fn an_unknown_segment_kind_is_told_from_damage() {
    assert_eq!(describe(&[10, 0, 0], 10), Err(BlockError::UnknownKind(10)));
    assert!(matches!(describe(&[1, 0, 0], 10), Err(BlockError::Corrupt(_))));
}
