//! Code descriptions: whatever is accepted obeys the definitions.

#![no_main]

libfuzzer_sys::fuzz_target!(|input: &[u8]| aifvzip::fuzzing::description(input));
