//! A template in words, for `plcs explain` and the reference page.

use super::{example, plan_tree};
use crate::finding::{one_of, with_article};
use crate::template::definition::{Definition, Model, Parameter, TemplateKind, Type, argument};
use crate::template::ids::ParameterId;
use crate::template::plan::{Check, Marker, ParameterInfo, Plan, TemplateSet};

pub struct TemplateDoc<'a> {
    pub definition: &'a Definition,
    pub parameters: Vec<ParameterDoc<'a>>,
    /// Sentences, each under its heading.
    pub sections: Vec<(&'static str, Vec<String>)>,
    /// The instances as an indented tree.
    pub shape: Vec<String>,
    pub example: Vec<String>,
}

pub struct ParameterDoc<'a> {
    pub name: &'a str,
    pub kind: String,
    /// `mandatory`, `optional`, or the default.
    pub presence: String,
    pub about: String,
}

impl<'a> TemplateDoc<'a> {
    pub fn of(plan: &'a Plan, templates: &'a TemplateSet<'a>) -> Self {
        let definition = templates.definition(plan);
        let parameter = |(index, parameter): (ParameterId, &'a Parameter)| {
            let info = &plan.parameters[index];
            let presence = match (&info.default, &parameter.default_from) {
                (_, Some(other)) => format!("default as {}", other.text),
                (Some(default), _) => format!("default {}", argument::shown(&parameter.kind, default)),
                (None, None) => if parameter.is_optional { "optional" } else { "mandatory" }.to_owned(),
            };
            let inferred = parameter.is_inferred.then(|| "Inferred.".to_owned());
            let excluded = one_of(parameter.excluded.iter().map(|name| &name.text));
            let exception = (!excluded.is_empty()).then(|| format!("No {excluded} will do."));
            let about = info.about.iter().cloned().chain(exception).chain(inferred).collect::<Vec<_>>().join(" ");
            ParameterDoc { name: &parameter.name.text, kind: kind(parameter, info, templates), presence, about }
        };
        let names = |parameters: &[ParameterId]| {
            parameters.iter().map(|it| definition.parameters[*it].name.text.as_str()).collect::<Vec<_>>().join(", ")
        };
        let repeat =
            if definition.is_enforced_record() { "template/duplicate-key" } else { "template/redundant-instance" };
        let keys =
            plan.keys.iter().map(|key| format!("{}: {}. A repeat is {repeat}.", key.name, names(&key.parameters)));
        let offers = plan
            .references
            .iter()
            .map(|(name, node)| format!("{name}, {}", with_article(&plan.nodes[*node].entity_name)));
        let sections = [
            ("Recognised", recognition(plan, definition, templates)),
            ("Key", keys.collect()),
            ("Checks", plan.checks.iter().map(|check| describe_check(check, plan, &names, templates)).collect()),
            (
                "Rules",
                definition.rules.iter().map(|it| format!("{} ({}): {}", it.name.text, it.severity, it.text)).collect(),
            ),
            ("Offers", offers.collect()),
            ("Inferred", definition.inferred.clone()),
        ];
        let is_called_directly =
            definition.model == Model::Ap239 && !(definition.is_shared && definition.kind == TemplateKind::Base);
        Self {
            definition,
            parameters: definition.parameters.iter_enumerated().map(parameter).collect(),
            sections: sections.into_iter().filter(|(_, lines)| !lines.is_empty()).collect(),
            shape: plan_tree::lines(plan, definition),
            example: if is_called_directly { example::calls(plan, templates) } else { Vec::new() },
        }
    }
}

fn kind(parameter: &Parameter, info: &ParameterInfo, templates: &TemplateSet<'_>) -> String {
    let restrictions = &info.restrictions;
    let kind = match &parameter.kind {
        Type::Text if parameter.is_known => "text, not '/NULL'".to_owned(),
        Type::Text => "text".to_owned(),
        Type::Integer => "integer".to_owned(),
        Type::Real | Type::Number(_) => "number".to_owned(),
        Type::Boolean => "true or false".to_owned(),
        Type::DateTime => "YYYY-MM-DDThh:mm:ssZ".to_owned(),
        Type::Enumeration(values) => one_of(values.iter().map(|value| &value.text)),
        Type::Class(_) if parameter.is_free => "free text, stored as a class".to_owned(),
        Type::Class(_) if restrictions.is_empty() => "any class".to_owned(),
        Type::Class(_) => format!("class within {}", restrictions.describe(templates.rdl)),
        Type::Library => "library".to_owned(),
        Type::Subtype => format!("{}, or a subtype", info.subtypes.first().map_or("an entity", String::as_str)),
        Type::Entity(names) if names.is_empty() => "any instance".to_owned(),
        Type::Entity(names) => one_of(names.iter().chain(&parameter.conflicting).map(|name| &name.text)),
    };
    let count = if parameter.is_many {
        ", one or more"
    } else if parameter.is_single {
        ", at most one"
    } else {
        ""
    };
    let role = if parameter.is_unclassified { ", assigned with no class" } else { "" };
    kind + count + role
}

