//! The archives in `v1` hold every feature of the format but the models.

use std::collections::BTreeSet;

use aifvzip::{Part, SegmentInfo, SegmentKind};

use super::{ARCHIVES, V1, saved_code};
use crate::spec::{self, Attempt, Coding};

#[track_caller]
pub fn assert_covers(found: impl IntoIterator<Item = usize>, wanted: &[usize]) {
    let found = BTreeSet::from_iter(found);
    assert!(wanted.iter().all(|value| found.contains(value)), "{wanted:?} in {found:?}");
}

/// The parts of each archive.
fn inspected() -> Vec<Vec<Part>> {
    let parts = |name| aifvzip::inspect(&V1.read(name)[..]).map(Result::unwrap).collect();
    ARCHIVES.iter().map(|archive| parts(archive.name)).collect()
}

#[test]
fn frames_of_every_shape() {
    let letter = |part: &Part| match part {
        Part::Header { code_id: None, .. } => '(',
        Part::Header { .. } => '[',
        Part::Block { .. } => 'b',
        _ => ')',
    };
    let shapes: Vec<String> =
        inspected().iter().map(|parts| parts.iter().map(letter).collect()).collect();
    assert!(shapes.iter().any(|shape| shape == "()"), "empty content");
    for wanted in ["(b)", "[b)", "bbb", ")()", ")[", "[b)("] {
        assert!(shapes.iter().any(|shape| shape.contains(wanted)), "{wanted} in {shapes:?}");
    }
}

#[test]
fn blocks_and_segments_of_every_kind() {
    let segments_of = |part| match part {
        Part::Block { segments, .. } => Some(segments),
        _ => None,
    };
    let blocks: Vec<Vec<SegmentInfo>> =
        inspected().into_iter().flatten().filter_map(segments_of).collect();
    assert_covers(blocks.iter().map(Vec::len), &[1, 2, 3, 4, 256]);
    let block_len = |block: &Vec<SegmentInfo>| block.iter().map(|each| each.decoded_len).sum();
    assert_covers(blocks.iter().map(block_len), &[1, 4 << 20]);

    for kind in [SegmentKind::Stored, SegmentKind::Run, SegmentKind::Coded, SegmentKind::SavedCode]
    {
        let holders = blocks.iter().filter(|block| block.iter().any(|each| each.kind == kind));
        assert!(holders.clone().any(|block| block.len() == 1), "{kind:?} alone");
        let mut mapped = holders.flatten().filter(|each| each.kind == kind);
        assert!(mapped.any(|each| each.spans > 1), "{kind:?} over several spans");
    }

    let coded = || blocks.iter().flatten().filter(|each| each.kind == SegmentKind::Coded);
    assert_covers(coded().map(|each| each.streams), &[1, 2, 3, 4, 8, 32, 64]);
    assert_covers(coded().map(|each| each.trees), &[1, 2, 3, 4, 5]);
    assert_covers(coded().map(|each| each.symbols), &[1, 2, 255, 256]);
    assert!(coded().any(|each| each.decoded_len < each.streams), "a stream without bytes");
}

/// What a segment's streams really pass through, as opposed to what its code describes.
#[derive(Default)]
struct Used {
    trees: BTreeSet<usize>,
    depths: BTreeSet<usize>,
    second_attempt: bool,
}

impl Used {
    fn by(coding: &Coding) -> Self {
        let mut used = Self::default();
        for stream in &coding.streams {
            let mut k = 0;
            for &byte in stream {
                let tree = coding.code.tree(k);
                let word = tree.word(byte);
                used.trees.insert(k);
                used.depths.insert(word.node.depth);
                used.second_attempt |= tree.attempt == Attempt::Second;
                k = word.degree;
            }
        }
        used
    }
}

/// `inspect` does not show these, so the specification's decoder does.
#[test]
fn codes_of_every_kind_are_put_to_use() {
    let code = saved_code();
    let decoded = |name| spec::archive(&V1.read(name), Some(&code.spec)).unwrap().blocks;
    let blocks: Vec<_> = ARCHIVES.iter().flat_map(|archive| decoded(archive.name)).collect();
    assert!(blocks.iter().any(|block| block.continued));

    let used: Vec<_> =
        blocks.iter().flat_map(|block| &block.payload.codings).map(Used::by).collect();
    assert_covers(used.iter().map(|used| used.trees.len()), &[1, 2, 3, 4, 5]);
    assert!(used.iter().any(|used| used.trees == BTreeSet::from([0, 2])), "a skipped tree");
    assert_covers(used.iter().flat_map(|used| &used.depths).copied(), &[0, 48]);
    assert!(used.iter().any(|used| used.second_attempt));
}
