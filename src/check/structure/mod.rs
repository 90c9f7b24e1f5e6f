//! Checks the structure of a data set against a schema: entity names, attribute counts, and each value's type.
//!
//! Nearly every value is sound, so each first meets a [`shortcut::Shortcut`] that can only say so. The rest go to the
//! [`Inspector`], which knows every type and words the findings.

mod bind;
mod hints;
mod laxity;
mod meant;
mod members;
mod redeclared;
mod shortcut;
mod values;
pub mod wording;

use rayon::prelude::*;

pub use hints::Hints;
use laxity::Laxity;
pub use members::{miscounted_members, size_range};
use shortcut::Shortcuts;
pub use values::miscounted_length;
use values::{Inspection, Inspector};

use crate::base::threads::with_tools;
use crate::finding::{Finding, Findings};
use crate::step::dataset::{Address, Dataset, Id, Instance};
use crate::step::schema::Schema;

#[derive(Default)]
pub struct Structure {
    pub findings: Findings,
    /// The wrong references that were tolerated, with what would have been said of them.
    pub tolerated: Vec<(Address, Finding)>,
}

/// Binds a data set to this schema, checks its records, and marks the broken ones and the faulty values.
pub fn check(dataset: &mut Dataset<'_>, schema: &Schema, hints: &Hints<'_>) -> Structure {
    let faults = bind::kinds(dataset, schema, hints);
    let (misshapen, suspects) = screen(dataset, schema, &faults);
    let findings = bind::records(dataset, schema, &faults, &misshapen);

    let data = &*dataset;
    let inspect = |shortcuts: &mut Shortcuts<'_>, run: &Vec<Id>| {
        let mut inspector = Inspector::new(data, schema, hints);
        for record in run.iter().map(|id| data.instance(*id)) {
            for (position, (shortcut, value)) in shortcuts.of(record.kind_id).iter_mut().zip(record.values).enumerate()
            {
                if !shortcut.accepts(data, value) {
                    inspector.attribute(record.id, position, value);
                }
            }
        }
        inspector.inspection
    };
    let inspections = suspects.par_iter().with_max_len(1).map(with_tools(|| Shortcuts::new(data, schema), inspect));
    let inspections: Vec<Inspection> = inspections.collect();

    let mut structure = Structure { findings, tolerated: Vec::new() };
    let (mut bare_integers, mut unmarked) = (Laxity::default(), Laxity::default());
    for inspection in inspections {
        inspection.spoiled.into_iter().for_each(|address| dataset.spoil(address));
        structure.findings.append(inspection.findings);
        structure.tolerated.extend(inspection.tolerated);
        bare_integers.append(inspection.bare_integers);
        unmarked.append(inspection.unmarked);
    }
    structure.findings.extend([bare_integers, unmarked].into_iter().filter_map(Laxity::into_finding));
    structure
}

/// For each run, the records that do not fit their kind, and all that are not plainly sound. One that is stays so when
/// a record that it refers to breaks.
fn screen(dataset: &Dataset<'_>, schema: &Schema, faults: &[Option<bind::KindFault>]) -> (Vec<Vec<Id>>, Vec<Vec<Id>>) {
    let unbroken = dataset.kinds_where(|kind| !kind.is_broken);
    let runs = dataset
        .runs_of(&unbroken)
        .map(with_tools(|| Shortcuts::new(dataset, schema), |shortcuts, run| screen_run(shortcuts, faults, run)));
    runs.unzip()
}

fn screen_run<'a>(
    shortcuts: &mut Shortcuts<'_>,
    faults: &[Option<bind::KindFault>],
    run: impl Iterator<Item = Instance<'a>>,
) -> (Vec<Id>, Vec<Id>) {
    let (mut misshapen, mut suspects) = (Vec::new(), Vec::new());
    for record in run {
        let has_faulty_kind = faults[record.kind_id.index()].is_some();
        if has_faulty_kind || !shortcuts.accept(record) {
            suspects.push(record.id);
            if has_faulty_kind || shortcuts.of(record.kind_id).len() != record.values.count() {
                misshapen.push(record.id);
            }
        }
    }
    (misshapen, suspects)
}
