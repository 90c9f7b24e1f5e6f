//! What is evaluated, as budgets and findings know it.

use crate::step::dataset::Id;
use crate::step::schema::AttrId;
use crate::step::schema::model::RuleId;

/// Stands for the instance where a global rule has none.
pub const NO_INSTANCE: Id = Id(u32::MAX);

/// What has a budget, and is reported once if it cannot be evaluated.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Task {
    Rule(RuleId),
    /// Its bounds, or its value in a UNIQUE rule.
    Attribute(AttrId),
}
