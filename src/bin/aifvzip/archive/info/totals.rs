//! An archive's parts, added up.

use std::collections::{BTreeMap, BTreeSet};

use aifvzip::{Part, SegmentInfo};

use super::kind_name;
use crate::archive::saved_code::id_text;
use crate::text;

#[derive(Default)]
pub struct Totals {
    pub frames: u64,
    pub blocks: u64,
    pub original_len: u64,
    pub archive_len: u64,
    /// Frame headers, block headers and end markers.
    pub framing_len: u64,
    /// The ids of the saved codes that the frames need.
    pub saved_codes: BTreeSet<String>,
    pub segments: BTreeMap<SegmentClass, SegmentTotals>,
    /// The modelled ones among `segments` once more, by the name of their model.
    pub models: BTreeMap<String, SegmentTotals>,
    /// The segments that lie inside the modelled ones.
    pub model_parts: BTreeMap<SegmentClass, SegmentTotals>,
}

/// What the segments that are added together have in common.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub struct SegmentClass {
    pub kind: &'static str,
    pub trees: usize,
}

impl SegmentClass {
    fn of(segment: &SegmentInfo) -> Self {
        Self { kind: kind_name(segment.kind), trees: segment.trees }
    }
}

#[derive(Default)]
pub struct SegmentTotals {
    pub count: u64,
    pub original_len: u64,
    pub archive_len: u64,
    pub header_len: u64,
}

impl SegmentTotals {
    fn add(&mut self, segment: &SegmentInfo) {
        self.count += 1;
        self.original_len += segment.decoded_len as u64;
        self.archive_len += segment.encoded_len as u64;
        self.header_len += segment.header_len as u64;
    }
}

impl Totals {
    pub fn add(&mut self, part: &Part) {
        let (len, framing_len) = match *part {
            Part::Header { len, code_id, .. } => {
                self.frames += 1;
                self.saved_codes.extend(code_id.map(id_text));
                (len, len)
            }
            Part::Block { len, header_len, ref segments, .. } => {
                self.blocks += 1;
                segments.iter().for_each(|segment| self.add_segment(segment));
                (len, header_len)
            }
            Part::End { len, decoded_len, .. } => {
                self.original_len += decoded_len;
                (len, len)
            }
            _ => return,
        };
        self.archive_len += len as u64;
        self.framing_len += framing_len as u64;
    }

    fn add_segment(&mut self, segment: &SegmentInfo) {
        self.segments.entry(SegmentClass::of(segment)).or_default().add(segment);
        if let Some(model) = &segment.model {
            self.models.entry(model.to_string()).or_default().add(segment);
        }
        for part in &segment.parts {
            self.model_parts.entry(SegmentClass::of(part)).or_default().add(part);
        }
    }

    /// Every byte that is neither a bit stream nor stored data.
    pub fn header_len(&self) -> u64 {
        self.framing_len + self.segments.values().map(|totals| totals.header_len).sum::<u64>()
    }

    pub fn ratio(&self) -> f64 {
        text::ratio(self.original_len, self.archive_len)
    }
}
