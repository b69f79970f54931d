//! From a block's bytes to its payload.

use super::segments::SegmentWriter;
use super::{CodeTally, ModelInfo, SharedCode};
use crate::format::{MAX_PAYLOAD_OVERHEAD, Map, Payload, Segment, Source};
use crate::plan::{Coding, Settings, SpanPlanner};

/// Encodes blocks, keeping its tables and scratch memory between them. Nothing else carries over:
/// a payload depends only on its block and the settings.
#[derive(Default)]
pub(crate) struct BlockEncoder {
    planner: SpanPlanner,
    segments: SegmentWriter,
}

/// What encoding a block came to.
pub(crate) struct EncodedBlock {
    pub payload_len: usize,
    pub codes: CodeTally,
    pub models: Vec<ModelInfo>,
}

impl BlockEncoder {
    /// Writes the payload of `block`, which is 1 to `MAX_BLOCK_LEN` bytes, to the start of `room`,
    /// which is at least [`MAX_PAYLOAD_OVERHEAD`] longer.
    pub fn encode(
        &mut self,
        block: &[u8],
        settings: &Settings,
        shared: Option<&SharedCode>,
        room: &mut [u8],
    ) -> EncodedBlock {
        let room_len = block.len() + MAX_PAYLOAD_OVERHEAD;
        let mut payload = Payload::new(&mut room[..room_len]);
        let plan = self.planner.plan(block, settings);
        let _ = (plan.size, settings.model, settings.element);
        let mut codes = self.segments.write(block, &plan, settings, shared, &mut payload);
        // The plan rests on estimates, so its map can cost more than its segments save.
        if payload.len() > room_len {
            payload.truncate(0);
            Segment::write_stored(
                Source { block, spans: &Map::whole(block.len()).segments()[0] },
                &mut payload,
            );
            codes = CodeTally::default();
            codes.count(Coding::Stored);
        }
        EncodedBlock { payload_len: payload.len(), codes, models: Vec::new() }
    }
}
