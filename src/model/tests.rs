//! Holds every model and its inverse, on every instruction set, to a plain twin.

use proptest::prelude::*;
use proptest::sample::select;

use super::contexts::Dealer;
use super::*;
use crate::code::random;
use crate::format::{Contexts, Far, LANES, Planes, Sparse, Tuples};
use crate::kernel::Cpu;

/// Bytes below `values`, of odd and even lengths around those at which the kernels change course.
fn bytes(values: u16) -> impl Strategy<Value = Vec<u8>> {
    let len = prop_oneof![1..200usize, 200..60_000usize];
    (len, any::<u64>()).prop_map(move |(len, seed)| noise(len, values, seed))
}

fn noise(len: usize, values: u16, mut state: u64) -> Vec<u8> {
    let draw = |_| {
        state = state.wrapping_mul(6364136223846793005).wrapping_add(1442695040888963407);
        ((state >> 33) % u64::from(values)) as u8
    };
    (0..len).map(draw).collect()
}

prop_compose! {
    fn any_planes()(
        width in select(&Planes::WIDTHS[..]),
        channels in prop_oneof![1..=4usize, 1..=64usize],
        [big_endian, across, zigzag] in any::<[bool; 3]>(),
        half_factor in prop_oneof![Just(0), 0..=Planes::MAX_FACTOR / 2],
        rotation in prop_oneof![Just(0), 0..64u32],
        row in prop_oneof![Just(0), Planes::MIN_ROW..40, 40..5000usize],
        order in 0..=Planes::MAX_ORDER,
    ) -> Planes {
        let (channels, rotation) = (channels.min(Planes::MAX_COUNT / width), rotation % (8 * width as u32));
        Planes { head: 0, width, channels, big_endian, factor: 2 * half_factor + 1, rotation, row, order, across, zigzag }
    }
}

/// The array that `parts` stand for, a step at a time.
fn join_planes_plainly(planes: &Planes, parts: &[u8]) -> Vec<u8> {
    let Planes { width, channels, .. } = *planes;
    let (frames, bits) = (parts.len() / planes.count(), 8 * width as u32);
    let mask = u64::MAX >> (64 - bits);
    let element = |index: usize| {
        let byte = |place| parts[(index % channels * width + place) * frames + index / channels];
        let value = (0..width).fold(0u64, |value, place| value << 8 | u64::from(byte(place)));
        if planes.zigzag { value >> 1 ^ (value & 1).wrapping_neg() } else { value }
    };
    let mut values: Vec<u64> = (0..frames * channels).map(element).collect();
    for index in (0..values.len()).filter(|index| planes.across && index % channels > 0) {
        values[index] = values[index].wrapping_add(values[index - 1]);
    }
    for back in std::iter::repeat_n(1, planes.order).chain((planes.row > 0).then_some(planes.row)) {
        for index in back * channels..values.len() {
            values[index] = values[index].wrapping_add(values[index - back * channels]);
        }
    }
    let bytes = |value: u64| {
        let rotated = (0..planes.rotation)
            .fold(value & mask, |value, _| value >> 1 | (value & 1) << (bits - 1));
        let mut bytes = rotated.wrapping_mul(planes.factor.into()).to_le_bytes()[..width].to_vec();
        if planes.big_endian {
            bytes.reverse();
        }
        bytes
    };
    values.into_iter().flat_map(bytes).collect()
}

fn any_tap() -> impl Strategy<Value = Tap> {
    prop_oneof![
        Just(Tap::Back(1)),
        (2..40usize).prop_map(Tap::Back),
        (200..400usize).prop_map(Tap::Back),
        (1..=2usize).prop_map(Tap::Above)
    ]
}

prop_compose! {
    fn any_contexts()(
        lane_len in prop_oneof![Just(1), 2..80usize, 80..400usize],
        (near, far_tap) in (any_tap(), any_tap()),
        groups in prop_oneof![Just(1), 2..=Contexts::MAX_GROUPS],
        classes in prop_oneof![2..=9u16, 10..=60u16, 60..=256u16],
        seed: u64,
    ) -> Contexts {
        let group_of = noise(256, groups as u16, !seed).try_into().unwrap();
        let far = (groups > 1).then_some(Far { tap: far_tap, groups, group_of });
        Contexts { lane_len, near, far, classes: noise(256 * groups, classes, seed), lens: Vec::new() }
    }
}

fn in_row_order(part: &[u8], lane_len: usize) -> Vec<u8> {
    let mut padded = part.to_vec();
    padded.resize(part.len().next_multiple_of(LANES), part[part.len() - 1]);
    let rows = |tile: &[u8]| -> Vec<u8> {
        (0..tile.len())
            .map(|index| tile[index % LANES * (tile.len() / LANES) + index / LANES])
            .collect()
    };
    padded.chunks(LANES * lane_len).flat_map(rows).collect()
}

