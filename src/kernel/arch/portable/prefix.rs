//! Decoding a prefix code, three streams at a time: that many fit the registers of any 64-bit CPU.

use byteorder::{BigEndian, ByteOrder};

use crate::kernel::decode_table::MAX_BYTES_PER_STEP;
use crate::kernel::prefix::{
    Entries, Heads, PREFIX_STREAMS, STAGES_LEN, STEPS_PER_ROUND, Stages, WIDTH,
};

const GROUP: usize = 3;

pub fn step_prefix(
    entries: &Entries,
    input: &[u8],
    heads: &mut Heads,
    rounds: usize,
    stages: &mut Stages,
) -> usize {
    assert!(heads.can_run(rounds, input));
    let load = |position: usize| BigEndian::read_u64(&input[position / 8..]) << (position % 8) | 1;
    for left in (0..rounds).rev() {
        let mut any_word = 0;
        for first in (0..PREFIX_STREAMS).step_by(GROUP) {
            let mut words: [u64; GROUP] =
                std::array::from_fn(|index| load(heads.positions[first + index]));
            let mut ends: [usize; GROUP] = std::array::from_fn(|index| heads.ends[first + index]);
            for _ in 0..STEPS_PER_ROUND {
                for (word, end) in words.iter_mut().zip(&mut ends) {
                    let entry = entries[(*word >> (64 - WIDTH)) as usize];
                    stages[*end % STAGES_LEN..][..MAX_BYTES_PER_STEP]
                        .copy_from_slice(&entry.bytes());
                    *end += entry.byte_count();
                    *word = word.wrapping_shl(entry.shift());
                }
            }
            for (index, (word, end)) in (first..).zip(words.into_iter().zip(ends)) {
                heads.positions[index] += word.trailing_zeros() as usize;
                (heads.words[index], heads.ends[index]) = (word, end);
                any_word |= word;
            }
        }
        if any_word & 1 == 1 {
            return left;
        }
    }
    0
}
