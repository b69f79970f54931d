//! Working out an array's elements from its frame length, and the steps that shrink them.

use super::patterns::{common_step, likely_row};
use super::trial::Trial;
use crate::format::{Layout, Planes};
use crate::plan::estimate::Cost;
use crate::plan::tuning::{MIN_SAMPLED_FRAMES, ModelEffort, ROW_ALLOWANCE};

/// The probes can mistake a multiple of the frame length for it, or a divisor. These factors are tried.
const FRAME_MISTAKES: [usize; 2] = [2, 3];

/// Some planes, and their estimated size.
#[derive(Clone, Copy)]
pub(super) struct Tried {
    pub planes: Planes,
    pub size: Cost,
}

impl Tried {
    /// The size, and a time price for each step and each doubling of the planes. An unusual reading counts as a step, so that it does
    /// not win by chance.
    pub fn cost(&self, effort: &ModelEffort) -> Cost {
        let Planes { head, channels, big_endian, factor, row, order, across, .. } = self.planes;
        let steps = [head > 0, channels > 1, big_endian, factor > 1, row > 0, across];
        let doublings = self.planes.count().ilog2() as usize;
        let count = order + doublings + steps.into_iter().filter(|&is_taken| is_taken).count();
        self.size + effort.step_price.of(self.size) * count as Cost
    }
}

/// The search for one region's planes. It keeps the best with differences apart from the best
/// without, since contexts may change which of the two wins.
pub(super) struct ArraySearch<'a, 'b> {
    trial: &'a mut Trial<'b>,
    effort: &'a ModelEffort,
    best: [Option<Tried>; 2],
    offered: Vec<Planes>,
}

impl<'a, 'b> ArraySearch<'a, 'b> {
    pub fn new(trial: &'a mut Trial<'b>, effort: &'a ModelEffort) -> Self {
        Self { trial, effort, best: [None; 2], offered: Vec::new() }
    }

    /// Tries frames of `period` bytes with elements of each of `widths`, which ascend.
    pub fn try_period(&mut self, period: usize, widths: &[usize]) {
        if period > Planes::WIDTHS[Planes::WIDTHS.len() - 1]
            && period * MIN_SAMPLED_FRAMES > self.trial.sample.len()
        {
            return;
        }
        let mut noise = None;
        // Wide elements go first, and so win ties: two halves of one can be as small.
        for &width in widths.iter().rev().filter(|&&width| period.is_multiple_of(width)) {
            let aligned = Planes::unchanged(width, period / width);
            let mut readings = vec![aligned];
            if width > 1 {
                let noise = noise.get_or_insert_with(|| self.noise_by_place(period));
                readings.extend(
                    likely_readings(aligned, noise).into_iter().filter(|&other| other != aligned),
                );
            }
            for reading in readings {
                if period > 1 {
                    self.offer(reading);
                }
                if width.is_power_of_two() && width > 1 {
                    self.offer(Planes { rotation: 1, ..reading });
                }
                self.offer(Planes { order: 1, zigzag: true, ..reading });
            }
        }
    }

    /// Adds further steps to the best planes, as far as each pays. Planes that are larger than
    /// `to_beat` get little more attention.
    pub fn finish(mut self, to_beat: Cost) -> [Option<Tried>; 2] {
        for kind in 0..2 {
            if self.best[kind].is_none_or(|best| best.size > to_beat) {
                continue;
            }
            let step =
                self.best[kind].and_then(|best| common_step(self.trial.region, &best.planes));
            self.vary(kind, |planes| step.map(|step| step.applied_to(planes)));
        }
        self.vary(0, |planes| {
            (planes.width > 1 && planes.rotation == 0).then_some(Planes { zigzag: true, ..planes })
        });
        let is_within =
            |search: &Self, limit: Cost| search.best[1].filter(|best| best.size < limit);
        if is_within(&self, to_beat).is_some() {
            self.climb(None);
        }
        if self.effort.finds_rows
            && let Some(best) = is_within(&self, to_beat + ROW_ALLOWANCE.of(to_beat))
            && let Some(row) = likely_row(self.trial, best.planes)
        {
            self.climb(Some(row));
        }
        self.best
    }

