//! A writer that follows the specification, and makes at random each choice that it leaves open.
//! So it writes much that the library's encoder never would.

use std::collections::BTreeMap;

use super::random::Random;
use crate::spec::{Code, MAX_DEPTH, Predictor, Ranking, Slot, Tree, max_degree, stream_range};

#[derive(Default)]
pub struct Bits(Vec<bool>);

impl Bits {
    pub fn fixed(&mut self, width: usize, value: usize) {
        self.0.extend((0..width).rev().map(|place| value.unbounded_shr(place as u32) & 1 == 1));
    }

    fn unary(&mut self, max: usize, value: usize) {
        self.0.extend(std::iter::repeat_n(false, value).chain((value < max).then_some(true)));
    }

    fn rice(&mut self, order: usize, value: usize) {
        self.unary(usize::MAX, value >> order);
        self.fixed(order, value);
    }

    fn signed_rice(&mut self, order: usize, value: isize) {
        self.rice(order, 2 * value.unsigned_abs() - usize::from(value < 0));
    }

    pub fn golomb(&mut self, order: usize, value: usize) {
        let shifted = value + (1 << order);
        self.fixed(2 * width_of(shifted) - order - 1, shifted);
    }

    pub fn bounded(&mut self, max: usize, value: usize) {
        let short_values = (1 << width_of(max)) - 1 - max;
        if value < short_values {
            self.fixed(width_of(max) - 1, value);
        } else {
            self.fixed(width_of(max), value + short_values);
        }
    }

    pub fn padded(&self, padding: bool) -> Vec<u8> {
        let pack = |bits: &[bool]| {
            (0..8).fold(0, |byte, at| byte << 1 | u8::from(*bits.get(at).unwrap_or(&padding)))
        };
        self.0.chunks(8).map(pack).collect()
    }
}

fn width_of(value: usize) -> usize {
    (usize::BITS - value.leading_zeros()) as usize
}

/// Describes those of `trees` that `T_0` leads to.
fn description(bits: &mut Bits, trees: &[Vec<Slot>], random: &mut Random) -> Code {
    let m = trees.len();
    bits.fixed(3, m - 1);

    let mut first = trees[0].clone();
    first.sort_by_key(|slot| slot.byte);
    let alphabet: Vec<u8> = first.iter().map(|slot| slot.byte).collect();
    let present: Vec<bool> = (0..=255).map(|byte| alphabet.contains(&byte)).collect();
    bits.golomb(0, alphabet[0].into());
    for run in present[alphabet[0].into()..].chunk_by(|a, b| a == b) {
        bits.golomb(0, run.len() - 1);
    }
    first_tree(bits, &first, m, random);

    let grow = |k: usize| Tree::grow(k, &trees[k]).unwrap_or_else(|_| panic!("{:?}", trees[k]));
    let mut code = Code { trees: BTreeMap::from([(0, grow(0))]) };
    let mut ranking = Ranking::new(&alphabet);
    let mut last = 0;
    while let Some(k) = code.next_tree() {
        let order = random.below(4);
        bits.fixed(2, order);
        for class in ranking.classes_after(&trees[last], m) {
            let rank = |&byte| trees[k].iter().find(|slot| slot.byte == byte).unwrap().rank(m);
            let ranks: Vec<usize> = class.bytes.iter().map(rank).collect();
            let slack = if ranks.len() > 1 { random.pick(&[0, 0, 0, 2]) } else { 0 };
            let lowest = ranks.iter().min().unwrap().saturating_sub(slack);
            let highest = *ranks.iter().max().unwrap();
            let spread = highest.max((highest + slack).min((MAX_DEPTH + 1) * m - 1)) - lowest;
            bits.signed_rice(order, lowest as isize - class.last_rank as isize);
            if ranks.len() > 1 {
                bits.rice(order.saturating_sub(1), spread);
            }
            if spread > 0 {
                ranks.iter().for_each(|rank| bits.bounded(spread, rank - lowest));
            }
        }
        code.trees.insert(k, grow(k));
        last = k;
    }
    code
}

fn first_tree(bits: &mut Bits, ascending: &[Slot], m: usize, random: &mut Random) {
    let (inertia, order) = (random.below(4), random.below(4));
    bits.fixed(6, ascending[0].depth);
    bits.fixed(2, inertia);
    bits.fixed(2, order);
    let mut predictor = Predictor::new(ascending[0].depth, inertia);
    for slot in &ascending[1..] {
        bits.signed_rice(order, slot.depth as isize - predictor.prediction());
        predictor.update(slot.depth);
    }
    let greatest = ascending.iter().map(|slot| slot.depth).max().unwrap();
    for slot in ascending {
        bits.unary(max_degree(slot.depth, greatest, m), slot.degree);
    }
}

pub fn stream(content: &[u8], code: &Code) -> Vec<u8> {
    let mut bits = Vec::new();
    let mut k = 0;
    for &byte in content {
        let word = code.tree(k).word(byte);
        bits.extend((0..word.node.depth).rev().map(|place| word.node.bits >> place & 1 == 1));
        k = word.degree;
    }
    Bits(bits).padded(true)
}

