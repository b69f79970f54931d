//! Each rule of `docs/format-models.md`, from both sides: a payload that just keeps it, and one
//! that breaks it and no other.

use aifvzip::{DecodeOptions, Error};

use crate::spec::{Contexts, Planes, Refusal, Sparse, Tap, Tuples};
use crate::support::blocks::mapped_runs;
use crate::support::compare::verdict_on;
use crate::support::headers::{self, BYTE_PLANES, fitted, joined};
use crate::support::modelled::sort_by_context;
use crate::support::random::Random;
use crate::support::writer::{self, Block};

const MAX_MODELLED_LEN: usize = 2 << 20;
const RUN: [u8; 2] = [1, 7];

/// The content is a stand-in, since `verdict_on` mends the checksum.
fn block(len: usize, pieces: &[&[u8]]) -> Block {
    Block { content: vec![0; len], payload: pieces.concat() }
}

fn stored(bytes: &[u8]) -> Vec<u8> {
    [&[0], bytes].concat()
}

fn archive(block: Block) -> Vec<u8> {
    writer::frame(&[block], None, &mut Random::new(0))
}

#[track_caller]
fn assert_accepted(block: Block) {
    assert_eq!(verdict_on(archive(block), None), Ok(()));
}

#[track_caller]
fn assert_refused(block: Block, expected: Refusal) {
    let (len, archive) = (block.content.len(), archive(block));
    let error = aifvzip::decompress(&archive, len, &DecodeOptions::new().threads(1)).unwrap_err();
    assert_eq!(verdict_on(archive, None), Err(expected));
    match expected {
        Refusal::NewerFormat => assert!(matches!(error, Error::NewerFormat { .. }), "{error}"),
        _ => assert!(matches!(error, Error::Corrupt { .. }), "{error}"),
    }
}

#[track_caller]
fn assert_rule<T>(
    rule: &'static str,
    kept: impl IntoIterator<Item = T>,
    broken: impl IntoIterator<Item = T>,
    block: impl Fn(T) -> Block,
) {
    for value in kept {
        assert_accepted(block(value));
    }
    for value in broken {
        assert_refused(block(value), Refusal::Corrupt(rule));
    }
}

/// Edges of nines, and a run for each plane.
fn planes(len: usize, header: Planes) -> Block {
    let edges = vec![9; len - header.frames(len) * header.frame_len()];
    block(len, &[&headers::planes(&header), &edges, &RUN.repeat(header.frame_len())])
}

fn tuples(len: usize, alphabet: &[u8], part: &[u8]) -> Block {
    block(len, &[&headers::tuples(&Tuples { alphabet: alphabet.to_vec() }), part])
}

fn sparse(len: usize, others: usize, long_gaps: usize, gaps: &[u8]) -> Block {
    block(len, &[&headers::sparse(&Sparse { common: 0, others, long_gaps }), gaps, &RUN])
}

/// For a part without zeros: the first row is in class 0, and the others are in class 1.
fn first_row_apart(len: usize) -> Contexts {
    Contexts {
        lane_len: 4,
        near: Tap::Back(1),
        groups: 1,
        far: None,
        group_table: vec![0; 256],
        class_table: [vec![0], vec![1; 255]].concat(),
        leaf_lens: vec![64, len.next_multiple_of(64) - 64],
    }
}

/// A run for each leaf.
fn contexts(len: usize, header: &Contexts) -> Block {
    let leaves = RUN.repeat(header.leaf_lens.len());
    block(len, &[&headers::contexts(header, &mut Random::new(0)), &leaves])
}

/// `len` bytes, at least 128, under `tag`.
fn under(tag: u8, len: usize) -> Block {
    match tag {
        1 => block(len, &[&RUN]),
        4 => {
            let owners = Vec::from_iter((0..len.div_ceil(16)).map(|unit| unit.min(1)));
            block(len, &[&writer::map(&owners, 4, &mut Random::new(0)), &RUN, &RUN])
        }
        5 => joined(&[Block::run(7, 1), Block::run(7, len - 1)]),
        6 => planes(len, BYTE_PLANES),
        7 => tuples(len, &[7, 8], &[1, 0]),
        8 => contexts(len, &first_row_apart(len)),
        9 => sparse(len, len, 0, &[1, 0]),
        _ => block(len, &[&[tag, 7]]),
    }
}

