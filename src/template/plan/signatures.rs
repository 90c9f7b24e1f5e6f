//! Finds the classes by which a record can still be told when it has lost its marker.
//!
//! They are the classes that its path fixes and that no other template names. Only a usage report has a date of the
//! class `Date_cumulative_product_usage_recorded`, so a property with such a date was meant to be one.

use super::compiled::{Marker, Plan, Signature};
use super::context::PlanContext;
use super::node::{ClassRule, Node};
use crate::rdl::STD;
use crate::template::definition::{Definition, Operand, Statement, Word};
use crate::template::ids::NodeId;

pub fn find(plan: &mut Plan, definition: &Definition, context: PlanContext<'_>) {
    if !definition.is_enforced_record() {
        return;
    }
    let rdl = context.rdl;
    let is_marker = |id| plan.markers.iter().any(|it| matches!(it, Marker::Class { node, .. } if *node == id));
    let mut signatures = Vec::new();
    for (id, rule) in plan.nodes.iter().filter(|node| node.pattern.is_own).flat_map(|node| classes_of(plan, node)) {
        let Some(name) = rule.name.constant() else { continue };
        if !is_marker(id) && !rule.restrictions.is_empty() && is_particular(name, definition, context) {
            let is_decisive = rule.restrictions.classes().all(|class| rdl.urn(rdl.home(class)) != STD);
            signatures.push(Signature { node: id, restrictions: rule.restrictions.clone(), is_decisive });
        }
    }
    plan.signatures = signatures;
}

/// The class nodes that a node points at.
fn classes_of<'p>(plan: &'p Plan, node: &'p Node) -> impl Iterator<Item = (NodeId, &'p ClassRule)> {
    let children = node.pattern.edges.iter().flat_map(|edge| &edge.branches).map(|branch| branch.child);
    children.filter_map(|id| Some((id, plan.nodes[id].class.as_ref()?)))
}

/// Whether only this template, and those that extend it, name a class. No rule pack takes a bundled signature away.
fn is_particular(class: &str, definition: &Definition, context: PlanContext<'_>) -> bool {
    let catalog = context.catalog;
    let Some(own) = fixed_words(definition).find(|word| word.text == class) else { return false };
    let counts = |word: &Word| word.text == class && (catalog.is_bundled(word.file) || !catalog.is_bundled(own.file));
    let is_built_on_it =
        |other: &Definition| other.shadows.iter().chain([&other.name]).any(|name| name.text == definition.name.text);
    // The template of the same kind in another model stands for the same record, and never meets the same data.
    let kind = |it: &Definition| it.record_kind.map(|kind| &kind.name);
    let is_its_twin = |other: &Definition| {
        other.model != definition.model && kind(other).is_some_and(|it| Some(it) == kind(definition))
    };
    !catalog
        .definitions
        .iter()
        .filter(|other| !is_built_on_it(other) && !is_its_twin(other))
        .flat_map(fixed_words)
        .any(counts)
}

/// Every word of a definition that may be the name of a class.
fn fixed_words(definition: &Definition) -> impl Iterator<Item = &Word> {
    let of_parameters = definition.parameters.iter().flat_map(|it| it.restrictions.iter().flatten().chain(&it.default));
    let operands = definition.path.iter().flat_map(|statement| match statement {
        Statement::Call(call, _) => call.arguments.iter().map(|(_, operand)| operand).collect(),
        Statement::Set { value, .. } => vec![value],
        Statement::Make(..) | Statement::Bind(..) | Statement::Subtype(..) => Vec::new(),
    });
    of_parameters.chain(operands.filter(|operand| matches!(operand, Operand::Fixed(..))).map(Operand::word))
}