/// The tag and bit fields in `header`, then a stream header and `count` streams.
fn streams(
    mut header: Bits,
    content: &[u8],
    code: &Code,
    count: usize,
    random: &mut Random,
) -> Vec<u8> {
    let encode = |index| stream(&content[stream_range(content.len(), index, count)], code);
    let streams: Vec<_> = (0..count).map(encode).collect();
    let lens = || streams.iter().map(Vec::len);
    header.golomb(1, count - 1);
    if count == 1 {
        header.golomb(10, streams[0].len());
    } else {
        let shortest = lens().min().unwrap().saturating_sub(random.pick(&[0, 0, 3]));
        let needed = width_of(lens().max().unwrap() - shortest);
        let width = random.pick(&[needed, needed, needed + 1, 31]);
        header.golomb(10, shortest);
        header.fixed(5, width);
        lens().for_each(|len| header.fixed(width, len - shortest));
    }
    [header.padded(false), streams.concat()].concat()
}

pub fn tagged(tag: usize) -> Bits {
    let mut bits = Bits::default();
    bits.fixed(8, tag);
    bits
}

pub fn coded(content: &[u8], trees: &[Vec<Slot>], count: usize, random: &mut Random) -> Vec<u8> {
    let mut header = tagged(2);
    let code = description(&mut header, trees, random);
    streams(header, content, &code, count, random)
}

pub fn with_saved(content: &[u8], code: &Code, count: usize, random: &mut Random) -> Vec<u8> {
    streams(tagged(3), content, code, count, random)
}

/// Tag 4 and a map, given the segment of each unit of `2^unit_log` bytes.
pub fn map(owners: &[usize], unit_log: usize, random: &mut Random) -> Vec<u8> {
    let segments = owners.iter().max().unwrap() + 1;
    let (age_order, length_order) = (random.below(8), random.below(8));
    let mut bits = tagged(4);
    bits.golomb(1, segments - 2);
    bits.fixed(4, unit_log - 4);
    bits.fixed(3, age_order);
    bits.fixed(3, length_order);

    let mut recent: Vec<usize> = (0..segments).collect();
    for span in owners.chunk_by(|a, b| a == b) {
        let index = recent.iter().position(|&segment| segment == span[0]).unwrap();
        if index > 0 && segments > 2 {
            bits.golomb(age_order, index - 1);
        }
        recent[..=index].rotate_right(1);
        bits.golomb(length_order, span.len() - 1);
    }
    bits.padded(false)
}

/// Any of the forms that a `varint32` allows for `value`.
pub fn varint(value: usize, random: &mut Random) -> Vec<u8> {
    let bytes = u32::try_from(value).unwrap().to_le_bytes();
    match random.below(4) {
        0 | 1 if value <= 250 => vec![bytes[0]],
        0..=2 if value <= 0xffff => vec![251, bytes[0], bytes[1]],
        _ => [&[252], &bytes[..]].concat(),
    }
}

#[derive(Clone)]
pub struct Block {
    pub content: Vec<u8>,
    pub payload: Vec<u8>,
}

impl Block {
    pub fn run(byte: u8, len: usize) -> Self {
        Self { content: vec![byte; len], payload: vec![1, byte] }
    }

    pub fn stored(content: Vec<u8>) -> Self {
        Self { payload: [&[0], &content[..]].concat(), content }
    }
}

pub fn frame(blocks: &[Block], code_id: Option<u32>, random: &mut Random) -> Vec<u8> {
    frame_with(blocks, code_id, |random| random.one_in(4), random)
}

pub fn frame_with(
    blocks: &[Block],
    code_id: Option<u32>,
    is_continued: fn(&mut Random) -> bool,
    random: &mut Random,
) -> Vec<u8> {
    let mut frame = vec![0x89, 0x41, 0x46, 0x56, 1, code_id.is_some().into()];
    frame.extend(code_id.iter().flat_map(|id| id.to_le_bytes()));
    let (mut crc, mut total) = (crc32fast::Hasher::new(), 0);
    for block in blocks {
        crc.update(&block.content);
        total += block.content.len();
        let continued = usize::from(is_continued(random)) << 31;
        frame.extend(varint(block.content.len() | continued, random));
        frame.extend(varint(block.payload.len(), random));
        frame.extend(crc.clone().finalize().to_le_bytes());
        frame.extend(&block.payload);
    }
    frame.push(0);
    frame.extend(varint(total, random));
    frame
}

pub fn code_file(trees: &[Vec<Slot>], random: &mut Random) -> Vec<u8> {
    let mut bits = Bits::default();
    description(&mut bits, trees, random);
    let described = bits.padded(false);
    let id = crc32fast::hash(&described).to_le_bytes();
    [&[0x89, 0x41, 0x46, 0x43, 1], &varint(described.len(), random)[..], &described, &id].concat()
}
