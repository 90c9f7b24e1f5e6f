//! Builds a plan's nodes, and holds each of their entities and attributes against the schema.

use std::ops::Range;

use typed_index_collections::TiVec;

use super::attribute::{attribute_read, written_as};
use super::compiled::Plan;
use super::context::PlanContext;
use super::flow::Flow;
use super::node::{ClassRule, Node};
use super::restriction::Restrictions;
use super::writes::{AttributeWrite, Link, ValueForm, ValueSource};
use crate::base::text::TextError;
use crate::step::schema::{AttrId, Base, EntityId, Layout, Shape, Slot};
use crate::template::definition::argument::{self, IGNORE};
use crate::template::definition::{Definition, Model, Parameter, Strictness, Type, Word};
use crate::template::ids::{NodeId, ParameterId, TemplateId};

/// A plan whose nodes have their links, and no edges yet.
#[derive(Default)]
pub struct Graph {
    pub plan: Plan,
    pub placements: TiVec<NodeId, Placement>,
}

/// Where a node stands in the path, which decides what kind of edge leads to it.
#[derive(Default)]
pub struct Placement {
    /// The numbers of the `optional` statements that it comes from.
    pub optional_in: Vec<usize>,
    /// For a node of an `or`, the nodes of the call that this one stands in for.
    pub instead_of: Option<Range<NodeId>>,
}

pub struct GraphBuilder<'a> {
    pub plan: Plan,
    pub placements: TiVec<NodeId, Placement>,
    context: PlanContext<'a>,
    /// The template that is being compiled.
    top: &'a Definition,
    /// For each node, the word that made it and its entity's layout.
    origins: TiVec<NodeId, (Word, Option<Layout>)>,
    /// The first node is left out whenever the second is.
    dependencies: Vec<(NodeId, NodeId)>,
}

impl<'a> GraphBuilder<'a> {
    pub fn new(template: TemplateId, context: PlanContext<'a>) -> Self {
        Self {
            plan: Plan { template, ..Plan::default() },
            placements: TiVec::new(),
            context,
            top: &context.catalog.definitions[template],
            origins: TiVec::new(),
            dependencies: Vec::new(),
        }
    }

    pub fn entities(&mut self, names: &[Word]) -> Vec<EntityId> {
        let schema = self.context.schema;
        let mut find = |name: &Word| {
            let entity = schema.entity(&name.text);
            if entity.is_none() {
                let known = schema.entity_names();
                self.plan.unresolved_name.get_or_insert_with(|| name.unknown("entity", known));
            }
            entity
        };
        names.iter().filter_map(&mut find).collect()
    }

    pub fn add(&mut self, node: Node, origin: &Word) -> NodeId {
        let layout = node.entities.first().map(|entity| self.context.schema.layout(*entity));
        self.origins.push((origin.clone(), layout));
        self.placements.push(Placement::default());
        self.plan.nodes.push_and_get_key(node)
    }

    pub fn make(&mut self, entity: &Word) -> NodeId {
        let schema = self.context.schema;
        let entities = self.entities(std::slice::from_ref(entity));
        if entities.iter().all(|entity| schema.is_abstract(*entity)) {
            self.forbid_expansion(
                entity.error(format!("{} has no instances in this schema", entity.text)).help("name a subtype"),
            );
        }
        let entity_name =
            entities.first().map_or(entity.text.as_str(), |entity| schema.entity_name(*entity)).to_owned();
        self.add(Node { entity_name, entities, ..Node::default() }, entity)
    }

    pub fn depend(&mut self, node: NodeId, on: NodeId) {
        self.dependencies.push((node, on));
    }

    /// The outermost parameter whose absence leaves this flow without a value.
    pub fn optional_parameter(&self, flow: &Flow) -> Option<ParameterId> {
        let has_no_fallback = flow.fixed.is_none();
        flow.parameter.filter(|id| has_no_fallback && self.top.parameters[*id].is_optional)
    }

    /// Only AP239 paths are ever run forwards.
    fn forbid_expansion(&mut self, error: TextError) {
        if self.top.model == Model::Ap239 {
            self.plan.expand_error.get_or_insert(error);
        }
    }

