//! Valid blocks of about 4 MiB that ask as much of a reader as the limits allow.

use super::headers::{self, BYTE_PLANES, fitted, joined};
use super::modelled::sort_by_context;
use super::random::Random;
use super::writer::{self, Block};
use crate::spec::{Contexts, MAX_DEPTH, Planes, Slot, Sparse, Tap};

const BLOCK_LEN: usize = 4 << 20;
const MODELLED_LEN: usize = 2 << 20;
const SMALLEST_UNIT_LOG: usize = 4;
/// What most parts are filled with. It is not 0, so that a tap tells the first row from the rest.
const FILLER: u8 = 1;

pub struct Hostile {
    /// Begins with `plain` if the block has no model.
    pub name: &'static str,
    pub build: fn(&mut Random) -> Block,
}

pub const HOSTILE: &[Hostile] = &[
    Hostile {
        name: "plain-longest-map",
        build: |random| longest_map(BLOCK_LEN, 2, lone_code, random),
    },
    Hostile {
        name: "plain-bushy-code",
        build: |random| coded(vec![0; BLOCK_LEN], &bushy_code(0), random),
    },
    Hostile { name: "plain-deepest-codewords", build: deepest_codewords },
    Hostile {
        name: "plain-most-tables",
        build: |random| longest_map(BLOCK_LEN, 256, bushy_code, random),
    },
    Hostile { name: "most-tables", build: most_tables },
    Hostile { name: "most-contexts", build: most_contexts },
    Hostile { name: "most-classes", build: most_classes },
    Hostile { name: "shortest-lanes-and-rows", build: shortest_lanes_and_rows },
    Hostile { name: "most-memory", build: most_memory },
    Hostile { name: "all-at-once", build: all_at_once },
];

/// Makes the slots of a code in which the given byte is the cheapest.
type CodeFor = fn(u8) -> Vec<Vec<Slot>>;

/// One byte, which takes no bits.
fn lone_code(byte: u8) -> Vec<Vec<Slot>> {
    vec![vec![Slot { byte, depth: 0, degree: 0 }]]
}

/// Five trees, each with 128 chains that part early and reach depth 48, so that no table of a
/// practical size holds them. `cheap` visits all five for one bit, and `!cheap` ends a chain.
fn bushy_code(cheap: u8) -> Vec<Vec<Slot>> {
    let tree = |(depth, degree)| {
        let slot = |rank: u8| match (rank, rank ^ cheap) {
            (0, byte) => Slot { byte, depth, degree },
            (..128, byte) => Slot { byte, depth: 13, degree: 1 },
            (_, byte) => Slot { byte, depth: MAX_DEPTH, degree: 0 },
        };
        (0..=255).map(slot).collect()
    };
    [(0, 4), (1, 0), (0, 1), (0, 2), (0, 3)].map(tree).to_vec()
}

fn coded(content: Vec<u8>, trees: &[Vec<Slot>], random: &mut Random) -> Block {
    Block { payload: writer::coded(&content, trees, 64, random), content }
}

/// As many codewords of 48 bits as a payload has room for.
fn deepest_codewords(random: &mut Random) -> Block {
    let content = [0, 0, 0, 0, 0, 0, !0].into_iter().cycle().take(BLOCK_LEN).collect();
    coded(content, &bushy_code(0), random)
}

/// A body of `len` times `byte`, whose segments take turns at every unit. All but the first must
/// come out equally long.
fn interleaved(
    byte: u8,
    len: usize,
    segments: usize,
    code: CodeFor,
    random: &mut Random,
) -> Vec<u8> {
    let unit = 1 << SMALLEST_UNIT_LOG;
    let turns = len / (unit * segments);
    let owner = |at| if at < turns * segments { at % segments } else { 0 };
    let owners = Vec::from_iter((0..len.div_ceil(unit)).map(owner));
    let [first, other] = [len - (segments - 1) * turns * unit, turns * unit]
        .map(|len| coded(vec![byte; len], &code(byte), random).payload);
    [writer::map(&owners, SMALLEST_UNIT_LOG, random), first, other.repeat(segments - 1)].concat()
}

fn longest_map(len: usize, segments: usize, code: CodeFor, random: &mut Random) -> Block {
    Block { content: vec![0; len], payload: interleaved(0, len, segments, code, random) }
}

fn most_tables(random: &mut Random) -> Block {
    joined(&vec![longest_map(BLOCK_LEN / 16, 256, bushy_code, random); 16])
}

/// Planes that go through every step, with the shortest rows, and all hold the filler.
fn every_step(width: usize, channels: usize, len: usize, parts: &[u8]) -> Block {
    let header = Planes {
        width,
        channels,
        big_endian: true,
        factor: 12_345,
        rotation: 3,
        row: 16,
        order: 3,
        across: true,
        zigzag: true,
        ..BYTE_PLANES
    };
    let planes = vec![vec![FILLER; header.frames(len)]; header.frame_len()];
    let edges = vec![0; len % header.frame_len()];
    let payload = [&headers::planes(&header), &edges, parts].concat();
    Block { content: [header.join(&planes), edges].concat(), payload }
}

