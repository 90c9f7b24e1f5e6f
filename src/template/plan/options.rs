//! Carries what is asked of a parameter, by its options and by the keys and checks that read it, to the edges and nodes
//! that lead to it.

use super::compiled::Plan;
use super::node::{Nodes, subtree};
use super::pattern::Edge;
use crate::template::definition::{Definition, Parameter};
use crate::template::ids::{NodeId, ParameterSet};

pub fn apply(plan: &mut Plan, definition: &Definition) {
    let with = |option: fn(&Parameter) -> bool| -> ParameterSet {
        definition.parameters.iter_enumerated().filter(|(_, parameter)| option(parameter)).map(|(id, _)| id).collect()
    };
    let single = with(|parameter| parameter.is_single);
    let closed = with(|parameter| parameter.is_closed);
    let compared = plan.compared_parameters().union(single).union(closed);
    for id in subtree(&plan.nodes, plan.root).collect::<Vec<_>>() {
        let is_root = id == plan.root;
        let pattern = &mut plan.nodes[id].pattern;
        for edge in &mut pattern.edges {
            // The class of a date decides whether the date is read, though it binds no parameter itself.
            let decides = if edge.classifies && !is_root { pattern.binds } else { edge.binds };
            edge.is_compared = decides.intersects(compared);
            // What is shared is not this record's to limit, and further classes are welcome on any of its parts.
            if is_root || pattern.is_own && !edge.classifies {
                edge.single = edge.binds.intersection(single).iter().next();
            }
            if is_root || pattern.is_own && !(edge.classifies && edge.branches.len() == 1) {
                edge.is_closed = edge.binds.intersects(closed);
            }
        }
        leave_free_text(&mut plan.nodes, id);
    }
    let unclassified = with(|parameter| parameter.is_unclassified);
    for edge in plan.root().pattern.edges.clone().iter().filter(|edge| edge.binds.intersects(unclassified)) {
        for branch in &edge.branches {
            plan.nodes[branch.child].pattern.is_unclassified = true;
        }
    }
}

/// Where a node takes free text as a class, such text is no faulty try at another of its classes.
fn leave_free_text(nodes: &mut Nodes, id: NodeId) {
    let class_node = |edge: &Edge| subtree(nodes, edge.branches.first()?.child).find(|it| nodes[*it].class.is_some());
    let classes: Vec<NodeId> =
        nodes[id].pattern.edges.iter().filter(|it| it.classifies).filter_map(class_node).collect();
    let mut free = classes.iter().filter_map(|class| nodes[*class].class.as_ref()).filter(|rule| rule.is_free);
    let Some(library) = free.find_map(|rule| Some(rule.library.as_ref()?.constant()?.to_owned())) else { return };
    for class in classes {
        if let Some(rule) = &mut nodes[class].class {
            rule.free_text_library = Some(library.clone());
        }
    }
}
