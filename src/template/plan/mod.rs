//! A template, compiled against a schema and the reference data.
//!
//! [`compile`] has the order of the steps. All calls in the path are inlined into one graph of nodes. Followed along its
//! links, the graph makes instances. Followed along its edges, as a tree from its root, it recognises them.

mod added_parts;
mod attribute;
mod checks;
mod compile;
mod compiled;
mod context;
pub mod conventions;
mod defaults;
mod flow;
mod graph;
mod inline;
mod key_path;
mod markers;
mod node;
mod options;
mod pattern;
mod repetition;
mod resolution;
mod restriction;
pub mod rules;
mod set;
mod shortcuts;
mod signatures;
mod time;
mod tree;
mod writes;

pub use compiled::{Check, CrossLink, Key, Marker, ParameterInfo, PeriodBound, Plan, RuleId, RunningTotal};
pub use key_path::{KeyPath, KeyStep};
pub use node::{ClassRule, Node};
pub use pattern::{AttributeRead, Branch, Edge, Expectation, Presence, Shortcut};
pub use resolution::Resolution;
pub use restriction::{ClassVerdict, Restrictions};
pub use set::{RootEntity, TemplateSet, Templates};
pub use time::{MILLISECONDS_IN_AN_HOUR, TimeInterval};
pub use writes::{AttributeWrite, ValueForm, ValueSource};
