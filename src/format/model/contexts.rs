//! The header of a part whose bytes are sorted by their neighbours.

use super::read_lens;
use crate::format::bits::{BitReader, BitWriter, cheapest_order, golomb_len};
use crate::format::tag::Tag;
use crate::format::{BlockError, Payload, require};

/// The stretches of a part that are read in step. A *row* has one byte of each.
pub const LANES: usize = 64;

const LANE_LEN_ORDER: u32 = 8;
const CLASSES_ORDER: u32 = 2;
/// The width of the Golomb order of the classes' lengths, and of the runs in a table.
const LEN_ORDER_BITS: u32 = 4;
const RUN_ORDER_BITS: u32 = 2;

/// Each byte of a part goes to the leaf of its *class*, which one or two of its neighbours name.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Contexts {
    /// The part is cut into *tiles* of [`LANES`] lanes of this length.
    pub lane_len: usize,
    pub near: Tap,
    pub far: Option<Far>,
    /// The class at `near byte * groups + group of the far byte`.
    pub classes: Vec<u8>,
    /// The number of bytes in each class, of which there are at least two.
    pub lens: Vec<usize>,
}

/// Where a neighbour is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Tap {
    /// In the same lane, this many rows back.
    Back(usize),
    /// At the same place, this many planes back.
    Above(usize),
}

/// A second neighbour, of which only its *group* counts.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Far {
    pub tap: Tap,
    /// 2 to [`Contexts::MAX_GROUPS`].
    pub groups: usize,
    pub group_of: [u8; 256],
}

impl Contexts {
    pub const MAX_CLASSES: usize = 256;
    pub const MAX_GROUPS: usize = 32;
    /// The most for a lane's length, and for a tap's distance.
    pub const MAX_DISTANCE: usize = 1 << 15;

    pub fn groups(&self) -> usize {
        self.far.as_ref().map_or(1, |far| far.groups)
    }

    pub fn write(&self, out: &mut Payload<'_>) {
        let mut bits = Tag::Contexts.header();
        bits.golomb(self.lane_len as u32 - 1, LANE_LEN_ORDER);
        self.near.write(&mut bits);
        bits.golomb(self.groups() as u32 - 1, 0);
        if let Some(far) = &self.far {
            far.tap.write(&mut bits);
            write_table(&far.group_of, far.groups, &mut bits);
        }
        bits.golomb(self.lens.len() as u32 - 2, CLASSES_ORDER);
        write_table(&self.classes, self.lens.len(), &mut bits);

        let lens: Vec<u32> =
            self.lens[..self.lens.len() - 1].iter().map(|&len| len as u32 - 1).collect();
        let order = cheapest_order(&lens, 1 << LEN_ORDER_BITS, golomb_len).order;
        bits.fixed(order, LEN_ORDER_BITS);
        lens.iter().for_each(|&len| bits.golomb(len, order));
        out.append(&bits.finish());
    }

    pub(in crate::format) fn read(
        bits: &mut BitReader<'_>,
        len: usize,
        planes_above: usize,
    ) -> Result<Self, BlockError> {
        let lane_len = bits.golomb(LANE_LEN_ORDER) as usize + 1;
        require(lane_len <= Self::MAX_DISTANCE, "a lane is longer than 32,768 bytes")?;
        let near = Tap::read(bits, planes_above)?;
        let groups = bits.golomb(0) as usize + 1;
        require(groups <= Self::MAX_GROUPS, "a context has more than 32 groups")?;
        let mut far = None;
        if groups > 1 {
            let (tap, mut group_of) = (Tap::read(bits, planes_above)?, [0; 256]);
            read_table(bits, groups, &mut group_of)?;
            far = Some(Far { tap, groups, group_of });
        }
        let count = bits.golomb(CLASSES_ORDER) as usize + 2;
        require(count <= Self::MAX_CLASSES, "a context has more than 256 classes")?;
        let mut classes = vec![0; 256 * groups];
        read_table(bits, count, &mut classes)?;

        let order = bits.fixed(LEN_ORDER_BITS);
        let lens = read_lens(bits, count, order, len.next_multiple_of(LANES));
        let lens = lens.ok_or(BlockError::Corrupt("classes hold more bytes than their part"))?;
        Ok(Self { lane_len, near, far, classes, lens })
    }
}

impl Tap {
    /// How far back in its own part it lies.
    pub fn reach(self) -> usize {
        if let Self::Back(distance) = self { distance } else { 0 }
    }

    fn write(self, bits: &mut BitWriter) {
        let (Self::Back(distance) | Self::Above(distance)) = self;
        bits.fixed(matches!(self, Self::Above(_)).into(), 1);
        bits.golomb(distance as u32 - 1, 0);
    }

    fn read(bits: &mut BitReader<'_>, planes_above: usize) -> Result<Self, BlockError> {
        let (is_above, distance) = (bits.fixed(1) == 1, bits.golomb(0) as usize + 1);
        if is_above {
            require(distance <= planes_above, "a context names a plane before the first")?;
            return Ok(Self::Above(distance));
        }
        require(distance <= Contexts::MAX_DISTANCE, "a context lies more than 32,768 rows back")?;
        Ok(Self::Back(distance))
    }
}

/// Writes entries below `values` as runs. Neighbouring runs differ, so one value is skipped.
fn write_table(table: &[u8], values: usize, bits: &mut BitWriter) {
    let runs = || table.chunk_by(|a, b| a == b);
    let lens: Vec<u32> = runs().map(|run| run.len() as u32 - 1).collect();
    let order = cheapest_order(&lens, 1 << RUN_ORDER_BITS, golomb_len).order;
    bits.fixed(order, RUN_ORDER_BITS);
    let mut before = None;
    for (value, len) in runs().map(|run| u32::from(run[0])).zip(lens) {
        match before.replace(value) {
            None => bits.bounded(value, values as u32 - 1),
            Some(before) => bits.bounded(value - u32::from(value > before), values as u32 - 2),
        }
        bits.golomb(len, order);
    }
}

fn read_table(
    bits: &mut BitReader<'_>,
    values: usize,
    mut table: &mut [u8],
) -> Result<(), BlockError> {
    let order = bits.fixed(RUN_ORDER_BITS);
    let mut value = bits.bounded(values as u32 - 1);
    loop {
        let run = table.split_off_mut(..bits.golomb(order) as usize + 1);
        run.ok_or(BlockError::Corrupt("a run goes past the end of a context's table"))?
            .fill(value as u8);
        if table.is_empty() {
            return Ok(());
        }
        let next = bits.bounded(values as u32 - 2);
        value = next + u32::from(next >= value);
    }
}