/// Two classes for `len` fillers, under the longest table: the first row, and all the others.
fn two_classes(len: usize, lane_len: usize) -> Contexts {
    Contexts {
        lane_len,
        near: Tap::Back(1),
        groups: 32,
        far: Some(Tap::Back(2)),
        group_table: vec![0; 256],
        class_table: (0..256 * 32).map(|entry| (entry + entry / 32) % 2).collect(),
        leaf_lens: vec![64, len.next_multiple_of(64) - 64],
    }
}

/// A part of fillers under `header`, given its second leaf.
fn part(header: &Contexts, second_leaf: &[u8], random: &mut Random) -> Vec<u8> {
    [&headers::contexts(header, random), &[1, FILLER][..], second_leaf].concat()
}

/// A leaf of `len` fillers, none of which is the common byte. So it holds twice its length.
fn not_sparse(len: usize, mut body: impl FnMut(u8) -> Vec<u8>) -> Vec<u8> {
    let header = Sparse { common: 0, others: len, long_gaps: 0 };
    [headers::sparse(&header), body(0), body(FILLER)].concat()
}

fn most_contexts(random: &mut Random) -> Block {
    const REGIONS: usize = 32;
    let len = BLOCK_LEN / REGIONS;
    // The writer picks the tables' orders at random, and only the shortest tables fit.
    let parts = (0..20).map(|_| part(&two_classes(len / 64, 2), &[1, FILLER], random));
    let part = parts.min_by_key(Vec::len).unwrap();
    joined(&vec![every_step(1, 64, len, &part.repeat(64)); REGIONS])
}

/// Noise, so that the lanes of a row are in different classes.
fn most_classes(random: &mut Random) -> Block {
    const ROOM_FOR_HEADERS: usize = 32 << 10;
    let content = random.noise(MODELLED_LEN - ROOM_FOR_HEADERS);
    let header = Contexts {
        group_table: (0..256).map(|_| random.below(32)).collect(),
        class_table: (0..256 * 32).map(|_| random.below(256)).collect(),
        ..two_classes(content.len(), 2)
    };
    let (header, leaves) = sort_by_context(header, &content, &[]);
    let mut payload = headers::contexts(&header, random);
    payload.extend(leaves.into_iter().flat_map(|leaf| Block::stored(leaf).payload));
    fitted(vec![Block { content, payload }; 2])
}

/// The most work for the fewest bytes of archive. Lanes of one byte would need no transposing.
fn shortest_lanes_and_rows(random: &mut Random) -> Block {
    let class_table = [vec![0; 2], vec![1; 510]].concat();
    let header = Contexts { groups: 2, class_table, ..two_classes(MODELLED_LEN, 2) };
    let leaf = not_sparse(header.leaf_lens[1], |byte| vec![1, byte]);
    joined(&vec![every_step(1, 1, MODELLED_LEN, &part(&header, &leaf, random)); 2])
}

/// Two regions, since a reader keeps the memory that the first needed while it decodes the second.
fn most_memory(random: &mut Random) -> Block {
    // Both taps of the second plane look at the first, and its classes need different bytes there.
    let frames = MODELLED_LEN / 2;
    let header = Contexts {
        near: Tap::Above(1),
        far: Some(Tap::Above(1)),
        leaf_lens: vec![frames - 1, 1],
        ..two_classes(frames, 32_768)
    };
    let mut content = vec![0; MODELLED_LEN];
    content[0] = FILLER;
    let pieces = [
        headers::planes(&Planes { channels: 2, ..BYTE_PLANES }),
        headers::sparse(&Sparse { common: 0, others: 1, long_gaps: 0 }),
        vec![1, 0, 1, FILLER],
        headers::contexts(&header, random),
        vec![1, 0, 1, 0],
    ];
    let taps_above = Block { content, payload: pieces.concat() };

    // One tile, which has to be padded.
    let len = MODELLED_LEN - 1;
    let header = two_classes(len, 32_768);
    let leaf_len = header.leaf_lens[1];
    let leaf = not_sparse(leaf_len, |byte| interleaved(byte, leaf_len, 2, lone_code, random));
    joined(&[taps_above, every_step(1, 1, len, &part(&header, &leaf, random))])
}

/// Every model around nearly the most tables, which have twice the block's length to decode.
fn all_at_once(random: &mut Random) -> Block {
    const REGIONS: usize = 8;
    let len = BLOCK_LEN / REGIONS;
    let header = two_classes(len, 2);
    let leaf_len = header.leaf_lens[1];
    let leaf = not_sparse(leaf_len, |byte| interleaved(byte, leaf_len, 255, bushy_code, random));
    joined(&vec![every_step(1, 1, len, &part(&header, &leaf, random)); REGIONS])
}
