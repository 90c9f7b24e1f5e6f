//! Turns a plan's graph into a tree, by which a record is matched from its root outwards.

use super::{Branch, Edge, Expectation, Link, Node, NodeId, Parameters, Plan, Presence, Read};
use crate::schema::AttrId;
use crate::template::definition::{Definition, Flaw, Model, Parameter, Role};

/// Matching recurses this deep at most.
const DEEPEST_PART: usize = 64;

pub fn grow(plan: &mut Plan, definition: &Definition) -> Result<(), Flaw> {
    if let Some(parameter) = plan.root().needs.iter().next() {
        let name = &definition.parameters[parameter].name;
        return Err(name.flaw(format!("{} cannot be optional: the path's first instance needs it", name.text)));
    }
    // At the root, the name of a class is text like any other: the record is the class itself.
    plan.nodes[plan.root].class = None;
    let order = span(plan, definition)?;
    for node in order.iter().rev() {
        summarize(&mut plan.nodes, *node, definition);
    }
    let root = plan.root;
    for edge in &mut plan.nodes[root].edges {
        let flagged =
            |flag: fn(&Parameter) -> bool| edge.binds.iter().find(|index| flag(&definition.parameters[*index]));
        (edge.single, edge.closed) =
            (flagged(|parameter| parameter.is_single), flagged(|parameter| parameter.is_closed));
    }
    let unused = definition.parameters.iter().enumerate().find(|(index, _)| !plan.root().binds.contains(*index));
    match unused {
        Some((_, parameter))
            if plan.lack.is_none() && (definition.role != Role::Base || definition.model == Model::Ap239) =>
        {
            Err(parameter
                .name
                .flaw(format!("the path of {} does not use {}", definition.name.text, parameter.name.text)))
        }
        _ => Ok(()),
    }
}

/// Walks the links in both directions, nearest nodes first, and returns the nodes in that order.
fn span(plan: &mut Plan, definition: &Definition) -> Result<Vec<NodeId>, Flaw> {
    let mut around: Vec<Vec<Branch>> = vec![Vec::new(); plan.nodes.len()];
    for (holder, node) in plan.nodes.iter().enumerate() {
        for link in &node.links {
            let branch =
                |is_backward, child| Branch { is_backward, attr: link.attr, attr_name: link.attr_name.clone(), child };
            around[holder].push(branch(false, link.target));
            around[link.target].push(branch(true, holder));
        }
    }
    let mut depths = vec![None; plan.nodes.len()];
    let mut order = vec![plan.root];
    depths[plan.root] = Some(0);
    plan.nodes[plan.root].is_own = true;
    let mut next = 0;
    while let Some(&parent) = order.get(next) {
        next += 1;
        let depth = depths[parent].unwrap_or(0) + 1;
        if depth > DEEPEST_PART {
            return Err(definition
                .name
                .flaw(format!("the path is a chain past the limit of {DEEPEST_PART} instances")));
        }
        let mut branches = std::mem::take(&mut around[parent]);
        branches.sort_by_key(|branch| branch.child);
        for branch in branches {
            let (child, attr, is_backward) = (branch.child, branch.attr, branch.is_backward);
            if let Some(twin) = around[child]
                .iter()
                .position(|back| (back.child, back.attr, back.is_backward) == (parent, attr, !is_backward))
            {
                around[child].remove(twin);
            }
            if depths[child].is_some() {
                let (holder, target) = if is_backward { (child, parent) } else { (parent, child) };
                plan.cross_links.extend(attr.map(|attr| (holder, attr, target)));
                continue;
            }
            depths[child] = Some(depth);
            order.push(child);
            attach(plan, parent, branch);
        }
    }
    match plan.nodes.iter().zip(&depths).find(|(node, depth)| depth.is_none() && node.given.is_none()) {
        Some((node, _)) => {
            Err(definition.name.flaw(format!("nothing links the path's {} to its first instance", node.entity_name)))
        }
        None => Ok(order),
    }
}

