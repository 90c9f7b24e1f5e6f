//! Describes a reference that does not suit its parameter.

use std::cmp::Reverse;

use super::site::CallSite;
use crate::base::text::Span;
use crate::finding::Finding;
use crate::finding::fact::{CallFact, UnsuitedReference, Wanted};
use crate::template::definition::{TemplateKind, Type};
use crate::template::expand::{Argument, Invocation};
use crate::template::ids::{NodeId, ParameterId};
use crate::template::naming::called;
use crate::template::plan::TemplateSet;

/// Describes a reference to a call that would make a suitable instance at `node`, if it had more arguments.
pub fn left_out(
    reference: &str,
    call: &Invocation<'_>,
    node: NodeId,
    templates: &TemplateSet<'_>,
) -> UnsuitedReference {
    let declared = &templates.definition(call.plan).parameters;
    let absent =
        call.plan.nodes[node].expansion.needs.iter().filter(|it| matches!(call.arguments[*it], Argument::Absent));
    let parameters =
        absent.map(|it| (declared[it].name.text.clone(), matches!(declared[it].kind, Type::Entity(_)))).collect();
    let name = call.plan.references.iter().find(|(_, offered)| *offered == node).map_or("", |(name, _)| name);
    let label = reference.split('.').next().unwrap_or_default();
    UnsuitedReference::LeftOut { label: label.to_owned(), part: name.replace('_', " "), parameters }
}

pub fn finding(
    fault: UnsuitedReference,
    site: &CallSite<'_>,
    parameter: ParameterId,
    span: Span,
    templates: &TemplateSet<'_>,
) -> Finding {
    let wanted = matches!(fault, UnsuitedReference::Other { .. }).then(|| wanted(site, parameter, templates)).flatten();
    let (call, parameter) = (site.subject(), site.name(parameter).to_owned());
    Finding::of(CallFact::UnsuitedReference { call, parameter, fault, wanted }, span)
}

/// Returns the entities that a parameter takes, and the template that is most apt to make one.
fn wanted(site: &CallSite<'_>, parameter: ParameterId, templates: &TemplateSet<'_>) -> Option<Wanted> {
    let declared = &site.definition.parameters[parameter];
    let Type::Entity(names) = &declared.kind else { return None };
    let entities = names.iter().chain(&declared.conflicting).map(|name| name.text.clone()).collect();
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
    let maker = makers.max_by_key(|(aptness, _)| *aptness).map(|(_, it)| (it.noun().to_owned(), it.name.text.clone()));
    Some(Wanted { entities, maker })
}
