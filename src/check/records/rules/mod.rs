//! The `rule` clauses of rule packs and profiles.
//!
//! A rule's values are read from a record, by their paths or as its [`fields`], and its condition is evaluated for
//! each combination of them ([`evaluate`]). A rule over several records instead takes a sample of each, and
//! [`overlap`] or [`near_duplicate`] compares those when all are in, within one file or across a delivery.
//!
//! The EXPRESS evaluator would not do here. Its values are attributes, with no place in the text, no classes and no
//! dates of limited precision, which is all that these rules are about. Only its three-valued logic is shared.

mod breach;
mod clash_findings;
mod counts;
mod evaluate;
mod fields;
mod judge;
mod near_duplicate;
mod of_parts;
mod overlap;
mod sample;
mod samples;
mod violation;

pub use clash_findings::findings as clash_findings;
pub use counts::{RuleCount, RuleCounts};
pub use judge::{Judge, Verdicts};
pub use of_parts::check_parts;
pub use sample::Clash;
pub use samples::RuleSamples;
