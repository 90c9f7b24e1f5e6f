//! Recognises the templates in a data set, and checks each record.
//!
//! [`driver`] runs the checks, each of which has a file. They report all that they meet, each with its cause, and
//! [`suppression`] alone decides what of that is left out.

mod comparables;
mod conflicts;
mod cross_links;
mod discouraged;
mod driver;
mod key_names;
mod keys;
mod near_miss;
mod not_applied;
mod one_class;
mod one_date;
mod one_value;
mod own_period;
mod part_fault;
mod part_findings;
mod parts;
mod period;
mod plans;
mod record_finding;
mod remedies;
mod results;
mod revisions;
mod rules;
mod series;
mod slips;
mod subjects;
mod suppression;
mod time_order;
mod tracking;
mod truncation;

pub use comparables::Comparables;
pub use driver::{PriorFindings, check};
pub use keys::{KeyUse, repeated_keys};
pub use record_finding::{Cause, RecordFinding};
pub use revisions::Revision;
pub use rules::{Clash, Judge, RuleCount, RuleCounts, RuleSamples};
pub use series::{Sample, Samples};
pub use suppression::SeenCauses;
