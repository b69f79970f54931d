//! Trying a layout on a sample of a region.

use crate::format::{Layout, Planes, Tap};
use crate::kernel::{Counts, Cpu};
use crate::model::{Part, Workspace, planes, tuples};
use crate::plan::PlannerMemory;
use crate::plan::contexts::near_taps;
use crate::plan::estimate::{BYTE, Cost, coded_header, cost_of};
use crate::plan::sample::Sample;
use crate::plan::tuning::{SAMPLE_BIAS_BITS, SampleSize};

/// Estimates the size of one region in different layouts.
pub(super) struct Trial<'a> {
    pub cpu: Cpu,
    pub region: &'a [u8],
    pub sample: Sample,
    memory: &'a mut PlannerMemory,
    with_contexts: bool,
}

impl<'a> Trial<'a> {
    pub fn new(
        cpu: Cpu,
        region: &'a [u8],
        size: SampleSize,
        with_contexts: bool,
        memory: &'a mut PlannerMemory,
    ) -> Self {
        Self { cpu, region, sample: Sample::new(region.len(), size), memory, with_contexts }
    }

    pub fn size(&mut self, layout: &Layout) -> Cost {
        self.part_sizes(layout).iter().sum()
    }

    pub fn part_sizes(&mut self, layout: &Layout) -> Vec<Cost> {
        let (cpu, len) = (self.cpu, self.region.len());
        let (count, part_len) = (layout.part_count(), layout.part_len(len));
        let PlannerMemory { sample, pairs, .. } = self.memory;
        let parts = split(cpu, layout, self.region, &self.sample, sample);
        let sampled = parts.len() / count;
        if sampled == 0 {
            return vec![len as Cost * BYTE; count];
        }
        let (scale, whole) = (
            part_len as f32 / sampled as f32,
            Sample { pieces: std::iter::once(0..sampled).collect() },
        );
        let size = |index: usize| {
            let part = Part::at(parts, index * sampled..(index + 1) * sampled, layout);
            let counts = Counts::of(cpu, part.bytes);
            let symbols = counts.census(cpu).symbols;
            let bias = SAMPLE_BIAS_BITS * (symbols - 1) as f32 * (scale - 1.0);
            let mut body = cost_of(counts.entropy(cpu, sampled as u32) * scale + bias);
            if self.with_contexts && symbols > 1 {
                let mut with = |tap: Tap| {
                    (pairs.count(cpu, part, &whole, tap).estimate() as f32 * scale) as Cost
                };
                body = near_taps(part).map(&mut with).fold(body, Cost::min);
            }
            (coded_header(symbols) + body).min(part_len as Cost * BYTE)
        };
        (0..count).map(size).collect()
    }
}

/// The parts, one after another, that `layout` makes of the sample.
fn split<'a>(
    cpu: Cpu,
    layout: &Layout,
    region: &[u8],
    sample: &Sample,
    memory: &'a mut Workspace,
) -> &'a [u8] {
    let pieces = sample.pieces.iter().cloned();
    if let Layout::Planes(header) = layout {
        let frames = pieces.map(|piece| frames_in(header, piece));
        let parts =
            memory.take(frames.clone().map(|frames| frames.len()).sum::<usize>() * header.count());
        if !parts.is_empty() {
            planes::split(cpu, header, &region[header.body(region.len())], frames, parts);
        }
        return parts;
    }
    let len = sample.len();
    let (joined, packed) = memory.take(2 * len).split_at_mut(len);
    let mut rest = &mut *joined;
    for piece in pieces {
        rest.split_off_mut(..piece.len())
            .expect("the pieces add up")
            .copy_from_slice(&region[piece]);
    }
    let Layout::Tuples(header) = layout else { return joined };
    let packed = &mut packed[..header.part_len(len)];
    tuples::split(cpu, header, joined, packed);
    packed
}

/// The frames that end within `bytes`.
fn frames_in(planes: &Planes, bytes: std::ops::Range<usize>) -> std::ops::Range<usize> {
    planes.frames(bytes.start)..planes.frames(bytes.end)
}
