//! The `rule` clauses of rule packs and profiles.
//!
//! A rule's paths are read from a record ([`reader`], with [`rows`] and [`parts`]), and its condition is evaluated for
//! each combination of their values ([`evaluate`]). A rule over several records instead takes a sample of each, and
//! [`overlap`] or [`near_duplicate`] compares those when all are in, within one file or across a delivery.
//!
//! The EXPRESS evaluator would not do here. Its values are attributes, with no place in the text, no classes and no
//! dates of limited precision, which is all that these rules are about. Only its three-valued logic is shared.

mod clash_wording;
mod evaluate;
mod judge;
mod near_duplicate;
mod of_parts;
mod overlap;
mod parts;
mod reader;
mod rows;
mod sample;
mod samples;
mod value;
mod violation;
mod wording;

pub use clash_wording::findings as clash_findings;
pub use judge::{Judge, Verdicts};
pub use of_parts::check_parts;
pub use sample::Clash;
pub use samples::RuleSamples;
