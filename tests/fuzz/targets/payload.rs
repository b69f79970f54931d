//! A block's payload, without a checksum: no reader panics, and no old byte shows through.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| aifvzip::fuzzing::payload(input));
