//! Archives and saved codes: every reader gives the same verdict, and none panics.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| aifvzip::fuzzing::frame(input));
