//! Finds the nodes that the matcher need not search. A shortcut can only accept: what it does not is matched in full.

use super::compiled::{Marker, Plan};
use super::node::{Node, Nodes};
use super::pattern::{AttributeRead, Branch, Edge, Expectation, Presence, Shortcut};
use super::writes::Link;
use crate::template::ids::{NodeId, ParameterSet};

pub fn find(plan: &mut Plan) {
    for id in (0..plan.nodes.len()).map(NodeId::from) {
        plan.nodes[id].pattern.shortcut = plain_shortcut(&plan.nodes, &plan.nodes[id]);
    }
    // A cross link may lead into any node, which must then be in the match.
    if plan.cross_links.is_empty() {
        let read = parameters_read(plan);
        find_ensured(&mut plan.nodes, plan.root, read);
    }
    let ensured =
        || plan.nodes.iter().map(|node| &node.pattern).filter(|it| matches!(it.shortcut, Shortcut::EnsuredBySchema));
    plan.has_ensured_parts = ensured().any(|pattern| !pattern.edges.is_empty() || !pattern.reads.is_empty());
}

fn plain_shortcut(nodes: &Nodes, node: &Node) -> Shortcut {
    let pattern = &node.pattern;
    if pattern.is_unclassified {
        return Shortcut::None;
    }
    if node.given.is_some() && pattern.edges.is_empty() && pattern.reads.is_empty() {
        return Shortcut::Leaf;
    }
    if let [Edge { branches, presence: Presence::Required, .. }] = pattern.edges.as_slice()
        && let [Branch { is_backward: false, attr: Some(attr), child, .. }] = branches.as_slice()
        && nodes[*child].class.is_some()
        && pattern.reads.is_empty()
        && pattern.fixed_values.is_empty()
    {
        return Shortcut::PointsAtClass(*attr, *child);
    }
    Shortcut::None
}

/// The parameters whose values are read even of a perfect match. A record with no name is known by them all.
fn parameters_read(plan: &Plan) -> ParameterSet {
    let mut read: ParameterSet = match plan.named_by {
        Some(name) => ParameterSet::of(name),
        None => plan.parameters.keys().collect(),
    };
    for marker in &plan.markers {
        if let Marker::Parameter(parameter) = marker {
            read.insert(*parameter);
        }
    }
    read.union(plan.compared_parameters())
}

/// Returns whether every instance that passes the schema is a perfect candidate for the node. A `Date_time` is one: the
/// schema demands its date, its time and their numbers. Recursion is as deep as the tree, which has a limit.
fn find_ensured(nodes: &mut Nodes, id: NodeId, read: ParameterSet) -> bool {
    let branches: Vec<Branch> = nodes[id].pattern.edges.iter().flat_map(|edge| edge.branches.clone()).collect();
    let mut is_ensured = true;
    for branch in branches {
        let is_branch = |link: &&Link| link.target == branch.child && link.attr == branch.attr;
        let is_demanded = nodes[id].expansion.links.iter().find(is_branch).is_some_and(|link| link.is_ensured);
        is_ensured &= find_ensured(nodes, branch.child, read) && is_demanded && !branch.is_backward;
    }
    let node = &mut nodes[id];
    let cannot_fail = |read: &AttributeRead| read.is_ensured || !read.is_needed && read.expects == Expectation::Nothing;
    is_ensured &= node.class.is_none()
        && node.given.is_none()
        && !node.pattern.is_unclassified
        && node.pattern.fixed_values.is_empty()
        && node.pattern.reads.iter().all(cannot_fail)
        && !node.pattern.binds.intersects(read);
    if is_ensured {
        node.pattern.shortcut = Shortcut::EnsuredBySchema;
    }
    is_ensured
}
