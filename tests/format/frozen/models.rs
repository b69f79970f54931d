//! The archives in `models`, which hold every model, nested in every way and at every limit.

use std::collections::BTreeSet;

use super::coverage::assert_covers;
use super::{Folder, Frozen, saved_code};
use crate::spec::{self, Contexts, Payload, Planes, Tap};

pub(super) const FOLDER: Folder = Folder { name: "models", archives: ARCHIVES };

const ARCHIVES: &[Frozen] = &[
    Frozen { name: "encoder-fast-floats.aifv", len: 3001, crc: 0x0ed7_b71a },
    Frozen { name: "encoder-fast-sound.aifv", len: 5047, crc: 0x71a7_e35f },
    Frozen { name: "encoder-fast-integers.aifv", len: 8000, crc: 0x8ff8_3c80 },
    Frozen { name: "encoder-fast-bases.aifv", len: 9003, crc: 0xcce1_fabd },
    Frozen { name: "encoder-fast-mask.aifv", len: 57613, crc: 0x0dc9_dbb6 },
    Frozen { name: "encoder-default-floats.aifv", len: 3001, crc: 0x0ed7_b71a },
    Frozen { name: "encoder-default-sound.aifv", len: 5047, crc: 0x71a7_e35f },
    Frozen { name: "encoder-default-integers.aifv", len: 8000, crc: 0x8ff8_3c80 },
    Frozen { name: "encoder-default-bases.aifv", len: 9003, crc: 0x11af_1fc7 },
    Frozen { name: "encoder-default-mask.aifv", len: 57613, crc: 0x0dc9_dbb6 },
    Frozen { name: "encoder-default-text.aifv", len: 9000, crc: 0x3aac_e809 },
    Frozen { name: "encoder-default-regions.aifv", len: 523_144, crc: 0xee74_3c4c },
    Frozen { name: "encoder-best-floats.aifv", len: 3001, crc: 0x0ed7_b71a },
    Frozen { name: "encoder-best-sound.aifv", len: 5047, crc: 0x71a7_e35f },
    Frozen { name: "encoder-best-integers.aifv", len: 8000, crc: 0x8ff8_3c80 },
    Frozen { name: "encoder-best-bases.aifv", len: 9003, crc: 0x11af_1fc7 },
    Frozen { name: "encoder-best-mask.aifv", len: 57613, crc: 0x0dc9_dbb6 },
    Frozen { name: "encoder-best-text.aifv", len: 9000, crc: 0x3aac_e809 },
    Frozen { name: "encoder-best-regions.aifv", len: 523_144, crc: 0xee74_3c4c },
    Frozen { name: "writer-assorted.aifv", len: 27010, crc: 0xd564_3366 },
    Frozen { name: "writer-saved-code.aifv", len: 271, crc: 0xbc9c_3d80 },
    Frozen { name: "writer-long.aifv", len: 190_050, crc: 0xbd35_f3b4 },
    Frozen { name: "writer-4096-segments.aifv", len: 20448, crc: 0xea62_cff6 },
    Frozen { name: "writer-256-classes.aifv", len: 3923, crc: 0x1993_2f41 },
    Frozen { name: "writer-largest-model.aifv", len: 2_097_152, crc: 0xb709_7be5 },
];

/// The payloads of the archives whose names begin with `prefix`.
fn payloads(prefix: &str) -> Vec<Payload> {
    let code = saved_code();
    let names = ARCHIVES.iter().map(|archive| archive.name).filter(|name| name.starts_with(prefix));
    let blocks = |name| spec::archive(&FOLDER.read(name), Some(&code.spec)).unwrap().blocks;
    names.flat_map(blocks).map(|block| block.payload).collect()
}

fn paths(payloads: &[Payload]) -> impl Iterator<Item = &Vec<u8>> {
    payloads.iter().flat_map(|payload| &payload.paths)
}

