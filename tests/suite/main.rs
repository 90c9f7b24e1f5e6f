//! End-to-end tests, one module for each topic. Those that need `../shared` run with `--ignored`.

#![allow(clippy::unwrap_used)]

mod archives;
mod baselines;
mod business_rules;
mod calls;
mod catalogue;
mod command_line;
mod deliveries;
mod editor;
mod encodings;
mod explain_codes;
mod explain_templates;
mod export;
mod express;
mod fix;
mod forbidden_forms;
mod fuzz_finds;
mod grouping;
mod inputs;
mod kinds;
mod large_files;
mod layers;
mod libraries;
mod library_api;
mod library_slips;
#[cfg(unix)]
mod manual;
mod mutations;
mod overwriting;
mod part28_data;
mod pipelines;
mod placeholders;
mod plausibility;
mod plcs_data;
mod plcslib_records;
mod policy;
mod published_schemas;
mod record_forms;
mod records;
mod repairs;
mod reports;
mod round_trip;
mod rule_packs;
mod schema_rules;
mod structure;
mod summary;
mod support;
mod table_forms;
mod table_losses;
mod table_writing;
mod tables;
mod verdicts;
mod workbooks;
mod xml;
