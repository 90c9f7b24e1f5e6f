//! Checks what references point at, once all objects are known.

use rayon::prelude::*;

use super::model::{Model, Type, WrittenAs};
use crate::finding::{Code, Finding, one_of, quoted, with_article};
use crate::step::dataset::{Address, Data, Dataset, Id, Value};
use crate::step::schema::Slot;

/// It stands for an object of any type in another file.
const STAND_IN: &str = "ExternalRefBaseObject";

/// Spoils the references that it reports.
pub fn check(model: &Model, dataset: &mut Dataset<'_>) -> Vec<Finding> {
    let faults: Vec<(Address, Finding)> = dataset.runs().flat_map_iter(|run| faults_in(model, dataset, run)).collect();
    faults.iter().for_each(|(address, _)| dataset.spoil(*address));
    faults.into_iter().map(|(_, finding)| finding).collect()
}

fn faults_in(model: &Model, dataset: &Dataset<'_>, run: impl Iterator<Item = Id>) -> Vec<(Address, Finding)> {
    let mut faults = Vec::new();
    for id in run {
        let slots = dataset.kind(id).sound_layout().map_or(&[][..], |layout| &layout.slots);
        // The first value is the parent, which the reader made.
        for (slot, value) in slots.iter().zip(dataset.values(id)).skip(1) {
            for member in value.members().filter(|it| matches!(it.data(), Data::Dangling | Data::Reference(_))) {
                faults.extend(fault(model, dataset, id, slot, member));
            }
        }
    }
    faults
}

fn fault(
    model: &Model,
    dataset: &Dataset<'_>,
    holder: Id,
    slot: &Slot,
    value: Value<'_>,
) -> Option<(Address, Finding)> {
    let attribute = &model.schema()[slot.attr].name;
    let place = || format!("{attribute} of {}", dataset.describe(holder));
    let finding = match value.data() {
        Data::Dangling => {
            let uid = quoted(value.span().of(dataset.text));
            let message = format!("{} refers to {uid}, which is not there", place());
            Finding::new(Code::DanglingReference, value.span(), message)
                .label("no element has this uid")
                .help(format!("add the element with the uid {uid}, or correct the reference"))
        }
        Data::Reference(target) if !dataset.kind(target).is_broken => {
            let found = dataset.kind(target).name();
            let due = due(model, dataset.kind(holder).name(), attribute, found)?;
            if dataset.ambiguous.contains(&target) {
                return None;
            }
            Finding::new(Code::WrongType, value.span(), format!("{} refers to {}", place(), with_article(found)))
                .related(dataset.head(target), "the element that it refers to")
                .help(format!("refer to {due}"))
        }
        _ => return None,
    };
    Some((value.address(), finding.on(holder).aspect(attribute)))
}

/// What the attribute must refer to, if the type that was found is not that.
fn due(model: &Model, holder: &str, attribute: &str, found: &str) -> Option<String> {
    if model.is_loose
        && let Some(due) = reference_data(holder, attribute)
    {
        return (!found.starts_with("External")).then(|| with_article(due));
    }
    let (targets, found) = (model.targets(model.named(holder)?, attribute)?, model.named(found)?);
    // An object with no uid is the text of a select, and no reference of the file leads to it.
    let is_text = |ty: &Type| ty.position(WrittenAs::Attribute, "uid").is_none();
    if model.lineage(found).any(|ty| targets.contains(&ty.index) || ty.name == STAND_IN) || is_text(found) {
        return None;
    }
    let names = targets.iter().map(|index| model.types[*index].name);
    Some(match targets {
        [only] => format!("{}, or a subtype of it", with_article(model.types[*only].name)),
        _ if targets.len() <= 8 => one_of(names),
        _ => format!("one of the {} types that it allows, such as {}", targets.len(), one_of(names.take(3))),
    })
}

/// In a loose model such a reference leads out of the data set, through any of the `External…` objects.
fn reference_data(holder: &str, attribute: &str) -> Option<&'static str> {
    match (holder, attribute) {
        (_, "classRef" | "idRoleRef") => Some("ExternalOwlClass"),
        (_, "sameAsRef") | ("StateDefinition", "Definition") => Some("ExternalOwlObject"),
        _ => None,
    }
}
