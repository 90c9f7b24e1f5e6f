//! A template's `rule` clauses, compiled: each name is resolved, and each value has a type.
//!
//! Every distinct path of a rule becomes a [`Variable`], and the rest a [`Condition`] over those. Rules are compiled
//! apart from the plan, since a path may lead through the plans of other templates.

mod compile;
mod compiled;
mod conditions;
mod datum;
mod parts;
mod paths;
mod places;
mod scope;

pub use compile::compile;
pub use compiled::{
    AssignedPart, Condition, Demand, FieldView, MessagePiece, Reduction, Rule, RuleSet, Source, Step, Term,
    ValueSource, ValueType, Variable,
};
pub use datum::Datum;
pub use parts::anchor;
pub use places::{FieldPlace, FieldPlaces, compile_places};
pub use scope::Scope;
