//! Turns a plan's graph into a tree, by which a record is matched from its root outwards.
//!
//! The links are walked breadth first from the root, in both directions. The first link to reach a node becomes its
//! edge, and any later one a cross link. Then, from the leaves up, each edge learns what lies beyond it.

use typed_index_collections::TiVec;

use super::compiled::{CrossLink, Plan};
use super::graph::{Graph, Placement};
use super::node::{ClassRule, Node, Nodes};
use super::pattern::{Branch, Edge, Presence};
use crate::base::text::TextError;
use crate::template::definition::{Definition, Parameter, TemplateKind, Type};
use crate::template::ids::{NodeId, ParameterSet};

/// Matching recurses this deep at most.
const DEEPEST_PART: usize = 64;

pub fn build(graph: Graph, definition: &Definition) -> Result<Plan, TextError> {
    let Graph { mut plan, placements } = graph;
    if let Some(parameter) = plan.root().expansion.needs.iter().next() {
        let name = &definition.parameters[parameter].name;
        return Err(name.error(format!("{} cannot be optional: the path's first instance needs it", name.text)));
    }
    // At the root, the name of a class is text like any other: the record is the class itself.
    plan.nodes[plan.root].class = None;
    let order = add_edges(&mut plan, &placements, definition)?;
    for id in order.into_iter().rev() {
        summarize(&mut plan.nodes, id, definition);
    }
    require_all_used(&plan, definition)?;
    Ok(plan)
}

fn require_all_used(plan: &Plan, definition: &Definition) -> Result<(), TextError> {
    // A base template of PLCSlib may hang on what it is given, out of sight of its own first instance.
    let may_leave_some = definition.kind == TemplateKind::Base && definition.model.is_nested();
    if may_leave_some || plan.unresolved_name.is_some() {
        return Ok(());
    }
    // Recognition reads no subtype, and a pack may be older than a parameter that `parameters from` has brought.
    let may_be_unused =
        |it: &Parameter| matches!(it.kind, Type::Subtype) || it.is_extra() && it.name.file != definition.name.file;
    let mut parameters = definition.parameters.iter_enumerated();
    match parameters.find(|(id, it)| !plan.root().pattern.binds.contains(*id) && !may_be_unused(it)) {
        Some((_, unused)) => {
            Err(unused.name.error(format!("the path of {} does not use {}", definition.name.text, unused.name.text)))
        }
        None => Ok(()),
    }
}

/// For each node, a branch for every link from it or to it.
fn neighbours(nodes: &Nodes) -> TiVec<NodeId, Vec<Branch>> {
    let mut neighbours: TiVec<NodeId, _> = vec![Vec::new(); nodes.len()].into();
    for (holder, node) in nodes.iter_enumerated() {
        for link in &node.expansion.links {
            let branch =
                |is_backward, child| Branch { is_backward, attr: link.attr, attr_name: link.attr_name.clone(), child };
            neighbours[holder].push(branch(false, link.target));
            neighbours[link.target].push(branch(true, holder));
        }
    }
    neighbours
}

/// Returns the nodes in the order in which they were reached, so that each comes after its parent.
fn add_edges(
    plan: &mut Plan,
    placements: &TiVec<NodeId, Placement>,
    definition: &Definition,
) -> Result<Vec<NodeId>, TextError> {
    let mut neighbours = neighbours(&plan.nodes);
    let mut depths: TiVec<NodeId, Option<usize>> = vec![None; plan.nodes.len()].into();
    depths[plan.root] = Some(0);
    plan.nodes[plan.root].pattern.is_own = true;
    let mut order = vec![plan.root];
    let mut next = 0;
    while let Some(&parent) = order.get(next) {
        next += 1;
        let depth = depths[parent].unwrap_or(0) + 1;
        if depth > DEEPEST_PART {
            let message = format!("the path is a chain past the limit of {DEEPEST_PART} instances");
            return Err(definition.name.error(message));
        }
        let mut branches = std::mem::take(&mut neighbours[parent]);
        branches.sort_by_key(|branch| branch.child);
        for branch in branches {
            let Branch { child, attr, is_backward, .. } = branch;
            let is_way_back =
                |back: &Branch| back.child == parent && back.attr == attr && back.is_backward != is_backward;
            if let Some(way_back) = neighbours[child].iter().position(is_way_back) {
                neighbours[child].remove(way_back);
            }
            if depths[child].is_some() {
                let (holder, target) = if is_backward { (child, parent) } else { (parent, child) };
                plan.cross_links.extend(attr.map(|attr| CrossLink { holder, attr, target }));
                continue;
            }
            depths[child] = Some(depth);
            order.push(child);
            add_edge(plan, placements, parent, branch);
        }
    }
    match plan.nodes.iter().zip(&depths).find(|(node, depth)| depth.is_none() && node.given.is_none()) {
        Some((node, _)) => {
            Err(definition.name.error(format!("nothing links the path's {} to its first instance", node.entity_name)))
        }
        None => Ok(order),
    }
}

