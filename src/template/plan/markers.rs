//! Compiles the `when` clause: what an instance must have to be a template's record.

use super::compiled::{Marker, Plan};
use super::node::{ClassRule, subtree};
use super::pattern::Edge;
use super::restriction::Restrictions;
use crate::base::text::TextError;
use crate::rdl::ReferenceData;
use crate::template::definition::{self, Definition};

pub fn compile(plan: &mut Plan, definition: &Definition, rdl: &ReferenceData) -> Result<(), TextError> {
    for written in &definition.markers {
        let marker = compile_marker(written, plan, definition, rdl)?;
        plan.markers.push(marker);
    }
    // Most instances that a template is tried on are not its records. With these edges first, that is soon known.
    let edges = plan.root().pattern.edges.iter().cloned();
    let (first, rest): (Vec<_>, Vec<_>) = edges.partition(|edge| leads_to_marker(plan, edge));
    plan.marker_edges = first.len();
    plan.nodes[plan.root].pattern.edges = [first, rest].concat();
    Ok(())
}

/// A marker is written as a parameter, or as a class that the path fixes.
fn compile_marker(
    written: &definition::Marker,
    plan: &mut Plan,
    definition: &Definition,
    rdl: &ReferenceData,
) -> Result<Marker, TextError> {
    let name = &written.name;
    let parameter = definition.parameter(&name.text);
    let is_meant = |rule: &ClassRule| match parameter {
        Some(parameter) => rule.name.parameter == Some(parameter),
        None => rule.name.constant() == Some(&name.text),
    };
    let mut class_nodes = plan.nodes.iter_enumerated().filter_map(|(id, node)| Some((id, node.class.as_ref()?)));
    let Some((node, rule)) = class_nodes.find(|(_, rule)| is_meant(rule)) else {
        return match parameter {
            Some(parameter) => Ok(Marker::Parameter(parameter)),
            None if plan.unresolved_name.is_some() => Ok(Marker::Impossible),
            None => {
                let fixed = plan.nodes.iter().filter_map(|node| node.class.as_ref()?.name.constant());
                Err(name.unknown("parameter or fixed class", definition.parameter_names().chain(fixed)))
            }
        };
    };
    let restrictions = if written.restrictions.is_empty() {
        rule.restrictions.clone()
    } else {
        Restrictions::resolve(&written.restrictions, rdl, &mut plan.unresolved_name)
    };
    Ok(Marker::Class { node, restrictions })
}

fn leads_to_marker(plan: &Plan, edge: &Edge) -> bool {
    let nodes = || edge.branches.iter().flat_map(|branch| subtree(&plan.nodes, branch.child));
    plan.markers.iter().any(|marker| match marker {
        Marker::Parameter(parameter) => edge.binds.contains(*parameter),
        Marker::Class { node, .. } => nodes().any(|id| id == *node),
        Marker::Impossible => false,
    })
}
