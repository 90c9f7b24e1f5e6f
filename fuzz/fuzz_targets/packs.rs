//! A rule pack, or where the bytes start with `version` or `#`, a table's definition. One that loads is used on examples.

#![no_main]

use plcs_validator::fuzz::{set_rules, set_table};

const DATA: [&str; 4] = [
    include_str!("../../examples/march.stp"),
    include_str!("../../examples/valid.calls"),
    include_str!("../../examples/rules/fuel.calls"),
    include_str!("../../examples/usage.xml"),
];
const TABLES: [&str; 2] =
    [include_str!("../../examples/sorties.csv"), include_str!("../../examples/inspections/march.csv")];

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| plcs_fuzz::run(|checker| {
    let is_table = bytes.starts_with(b"version") || bytes.starts_with(b"#");
    if is_table && set_table(checker, bytes).is_ok() {
        TABLES.iter().for_each(|table| plcs_fuzz::check(checker, "data.csv", *table));
    } else if !is_table && set_rules(checker, bytes).is_ok() {
        DATA.iter().for_each(|data| plcs_fuzz::check(checker, "data", *data));
    }
}));
