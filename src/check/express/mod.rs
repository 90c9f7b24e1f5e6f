//! Checks the rules of a schema: WHERE, UNIQUE, INVERSE, bounds that are expressions, and global rules.
//!
//! The rules of types run first. A value that breaks one counts as faulty for all the rest, which do not fire on it.

mod entities;
mod examiner;
mod global;
mod keys;
mod passed;
mod task;
#[cfg(test)]
mod tests;
mod types;
mod wording;

use examiner::Ledger;

use crate::finding::Finding;
use crate::step::dataset::{Dataset, Referrers};
use crate::step::evaluate::World;
use crate::step::schema::Schema;

/// The data set's structure must have been checked against this schema. `allowed` names the rules whose findings will
/// only be counted.
pub fn check(dataset: &Dataset<'_>, referrers: &Referrers<'_>, schema: &Schema, allowed: &[String]) -> Vec<Finding> {
    let mut world = World::new(dataset, referrers, schema);
    let ledger = Ledger::new(&world);
    types::check(&world, &ledger, allowed);
    world.rejected = ledger.rejected();
    entities::check(&world, &ledger);
    keys::check(&world, &ledger);
    global::check(&world, &ledger);
    ledger.into_findings(&world)
}
