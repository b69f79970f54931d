//! The tags and headers of the models. Nothing is checked, so a test can write one that is corrupt.

use super::random::Random;
use super::writer::{Bits, Block, tagged};
use crate::spec::{Contexts, Planes, Sparse, Tap, Tuples};

pub fn regions(lens: &[usize]) -> Vec<u8> {
    let mut bits = tagged(5);
    bits.golomb(1, lens.len() - 2);
    lens[..lens.len() - 1].iter().for_each(|len| bits.golomb(14, len - 1));
    bits.padded(false)
}

/// The block that is made of `regions`.
pub fn joined(regions: &[Block]) -> Block {
    let lens = Vec::from_iter(regions.iter().map(|region| region.content.len()));
    let payload = if lens.len() > 1 { self::regions(&lens) } else { Vec::new() };
    let mut block = Block { content: Vec::new(), payload };
    for region in regions {
        block.content.extend(&region.content);
        block.payload.extend(&region.payload);
    }
    block
}

/// As [`joined`], but where the payload would be too long for its block, a run makes room for it.
pub fn fitted(mut regions: Vec<Block>) -> Block {
    /// More than the run and its place in the header can take.
    const RUN_COST: usize = 16;
    let block = joined(&regions);
    match block.payload.len().saturating_sub(block.content.len() + 1) {
        0 => block,
        excess => {
            regions.push(Block::run(0, excess + RUN_COST));
            joined(&regions)
        }
    }
}

pub fn planes(header: &Planes) -> Vec<u8> {
    let mut bits = tagged(6);
    bits.fixed(6, header.head);
    bits.fixed(3, header.width - 1);
    bits.golomb(0, header.channels - 1);
    bits.fixed(1, header.big_endian.into());
    bits.golomb(0, header.factor / 2);
    bits.fixed(6, header.rotation);
    bits.golomb(0, header.row);
    bits.fixed(2, header.order);
    bits.fixed(1, header.across.into());
    bits.fixed(1, header.zigzag.into());
    bits.padded(false)
}

/// Planes whose elements are bytes, left as they are.
pub const BYTE_PLANES: Planes = Planes {
    head: 0,
    width: 1,
    channels: 1,
    big_endian: false,
    factor: 1,
    rotation: 0,
    row: 0,
    order: 0,
    across: false,
    zigzag: false,
};

pub fn tuples(header: &Tuples) -> Vec<u8> {
    let mut bits = tagged(7);
    bits.fixed(4, header.alphabet.len() - 1);
    header.alphabet.iter().for_each(|&byte| bits.fixed(8, byte.into()));
    bits.padded(false)
}

pub fn contexts(header: &Contexts, random: &mut Random) -> Vec<u8> {
    let classes = header.leaf_lens.len();
    let mut bits = tagged(8);
    bits.golomb(8, header.lane_len - 1);
    tap(&mut bits, header.near);
    bits.golomb(0, header.groups - 1);
    if let Some(far) = header.far {
        tap(&mut bits, far);
        table(&mut bits, &header.group_table, header.groups, random.below(4));
    }
    bits.golomb(2, classes - 2);
    table(&mut bits, &header.class_table, classes, random.below(4));
    let order = random.below(16);
    bits.fixed(4, order);
    header.leaf_lens[..classes - 1].iter().for_each(|len| bits.golomb(order, len - 1));
    bits.padded(false)
}

fn tap(bits: &mut Bits, tap: Tap) {
    let (Tap::Back(distance) | Tap::Above(distance)) = tap;
    bits.fixed(1, matches!(tap, Tap::Above(_)).into());
    bits.golomb(0, distance - 1);
}

fn table(bits: &mut Bits, entries: &[usize], values: usize, order: usize) {
    bits.fixed(2, order);
    let mut before = None;
    for run in entries.chunk_by(|a, b| a == b) {
        match before.replace(run[0]) {
            None => bits.bounded(values - 1, run[0]),
            Some(before) => bits.bounded(values - 2, run[0] - usize::from(run[0] > before)),
        }
        bits.golomb(order, run.len() - 1);
    }
}

pub fn sparse(header: &Sparse) -> Vec<u8> {
    let mut bits = tagged(9);
    bits.fixed(8, header.common.into());
    bits.golomb(8, header.others - 1);
    bits.golomb(2, header.long_gaps);
    bits.padded(false)
}