#[test]
fn a_tag_is_taken_only_where_the_grammar_has_a_place_for_it() {
    /// A place for 256 bytes, in a block of `len`.
    struct Place {
        before: Vec<u8>,
        after: &'static [u8],
        len: usize,
        allowed: &'static [u8],
    }
    let place = |before, after, len, allowed| Place { before, after, len, allowed };
    let sparse = headers::sparse(&Sparse { common: 0, others: 256, long_gaps: 0 });
    let contexts = headers::contexts(&first_row_apart(320), &mut Random::new(0));
    let pairs = headers::tuples(&Tuples { alphabet: (0..16).collect() });
    let map = writer::map(&[[0; 16], [1; 16]].concat(), 4, &mut Random::new(0));
    let places = [
        place(vec![], &[], 256, &[1, 4, 5, 6, 7, 8, 9]),
        place(headers::regions(&[256, 256]), &RUN, 512, &[1, 4, 6, 7, 8, 9]),
        place(headers::planes(&BYTE_PLANES), &[], 256, &[1, 4, 8, 9]),
        place(pairs, &[], 512, &[1, 4, 8, 9]),
        place([&contexts[..], &RUN].concat(), &[], 320, &[1, 4, 9]),
        place(sparse.clone(), &RUN, 2048, &[1, 4]),
        place([&sparse[..], &[1, 0]].concat(), &[], 256, &[1, 4]),
        place(map, &RUN, 512, &[1]),
    ];
    for Place { before, after, len, allowed } in places {
        let with = |tag| block(len, &[&before, &under(tag, 256).payload, after]);
        let misplaced = (4..=9).filter(|tag| !allowed.contains(tag));
        assert_rule("the grammar has a place for the tag", allowed.to_vec(), misplaced, with);
        assert_refused(with(10), Refusal::NewerFormat);
        assert_refused(with(255), Refusal::NewerFormat);
    }
}

#[test]
fn headers_are_padded_with_zeros() {
    let headers = [
        headers::regions(&[1, 255]),
        headers::planes(&BYTE_PLANES),
        headers::tuples(&Tuples { alphabet: vec![7, 8] }),
        headers::contexts(&first_row_apart(256), &mut Random::new(0)),
        headers::sparse(&Sparse { common: 0, others: 256, long_gaps: 0 }),
    ];
    for header in headers {
        assert_rule("bit fields are padded with zeros", [0], [1], |last_bit| {
            let mut block = under(header[0], 256);
            assert!(block.payload.starts_with(&header));
            block.payload[header.len() - 1] |= last_bit;
            block
        });
    }
}

#[test]
fn a_payload_ends_with_its_last_segment() {
    for tag in 5..=9 {
        let whole = under(tag, 256).payload;
        let start = |len| block(256, &[&whole[..len]]);
        assert_rule("nothing runs past the payload", [whole.len()], 1..whole.len(), start);
        let longer = block(256, &[&whole, &[0]]);
        assert_refused(longer, Refusal::Corrupt("no bytes follow the last segment"));
    }
}

#[test]
fn a_model_covers_at_most_2_mib() {
    let (rule, most) = ("tags 6 to 9 cover at most 2 MiB", MAX_MODELLED_LEN);
    for tag in 6..=9 {
        assert_rule(rule, [most], [most + 1], |len| under(tag, len));
        assert_rule(rule, [most], [most + 1], |len| joined(&[under(tag, len), Block::run(0, 9)]));
    }
    assert_accepted(under(5, 2 * most));
}

#[test]
fn a_payload_has_at_most_4096_segments() {
    let full_map = mapped_runs(&Vec::from_iter(0..256), &mut Random::new(0));
    let full_frame = planes(1000, Planes { channels: 64, ..BYTE_PLANES });
    for (region, count) in [(full_map, 16), (full_frame, 64)] {
        assert_rule("a payload has at most 4,096 segments", [0], [1], |more| {
            joined(&[vec![region.clone(); count], vec![Block::run(0, 9); more]].concat())
        });
    }
}

