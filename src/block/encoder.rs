//! From a block's bytes to its payload.

use super::bits::BitWriter;
use super::choose::{Planned, SegmentEncoder};
use super::payload::Payload;
use super::plan::{Plan, Planner};
use super::segment::{MAP_TAG, STORED_TAG};
use super::spans::Source;
use super::{CodeTally, MAX_PAYLOAD_OVERHEAD, Settings};

/// Encodes blocks, keeping its tables and scratch memory between them. Nothing else carries over:
/// a payload depends only on its block and the settings.
#[derive(Default)]
pub(crate) struct BlockEncoder {
    planner: Planner,
    segments: SegmentEncoder,
}

/// What encoding a block came to.
pub(crate) struct EncodedBlock {
    pub payload_len: usize,
    pub codes: CodeTally,
}

impl BlockEncoder {
    /// Writes the payload of `block`, which is 1 to `MAX_BLOCK_LEN` bytes, to the start of `room`,
    /// which is at least [`MAX_PAYLOAD_OVERHEAD`] longer.
    pub fn encode(
        &mut self,
        block: &[u8],
        settings: &Settings<'_>,
        room: &mut [u8],
    ) -> EncodedBlock {
        let room = &mut room[..block.len() + MAX_PAYLOAD_OVERHEAD];
        let mut payload = Payload::new(room);
        let Plan { map, counts, extra_trees } = self.planner.plan(block, settings);
        if counts.len() > 1 {
            let mut bits = BitWriter::default();
            bits.fixed(MAP_TAG.into(), 8);
            map.write(&mut bits);
            payload.append(&bits.finish());
        }
        let mut codes = CodeTally::default();
        for (spans, counts) in map.segments().iter().zip(&counts) {
            let segment = Planned { source: Source { block, spans }, counts, extra_trees };
            codes += self.segments.encode(segment, settings, &mut payload);
        }
        if let Some(payload_len) = payload.finish() {
            return EncodedBlock { payload_len, codes };
        }

        // The plan rests on estimates, and its map has cost more than its segments saved.
        room[0] = STORED_TAG;
        room[1..].copy_from_slice(block);
        EncodedBlock { payload_len: room.len(), codes: CodeTally::default() }
    }
}
