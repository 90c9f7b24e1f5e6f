//! Checks what references point at, once all objects are known.

use rayon::prelude::*;

use super::schema;
use crate::finding::{Code, Finding, quoted, with_article};
use crate::step::dataset::{Address, Data, Dataset, Id, Value};
use crate::step::schema::Slot;
use crate::step::schema::model::Type;

/// Spoils the references that it reports.
pub fn check(dataset: &mut Dataset<'_>) -> Vec<Finding> {
    let faults: Vec<(Address, Finding)> = dataset.runs().flat_map_iter(|run| faults_in(dataset, run)).collect();
    faults.iter().for_each(|(address, _)| dataset.spoil(*address));
    faults.into_iter().map(|(_, finding)| finding).collect()
}

fn faults_in(dataset: &Dataset<'_>, run: impl Iterator<Item = Id>) -> Vec<(Address, Finding)> {
    let mut faults = Vec::new();
    for id in run {
        let slots = dataset.kind(id).sound_layout().map_or(&[][..], |layout| &layout.slots);
        // The first value is the parent, which the reader made.
        for (slot, value) in slots.iter().zip(dataset.values(id)).skip(1) {
            for member in value.members().filter(|it| matches!(it.data(), Data::Dangling | Data::Reference(_))) {
                faults.extend(fault(dataset, id, slot, member));
            }
        }
    }
    faults
}

fn fault(dataset: &Dataset<'_>, holder: Id, slot: &Slot, value: Value<'_>) -> Option<(Address, Finding)> {
    let attribute = &schema()[slot.attr];
    let place = || format!("{} of {}", attribute.name, dataset.describe(holder));
    let finding = match (value.data(), &attribute.ty) {
        (Data::Dangling, _) => {
            let uid = quoted(value.span().of(dataset.text));
            Finding::new(
                Code::DanglingReference,
                value.span(),
                format!("{} refers to {uid}, which is not there", place()),
            )
            .label("no element has this uid")
            .help(format!("add the element with the uid {uid}, or correct the reference"))
        }
        (Data::Reference(target), _) if names_reference_data(dataset, holder, &attribute.name) => {
            let kind = dataset.kind(target);
            if kind.is_broken || kind.name().starts_with("External") || dataset.ambiguous.contains(&target) {
                return None;
            }
            let due = if attribute.name.ends_with("Ref") && attribute.name != "sameAsRef" {
                "ExternalOwlClass"
            } else {
                "ExternalOwlObject"
            };
            Finding::new(Code::WrongType, value.span(), format!("{} refers to {}", place(), with_article(kind.name())))
                .related(dataset.head(target), "the element that it refers to")
                .help(format!("refer to an {due}"))
        }
        (Data::Reference(target), Type::Entity(wanted)) => {
            let kind = dataset.kind(target);
            if kind.is_broken || kind.is_a(*wanted) || dataset.ambiguous.contains(&target) {
                return None;
            }
            Finding::new(Code::WrongType, value.span(), format!("{} refers to {}", place(), with_article(kind.name())))
                .related(dataset.head(target), "the element that it refers to")
                .help(format!("refer to {}, or a subtype of it", with_article(schema().entity_name(*wanted))))
        }
        _ => return None,
    };
    Some((value.address(), finding.on(holder).aspect(&attribute.name)))
}

/// Such a reference leads out of the data set, through one of the `External…` objects.
fn names_reference_data(dataset: &Dataset<'_>, holder: Id, attribute: &str) -> bool {
    matches!(attribute, "classRef" | "idRoleRef" | "sameAsRef")
        || attribute == "Definition" && dataset.kind(holder).name() == "StateDefinition"
}