#[test]
fn each_level_of_the_encoder_uses_each_of_its_models() {
    let levels: [(&str, &[usize]); 3] =
        [("fast", &[6, 7, 9]), ("default", &[5, 6, 7, 8, 9]), ("best", &[5, 6, 7, 8, 9])];
    for (level, tags) in levels {
        let payloads = payloads(&format!("encoder-{level}"));
        assert_covers(paths(&payloads).flatten().map(|&tag| tag.into()), tags);
    }
    let best = payloads("encoder-best");
    assert!(best.iter().flat_map(|payload| &payload.contexts).any(|header| header.far.is_some()));
}

#[test]
fn every_nesting_and_every_kind_of_segment() {
    let payloads = payloads("writer");
    let nestings = BTreeSet::from_iter(paths(&payloads).map(|path| &path[..path.len() - 1]));
    // Regions or not; planes, tuples or neither; and contexts, sparse runs and a map or not.
    assert_eq!(nestings.len(), 2 * 3 * 2 * 2 * 2);
    for model in 6..=9 {
        let under_model = paths(&payloads).filter(|path| path.contains(&model));
        assert_covers(under_model.map(|path| path[path.len() - 1].into()), &[0, 1, 2, 3]);
    }
    assert_covers(payloads.iter().map(|payload| payload.paths.len()), &[4096]);
    assert_covers(payloads.iter().map(|payload| payload.regions), &[1, 2, 256]);
    let lone_models = payloads.iter().filter(|payload| payload.paths[0][0] > 5);
    assert_covers(lone_models.map(|payload| payload.content.len()), &[2 << 20]);
}

#[test]
fn planes_of_every_width_go_through_every_step() {
    let payloads = payloads("writer");
    let all = || payloads.iter().flat_map(|payload| &payload.planes);
    for width in [1, 2, 3, 4, 8] {
        let covers = |field: fn(&Planes) -> usize, wanted: &[usize]| {
            assert_covers(all().filter(|header| header.width == width).map(field), wanted);
        };
        covers(|header| header.head, &[0, 63]);
        covers(|header| header.channels, &[1, 2, 64 / width]);
        covers(|header| header.big_endian.into(), &[0, 1]);
        covers(|header| header.factor, &[1, (1 << 29) - 1]);
        covers(|header| header.rotation, &[0, 1, 8 * width - 1]);
        covers(|header| header.row, &[0, 16]);
        covers(|header| header.order, &[0, 1, 2, 3]);
        covers(|header| (header.across && header.channels > 1).into(), &[0, 1]);
        covers(|header| header.zigzag.into(), &[0, 1]);
    }
}

#[test]
fn tuples_of_every_base_and_sparse_runs_with_long_gaps() {
    let payloads = payloads("writer");
    let tuples = payloads.iter().flat_map(|payload| &payload.tuples);
    assert_covers(tuples.map(|header| header.alphabet.len()), &Vec::from_iter(2..=16));
    let sparse = payloads.iter().flat_map(|payload| &payload.sparse);
    assert_covers(sparse.map(|header| header.long_gaps), &[0, 1, 2]);
}

#[test]
fn contexts_with_every_pair_of_taps() {
    let payloads = payloads("writer");
    let all = || payloads.iter().flat_map(|payload| &payload.contexts);
    let is_above = |tap| matches!(tap, Tap::Above(_));
    let pairs = all().map(|header| (is_above(header.near), header.far.map(is_above)));
    assert_eq!(BTreeSet::from_iter(pairs).len(), 2 * 3);
    for tap in [Tap::Back(1), Tap::Back(2), Tap::Back(32_768), Tap::Above(1), Tap::Above(2)] {
        assert!(all().any(|header| header.near == tap || header.far == Some(tap)), "{tap:?}");
    }
    assert_covers(all().map(|header| header.groups), &[1, 2, 32]);
    assert_covers(all().map(|header| header.leaf_lens.len()), &[2, 256]);
    assert_covers(all().map(|header| header.lane_len), &[1, 2, 32_768]);

    let ends_in_a_short_tile = |header: &Contexts| {
        let rows = header.leaf_lens.iter().sum::<usize>() / 64;
        rows > header.lane_len && rows % header.lane_len > 1
    };
    assert!(all().any(ends_in_a_short_tile));
}