/// The leaves that are not empty.
fn deal_plainly(contexts: &Contexts, part: &[u8], above: Above<'_>) -> Vec<Vec<u8>> {
    let rows = in_row_order(part, contexts.lane_len);
    let neighbours = |tap| match tap {
        Tap::Back(distance) => [vec![0; LANES * distance], rows.clone()].concat(),
        Tap::Above(distance) => in_row_order(above.plane(distance, part.len()), contexts.lane_len),
    };
    let (near, far) =
        (neighbours(contexts.near), contexts.far.as_ref().map(|far| (far, neighbours(far.tap))));
    let mut leaves = vec![Vec::new(); 256];
    for (index, &byte) in rows.iter().enumerate() {
        let group = far.as_ref().map_or(0, |(far, bytes)| far.group_of[usize::from(bytes[index])]);
        let class =
            contexts.classes[usize::from(near[index]) * contexts.groups() + usize::from(group)];
        leaves[usize::from(class)].push(byte);
    }
    leaves.retain(|leaf| !leaf.is_empty());
    leaves
}

proptest! {
    #![proptest_config(random::seeded(250))]

    #[test]
    fn planes_equal_the_plain_steps(header in any_planes(), mut parts in bytes(256), cut: usize) {
        let frames = parts.len() / header.count();
        prop_assume!(frames > 0);
        parts.truncate(frames * header.count());
        let array = join_planes_plainly(&header, &parts);
        for cpu in Cpu::available() {
            let mut out = vec![0; parts.len()];
            planes::join(cpu, &header, &parts, &mut out);
            prop_assert_eq!(&out, &array);
            planes::split(cpu, &header, &array, [0..cut % frames, cut % frames..frames].into_iter(), &mut out);
            prop_assert_eq!(&out, &parts);
        }
    }

    #[test]
    fn tuples_are_numbers_in_the_base_of_their_alphabet(
        (base, digits) in (2..=16u16).prop_flat_map(|base| (Just(base as u8), bytes(base))),
    ) {
        let header = Tuples { alphabet: (0..base).map(|digit| 17 * digit).collect() };
        let data: Vec<u8> = digits.iter().map(|digit| 17 * digit).collect();
        let number = |digits: &[u8]| (0..header.arity()).fold(0, |number, place| number * base + digits.get(place).unwrap_or(&0));
        let expected: Vec<u8> = digits.chunks(header.arity()).map(number).collect();
        for cpu in Cpu::available() {
            let (mut part, mut out) = (vec![0; expected.len()], vec![0; data.len()]);
            tuples::split(cpu, &header, &data, &mut part);
            prop_assert_eq!(&part, &expected);
            prop_assert_eq!(tuples::join(cpu, &header, &part, &mut out), Ok(()));
            prop_assert_eq!(&out, &data);
        }
    }

    #[test]
    fn sparse_runs_list_the_gaps_between_other_bytes(
        runs in prop::collection::vec((prop_oneof![0..4usize, 250..260usize, 0..2000usize], 1..=255u8), 1..60),
        common: u8,
        tail in 0..600usize,
    ) {
        let (mut data, mut gaps, mut others) = (Vec::new(), Vec::new(), Vec::new());
        for (gap, change) in runs {
            data.extend(std::iter::repeat_n(common, gap).chain([common ^ change]));
            gaps.extend(std::iter::repeat_n(Sparse::LONG_GAP, gap / 255).chain([(gap % 255) as u8]));
            others.push(common ^ change);
        }
        data.resize(data.len() + tail, common);
        let mut memory = Workspace::default();
        let split = sparse::split(&data, common, others.len(), &mut memory);
        prop_assert_eq!((split.gaps, split.others), (&gaps[..], &others[..]));
        let mut out = vec![!common; data.len()];
        prop_assert_eq!(sparse::join(split, &mut out), Ok(()));
        prop_assert_eq!(out, data);
    }

    #[test]
    fn contexts_deal_in_row_order(header in any_contexts(), part in prop_oneof![bytes(3), bytes(256)], seed: u64) {
        let above = noise(2 * part.len(), 256, seed);
        let expected = deal_plainly(&header, &part, Above(&above));
        for cpu in Cpu::available() {
            let (mut dealer, mut header) = (Dealer::on(cpu), header.clone());
            let dealt = dealer.split(&mut header, &part, Above(&above));
            prop_assert_eq!(dealt.leaves().collect::<Vec<_>>(), expected.clone());

            let (mut leaves, mut out) = (expected.iter(), vec![0; part.len()]);
            let fill = |leaf: &mut [u8]| {
                leaf.copy_from_slice(leaves.next().unwrap());
                Ok(())
            };
            prop_assert_eq!(dealer.join(&header, Above(&above), &mut out, fill), Ok(()));
            prop_assert_eq!(&out, &part);
        }
    }
}

#[test]
fn a_leaf_that_runs_out_shows_nothing_of_an_earlier_part() {
    const LEN: usize = 1 << 14;
    for cpu in Cpu::available() {
        let (mut dealer, mut out) = (Dealer::on(cpu), vec![0; LEN]);
        let mut header = Contexts {
            lane_len: 1,
            near: Tap::Back(1),
            far: None,
            classes: vec![1; 256],
            lens: vec![LEN - 1, 1],
        };
        dealer.split(&mut header.clone(), &[b'!'; 2 * LEN], Above::default());
        header.classes[255] = 0;
        let fill = |leaf: &mut [u8]| {
            leaf.fill(0);
            Ok(())
        };
        assert!(dealer.join(&header, Above::default(), &mut out, fill).is_err());
        assert!(!out.contains(&b'!'));
    }
}
