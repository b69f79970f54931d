//! From a block's bytes to its payload.

use super::bits::BitWriter;
use super::choose::SegmentEncoder;
use super::plan::Planner;
use super::segment::{MAP_TAG, STORED_TAG};
use super::{CodeTally, MAX_PAYLOAD_OVERHEAD, Settings};

/// Encodes blocks, keeping its tables and scratch memory between them. Nothing else carries over:
/// a payload depends only on its block and the settings.
#[derive(Default)]
pub(crate) struct BlockEncoder {
    planner: Planner,
    segments: SegmentEncoder,
    /// The spans of one segment, joined.
    joined: Vec<u8>,
}

impl BlockEncoder {
    /// Appends the payload of `data`, which is 1 to `MAX_BLOCK_LEN` bytes.
    pub fn encode(&mut self, data: &[u8], settings: &Settings<'_>, out: &mut Vec<u8>) -> CodeTally {
        let start = out.len();
        let plan = self.planner.plan(data, settings);
        if plan.counts.len() > 1 {
            let mut bits = BitWriter::default();
            bits.fixed(MAP_TAG.into(), 8);
            plan.map.write(&mut bits);
            bits.finish(out);
        }

        let mut tally = CodeTally::default();
        for (spans, counts) in plan.map.segments().iter().zip(&plan.counts) {
            let bytes = if let [span] = &spans[..] {
                &data[span.clone()]
            } else {
                self.joined.clear();
                spans.iter().for_each(|span| self.joined.extend_from_slice(&data[span.clone()]));
                &self.joined
            };
            self.segments.encode(bytes, counts, settings, out, &mut tally);
        }

        // The plan rests on estimates, so its map may have cost more than its segments saved.
        if out.len() - start > data.len() + MAX_PAYLOAD_OVERHEAD {
            out.truncate(start);
            out.push(STORED_TAG);
            out.extend_from_slice(data);
            return CodeTally::default();
        }
        tally
    }
}
