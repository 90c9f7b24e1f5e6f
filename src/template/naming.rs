//! What a record is called in a message, and what a baseline knows a finding by.

use std::collections::BTreeSet;

use smallvec::SmallVec;

use crate::finding::{Finding, push_quoted, quoted};
use crate::step::dataset::{Data, Dataset, Id, Value};
use crate::template::definition::argument::{self, NULL};
use crate::template::definition::{Definition, Type};
use crate::template::ids::ParameterId;
use crate::template::plan::Plan;
use crate::template::recognize::{Binding, Identities, Match};

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RecordName {
    pub root: Id,
    /// `product usage 'SORTIE-17'`.
    pub label: String,
    /// The same after the file is renumbered and reordered.
    pub identity: String,
    pub template: String,
}

/// `product usage 'SORTIE-17'`, of a record in a data set or in a call.
pub fn label(definition: &Definition, name: &str) -> String {
    format!("{} {}", definition.noun(), quoted(name))
}

/// What a parameter is called in a message.
pub fn called<'a>(plan: &'a Plan, definition: &'a Definition, parameter: ParameterId) -> &'a str {
    plan.parameters[parameter].called.as_deref().unwrap_or(&definition.parameters[parameter].name.text)
}

/// Of a parameter's several values the least, since their order in the file may change.
fn least_text<'t>(matched: Match<'t>, parameter: ParameterId) -> Option<&'t str> {
    let mut texts = Vec::new();
    matched.root().find_all(parameter, &mut |_, binding| texts.extend(binding.text()));
    texts.into_iter().filter(|text| *text != NULL).min()
}

impl RecordName {
    pub fn of(matched: Match<'_>) -> Self {
        let root = matched.root().instance();
        let definition = matched.definition();
        let noun = definition.noun();
        let template = definition.name.text.clone();
        let Some(name) = matched.plan.named_by.and_then(|parameter| least_text(matched, parameter)) else {
            let label = match matched.context.dataset.name(root) {
                Some(instance) => format!("{noun} {instance}"),
                None => format!("the {noun}"),
            };
            return Self {
                root,
                label,
                identity: format!("{noun} with {}", all_values(matched, definition)),
                template,
            };
        };
        let mut identity = format!("{noun} '{name}'");
        for qualifier in qualifiers(matched) {
            identity += &format!(" of {qualifier}");
        }
        Self { root, label: label(definition, name), identity, template }
    }

    /// Makes a finding this record's. `aspect` tells it from the record's other findings of the same code.
    pub fn claim(&self, finding: Finding, aspect: &str) -> Finding {
        let identity = finding.identity.or_else(|| Some(format!("{}: {aspect}", self.identity)));
        Finding { record: Some(self.label.clone()), template: Some(self.template.clone()), identity, ..finding }
    }
}

/// As [`RecordName::identity`], with the identifiers of the instances in the record's key, such as its owner in PLCSlib.
/// A record with no name has those of all that it refers to. The other cannot have them, since stored baselines hold it.
pub fn full_identity(matched: Match<'_>, identities: &mut Identities<'_>) -> String {
    let mut identity = RecordName::of(matched).identity;
    let is_named = matched.plan.named_by.is_some_and(|parameter| least_text(matched, parameter).is_some());
    let parameters: Vec<ParameterId> = if is_named {
        matched.plan.keys.iter().take(1).flat_map(|key| key.parameters.iter().copied()).collect()
    } else {
        matched.definition().parameters.keys().collect()
    };
    let mut names = BTreeSet::new();
    for parameter in parameters {
        matched.root().find_all(parameter, &mut |_, binding| {
            if let Binding::Instance(instance) = binding {
                names.extend(identities.name(instance));
            }
        });
    }
    for name in names {
        identity += &format!(" '{name}'");
    }
    identity
}

/// What tells a record from another of the same name: the other texts and instances of its first key.
fn qualifiers(matched: Match<'_>) -> impl Iterator<Item = String> {
    let parameters = matched.plan.keys.iter().take(1).flat_map(|key| key.parameters.iter().copied());
    parameters.filter(move |parameter| Some(*parameter) != matched.plan.named_by).filter_map(move |parameter| {
        match (&matched.definition().parameters[parameter].kind, matched.root().find(parameter)?) {
            (Type::Entity(_), (_, Binding::Instance(instance))) => Some(content(matched.context.dataset, instance)),
            (Type::Text, _) => least_text(matched, parameter).map(str::to_owned),
            _ => None,
        }
    })
}

fn all_values(matched: Match<'_>, definition: &Definition) -> String {
    let mut values = BTreeSet::new();
    for (index, parameter) in definition.parameters.iter_enumerated() {
        if !matches!(parameter.kind, Type::Library | Type::Class(_)) {
            matched.root().find_all(index, &mut |_, binding| {
                values.extend(binding.text().map(|text| (index, &parameter.name.text, text)))
            });
        }
    }
    values.iter().map(|(_, name, text)| format!("{name}={text}")).collect::<Vec<_>>().join(" ")
}

/// An instance by what it says, for one that belongs to no single record.
pub fn content(dataset: &Dataset<'_>, instance: Id) -> String {
    let mut texts = Texts::new();
    dataset.values(instance).for_each(|value| gather(dataset, value, 2, &mut texts));
    texts.sort_unstable();
    texts.dedup();
    let mut content = String::with_capacity(128);
    content.extend([dataset.kind(instance).name(), "("]);
    for (index, text) in texts.into_iter().enumerate() {
        content.push_str(if index == 0 { "" } else { ", " });
        push_quoted(&mut content, text);
    }
    content + ")"
}

type Texts<'a> = SmallVec<[&'a str; 16]>;

fn gather<'a>(dataset: &'a Dataset<'_>, value: Value<'a>, depth: usize, texts: &mut Texts<'a>) {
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
