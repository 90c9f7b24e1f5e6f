//! Words a reference that does not suit its parameter.

use std::cmp::Reverse;

use super::site::CallSite;
use crate::base::text::Span;
use crate::finding::{Code, Finding, one_of, with_article};
use crate::template::definition::{TemplateKind, Type};
use crate::template::expand::{Argument, Invocation};
use crate::template::ids::{NodeId, ParameterId};
use crate::template::naming::called;
use crate::template::plan::TemplateSet;

/// Each has first what is written.
pub enum Refusal {
    Malformed(String),
    Several(String),
    /// With the parts that the call does offer.
    NoSuchPart(String, String),
    /// With what it is: `a product`.
    Other(String, String),
    /// The call would make a suitable instance, of this name, if it had these arguments.
    LeftOut(String, String, Vec<String>),
}

impl Refusal {
    pub fn left_out(reference: &str, call: &Invocation<'_>, node: NodeId, templates: &TemplateSet<'_>) -> Self {
        let parameters = &templates.definition(call.plan).parameters;
        let absent =
            call.plan.nodes[node].expansion.needs.iter().filter(|it| matches!(call.arguments[*it], Argument::Absent));
        let argument = |parameter: ParameterId| {
            let sign = if matches!(parameters[parameter].kind, Type::Entity(_)) { "@" } else { "" };
            format!("{}='{sign}…'", parameters[parameter].name.text)
        };
        let name = call.plan.references.iter().find(|(_, offered)| *offered == node).map_or("", |(name, _)| name);
        let label = reference.split('.').next().unwrap_or_default();
        Self::LeftOut(label.to_owned(), name.replace('_', " "), absent.map(argument).collect())
    }

    pub fn finding(
        self,
        site: &CallSite<'_>,
        parameter: ParameterId,
        span: Span,
        templates: &TemplateSet<'_>,
    ) -> Finding {
        let (subject, name) = (site.subject(), site.name(parameter));
        let has = |written: &str| format!("{subject} has {written} as its {name}");
        let (message, help) = match self {
            Self::Malformed(written) => (
                has(&written),
                "write a reference: '@1' for a labelled call, or '#65' for an instance of the --base file".to_owned(),
            ),
            Self::Several(written) => {
                (has(&written), "give one reference, as '@1' for a call or '#65' for an instance".to_owned())
            }
            Self::NoSuchPart(written, offered) => (has(&written), format!("write {offered}")),
            Self::LeftOut(label, part, arguments) => (
                format!("{}, but {label} has no {part}", has(&label)),
                format!("add {} to {label}", arguments.join(", ")),
            ),
            Self::Other(written, found) => match wanted(site, parameter, templates) {
                Some((noun, help)) => (format!("in {subject}, {name} must be {noun}, but {written} is {found}"), help),
                None => (
                    format!("{}, but {written} is {found}", has(&written)),
                    format!("refer to something else: the schema does not let this apply to {found}"),
                ),
            },
        };
        Finding::new(Code::InvalidValue, span, message).help(help)
    }
}

/// What a parameter takes, by the noun of a template that makes such a thing; and the help.
fn wanted(site: &CallSite<'_>, parameter: ParameterId, templates: &TemplateSet<'_>) -> Option<(String, String)> {
    let declared = &site.definition.parameters[parameter];
    let Type::Entity(names) = &declared.kind else { return None };
    let entities = one_of(names.iter().chain(&declared.conflicting).map(|name| with_article(&name.text)));
    let due = templates.schema.entity(&names.first()?.text)?;
    let called = called(site.plan, site.definition, parameter);
    let makers = templates.definitions().filter(|(_, it)| it.noun.is_some()).filter_map(|(template, definition)| {
        let plan = templates.plan(template).ok()?;
        let mut offered = plan.references.iter().flat_map(|(_, node)| &plan.nodes[*node].entities);
        let is_exact = offered.clone().any(|entity| *entity == due);
        let is_record = definition.kind == TemplateKind::Record;
        let aptness = (definition.noun() == called, is_exact, is_record, Reverse(definition.noun().len()));
        offered.any(|entity| templates.schema.is_a(*entity, due)).then_some((aptness, definition))
    });
    Some(match makers.max_by_key(|(aptness, _)| *aptness) {
        Some((_, maker)) => (
            with_article(maker.noun()),
            format!("refer to a call of {}, or to {entities} of the base", maker.name.text),
        ),
        None => (entities.clone(), format!("refer to {entities}")),
    })
}
