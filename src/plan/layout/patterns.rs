//! Guessing the numbers that an array's steps need: the length of its rows, and a common divisor.

use num_integer::Integer;

use super::trial::Trial;
use crate::format::{Layout, Planes};
use crate::kernel::closeness_by_distance;
use crate::plan::estimate::{BYTE, Cost, Share};
use crate::plan::sample::{changes, spread};
use crate::plan::tuning::{MAX_ROW_LEN, ROW_PROBES};

/// The distance, in frames, at which elements become close again after drifting apart.
pub(super) fn likely_row(trial: &mut Trial<'_>, planes: Planes) -> Option<usize> {
    /// Wide enough that noisy neighbours still count as close.
    const REACH: u8 = 16;
    /// A region of fewer rows than this is not searched for them.
    const MIN_ROWS: usize = 16;
    /// A short region gets fewer probes.
    const MIN_BYTES_PER_PROBE: usize = 128;
    /// A plane that takes more than this share of its length is noise.
    const NOISE: Share = Share(9400);
    /// Chance may put a multiple of the row ahead of it, though not by this much.
    const NEARLY: Share = Share(8500);

    let (period, body) = (planes.count(), &trial.region[planes.body(trial.region.len())]);
    let max_row = Some(MAX_ROW_LEN.min(body.len() / MIN_ROWS) / period)
        .filter(|&max| max >= Planes::MIN_ROW)?;
    // The lowest byte that is not noise says most.
    let sizes = trial.part_sizes(&Layout::Planes(planes));
    let noisy = NOISE.of((body.len() / period) as Cost * BYTE);
    let from_top = sizes[..planes.width].iter().rposition(|&size| size < noisy).unwrap_or(0);
    let offset = if planes.big_endian { from_top } else { planes.width - 1 - from_top };
    let places = changes(
        body,
        max_row * period + offset,
        period,
        ROW_PROBES.min(body.len() / MIN_BYTES_PER_PROBE),
    );
    let totals = closeness_by_distance(trial.cpu, body, &places, REACH, max_row * period);

    let (mut rises, mut lowest) = (vec![0; max_row + 1], u16::MAX);
    for (row, rise) in rises.iter_mut().enumerate().skip(1) {
        lowest = lowest.min(totals[row * period - 1]);
        *rise = Cost::from(totals[row * period - 1] - lowest);
    }
    let peak = (Planes::MIN_ROW..=max_row).rev().max_by_key(|&row| rises[row])?;
    let is_nearly_peak =
        |row: usize| peak.is_multiple_of(row) && rises[row] >= NEARLY.of(rises[peak]);
    (Planes::MIN_ROW..=peak).find(|&row| is_nearly_peak(row))
}

/// A number that the differences between elements are multiples of.
#[derive(Clone, Copy)]
pub(super) struct Step {
    odd_factor: u32,
    twos: u32,
}

impl Step {
    pub fn applied_to(self, planes: Planes) -> Planes {
        let bits = 8 * planes.width as u32;
        Planes { factor: self.odd_factor, rotation: (bits - self.twos) % bits, ..planes }
    }
}

/// The step that some neighbouring elements share, if it is above 1.
pub(super) fn common_step(region: &[u8], planes: &Planes) -> Option<Step> {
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
