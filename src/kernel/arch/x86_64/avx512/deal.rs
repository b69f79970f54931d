//! Dealing and gathering a row at a time, with one byte compression or expansion for each class.

use std::arch::x86_64::*;

use crate::kernel::arch::x86_64::vector::{AsVector, ByteTable, store_prefix};
use crate::kernel::{Cursors, Neighbour, Row, Rule};

/// With more classes than these, a byte at a time is faster.
pub(super) const MAX_DEALT_CLASSES: usize = 24;
pub(super) const MAX_GATHERED_CLASSES: usize = 48;

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,bmi2")]
pub(super) fn translate(table: &[u8; 256], from: &[u8], to: &mut [u8]) {
    let table = ByteTable::new(table);
    let ((from_rows, from_rest), (to_rows, to_rest)) = (from.as_chunks(), to.as_chunks_mut());
    for (to, from) in to_rows.iter_mut().zip(from_rows) {
        *to = Row::from_vector(table.look_up::<true>(Row::to_vector(*from)));
    }
    let mut last: Row = [0; _];
    last[..from_rest.len()].copy_from_slice(from_rest);
    store_prefix(table.look_up::<true>(last.to_vector()), to_rest);
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
pub(super) fn deal(rows: &[Row], classes: &[Row], cursors: &mut Cursors, leaves: &mut [u8]) {
    for (row, classes) in rows.iter().zip(classes) {
        let (bytes, mut classes) = (row.to_vector(), classes.to_vector());
        for cursor in &mut cursors.at[..cursors.classes] {
            let members = take_class(&mut classes);
            let packed = Row::from_vector(_mm512_mask_compress_epi8(bytes, members, bytes));
            leaves[*cursor as usize..][..packed.len()].copy_from_slice(&packed);
            *cursor += members.count_ones();
        }
    }
}

#[target_feature(enable = "avx512f,avx512bw,avx512vbmi,avx512vbmi2,popcnt")]
pub(super) fn gather(
    rule: &Rule<'_>,
    leaves: &[u8],
    cursors: &mut Cursors,
    rows: &mut [Row],
    first: usize,
) {
    let cursors = &mut cursors.at[..cursors.classes];
    let Rule::One { near, classes } = *rule else {
        for index in first..rows.len() {
            let classes = rule.classes_after(&rows[..index]).to_vector();
            rows[index] = Row::from_vector(gather_row(classes, leaves, cursors));
        }
        return;
    };
    let (table, mut last) =
        (ByteTable::new(classes), Neighbour::Back(1).after(&rows[..first]).to_vector());
    for index in first..rows.len() {
        let contexts = match near {
            // This keeps a store and a load off the chain from row to row.
            Neighbour::Back(1) => last,
            _ => near.after(&rows[..index]).to_vector(),
        };
        last = gather_row(table.look_up::<true>(contexts), leaves, cursors);
        rows[index] = Row::from_vector(last);
    }
}

#[inline]
#[target_feature(enable = "avx512f,avx512bw,avx512vbmi2,popcnt")]
fn gather_row(mut classes: __m512i, leaves: &[u8], cursors: &mut [u32]) -> __m512i {
    let last_start =
        leaves.len().checked_sub(size_of::<Row>()).expect("the leaves end in spare bytes");
    let mut expand_into = |row: __m512i, cursor: &mut u32| {
        let members = take_class(&mut classes);
        let next: &Row =
            leaves[last_start.min(*cursor as usize)..].first_chunk().expect("a row is left");
        *cursor += members.count_ones();
        _mm512_mask_expand_epi8(row, members, next.to_vector())
    };
    // Each expansion waits for the one before it in its chain, so there are several chains.
    let mut chains = [_mm512_setzero_si512(); 4];
    let (groups, rest) = cursors.as_chunks_mut::<4>();
    for group in groups {
        for (chain, cursor) in chains.iter_mut().zip(group) {
            *chain = expand_into(*chain, cursor);
        }
    }
    for (chain, cursor) in chains.iter_mut().zip(rest) {
        *chain = expand_into(*chain, cursor);
    }
    _mm512_or_si512(_mm512_or_si512(chains[0], chains[1]), _mm512_or_si512(chains[2], chains[3]))
}

/// The lanes of class 0. Every class then moves down by one.
#[inline]
#[target_feature(enable = "avx512f,avx512bw")]
fn take_class(classes: &mut __m512i) -> __mmask64 {
    let members = _mm512_testn_epi8_mask(*classes, *classes);
    *classes = _mm512_sub_epi8(*classes, _mm512_set1_epi8(1));
    members
}
