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
use crate::plan::{
    Coding, PartPlan, Planner, PlannerMemory, Region, Settings, SpanPlan, SparsePlan,
};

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
        let mut written = match settings.uses_models() {
            true => writer.smaller_payload(block, parts, splitting, room),
            false => writer.payload(room, |writer, out| {
                let plan = writer.planner.unmodelled(block);
                writer.body(block, &plan, out);
            }),
        };
        // Spans rest on estimates too, so a map can cost more than its segments save.
        if written.payload_len > room.len() {
            written = writer.payload(room, |writer, out| writer.stored(block, out));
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

    /// Writes the payload with models, or with none if that is no larger.
    fn smaller_payload(
        &mut self,
        block: &[u8],
        parts: &mut Workspace,
        memory: &mut PartMemory,
        room: &mut [u8],
    ) -> EncodedBlock {
        let regions = self.planner.regions(block);
        let mut rough = None;
        let written = self.payload(room, |writer, out| match regions[..] {
            [Region { layout: Layout::Bytes, .. }] => rough = writer.whole(block, memory, out),
            _ => writer.regions(block, &regions, parts, memory, out),
        });
        if written.models.is_empty() && regions.len() == 1 {
            return written;
        }

        // Models are chosen by samples, which can mislead. Each check costs more than the one before.
        let (len, is_valid) = (written.payload_len, written.codes.segments() <= MAX_BLOCK_SEGMENTS);
        if is_valid && rough.is_none() && self.planner.beats_sample(len, block) {
            return written;
        }
        let rough = rough.unwrap_or_else(|| self.planner.rough(block));
        if is_valid && self.planner.beats_plan(len, &rough, block.len()) {
            return written;
        }
        let (plan, aside) = (self.planner.refined(block, rough), parts.take(room.len()));
        let rival = self.payload(aside, |writer, out| writer.body(block, &plan, out));
        if is_valid && written.payload_len < rival.payload_len {
            return written;
        }
        let len = rival.payload_len.min(room.len());
        room[..len].copy_from_slice(&aside[..len]);
        rival
    }

    /// Writes a block that is one part. If that gets a model, returns the rough plan with none.
    fn whole(
        &mut self,
        block: &[u8],
        memory: &mut PartMemory,
        out: &mut Payload<'_>,
    ) -> Option<SpanPlan> {
        let (rough, mut models) = (self.planner.rough(block), Models::new(Layout::Bytes));
        if self.part(
            Part::at(block, 0..block.len(), &Layout::Bytes),
            &rough,
            memory,
            &mut models,
            out,
        ) {
            self.written.models.extend(models.info());
            return Some(rough);
        }
        let plan = self.planner.refined(block, rough);
        self.body(block, &plan, out);
        None
    }

    fn regions(
        &mut self,
        block: &[u8],
        regions: &[Region],
        parts: &mut Workspace,
        memory: &mut PartMemory,
        out: &mut Payload<'_>,
    ) {
        write_regions(&regions.iter().map(|region| region.bytes.len()).collect::<Vec<_>>(), out);
        for Region { bytes, layout } in regions {
            let (region, mut models) = (&block[bytes.clone()], Models::new(layout.clone()));
            let part_len = layout.part_len(region.len());
            let parts = match layout {
                Layout::Bytes => region,
                Layout::Tuples(header) => {
                    header.write(out);
                    let part = parts.take(part_len);
                    tuples::split(self.cpu, header, region, part);
                    part
                }
                Layout::Planes(header) => {
                    header.write(region, out);
                    let body = &region[header.body(region.len())];
                    let parts = parts.take(body.len());
                    planes::split(self.cpu, header, body, std::iter::once(0..part_len), parts);
                    parts
                }
            };
            for start in (0..parts.len()).step_by(part_len) {
                let part = Part::at(parts, start..start + part_len, layout);
                if self.planner.is_noise(part.bytes) {
                    self.stored(part.bytes, out);
                    continue;
                }
                let body = self.planner.body(part.bytes);
                if !self.part(part, &body, memory, &mut models, out) {
                    self.body(part.bytes, &body, out);
                }
            }
            self.written.models.extend(models.info());
        }
    }

    /// Writes nothing, and returns false, if no model beats `body`, the plan for the part as it is.
    fn part(
        &mut self,
        part: Part<'_>,
        body: &SpanPlan,
        memory: &mut PartMemory,
        models: &mut Models,
        out: &mut Payload<'_>,
    ) -> bool {
        let mut contexts = match self.planner.part(part, body, &mut memory.sparse) {
            PartPlan::Body => return false,
            PartPlan::Sparse(plan) => {
                self.sparse(&plan, models, out);
                return true;
            }
            PartPlan::Contexts(contexts) => contexts,
        };
        let dealt = memory.dealer.split(&mut contexts, part.bytes, part.above);
        // The sample saw neighbours that lanes cut off, so all the bytes can land in one class.
        if contexts.lens.len() < 2 {
            return false;
        }
        contexts.write(out);
        models.add_contexts(&contexts);
        for leaf in dealt.leaves() {
            let body = self.planner.body(leaf);
            match self.planner.sparse(leaf, &body, &mut memory.sparse) {
                Some(plan) => self.sparse(&plan, models, out),
                None => self.body(leaf, &body, out),
            }
        }
        true
    }

    fn sparse(&mut self, plan: &SparsePlan<'_>, models: &mut Models, out: &mut Payload<'_>) {
        plan.split.header.write(out);
        models.add_sparse();
        self.body(plan.split.gaps, &plan.gaps, out);
        self.body(plan.split.others, &plan.others, out);
    }

    fn body(&mut self, bytes: &[u8], plan: &SpanPlan, out: &mut Payload<'_>) {
        self.written.codes += self.segments.write(bytes, plan, self.settings, self.shared, out);
    }

    fn stored(&mut self, bytes: &[u8], out: &mut Payload<'_>) {
        Segment::write_stored(
            Source { block: bytes, spans: &Map::whole(bytes.len()).segments()[0] },
            out,
        );
        self.written.codes.count(Coding::Stored);
    }
}
