//! The fast decoders and encoders against Procedures 1 and 2, bit by bit.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| aifvzip::fuzzing::kernels(input));
