//! Working out an array's elements from its frame length, and the steps that shrink them.

use num_integer::Integer;

use super::trial::Trial;
use crate::format::{Layout, Planes};
use crate::kernel::closeness_by_distance;
use crate::plan::estimate::{BYTE, Cost};
use crate::plan::sample::{changes, spread};
use crate::plan::tuning::{MAX_ROW_LEN, ModelEffort, ROW_PROBES};

/// Some planes, and their estimated size.
#[derive(Clone, Copy)]
pub(super) struct Tried {
    pub planes: Planes,
    pub size: Cost,
}

impl Tried {
    /// The size, and a time price for each step. An unusual reading counts as a step, so that it does
    /// not win by chance.
    pub fn cost(&self, effort: &ModelEffort) -> Cost {
        let Planes { head, channels, big_endian, factor, row, order, across, .. } = self.planes;
        let steps = [head > 0, channels > 1, big_endian, factor > 1, row > 0, across];
        let count = order + steps.into_iter().filter(|&is_taken| is_taken).count();
        self.size + effort.step_price.of(self.size) * count as Cost
    }
}

/// The search for one region's planes. It keeps the best with differences apart from the best
/// without, since contexts may change which of the two wins.
pub(super) struct ArraySearch<'a, 'b> {
    trial: &'a mut Trial<'b>,
    effort: &'a ModelEffort,
    best: [Option<Tried>; 2],
}

impl<'a, 'b> ArraySearch<'a, 'b> {
    pub fn new(trial: &'a mut Trial<'b>, effort: &'a ModelEffort) -> Self {
        Self { trial, effort, best: [None; 2] }
    }

    /// Tries frames of `period` bytes with elements of each of `widths`, which ascend.
    pub fn try_period(&mut self, period: usize, widths: &[usize]) {
        let fits = |width: &&usize| period.is_multiple_of(**width);
        let mut noise = None;
        // Wide elements go first, and so win ties: two halves of one can be as small.
        for &width in widths.iter().rev().filter(fits) {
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
        // In a scan, the row above can predict well although the byte before does not.
        if self.effort.finds_rows
            && self.best[1].is_some_and(|best| best.size < to_beat + to_beat / 2)
        {
            self.try_rows();
        }
        if self.best[1].is_some_and(|best| best.size < to_beat) {
            let higher = |planes: Planes| {
                (planes.order < Planes::MAX_ORDER)
                    .then_some(Planes { order: planes.order + 1, ..planes })
            };
            while self.vary(1, higher) {}
            self.vary(1, |planes| {
                (planes.channels > 1).then_some(Planes { across: true, ..planes })
            });
        }
        self.best
    }

    /// Offers a variation of the best planes of one kind, and returns whether it took their place.
    fn vary(&mut self, kind: usize, change: impl FnOnce(Planes) -> Option<Planes>) -> bool {
        self.best[kind]
            .and_then(|best| change(best.planes))
            .is_some_and(|planes| self.offer(planes))
    }

    fn offer(&mut self, planes: Planes) -> bool {
        if planes.frames(self.trial.region.len()) <= planes.row {
            return false;
        }
        let size = self.trial.size(&Layout::Planes(planes));
        let best = &mut self.best[usize::from(planes.order > 0 || planes.row > 0)];
        let is_better = best
            .is_none_or(|best| Tried { planes, size }.cost(self.effort) < best.cost(self.effort));
        if is_better {
            *best = Some(Tried { planes, size });
        }
        is_better
    }

    /// How hard the byte at each place in a frame is to predict.
    fn noise_by_place(&mut self, period: usize) -> Vec<Cost> {
        let bytewise = Planes::unchanged(1, period);
        let alone = self.trial.part_sizes(&Layout::Planes(bytewise));
        let changes = self.trial.part_sizes(&Layout::Planes(Planes { order: 1, ..bytewise }));
        alone.into_iter().zip(changes).map(|(alone, changes)| alone.min(changes)).collect()
    }

    /// Tries differences between rows, at the distance where bytes are closest to each other.
    fn try_rows(&mut self) {
        /// Wide enough that noisy neighbours still count as close.
        const REACH: u8 = 16;
        /// A region of fewer rows than this is not searched for them.
        const MIN_ROWS: usize = 16;
        let Some(Tried { planes, .. }) = self.best[1] else { return };
        let (period, body) =
            (planes.count(), &self.trial.region[planes.body(self.trial.region.len())]);
        let max_len = MAX_ROW_LEN.min(body.len() / MIN_ROWS) / period * period;
        if max_len / period < Planes::MIN_ROW {
            return;
        }
        // The lowest byte that is not noise says most.
        let sizes = self.trial.part_sizes(&Layout::Planes(planes));
        let noisy = (body.len() / period) as Cost * BYTE * 15 / 16;
        let from_top = sizes[..planes.width].iter().rposition(|&size| size < noisy).unwrap_or(0);
        let offset = if planes.big_endian { from_top } else { planes.width - 1 - from_top };
        let places = changes(body, max_len + offset, period, ROW_PROBES);
        let totals = closeness_by_distance(self.trial.cpu, body, &places, REACH, max_len);

        let closeness = |row: usize| totals[row * period - 1];
        let rows = Planes::MIN_ROW..=max_len / period;
        // Closeness falls with distance, and a row is where it has risen again.
        let mut lowest = u16::MAX;
        let rise = |row: usize| {
            lowest = lowest.min(closeness(row));
            (closeness(row) - lowest, std::cmp::Reverse(row))
        };
        let Some((_, std::cmp::Reverse(peak))) = rows.clone().map(rise).max() else { return };
        let mut is_taken = false;
        for row in [peak, peak - 1, peak + 1].into_iter().filter(|row| rows.contains(row)) {
            is_taken |= self.offer(Planes { row, ..planes });
        }
        let row = self.best[1].filter(|_| is_taken).map_or(peak, |best| best.planes.row);
        self.offer(Planes { row, order: 0, ..planes });
    }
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

/// A number that the differences between elements are multiples of.
#[derive(Clone, Copy)]
struct Step {
    odd_factor: u32,
    twos: u32,
}

impl Step {
    fn applied_to(self, planes: Planes) -> Planes {
        let bits = 8 * planes.width as u32;
        Planes { factor: self.odd_factor, rotation: (bits - self.twos) % bits, ..planes }
    }
}

/// The step that some neighbouring elements share, if it is above 1.
fn common_step(region: &[u8], planes: &Planes) -> Option<Step> {
    /// Enough that a common divisor is no accident, and few enough to pass a header by.
    const PROBES: usize = 48;
    let (body, spare_bits) = (&region[planes.body(region.len())], 64 - 8 * planes.width as u32);
    let element = |frame: usize| {
        let bytes =
            body[frame * planes.count()..][..planes.width].iter().map(|&byte| u64::from(byte));
        let join = |value: u64, byte| value << 8 | byte;
        if planes.big_endian { bytes.fold(0, join) } else { bytes.rev().fold(0, join) }
    };
    let mut step = 0;
    for frame in spread(planes.frames(region.len()).checked_sub(2)?, PROBES, 0) {
        let difference =
            (element(frame + 1).wrapping_sub(element(frame)) << spare_bits) as i64 >> spare_bits;
        step = difference.unsigned_abs().gcd(&step);
        if step == 1 {
            return None;
        }
    }
    let odd_factor = u32::try_from(step.checked_shr(step.trailing_zeros())?).ok()?;
    (odd_factor <= Planes::MAX_FACTOR).then_some(Step { odd_factor, twos: step.trailing_zeros() })
}
