//! End-to-end tests, one module for each topic. Those that need `../shared` run with `--ignored`.

#![allow(clippy::unwrap_used)]

mod support;

mod command_line;

mod editor;

mod explain_codes;
mod express;
mod schema_rules;
mod structure;

mod policy;

mod reports;

mod libraries;

mod xml;

mod calls;
mod inputs;
mod plcs_data;
mod plcslib_records;
mod records;
mod round_trip;
mod rule_packs;
