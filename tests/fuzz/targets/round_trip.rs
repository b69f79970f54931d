//! Any input survives compression, at any level and with any number of trees.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| aifvzip::fuzzing::round_trip(input));
