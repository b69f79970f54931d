//! From a block's bytes to its payload: asking for each plan, and carrying it out.

use super::model_info::Models;
use super::segments::SegmentWriter;
use super::{CodeTally, ModelInfo, SharedCode};
use crate::format::{
    Layout, MAX_BLOCK_SEGMENTS, MAX_PAYLOAD_OVERHEAD, Map, Payload, Segment, Source, write_regions,
};
use crate::kernel::Cpu;
use crate::model::contexts::Dealer;
use crate::model::{Part, Workspace, planes, tuples};
use crate::plan::{Coding, LeafPlan, PartPlan, Planner, PlannerMemory, Region, Settings, SpanPlan};

/// Encodes blocks, keeping its tables and working memory between them. Nothing else carries over:
/// a payload depends only on its block and the settings.
#[derive(Default)]
pub(crate) struct BlockEncoder {
    cpu: Cpu,
    planning: PlannerMemory,
    segments: SegmentWriter,
    parts: Workspace,
    splitting: PartMemory,
}

/// Working memory for the models of one part.
#[derive(Default)]
struct PartMemory {
    dealer: Dealer,
    sparse: Workspace,
}

/// What encoding a block came to.
#[derive(Default)]
pub(crate) struct EncodedBlock {
    pub payload_len: usize,
    pub codes: CodeTally,
    pub models: Vec<ModelInfo>,
    regions: usize,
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
        let Self { cpu, planning, segments, parts, splitting } = self;
        let room = &mut room[..block.len() + MAX_PAYLOAD_OVERHEAD];
        let planner = Planner::new(*cpu, settings, planning, block.len());
        let mut writer = Writer {
            cpu: *cpu,
            planner,
            settings,
            shared,
            segments,
            written: EncodedBlock::default(),
        };
        let unmodelled = writer.planner.unmodelled(block);
        let mut written = match settings.uses_models() {
            true => writer.payload(room, |writer, out| {
                writer.regions(block, &unmodelled, parts, splitting, out)
            }),
            false => writer.payload(room, |writer, out| writer.body(block, &unmodelled, out)),
        };

        // Models are chosen by samples, which can mislead.
        let is_valid = written.codes.segments() <= MAX_BLOCK_SEGMENTS;
        let is_sure = is_valid && writer.planner.surely_beats(written.payload_len, &unmodelled);
        if (!written.models.is_empty() || written.regions > 1) && !is_sure {
            let aside = parts.take(room.len());
            let rival = writer.payload(aside, |writer, out| writer.body(block, &unmodelled, out));
            if !is_valid || rival.payload_len <= written.payload_len {
                let len = rival.payload_len.min(room.len());
                room[..len].copy_from_slice(&aside[..len]);
                written = rival;
            }
        }
        // Spans rest on estimates too, so a map can cost more than its segments save.
        if written.payload_len > room.len() {
            written = writer.payload(room, |writer, out| {
                Segment::write_stored(
                    Source { block, spans: &Map::whole(block.len()).segments()[0] },
                    out,
                );
                writer.written.codes.count(Coding::Stored);
            });
        }
        written
    }
}

/// Writes payloads for one block.
struct Writer<'a> {
    cpu: Cpu,
    planner: Planner<'a>,
    settings: &'a Settings,
    shared: Option<&'a SharedCode>,
    segments: &'a mut SegmentWriter,
    /// The payload in progress.
    written: EncodedBlock,
}

impl Writer<'_> {
    /// The length that comes back may be more than `room` holds.
    fn payload(
        &mut self,
        room: &mut [u8],
        write: impl FnOnce(&mut Self, &mut Payload<'_>),
    ) -> EncodedBlock {
        let mut out = Payload::new(room);
        write(self, &mut out);
        EncodedBlock { payload_len: out.len(), ..std::mem::take(&mut self.written) }
    }

    fn regions(
        &mut self,
        block: &[u8],
        unmodelled: &SpanPlan,
        parts: &mut Workspace,
        memory: &mut PartMemory,
        out: &mut Payload<'_>,
    ) {
        let regions = self.planner.regions(block, unmodelled);
        write_regions(&regions.iter().map(|region| region.bytes.len()).collect::<Vec<_>>(), out);
        self.written.regions = regions.len();
        for Region { bytes, layout } in regions {
            let (region, mut models) = (&block[bytes], Models::new(layout.clone()));
            let (parts, part_len) = match &layout {
                Layout::Bytes => (region, region.len()),
                Layout::Tuples(header) => {
                    header.write(out);
                    let part = parts.take(header.part_len(region.len()));
                    tuples::split(self.cpu, header, region, part);
                    (&*part, part.len())
                }
                Layout::Planes(header) => {
                    header.write(region, out);
                    let (body, frames) =
                        (&region[header.body(region.len())], header.frames(region.len()));
                    let parts = parts.take(body.len());
                    planes::split(self.cpu, header, body, std::iter::once(0..frames), parts);
                    (&*parts, frames)
                }
            };
            let is_block = layout == Layout::Bytes && region.len() == block.len();
            for start in (0..parts.len()).step_by(part_len) {
                let part = Part::at(parts, start..start + part_len, &layout);
                let body = (!is_block).then(|| self.planner.body(part.bytes));
                self.part(part, body.as_ref().unwrap_or(unmodelled), memory, &mut models, out);
            }
            self.written.models.extend(models.info());
        }
    }

    /// `body` is the plan for the part with no further model.
    fn part(
        &mut self,
        part: Part<'_>,
        body: &SpanPlan,
        memory: &mut PartMemory,
        models: &mut Models,
        out: &mut Payload<'_>,
    ) {
        let mut contexts = match self.planner.part(part, body, &mut memory.sparse) {
            PartPlan::Leaf(plan) => return self.leaf(part.bytes, plan, models, out),
            PartPlan::Contexts(contexts) => contexts,
        };
        let dealt = memory.dealer.split(&mut contexts, part.bytes, part.above);
        // The sample saw neighbours that lanes cut off, so all the bytes can land in one class.
        if contexts.lens.len() < 2 {
            return self.body(part.bytes, body, out);
        }
        contexts.write(out);
        models.add_contexts(&contexts);
        for leaf in dealt.leaves() {
            let body = self.planner.body(leaf);
            let plan = self.planner.leaf(leaf, &body, &mut memory.sparse);
            self.leaf(leaf, plan, models, out);
        }
    }

    fn leaf(
        &mut self,
        leaf: &[u8],
        plan: LeafPlan<'_>,
        models: &mut Models,
        out: &mut Payload<'_>,
    ) {
        match plan {
            LeafPlan::Body(body) => self.body(leaf, body, out),
            LeafPlan::Sparse { split, gaps, others } => {
                split.header.write(out);
                models.add_sparse();
                self.body(split.gaps, &gaps, out);
                self.body(split.others, &others, out);
            }
        }
    }

    fn body(&mut self, bytes: &[u8], plan: &SpanPlan, out: &mut Payload<'_>) {
        self.written.codes += self.segments.write(bytes, plan, self.settings, self.shared, out);
    }
}