#[test]
fn regions_number_at_most_256_and_none_is_empty() {
    assert_rule("there are at most 256 regions", [2, 256], [257], |count| {
        joined(&vec![Block::run(7, 9); count])
    });
    assert_rule("the last has the rest, which is at least 1", [1, 99], [100, 101], |first| {
        block(100, &[&headers::regions(&[first, 1]), &RUN, &RUN])
    });
}

#[test]
fn planes_keep_each_field_within_its_limits() {
    const LEN: usize = 1000;
    let plain = BYTE_PLANES;
    assert_rule("a width is 1, 2, 3, 4 or 8", [1, 2, 3, 4, 8], [5, 6, 7], |width| {
        planes(LEN, Planes { width, ..plain })
    });
    for width in [1, 2, 3, 4, 8] {
        let plain = Planes { width, ..plain };
        assert_rule("a frame has at most 64 bytes", [64 / width], [64 / width + 1], |channels| {
            planes(LEN, Planes { channels, ..plain })
        });
        assert_rule("a factor is below 2^29", [(1 << 29) - 1], [(1 << 29) + 1], |factor| {
            planes(LEN, Planes { factor, ..plain })
        });
        let too_far = (8 * width..64).step_by(7);
        assert_rule(
            "a rotation is below the element's bits",
            [8 * width - 1],
            too_far,
            |rotation| planes(LEN, Planes { rotation, ..plain }),
        );
        let n = LEN / width;
        assert_rule("a row is 16 to n - 1", [0, 16, n - 1], [1, 15, n, n + 1], |row| {
            planes(LEN, Planes { row, ..plain })
        });
        assert_rule("there is at least one frame", [63 + width], [62 + width, 62], |len| {
            joined(&[planes(len, Planes { head: 63, ..plain }), Block::run(0, LEN)])
        });
    }
}

#[test]
fn tuples_have_an_ascending_alphabet_of_at_least_two_bytes() {
    let over = |alphabet: &[u8]| tuples(100, alphabet, &[1, 0]);
    assert_rule("tuples have an alphabet of at least 2 bytes", [&[0, 255][..]], [&[7][..]], over);
    let unsorted = [&[1, 1, 3][..], &[1, 3, 3], &[2, 1, 3], &[1, 3, 2]];
    assert_rule("the alphabet ascends strictly", [&[1, 2, 3][..]], unsorted, over);
}

#[test]
fn tuples_hold_only_the_regions_digits() {
    const PART_LEN: usize = 150;
    for base in 2..=16 {
        let header = Tuples { alphabet: (1..=base).collect() };
        let (base, digits) = (usize::from(base), header.digits());
        let with = |len, at: usize, tuple: usize| {
            let mut part = [0; PART_LEN];
            part[at] = tuple as u8;
            tuples(len, &header.alphabet, &stored(&part))
        };
        let (full, limit) = (PART_LEN * digits, base.pow(digits as u32));
        for at in [0, 70, PART_LEN - 1] {
            let too_large = (limit..256).take(1);
            assert_rule("a tuple is below b^a", [limit - 1], too_large, |tuple| {
                with(full, at, tuple)
            });
        }
        for spare in 1..digits {
            let last_digit = base.pow(spare as u32);
            assert_rule("spare digits are 0", [last_digit], [1, last_digit / base], |tuple| {
                with(full - spare, PART_LEN - 1, tuple)
            });
        }
    }
}

#[test]
fn contexts_keep_each_field_within_its_limits() {
    const LEN: usize = 20_000;
    let plain = || first_row_apart(LEN);
    let with_far = |far, groups: usize| Contexts {
        groups,
        far: Some(far),
        class_table: [vec![0; groups], vec![1; 255 * groups]].concat(),
        ..plain()
    };
    assert_rule("a lane has at most 32,768 bytes", [1, 32_768], [32_769], |lane_len| {
        contexts(LEN, &Contexts { lane_len, ..plain() })
    });
    assert_rule("a tap goes at most 32,768 back", [1, 32_768], [32_769], |distance| {
        contexts(LEN, &with_far(Tap::Back(distance), 2))
    });
    assert_rule("there are at most 32 groups", [2, 32], [33], |groups| {
        contexts(LEN, &with_far(Tap::Back(2), groups))
    });
    assert_rule("there are at most 256 classes", [256], [257], |classes| {
        let class_table = (0..512).map(|entry| entry % classes).collect();
        let group_table = (0..256).map(|byte| byte % 2).collect();
        let header = Contexts { class_table, group_table, ..with_far(Tap::Back(2), 2) };
        let (header, leaves) = sort_by_context(header, &Random::new(0).noise(LEN), &[]);
        let leaves = Vec::from_iter(leaves.iter().flat_map(|leaf| stored(leaf)));
        fitted(vec![block(LEN, &[&headers::contexts(&header, &mut Random::new(0)), &leaves])])
    });
    assert_rule("no run passes the table's end", [256], [257], |entries| {
        contexts(LEN, &Contexts { group_table: vec![0; entries], ..with_far(Tap::Back(2), 2) })
    });
    assert_rule("no run passes the table's end", [255], [256], |ones| {
        contexts(LEN, &Contexts { class_table: [vec![0], vec![1; ones]].concat(), ..plain() })
    });
}

