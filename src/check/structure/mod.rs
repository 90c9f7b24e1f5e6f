//! Checks the structure of a data set against a schema: entity names, attribute counts, and each value's type.
//!
//! Nearly every value is sound, so each first meets a [`Shortcut`] that can only say so. The rest go to the
//! [`Inspector`], which knows every type and words the findings.

mod bind;
mod members;
mod shortcut;
mod values;
pub mod wording;

use rayon::prelude::*;

pub use bind::bind;
pub use members::{miscounted_members, size_range};
use shortcut::Shortcut;
pub use values::miscounted_length;
use values::{Inspector, Outcome};

use crate::dataset::{Address, Dataset};
use crate::finding::Finding;
use crate::schema::{AttrId, Layout, Schema};

/// Accepts a reference, in an attribute, to an instance that the schema does not allow there.
pub type Tolerance<'t> = &'t (dyn Fn(AttrId, &Layout) -> bool + Sync);

#[derive(Default)]
pub struct Structure {
    pub findings: Vec<Finding>,
    /// The wrong references that were tolerated, with what would have been said of them.
    pub tolerated: Vec<(Address, Finding)>,
}

/// Checks the values of a data set that is bound to this schema, and marks the faulty ones.
pub fn check(dataset: &mut Dataset<'_>, schema: &Schema, tolerated: Tolerance<'_>) -> Structure {
    let data = &*dataset;
    let shortcuts = |layout: &Layout| layout.slots.iter().map(|slot| Shortcut::new(data, schema, slot)).collect();
    let plans: Vec<Vec<Shortcut<'_>>> =
        data.kinds.iter().map(|kind| kind.sound_layout().map(shortcuts).unwrap_or_default()).collect();
    let outcomes = data.record_runs().map(|run| {
        let mut inspector = Inspector::new(data, schema, tolerated);
        for (id, kind, values) in run {
            for (position, (shortcut, value)) in plans[kind.index()].iter().zip(values).enumerate() {
                if !shortcut.accepts(data, value) {
                    inspector.attribute(id, position, value);
                }
            }
        }
        inspector.outcome
    });
    let outcomes: Vec<Outcome> = outcomes.collect();

    let mut structure = Structure::default();
    let mut bare_integers = Vec::new();
    for outcome in outcomes {
        outcome.spoiled.into_iter().for_each(|address| dataset.spoil(address));
        structure.findings.extend(outcome.findings);
        structure.tolerated.extend(outcome.tolerated);
        bare_integers.extend(outcome.bare_integer);
    }
    structure.findings.extend(bare_integers.into_iter().min_by_key(|finding| finding.span));
    structure
}