fn attach(plan: &mut Plan, parent: NodeId, branch: Branch) {
    let child = branch.child;
    let is_shared = plan.shares.iter().any(|share| share.nodes.contains(&child) && !share.nodes.contains(&plan.root));
    let Ok([parent, node]) = plan.nodes.get_disjoint_mut([parent, child]) else { return };
    let own_needs = node.needs.without(parent.needs);
    // What a path is given is there whether or not the part that uses it is.
    if node.given.is_none() {
        node.needs = node.needs.with(parent.needs);
    }
    node.is_own = parent.is_own && node.given.is_none() && !is_shared;
    if parent.class.is_some() {
        return;
    }
    let written = node.instead_of.as_ref().filter(|_| node.instead_of != parent.instead_of);
    let is_written =
        |edge: &&mut Edge| written.is_some_and(|nodes| edge.branches.iter().any(|way| nodes.contains(&way.child)));
    if let Some(edge) = parent.edges.iter_mut().find(is_written) {
        edge.branches.push(branch);
        return;
    }
    let presence = if node.optional_in.iter().any(|statement| !parent.optional_in.contains(statement)) {
        Presence::Lenient
    } else if own_needs.is_empty() {
        Presence::Required
    } else {
        Presence::IfBound(own_needs)
    };
    let (binds, classifies, selects, yields, single, closed) = Default::default();
    parent.edges.push(Edge { branches: vec![branch], presence, binds, classifies, selects, yields, single, closed });
}

/// Works out what a node's edges bind and mean, from its children, which are done.
fn summarize(nodes: &mut [Node], index: NodeId, definition: &Definition) {
    let mut edges = std::mem::take(&mut nodes[index].edges);
    for edge in &mut edges {
        let children = || edge.branches.iter().map(|branch| &nodes[branch.child]);
        let binds = children().fold(Parameters::default(), |binds, child| binds.with(child.binds));
        let rule = children().next().and_then(|child| class_of(nodes, child));
        edge.selects = rule.is_some_and(|rule| rule.selects);
        edge.yields = rule.is_some_and(|rule| rule.limits.is_empty());
        (edge.classifies, edge.binds) = (rule.is_some(), binds);
        if edge.presence == Presence::Lenient
            && binds.iter().any(|parameter| definition.parameters[parameter].is_required)
        {
            edge.presence = Presence::Required;
        }
    }
    let node = &mut nodes[index];
    if node.class.is_some() {
        (node.reads, node.fixed) = Default::default();
    }
    for read in &mut node.reads {
        read.is_needed |= node.needs.contains(read.parameter);
    }
    let of_class = node.class.iter().flat_map(|rule| [Some(&rule.name), rule.library.as_ref()]);
    let (given, read) = (node.given.iter().map(|given| given.parameter), node.reads.iter().map(|read| read.parameter));
    node.own_parameters = of_class.filter_map(|feed| feed?.parameter).chain(given).chain(read).collect();
    node.binds = edges.iter().fold(node.own_parameters, |binds, edge| binds.with(edge.binds));
    node.edges = edges;
    nodes[index].points_at = pointed_class(nodes, &nodes[index]);
}

fn pointed_class(nodes: &[Node], node: &Node) -> Option<(AttrId, NodeId)> {
    let [Edge { branches, presence: Presence::Required, .. }] = node.edges.as_slice() else { return None };
    let [Branch { is_backward: false, attr, child, .. }] = branches.as_slice() else { return None };
    attr.zip(Some(*child)).filter(|_| nodes[*child].class.is_some() && node.reads.is_empty() && node.fixed.is_empty())
}

/// Finds the nodes that a check of sound data need not look into. `read` are the parameters that keys, marks and checks read.
pub fn find_ensured(plan: &mut Plan, index: NodeId, read: Parameters) -> bool {
    let mut is_ensured = plan.cross_links.is_empty();
    for edge in plan.nodes[index].edges.clone() {
        for branch in &edge.branches {
            let is_link = |link: &&Link| link.target == branch.child && link.attr == branch.attr;
            let is_there = plan.nodes[index].links.iter().find(is_link).is_some_and(|link| link.is_ensured);
            is_ensured &= find_ensured(plan, branch.child, read) && is_there && !branch.is_backward;
        }
    }
    let node = &mut plan.nodes[index];
    let is_harmless = |read: &Read| read.is_ensured || !read.is_needed && read.expects == Expectation::Nothing;
    is_ensured &=
        node.class.is_none() && node.given.is_none() && node.fixed.is_empty() && node.reads.iter().all(is_harmless);
    node.is_ensured = is_ensured && node.binds.among(read).is_empty();
    node.is_ensured
}

/// The rule of a node that is a class, or that does nothing but point at one.
fn class_of<'a>(nodes: &'a [Node], node: &'a Node) -> Option<&'a super::ClassRule> {
    match node.edges.as_slice() {
        [only] if node.reads.is_empty() => nodes[only.branches.first()?.child].class.as_ref(),
        _ => node.class.as_ref(),
    }
}
