//! Dealing and gathering a byte at a time.

use crate::kernel::{Cursors, Row, Rule};

/// With at most this many classes, their counts within a row fit one word.
const FEW_CLASSES: usize = 8;

pub fn translate(table: &[u8; 256], from: &[u8], to: &mut [u8]) {
    to.iter_mut().zip(from).for_each(|(to, &from)| *to = table[usize::from(from)]);
}

#[inline(always)]
pub fn deal(rows: &[Row], classes: &[Row], cursors: &mut Cursors, leaves: &mut [u8]) {
    for (row, classes) in rows.iter().zip(classes) {
        for_each_place(
            classes,
            cursors,
            #[inline(always)]
            |lane, place| leaves[place] = row[lane],
        );
    }
}

#[inline(always)]
pub fn gather(
    rule: &Rule<'_>,
    leaves: &[u8],
    cursors: &mut Cursors,
    rows: &mut [Row],
    first: usize,
) {
    for index in first..rows.len() {
        let (classes, row) = (rule.classes_after(&rows[..index]), &mut rows[index]);
        for_each_place(
            &classes,
            cursors,
            #[inline(always)]
            |lane, place| {
                if let Some(&byte) = leaves.get(place) {
                    row[lane] = byte;
                }
            },
        );
    }
}

/// Visits each lane of a row with its place among the leaves, and moves the cursors past the row.
#[inline(always)]
fn for_each_place(classes: &Row, cursors: &mut Cursors, mut visit: impl FnMut(usize, usize)) {
    if cursors.classes > FEW_CLASSES {
        for (lane, &class) in classes.iter().enumerate() {
            let cursor = &mut cursors.at[usize::from(class)];
            visit(lane, *cursor as usize);
            *cursor += 1;
        }
        return;
    }
    // Neighbouring lanes often share one of few classes, and would wait for its cursor to be stored.
    let mut taken = 0u64;
    for (lane, &class) in classes.iter().enumerate() {
        let shift = 8 * u32::from(class);
        visit(
            lane,
            cursors.at[usize::from(class)] as usize + usize::from(taken.wrapping_shr(shift) as u8),
        );
        taken += 1u64.wrapping_shl(shift);
    }
    for (cursor, count) in cursors.at.iter_mut().zip(taken.to_le_bytes()) {
        *cursor += u32::from(count);
    }
}
