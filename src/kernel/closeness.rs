//! How alike bytes are to those some distance before them, which shows periods and rows.

use super::Cpu;
use super::words::vectorised;

/// `reach` for equal bytes, and one less for each step between them, down to 0. The top bit is
/// ignored, since in a float it is the sign.
#[inline(always)]
fn closeness(a: u8, b: u8, reach: u8) -> u8 {
    let steps = (a.wrapping_sub(b) & 0x7F).min(b.wrapping_sub(a) & 0x7F);
    reach.saturating_sub(steps)
}

/// For each distance, the total closeness of `LEN` bytes from `start` to those that far back.
/// `LEN * reach` is at most 8,160, so that each of 32 partial sums fits a byte.
pub(crate) fn closeness_at<const LEN: usize>(
    cpu: Cpu,
    data: &[u8],
    start: usize,
    reach: u8,
    distances: &[usize],
    totals: &mut [u32],
) {
    vectorised!(cpu, {
        let bytes = data[start..][..LEN].as_chunks::<32>().0;
        for (total, &distance) in totals.iter_mut().zip(distances) {
            let mut sums = [0u8; 32];
            for (bytes, earlier) in
                bytes.iter().zip(data[start - distance..][..LEN].as_chunks::<32>().0)
            {
                for place in 0..32 {
                    sums[place] =
                        sums[place].wrapping_add(closeness(bytes[place], earlier[place], reach));
                }
            }
            *total = 0;
            for sum in sums {
                *total += u32::from(sum);
            }
        }
    });
}

/// Entry d - 1 is the total closeness of the bytes at `places` to those d back, for d up to
/// `max_distance`, which no place is below. The totals stop at 65,535.
pub(crate) fn closeness_by_distance(
    cpu: Cpu,
    data: &[u8],
    places: &[usize],
    reach: u8,
    max_distance: usize,
) -> Vec<u16> {
    let mut totals = vec![0u16; max_distance];
    vectorised!(
        cpu,
        for &place in places {
            let byte = data[place];
            for (total, &earlier) in totals.iter_mut().zip(&data[place - max_distance..place]) {
                *total = total.saturating_add(closeness(byte, earlier, reach).into());
            }
        }
    );
    totals.reverse();
    totals
}
