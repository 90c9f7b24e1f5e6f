//! What a record is called in a message, and what a baseline knows a finding by.

use std::collections::BTreeSet;

use crate::dataset::{Data, Dataset, Id, Value};
use crate::finding::{Finding, quoted};
use crate::template::argument::{self, NULL};
use crate::template::definition::{Definition, Type};
use crate::template::plan::ParameterId;
use crate::template::trail::{Bound, Trail};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RecordName {
    pub root: Id,
    /// `product usage 'SORTIE-17'`.
    pub label: String,
    /// The same after the file is renumbered and reordered.
    pub identity: String,
    pub template: String,
}

/// Of a parameter's several values the least, since their order in the file may change.
fn least_text<'t>(trail: Trail<'t>, parameter: ParameterId) -> Option<&'t str> {
    let mut texts = Vec::new();
    trail.root().find_all(parameter, &mut |_, bound| texts.extend(bound.text()));
    texts.into_iter().filter(|text| *text != NULL).min()
}

impl RecordName {
    pub fn of(trail: Trail<'_>) -> Self {
        let (root, dataset) = (trail.root().instance(), trail.scene.dataset);
        let definition = trail.scene.rules.definition(trail.plan);
        let (noun, template) = (definition.noun(), definition.name.text.clone());
        let Some(name) = trail.plan.named_by.and_then(|parameter| least_text(trail, parameter)) else {
            let label = dataset.name(root).map_or_else(|| format!("the {noun}"), |name| format!("{noun} {name}"));
            return Self { root, label, identity: format!("{noun} with {}", all_values(trail, definition)), template };
        };
        let qualifiers = trail.plan.keys.iter().take(1).flat_map(|key| &key.parameters).filter(|parameter| {
            Some(**parameter) != trail.plan.named_by
                && matches!(definition.parameters[**parameter].kind, Type::Text | Type::Entity(_))
        });
        let qualified = qualifiers.filter_map(|parameter| match trail.root().find(*parameter)? {
            (_, Bound::Instance(instance)) => Some(content(dataset, instance)),
            _ => least_text(trail, *parameter).map(str::to_owned),
        });
        let identity =
            qualified.fold(format!("{noun} '{name}'"), |identity, qualifier| format!("{identity} of {qualifier}"));
        Self { root, label: format!("{noun} {}", quoted(name)), identity, template }
    }

    /// Makes a finding this record's. `aspect` tells it from the record's other findings of the same code.
    pub fn claim(&self, finding: Finding, aspect: &str) -> Finding {
        let identity = finding.identity.or_else(|| Some(format!("{}: {aspect}", self.identity)));
        Finding { record: Some(self.label.clone()), template: Some(self.template.clone()), identity, ..finding }
    }
}

fn all_values(trail: Trail<'_>, definition: &Definition) -> String {
    let mut values = BTreeSet::new();
    for (index, parameter) in definition.parameters.iter().enumerate() {
        if !matches!(parameter.kind, Type::Library | Type::Class(_)) {
            trail.root().find_all(index, &mut |_, bound| {
                values.extend(bound.text().map(|text| (index, &parameter.name.text, text)))
            });
        }
    }
    values.iter().map(|(_, name, text)| format!("{name}={text}")).collect::<Vec<_>>().join(" ")
}

/// An instance by what it says, for one that belongs to no single record.
pub fn content(dataset: &Dataset<'_>, instance: Id) -> String {
    let mut texts = BTreeSet::new();
    dataset.values(instance).for_each(|value| gather(dataset, value, 2, &mut texts));
    let texts: Vec<String> = texts.into_iter().map(quoted).collect();
    format!("{}({})", dataset.kind(instance).name(), texts.join(", "))
}

fn gather<'a>(dataset: &'a Dataset<'_>, value: Value<'a>, depth: usize, texts: &mut BTreeSet<&'a str>) {
    const MOST_MEMBERS: usize = 8;
    match (value.untyped().data(), depth.checked_sub(1)) {
        (Data::Reference(target), Some(depth)) => {
            dataset.values(target).take(MOST_MEMBERS).for_each(|value| gather(dataset, value, depth, texts));
        }
        // The first few of a long set would depend on its order.
        (Data::List(members), Some(_)) if { members }.nth(MOST_MEMBERS).is_none() => {
            let flat = members.filter(|member| !matches!(member.untyped().data(), Data::List(_)));
            flat.for_each(|member| gather(dataset, member, depth, texts));
        }
        _ => texts.extend(value.untyped().scalar_text().filter(|text| argument::is_sent(text))),
    }
}
