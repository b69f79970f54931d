//! Walking the automaton, four streams at a time: that many fit the registers of any 64-bit CPU.

use byteorder::{BigEndian, ByteOrder};

use crate::kernel::decode_table::Entries;
use crate::kernel::walk::{Head, Heads, Log, Logs, MAX_ROUNDS, STEPS_PER_ROUND, index_of, refill};

const WIDTH: usize = 4;

pub fn walk(entries: &Entries, input: &[u8], heads: &mut Heads, rounds: usize, logs: &mut Logs) {
    assert!(heads.can_walk(rounds, input));
    let groups = heads.all.as_chunks_mut().0.iter_mut().zip(logs.as_chunks_mut().0);
    for (group, logs) in groups.take(heads.len.div_ceil(WIDTH)) {
        walk_group(entries, input, group, rounds, logs);
    }
}

fn walk_group(
    entries: &Entries,
    input: &[u8],
    heads: &mut [Head; WIDTH],
    rounds: usize,
    logs: &mut [Log; WIDTH],
) {
    let mut walking = *heads;
    for round in 0..rounds.min(MAX_ROUNDS) {
        for Head { word, position } in &mut walking {
            *word = refill(*word, BigEndian::read_u64(&input[*position / 8..]) << (*position % 8));
        }
        for step in 0..STEPS_PER_ROUND {
            for (head, log) in walking.iter_mut().zip(&mut *logs) {
                let entry = entries[index_of(head.word)];
                log.0[round * STEPS_PER_ROUND + step] = entry.to_le_bytes();
                head.word = entry.advance(head.word);
            }
        }
        for head in &mut walking {
            head.position += head.word.trailing_zeros() as usize;
        }
    }
    *heads = walking;
}