    /// Changes one step of the best planes with differences at a time, while that gains.
    fn climb(&mut self, likely_row: Option<usize>) {
        while let Some(Tried { planes, .. }) = self.best[1] {
            let Planes { channels, order, row, across, .. } = planes;
            let mut changes = vec![
                Planes { order: (order + 1).min(Planes::MAX_ORDER), ..planes },
                Planes { order: order.saturating_sub(1), ..planes },
                Planes { across: !across && channels > 1, ..planes },
            ];
            let divisors = FRAME_MISTAKES.into_iter().filter(|&by| channels.is_multiple_of(by));
            changes.extend(divisors.map(|by| Planes {
                channels: channels / by,
                row: row * by,
                across: false,
                ..planes
            }));
            match likely_row {
                None if channels == 1 => {
                    changes.extend(FRAME_MISTAKES.map(|channels| Planes { channels, ..planes }))
                }
                None => {}
                Some(likely) if row == 0 => {
                    changes.extend([order, order.saturating_sub(1)].map(|order| Planes {
                        row: likely,
                        order,
                        ..planes
                    }));
                }
                Some(likely) => {
                    let near = [0, likely - 1, likely + 1]
                        .into_iter()
                        .filter(|&row| row != Planes::MIN_ROW - 1);
                    changes.extend(near.map(|row| Planes { row, ..planes }));
                }
            }
            changes.into_iter().filter(has_differences).for_each(|change| self.offer(change));
            if self.best[1].is_some_and(|best| best.planes == planes) {
                return;
            }
        }
    }

    /// Offers a variation of the best planes of one kind.
    fn vary(&mut self, kind: usize, change: impl FnOnce(Planes) -> Option<Planes>) {
        if let Some(planes) = self.best[kind].and_then(|best| change(best.planes)) {
            self.offer(planes);
        }
    }

    fn offer(&mut self, planes: Planes) {
        if planes.frames(self.trial.region.len()) <= planes.row || self.offered.contains(&planes) {
            return;
        }
        self.offered.push(planes);
        let tried = Tried { planes, size: self.trial.size(&Layout::Planes(planes)) };
        let best = &mut self.best[usize::from(has_differences(&planes))];
        if best.is_none_or(|best| tried.cost(self.effort) < best.cost(self.effort)) {
            *best = Some(tried);
        }
    }

    /// How hard the byte at each place in a frame is to predict.
    fn noise_by_place(&mut self, period: usize) -> Vec<Cost> {
        let bytewise = Planes::unchanged(1, period);
        let alone = self.trial.part_sizes(&Layout::Planes(bytewise));
        let changes = self.trial.part_sizes(&Layout::Planes(Planes { order: 1, ..bytewise }));
        alone.into_iter().zip(changes).map(|(alone, changes)| alone.min(changes)).collect()
    }
}

fn has_differences(planes: &Planes) -> bool {
    planes.order > 0 || planes.row > 0
}

/// The alignment of little-endian elements that the `noise` of a frame's bytes points to, and that of
/// big-endian ones: an element's lowest byte is its noisiest, and its highest the calmest.
fn likely_readings(aligned: Planes, noise: &[Cost]) -> [Planes; 2] {
    let width = aligned.width;
    let at = |place: usize| noise.iter().skip(place % width).step_by(width).sum::<Cost>();
    let rise = |head: usize| at(head) - at(head + width - 1);
    let little = (0..width).rev().max_by_key(|&head| rise(head)).unwrap_or(0);
    let big = (0..width).min_by_key(|&head| rise(head)).unwrap_or(0);
    [Planes { head: little, ..aligned }, Planes { head: big, big_endian: true, ..aligned }]
}
