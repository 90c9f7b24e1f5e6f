//! Finds the parts that a rule pack has added to a record's path.
//!
//! A call that gives nothing of such a part leaves it out, since a further call may assign it. If none does, the checks
//! of the data set say that it is missing.

use super::compiled::Plan;
use super::node::subtree;
use super::pattern::Presence;
use crate::template::definition::{Definition, TemplateKind};
use crate::template::ids::{NodeId, ParameterSet};

pub fn find(plan: &mut Plan, definition: &Definition) {
    let parameters = &definition.parameters;
    let added: ParameterSet = parameters.keys().filter(|id| parameters[*id].is_added).collect();
    // Nothing looks for a base template's parts in the data set.
    if added.is_empty() || definition.kind == TemplateKind::Base {
        return;
    }
    let edges = plan.root().pattern.edges.clone();
    for (index, edge) in edges.iter().enumerate().skip(plan.marker_edges) {
        let others = edges.iter().enumerate().filter(|(other, _)| *other != index).map(|(_, other)| other.binds);
        let elsewhere = others.fold(plan.root().pattern.own_parameters, ParameterSet::union);
        let own = edge.binds.intersection(added).without(elsewhere);
        let Some(needed) = own.iter().find(|id| parameters[*id].is_mandatory()) else { continue };
        if edge.presence != Presence::Required || edge.branches.iter().any(|branch| !branch.is_backward) {
            continue;
        }
        let mut nodes: Vec<NodeId> = edge.branches.iter().flat_map(|it| subtree(&plan.nodes, it.child)).collect();
        // The tree ends at a class, and its library hangs on that.
        let classes = nodes.iter().map(|node| &plan.nodes[*node]).filter(|node| node.class.is_some());
        let libraries: Vec<NodeId> = classes.flat_map(|node| &node.expansion.links).map(|link| link.target).collect();
        nodes.extend(libraries);
        for node in nodes {
            plan.nodes[node].expansion.needs.insert(needed);
        }
        plan.added_parts.push(own);
    }
}
