//! Checks the structure of a data set against a schema: entity names, attribute counts, and each value's type.
//!
//! Nearly every value is sound, so each first meets a [`shortcut::Shortcut`] that can only say so. The rest go to the
//! [`Inspector`], which knows every type and words the findings.

mod bind;
mod members;
mod shortcut;
mod values;
pub mod wording;

use rayon::prelude::*;

pub use members::{miscounted_members, size_range};
use shortcut::Shortcuts;
pub use values::miscounted_length;
use values::{Inspector, Outcome};

use crate::dataset::{Address, Dataset, Id};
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

/// Binds a data set to this schema, checks its records, and marks the broken ones and the faulty values.
pub fn check(dataset: &mut Dataset<'_>, schema: &Schema, tolerated: Tolerance<'_>) -> Structure {
    let faults = bind::kinds(dataset, schema);
    let suspects = suspects(dataset, schema, &faults);
    let findings = bind::records(dataset, schema, &faults, suspects.iter().flatten().copied());

    let data = &*dataset;
    let outcomes = suspects.par_iter().filter(|run| !run.is_empty()).map_init(
        || Shortcuts::new(data, schema),
        |shortcuts, run| {
            let mut inspector = Inspector::new(data, schema, tolerated);
            for record in run.iter().map(|id| data.instance(*id)) {
                for (position, (shortcut, value)) in
                    shortcuts.of(record.kind_id).iter_mut().zip(record.values).enumerate()
                {
                    if !shortcut.accepts(data, value) {
                        inspector.attribute(record.id, position, value);
                    }
                }
            }
            inspector.outcome
        },
    );
    let outcomes: Vec<Outcome> = outcomes.collect();

    let mut structure = Structure { findings, tolerated: Vec::new() };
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

/// For each run, the records that are not plainly sound. One that is stays so when a record that it refers to breaks.
fn suspects(dataset: &Dataset<'_>, schema: &Schema, faults: &[Option<bind::Fault>]) -> Vec<Vec<Id>> {
    let unbroken = dataset.kinds_where(|kind| !kind.is_broken);
    let runs = dataset.runs_of(&unbroken).map_init(
        || Shortcuts::new(dataset, schema),
        |shortcuts, run| {
            let mut suspects = Vec::new();
            for record in run {
                if faults[record.kind_id.index()].is_some() || !shortcuts.accept(record) {
                    suspects.push(record.id);
                }
            }
            suspects
        },
    );
    runs.collect()
}
