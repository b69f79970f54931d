//! Arrays, small alphabets and masks survive compression, at any level and with any hint.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| aifvzip::fuzzing::models(input));