    /// The first of an attribute's names that the node's entity has, or else the first of all.
    pub fn known_name<'w>(&self, holder: NodeId, names: &'w [Word]) -> Option<&'w Word> {
        let entities = &self.plan.nodes[holder].entities;
        let is_known =
            |name: &&Word| entities.iter().any(|entity| self.context.schema.attribute(*entity, &name.text).is_some());
        names.iter().find(is_known).or(names.first())
    }

    /// A call can make only a subtype that has no attribute of its own.
    pub fn set_subtype(&mut self, node: NodeId, flow: &Flow) -> Result<(), TextError> {
        let schema = self.context.schema;
        let (Some(entity), Some(layout)) = (self.plan.nodes[node].entities.first(), &self.origins[node].1) else {
            return Ok(());
        };
        if flow.is_absent() {
            return Ok(());
        }
        let subtypes = schema.entities().filter(|it| schema.is_a(*it, *entity) && !schema.is_abstract(*it));
        let plain = subtypes.filter(|it| schema.layout(*it).slots.len() == layout.slots.len());
        let mut names: Vec<&str> = plain.map(|it| schema.entity_name(it)).collect();
        names.sort_by_key(|name| (*name != schema.entity_name(*entity), *name));
        if let Some((word, _)) = &flow.fixed
            && !names.iter().any(|name| name.eq_ignore_ascii_case(&word.text))
        {
            return Err(word.unknown_among("subtype without further attributes named", &names));
        }
        if let Some(parameter) = flow.parameter {
            self.plan.parameters[parameter].subtypes = names.into_iter().map(str::to_owned).collect();
        }
        self.plan.nodes[node].expansion.subtype = flow.source();
        Ok(())
    }

    /// `is_first` says that the holder is the first instance of the path that is running. `declared` is the parameter
    /// that the statement names, and `library` that of its class.
    pub fn set(
        &mut self,
        (holder, is_first): (NodeId, bool),
        attribute: &Word,
        flow: &Flow,
        declared: Option<&Parameter>,
        library: Option<ValueSource>,
    ) -> Result<(), TextError> {
        if self.plan.nodes[holder].given.is_some() {
            self.forbid_expansion(attribute.error("a path cannot change an instance that it is given"));
        }
        let slot = self.slot(holder, attribute, flow)?;
        match (flow.node, slot) {
            (Some(target), slot) => self.link((holder, is_first), attribute, slot.as_ref(), target),
            (None, Some(slot)) if !flow.is_absent() => {
                self.set_value(holder, attribute, &slot, flow, declared)?;
                if declared.is_some_and(|declared| matches!(declared.kind, Type::Class(_))) {
                    self.plan.nodes[holder].class = Some(self.class_rule(flow, library));
                }
            }
            (None, _) => {}
        }
        Ok(())
    }

    fn link(&mut self, (holder, is_first): (NodeId, bool), attribute: &Word, slot: Option<&Slot>, target: NodeId) {
        let schema = self.context.schema;
        let mut is_ensured = false;
        if let Some(slot) = slot {
            self.check_target(slot, attribute, target);
            let Shape { is_optional, is_aggregate, .. } = schema.shape(slot);
            // What a template is about stays, though a list of it is empty.
            if !(is_optional || is_first && is_aggregate) {
                self.depend(holder, target);
                let wanted = &self.plan.nodes[target].entities;
                is_ensured = schema.sole_entity(slot).is_some_and(|due| wanted.iter().any(|it| schema.is_a(due, *it)));
            }
        }
        let link = Link { attr: slot.map(|slot| slot.attr), attr_name: attribute.text.clone(), target, is_ensured };
        let links = &mut self.plan.nodes[holder].expansion.links;
        if !links.iter().any(|earlier| (earlier.attr, earlier.target) == (link.attr, link.target)) {
            links.push(link);
        }
    }

    /// What expansion writes, recognition reads: a parameter's value is bound, and a fixed text must be there.
    fn set_value(
        &mut self,
        holder: NodeId,
        attribute: &Word,
        slot: &Slot,
        flow: &Flow,
        declared: Option<&Parameter>,
    ) -> Result<(), TextError> {
        let shape = self.context.schema.shape(slot);
        let outermost = flow.parameter.map(|id| (id, &self.top.parameters[id]));
        let (form, source) = written_as(&shape, outermost.map(|(_, it)| it).or(declared), flow, attribute)?;
        if !shape.is_optional
            && let Some(parameter) = self.optional_parameter(flow)
        {
            self.plan.nodes[holder].expansion.needs.insert(parameter);
        }
        let Node { expansion, pattern, .. } = &mut self.plan.nodes[holder];
        if let Some((id, parameter)) = outermost {
            pattern.reads.push(attribute_read(slot.attr, &shape, id, parameter));
        } else if flow.fixed.as_ref().is_some_and(|(_, strictness)| *strictness != Strictness::Preferred)
            && let Some(text) = source.fixed.as_ref().filter(|text| argument::is_sent(text))
        {
            pattern.fixed_values.push((slot.attr, text.clone()));
        }
        let Shape { is_aggregate, is_optional, .. } = shape;
        expansion.writes.retain(|write| write.attr != slot.attr);
        expansion.writes.push(AttributeWrite { attr: slot.attr, source, form, is_aggregate, is_optional });
        Ok(())
    }

    /// An attribute that another edition lacks does no harm if the path only fills it with a fixed text.
    fn slot(&mut self, holder: NodeId, attribute: &Word, flow: &Flow) -> Result<Option<Slot>, TextError> {
        let schema = self.context.schema;
        let (Some(entity), Some(layout)) = (self.plan.nodes[holder].entities.first(), &self.origins[holder].1) else {
            return Ok(None);
        };
        let position = schema.attribute(*entity, &attribute.text).and_then(|attr| layout.position(attr));
        if let Some(position) = position {
            return Ok(layout.slots.get(position).cloned());
        }
        let known = || layout.slots.iter().map(|slot| schema.attribute_name(slot.attr));
        let error = attribute.unknown(&format!("attribute of {} named", layout.name), known());
        let listed = || format!("its attributes are {}", known().collect::<Vec<_>>().join(", "));
        let error = error.or_help(listed);
        if flow.parameter.is_some() || flow.node.is_some() {
            return Err(error);
        }
        self.plan.unresolved_name.get_or_insert(error);
        Ok(None)
    }

    fn check_target(&mut self, slot: &Slot, attribute: &Word, target: NodeId) {
        let schema = self.context.schema;
        let node = &self.plan.nodes[target];
        let is_admitted = match (&node.given, &self.origins[target].1) {
            (None, Some(layout)) => schema.admits(slot, layout),
            (Some(_), Some(layout)) if schema.admits(slot, layout) => true,
            (Some(_), Some(_)) => schema
                .entities()
                .map(|entity| schema.layout(entity))
                .any(|layout| schema.admits(slot, &layout) && node.entities.iter().any(|entity| layout.is_a(*entity))),
            (_, None) => true,
        };
        if !is_admitted {
            self.forbid_expansion(attribute.error(format!("{} cannot refer to {}", attribute.text, node.entity_name)));
        }
    }

    fn class_rule(&mut self, flow: &Flow, library: Option<ValueSource>) -> ClassRule {
        let rdl = self.context.rdl;
        let mut rule = ClassRule {
            name: flow.source(),
            library,
            restrictions: Restrictions::resolve(&flow.restrictions, rdl, &mut self.plan.unresolved_name),
            is_selective: false,
            is_free: false,
            free_text_library: None,
        };
        if let Some(id) = flow.parameter {
            rule.is_free = self.top.parameters[id].is_free;
            let info = &mut self.plan.parameters[id];
            info.restrictions.add(&rule.restrictions);
            info.library = info.library.take().or_else(|| rule.library.clone());
        } else if let Some((class, strictness)) = &flow.fixed {
            let urn = rule.library.as_ref().and_then(ValueSource::constant);
            let to_fixed = Restrictions::to_class(class, urn, rdl, &mut self.plan.unresolved_name);
            rule.is_selective = *strictness == Strictness::Only;
            if *strictness != Strictness::Preferred {
                rule.restrictions = to_fixed;
            }
        }
        rule
    }

    pub fn finish(mut self) -> Graph {
        // What a node needs, all that depends on it needs too. Chains are followed by repeating until nothing changes.
        let mut is_settled = false;
        while !is_settled {
            is_settled = true;
            for (node, on) in &self.dependencies {
                let needs = self.plan.nodes[*node].expansion.needs.union(self.plan.nodes[*on].expansion.needs);
                is_settled &= std::mem::replace(&mut self.plan.nodes[*node].expansion.needs, needs) == needs;
            }
        }
        for node in (0..self.plan.nodes.len()).map(NodeId::from) {
            if self.plan.nodes[node].given.is_none() {
                self.complete(node);
            }
        }
        self.plan.shared_calls.sort_by_key(|share| (share.nodes.start, std::cmp::Reverse(share.nodes.end)));
        Graph { plan: self.plan, placements: self.placements }
    }

    /// Gives the node a write for each attribute. A required text that the path does not set is `'/IGNORE'`.
    fn complete(&mut self, node: NodeId) {
        let (origin, Some(layout)) = std::mem::take(&mut self.origins[node]) else { return };
        let mut given = std::mem::take(&mut self.plan.nodes[node].expansion.writes);
        for slot in &layout.slots {
            let write = match given.iter().position(|write| write.attr == slot.attr) {
                Some(position) => given.swap_remove(position),
                None => self.unset(node, slot.attr, self.context.schema.shape(slot), &origin),
            };
            self.plan.nodes[node].expansion.writes.push(write);
        }
    }

    fn unset(&mut self, node: NodeId, attr: AttrId, shape: Shape, origin: &Word) -> AttributeWrite {
        let is_linked = self.plan.nodes[node].expansion.links.iter().any(|link| link.attr == Some(attr));
        let (form, fixed) = match shape.base {
            _ if shape.is_derived => (ValueForm::Derived, None),
            _ if is_linked || shape.is_optional || shape.is_aggregate => (ValueForm::Links, None),
            Base::String => (ValueForm::String, Some(IGNORE.to_owned())),
            _ => {
                let name = self.context.schema.attribute_name(attr);
                self.forbid_expansion(
                    origin.error(format!("the path does not set {name}, which {} requires", origin.text)),
                );
                (ValueForm::Links, None)
            }
        };
        let (is_aggregate, is_optional) = (shape.is_aggregate, shape.is_optional);
        AttributeWrite { attr, source: ValueSource { parameter: None, fixed }, form, is_aggregate, is_optional }
    }
}
