//! Sparse runs: the gaps between the bytes that differ from a common one, and those bytes.
//!
//! Every codeword takes some time and some share of a bit, and this way the common bytes need none.

use super::Workspace;
use crate::format::{BlockError, Sparse};
use crate::kernel::digits::differing;

const LONG_GAP: usize = Sparse::LONG_GAP as usize;

/// Bytes that have been split.
pub(crate) struct Split<'a> {
    pub header: Sparse,
    pub gaps: &'a [u8],
    pub others: &'a [u8],
}

/// `other_count` of `bytes` differ from `common`.
pub(crate) fn split<'a>(
    bytes: &[u8],
    common: u8,
    other_count: usize,
    memory: &'a mut Workspace,
) -> Split<'a> {
    let (others, gaps) =
        memory.take(2 * other_count + bytes.len() / LONG_GAP).split_at_mut(other_count);
    let (mut gap_start, mut found, mut long_gaps) = (0, 0, 0);
    for (start, row) in (0..).step_by(64).zip(bytes.chunks(64)) {
        let mut places = differing(row, common);
        // Only the first gap of a row can be long.
        while places != 0 && start + places.trailing_zeros() as usize - gap_start >= LONG_GAP {
            gaps[found + long_gaps] = Sparse::LONG_GAP;
            (gap_start, long_gaps) = (gap_start + LONG_GAP, long_gaps + 1);
        }
        let count = places.count_ones() as usize;
        for (gap, other) in gaps[found + long_gaps..][..count].iter_mut().zip(&mut others[found..])
        {
            let place = start + places.trailing_zeros() as usize;
            (*gap, *other) = ((place - gap_start) as u8, bytes[place]);
            (gap_start, places) = (place + 1, places & (places - 1));
        }
        found += count;
    }
    let header = Sparse { common, others: other_count, long_gaps };
    Split { header, gaps: &gaps[..header.gaps()], others }
}

pub(crate) fn join(
    Split { header, gaps, others }: Split<'_>,
    out: &mut [u8],
) -> Result<(), BlockError> {
    let long_gaps = gaps.iter().filter(|&&gap| gap == Sparse::LONG_GAP).count();
    if long_gaps != header.long_gaps || gaps.last() == Some(&Sparse::LONG_GAP) {
        return Err(BlockError::Corrupt(
            "the gaps of sparse runs do not match the bytes between them",
        ));
    }
    out.fill(header.common);
    let (mut place, mut found) = (0, 0);
    for &gap in gaps {
        // A long gap writes the common byte, which spares a branch that is hard to predict.
        let is_short = gap < Sparse::LONG_GAP;
        place += usize::from(gap);
        let byte = out
            .get_mut(place)
            .ok_or(BlockError::Corrupt("a gap runs past the end of its bytes"))?;
        *byte = std::hint::select_unpredictable(is_short, others[found], header.common);
        (place, found) = (place + usize::from(is_short), found + usize::from(is_short));
    }
    Ok(())
}
