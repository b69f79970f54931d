//! Which spans of a block belong to which segment.

use super::bits::{BitReader, BitWriter, cheapest_order, golomb_len};
use super::spans::Spans;
use super::tag::Tag;
use super::{BlockError, Payload, require};

pub const MAX_SEGMENTS: usize = 256;
/// Spans start at multiples of a unit, which is at least 2 to this power.
const MIN_UNIT_LOG: u32 = 4;
const UNIT_LOG_BITS: u32 = 4;
const ORDER_BITS: u32 = 3;

/// A block's spans. Segments are numbered in the order of their first spans.
#[derive(Debug, Default, PartialEq, Eq)]
pub struct Map {
    unit_log: u32,
    units_covered: u32,
    segments: Vec<Spans>,
}

impl Map {
    /// `labels[i]` is the segment of unit i, and the labels first appear in ascending order.
    pub fn from_labels(labels: &[u8], unit_len: usize, block_len: usize) -> Self {
        let mut map = Self { unit_log: unit_len.ilog2(), ..Self::default() };
        for run in labels.chunk_by(|a, b| a == b) {
            map.push(run[0], run.len() as u32, block_len);
        }
        map
    }

    /// A block that is one segment.
    pub fn whole(block_len: usize) -> Self {
        Self::from_labels(&[0], block_len.next_power_of_two(), block_len)
    }

    pub fn segments(&self) -> &[Spans] {
        &self.segments
    }

    fn push(&mut self, segment: u8, units: u32, block_len: usize) {
        let start = self.units_covered;
        self.units_covered += units;
        if usize::from(segment) == self.segments.len() {
            self.segments.push(Spans::default());
        }
        let offset = |unit: u32| ((unit as usize) << self.unit_log).min(block_len);
        self.segments[usize::from(segment)].push(offset(start)..offset(start + units));
    }

    /// Writes nothing for a single segment, which needs no map.
    pub fn write(&self, out: &mut Payload<'_>) {
        if self.segments.len() > 1 {
            let mut bits = Tag::Map.header();
            self.write_spans(&mut bits);
            out.append(&bits.finish());
        }
    }

    fn write_spans(&self, bits: &mut BitWriter) {
        let mut recent = RecentSegments::new();
        let mut spans = Vec::new();
        for (segment, its_spans) in (0..=u8::MAX).zip(&self.segments) {
            spans.extend(its_spans.ranges().map(|bytes| (bytes, segment)));
        }
        spans.sort_unstable_by_key(|(bytes, _)| bytes.start);
        let ages: Vec<u32> = spans[1..].iter().map(|&(_, segment)| recent.age(segment)).collect();
        let lens: Vec<u32> =
            spans.iter().map(|(bytes, _)| ((bytes.len() - 1) >> self.unit_log) as u32).collect();
        let age_order = cheapest_order(&ages, 1 << ORDER_BITS, golomb_len).order;
        let len_order = cheapest_order(&lens, 1 << ORDER_BITS, golomb_len).order;

        bits.golomb(self.segments.len() as u32 - 2, 1);
        bits.fixed(self.unit_log - MIN_UNIT_LOG, UNIT_LOG_BITS);
        bits.fixed(age_order, ORDER_BITS);
        bits.fixed(len_order, ORDER_BITS);
        bits.golomb(lens[0], len_order);
        for (&age, &len) in ages.iter().zip(&lens[1..]) {
            if self.segments.len() > 2 {
                bits.golomb(age, age_order);
            }
            bits.golomb(len, len_order);
        }
    }

    /// Reads what follows the tag.
    pub fn read(bits: &mut BitReader<'_>, block_len: usize) -> Result<Self, BlockError> {
        let segment_count = bits.golomb(1) as usize + 2;
        let mut map =
            Self { unit_log: bits.fixed(UNIT_LOG_BITS) + MIN_UNIT_LOG, ..Self::default() };
        let (age_order, len_order) = (bits.fixed(ORDER_BITS), bits.fixed(ORDER_BITS));
        let unit_count = block_len.div_ceil(1 << map.unit_log) as u32;

        let mut recent = RecentSegments::new();
        while map.units_covered < unit_count {
            let segment = match (map.units_covered == 0, segment_count) {
                (true, _) => Some(0),
                (false, 2) => recent.take(0),
                (false, _) => recent.take(bits.golomb(age_order)),
            };
            let segment =
                segment.ok_or(BlockError::Corrupt("a map names a segment past the 256th"))?;
            require(
                usize::from(segment) <= map.segments.len(),
                "a map names segments out of order",
            )?;
            let units = bits.golomb(len_order) + 1;
            require(units <= unit_count - map.units_covered, "a span runs past its block")?;
            map.push(segment, units, block_len);
        }
        require(
            map.segments.len() == segment_count,
            "a map does not have the segments that it declares",
        )?;
        Ok(map)
    }
}

/// The segments from the most recently used on, with those not yet used last, in order. A
/// segment's *age* counts from the second, since no span follows one of its own segment.
struct RecentSegments([u8; MAX_SEGMENTS]);

impl RecentSegments {
    fn new() -> Self {
        Self(std::array::from_fn(|segment| segment as u8))
    }

    /// The age of `segment`, which then becomes the most recent.
    fn age(&mut self, segment: u8) -> u32 {
        let age = self.0[1..].iter().take_while(|&&other| other != segment).count() as u32;
        self.take(age);
        age
    }

    /// The segment of this age, which then becomes the most recent.
    fn take(&mut self, age: u32) -> Option<u8> {
        let place = age as usize + 1;
        let segment = *self.0.get(place)?;
        self.0.copy_within(..place, 1);
        self.0[0] = segment;
        Some(segment)
    }
}
