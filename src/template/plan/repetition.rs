//! Finds the nodes that a call makes several times.
//!
//! A message lists its content through one `Content_item_selected` for each item. Such a node has room for one instance
//! where its parameter takes many, and nothing else hangs on it.

use super::compiled::Plan;
use super::node::Node;
use crate::step::schema::AttrId;
use crate::template::definition::Definition;
use crate::template::ids::{NodeId, ParameterId};

pub fn find(plan: &mut Plan, definition: &Definition) {
    let mut repeated: Vec<(NodeId, ParameterId)> = Vec::new();
    for parent in &plan.nodes {
        let branches = parent.pattern.edges.iter().flat_map(|edge| &edge.branches);
        for branch in branches.filter(|branch| branch.is_backward || is_aggregate(parent, branch.attr)) {
            let node = &plan.nodes[branch.child];
            if let [edge] = node.pattern.edges.as_slice()
                && let [to_item] = edge.branches.as_slice()
                && let Some(given) = &plan.nodes[to_item.child].given
                && definition.parameters[given.parameter].is_many
                && !is_aggregate(node, to_item.attr)
            {
                repeated.push((branch.child, given.parameter));
            }
        }
    }
    for (node, parameter) in repeated {
        plan.nodes[node].expansion.repeats_for = Some(parameter);
    }
}

fn is_aggregate(node: &Node, attr: Option<AttrId>) -> bool {
    node.expansion.writes.iter().any(|write| Some(write.attr) == attr && write.is_aggregate)
}