fn add_edge(plan: &mut Plan, placements: &TiVec<NodeId, Placement>, parent_id: NodeId, branch: Branch) {
    let child_id = branch.child;
    let is_shared =
        plan.shared_calls.iter().any(|call| call.nodes.contains(&child_id) && !call.nodes.contains(&plan.root));
    let Ok([parent, child]) = plan.nodes.raw.get_disjoint_mut([parent_id.index(), child_id.index()]) else { return };
    let own_needs = child.expansion.needs.without(parent.expansion.needs);
    // What a path is given is there whether or not the part that uses it is.
    if child.given.is_none() {
        child.expansion.needs = child.expansion.needs.union(parent.expansion.needs);
    }
    child.pattern.is_own = parent.pattern.is_own && child.given.is_none() && !is_shared;
    if parent.class.is_some() {
        return;
    }
    let (outer, inner) = (&placements[parent_id], &placements[child_id]);
    // The first node of an `or` becomes a further branch of the edge that it stands in for.
    if let Some(replaced) = &inner.instead_of
        && inner.instead_of != outer.instead_of
    {
        let is_replaced = |edge: &&mut Edge| edge.branches.iter().any(|way| replaced.contains(&way.child));
        if let Some(edge) = parent.pattern.edges.iter_mut().find(is_replaced) {
            edge.branches.push(branch);
            return;
        }
    }
    let presence = if inner.optional_in.iter().any(|statement| !outer.optional_in.contains(statement)) {
        Presence::Lenient
    } else if own_needs.is_empty() {
        Presence::Required
    } else {
        Presence::IfBound(own_needs)
    };
    parent.pattern.edges.push(Edge { branches: vec![branch], presence, ..Edge::default() });
}

/// Works out what a node and its edges bind, from its children, which are done.
fn summarize(nodes: &mut Nodes, id: NodeId, definition: &Definition) {
    let mut edges = std::mem::take(&mut nodes[id].pattern.edges);
    for edge in &mut edges {
        summarize_edge(edge, nodes, definition);
    }
    let Node { given, class, expansion, pattern, .. } = &mut nodes[id];
    if class.is_some() {
        pattern.reads.clear();
        pattern.fixed_values.clear();
    }
    for read in &mut pattern.reads {
        read.is_needed |= expansion.needs.contains(read.parameter);
    }
    let of_class = class.iter().flat_map(|rule| [Some(&rule.name), rule.library.as_ref()]);
    pattern.own_parameters = of_class
        .filter_map(|source| source?.parameter)
        .chain(given.iter().map(|given| given.parameter))
        .chain(pattern.reads.iter().map(|read| read.parameter))
        .collect();
    pattern.binds = edges.iter().map(|edge| edge.binds).fold(pattern.own_parameters, ParameterSet::union);
    pattern.edges = edges;
}

fn summarize_edge(edge: &mut Edge, nodes: &Nodes, definition: &Definition) {
    let children = || edge.branches.iter().map(|branch| &nodes[branch.child]);
    let rule = children().next().and_then(|child| class_rule(nodes, child));
    edge.binds = children().map(|child| child.pattern.binds).fold(ParameterSet::default(), ParameterSet::union);
    edge.classifies = rule.is_some();
    edge.is_selective = rule.is_some_and(|rule| rule.is_selective);
    edge.takes_any_class = rule.is_some_and(|rule| rule.restrictions.is_empty());
    if edge.presence == Presence::Lenient && edge.binds.iter().any(|id| definition.parameters[id].is_required) {
        edge.presence = Presence::Required;
    }
}

/// The rule of a node that is a class, or that does nothing but point at one.
fn class_rule<'a>(nodes: &'a Nodes, node: &'a Node) -> Option<&'a ClassRule> {
    match node.pattern.edges.as_slice() {
        [only] if node.pattern.reads.is_empty() => nodes[only.branches.first()?.child].class.as_ref(),
        _ => node.class.as_ref(),
    }
}