#[test]
fn a_tap_above_names_an_earlier_plane_of_its_region() {
    const FRAMES: usize = 200;
    let rule = "a tap above names an earlier plane";
    let part = |far| {
        let class_table = [vec![0; 2], vec![1; 510]].concat();
        let header = Contexts { groups: 2, far: Some(far), class_table, ..first_row_apart(FRAMES) };
        contexts(FRAMES, &header)
    };
    let frame = Planes { width: 2, channels: 2, ..BYTE_PLANES };
    for before in 0..4 {
        assert_rule(rule, 1..=before, [before + 1], |distance| {
            let (earlier, later) = (RUN.repeat(before), RUN.repeat(3 - before));
            let plane = part(Tap::Above(distance)).payload;
            block(4 * FRAMES, &[&headers::planes(&frame), &earlier, &plane, &later])
        });
    }
    // The planes of an earlier region do not count.
    let after_planes = |region| joined(&[planes(4 * FRAMES, frame), region]);
    let (kept, broken) = ([Tap::Back(1)], [Tap::Above(1)]);
    assert_rule(rule, kept, broken, |tap| after_planes(part(tap)));
    assert_rule(rule, kept, broken, |tap| {
        after_planes(tuples(8 * FRAMES, &[1, 2], &part(tap).payload))
    });
}

#[test]
fn leaves_hold_exactly_the_extended_part() {
    for len in [250, 100_001] {
        let extended = usize::next_multiple_of(len, 64);
        let with_first =
            |first| contexts(len, &Contexts { leaf_lens: vec![first, 0], ..first_row_apart(len) });
        assert_rule("no leaf runs out", [64], [1, 63, 65, extended - 1], with_first);
        let too_long = [extended, extended + 1];
        assert_rule("the last has the rest, which is at least 1", [64], too_long, with_first);

        let header = first_row_apart(len);
        assert_rule(
            "a part is extended with its last byte",
            [len - 2],
            [len - 1, len, extended - 1],
            |at| {
                let mut part = vec![7; extended];
                part[at] = 8;
                let (header, leaves) = sort_by_context(header.clone(), &part, &[]);
                let header = headers::contexts(&header, &mut Random::new(0));
                fitted(vec![block(len, &[&header, &stored(&leaves[0]), &stored(&leaves[1])])])
            },
        );
    }
}

#[test]
fn gaps_match_their_header_and_fit_their_leaf() {
    assert_rule("m + 255 e is at most L", [100], [101], |others| sparse(100, others, 0, &[1, 0]));
    assert_rule("m + 255 e is at most L", [511], [510], |len| {
        sparse(len, 1, 2, &stored(&[255, 255, 0]))
    });
    // Short and long lists of gaps may take different ways through a decoder.
    for zeros in [0, 200] {
        let ending = |len, last: [u8; 3]| {
            sparse(zeros + len, zeros + 2, 1, &stored(&[&vec![0; zeros][..], &last].concat()))
        };
        let kept = [[3, 255, 254], [255, 0, 0]];
        let miscounted = [[3, 254, 4], [255, 255, 4]];
        assert_rule("exactly e gaps are 255", kept, miscounted, |gaps| ending(900, gaps));
        assert_rule("the last gap is not 255", kept, [[3, 4, 255]], |gaps| ending(900, gaps));
        assert_rule("the gaps stand for at most L bytes", [264], [263, 257], |len| {
            ending(len, [3, 255, 4])
        });
    }
}
