//! Tuples: several bytes of a small alphabet in one.

use crate::format::{BlockError, Tuples};
use crate::kernel::{Cpu, digits, translate};

/// The tuples packed at once, whose digits fit the first-level cache.
const BATCH_TUPLES: usize = 1024;
const MAX_ARITY: usize = 8;

macro_rules! for_arity {
    ($tuples:expr, $function:ident($($argument:expr),*)) => {
        match $tuples.arity() {
            2 => digits::$function::<2>($($argument),*),
            3 => digits::$function::<3>($($argument),*),
            4 => digits::$function::<4>($($argument),*),
            5 => digits::$function::<5>($($argument),*),
            _ => digits::$function::<MAX_ARITY>($($argument),*),
        }
    };
}

/// Fills `part` from `bytes`, which are all in the alphabet. Zero digits complete the last tuple.
pub(crate) fn split(cpu: Cpu, tuples: &Tuples, bytes: &[u8], part: &mut [u8]) {
    let mut digit_of = [0; 256];
    (0..).zip(&tuples.alphabet).for_each(|(digit, &byte)| digit_of[usize::from(byte)] = digit);
    let mut batch_digits = [0; BATCH_TUPLES * MAX_ARITY];
    for (bytes, part) in
        bytes.chunks(BATCH_TUPLES * tuples.arity()).zip(part.chunks_mut(BATCH_TUPLES))
    {
        let digits = &mut batch_digits[..part.len() * tuples.arity()];
        translate(cpu, &digit_of, bytes, &mut digits[..bytes.len()]);
        digits[bytes.len()..].fill(0);
        for_arity!(tuples, pack(cpu, digits, tuples.alphabet.len() as u8, part));
    }
}

/// Fills `out` from `part`, which has just enough tuples.
pub(crate) fn join(
    cpu: Cpu,
    tuples: &Tuples,
    part: &[u8],
    out: &mut [u8],
) -> Result<(), BlockError> {
    let (base, arity) = (tuples.alphabet.len(), tuples.arity());
    let count = base.pow(arity as u32);
    if usize::from(digits::highest(cpu, part)) >= count {
        return Err(BlockError::Corrupt("a tuple is too large for its digits"));
    }
    let mut entries = [[0; MAX_ARITY]; 256];
    for place in 0..arity {
        let runs = entries[..count].chunks_mut(base.pow((arity - 1 - place) as u32));
        for (run, &byte) in runs.zip(tuples.alphabet.iter().cycle()) {
            run.iter_mut().for_each(|entry| entry[place] = byte);
        }
    }
    for_arity!(tuples, unpack(part, &entries, out));

    let whole = out.len() / arity;
    if let Some(&last) = part.get(whole) {
        let (used, spare) = entries[usize::from(last)][..arity].split_at(out.len() % arity);
        if spare.iter().any(|&byte| byte != tuples.alphabet[0]) {
            return Err(BlockError::Corrupt("the spare digits of the last tuple are not zero"));
        }
        out[whole * arity..].copy_from_slice(used);
    }
    Ok(())
}
