//! An EXPRESS schema, followed by an exchange file to check against it.

#![no_main]

const START: &[u8] = b"ISO-10303-21;";

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| plcs_fuzz::run(|checker| {
    let (schema, data) = bytes.split_at(bytes.windows(START.len()).position(|it| it == START).unwrap_or(bytes.len()));
    if plcs_validator::fuzz::set_schema(checker, schema).is_ok() {
        plcs_fuzz::check(checker, "data.stp", data);
    }
}));