fn recognition(plan: &Plan, definition: &Definition, templates: &TemplateSet<'_>) -> Vec<String> {
    let markers: Vec<String> =
        plan.markers.iter().map(|marker| describe_marker(marker, definition, templates)).collect();
    let condition = if markers.is_empty() { String::new() } else { format!(", if {}", markers.join(" and ")) };
    let finer =
        templates.definitions().filter(|(_, other)| other.shadows.iter().any(|name| name.text == definition.name.text));
    let excluded = definition.excluded.iter().map(|entity| with_article(&entity.text));
    let finer: Vec<String> = finer.map(|(_, other)| other.name.text.clone()).chain(excluded).collect();
    let provisional = definition.is_provisional.then_some(
        "It is provisional: its records are counted and listed, and draw no error unless a profile or a pack enforces it.",
    );
    let exception = if finer.is_empty() { String::new() } else { format!(", unless it is {}", one_of(finer)) };
    let place = match definition.kind {
        TemplateKind::Base if markers.is_empty() => "Only as a part of other templates.".to_owned(),
        TemplateKind::Base => format!("Its classes are checked in every {}{condition}.", plan.root().entity_name),
        TemplateKind::Supporting | TemplateKind::Record => {
            format!("In every {}{condition}{exception}.{}", plan.root().entity_name, signatures(plan, templates))
        }
    };
    [place].into_iter().chain(provisional.map(str::to_owned)).collect()
}

/// How a record is still told when it has lost its marker.
fn signatures(plan: &Plan, templates: &TemplateSet<'_>) -> String {
    let decisive = plan.signatures.iter().filter(|signature| signature.is_decisive);
    let classes = one_of(decisive.map(|signature| signature.restrictions.describe(templates.rdl)));
    if classes.is_empty() || plan.markers.is_empty() {
        return String::new();
    }
    format!(" Also in one that lacks that class and has a part of the class {classes}.")
}

fn describe_check(
    check: &Check,
    plan: &Plan,
    names: &impl Fn(&[ParameterId]) -> String,
    templates: &TemplateSet<'_>,
) -> String {
    match check {
        Check::Period { .. } => {
            "No two starts of one class differ, nor two such ends, and no end is before a start.".to_owned()
        }
        Check::OwnPeriod { needs_one: false, .. } => "The end is not before the start.".to_owned(),
        Check::OwnPeriod { needs_one: true, .. } => {
            "There is a start or an end, and the end is not before the start.".to_owned()
        }
        Check::NeverDecreases(total) => {
            let fixed = total.per_class.iter().filter_map(|node| plan.nodes[*node].class.as_ref()?.name.constant());
            let kinds: String = fixed.map(|class| format!(" and kind of {class}")).collect();
            let [value, at] = [total.value, total.at].map(|parameter| names(&[parameter]));
            format!("For the same {}{kinds}: {value} is never lower than at an earlier {at}.", names(&total.per))
        }
        Check::OneValue { of, per } if per.is_empty() => format!("No two values of {} differ.", names(&[*of])),
        Check::OneValue { of, per } => {
            format!("No two values of {} differ, for the same {}.", names(&[*of]), names(per))
        }
        Check::OneDate { of } => format!("No two values of {} differ.", names(&[*of])),
        Check::OneClass { of } => format!("Nothing has two classes as its {}.", names(&[*of])),
        Check::Discouraged { by, help } => {
            format!("{} is discouraged: {help}.", templates.schema.entity_name(by.entity))
        }
        Check::TimeZone { sense, hours, .. } => {
            format!(
                "A call with no {} is taken as UTC, with a warning; ahead and behind need {}.",
                names(&[*sense]),
                names(&[*hours])
            )
        }
    }
}

/// What an instance must have: `it has directed_activity`.
pub fn describe_marker(marker: &Marker, definition: &Definition, templates: &TemplateSet<'_>) -> String {
    match marker {
        Marker::Parameter(parameter) => format!("it has {}", definition.parameters[*parameter].name.text),
        Marker::Class { restrictions, .. } => {
            format!("its path has a class within {}", restrictions.describe(templates.rdl))
        }
        Marker::Impossible => "it has a class for which this schema has no place".to_owned(),
    }
}
