//! Template calls.

#![no_main]

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| plcs_fuzz::check_after("--\n", bytes));
