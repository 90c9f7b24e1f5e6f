//! Part 21, and with it the unpacking and decoding of bytes.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| plcs_fuzz::check_after("", bytes));
