//! Builds a plan's nodes, and holds each of their entities and attributes against the schema.

use super::inline::Flow;
use super::{ClassRule, Context, Expectation, Feed, Limit, Link, Node, NodeId, ParameterId, Plan, Read, Set, Writing};
use crate::schema::{AttrId, Base, EntityId, Layout, Shape, Slot};
use crate::template::argument::{self, IGNORE};
use crate::template::definition::{Definition, Flaw, Model, Parameter, Strictness, Type, Word};

pub struct Wiring<'a> {
    pub plan: Plan,
    context: Context<'a>,
    top: &'a Definition,
    /// For each node, the word that made it and its entity's layout.
    origins: Vec<(Word, Option<Layout>)>,
    /// The first node is left out whenever the second is.
    dependencies: Vec<(NodeId, NodeId)>,
}

impl<'a> Wiring<'a> {
    pub fn new(template: usize, context: Context<'a>) -> Self {
        let plan = Plan { template, ..Plan::default() };
        Self {
            plan,
            context,
            top: &context.catalog.definitions[template],
            origins: Vec::new(),
            dependencies: Vec::new(),
        }
    }

    pub fn entities(&mut self, names: &[Word]) -> Vec<EntityId> {
        let schema = self.context.schema;
        let mut find = |name: &Word| {
            let entity = schema.entity(&name.text);
            if entity.is_none() {
                let known = schema.entities().map(|entity| schema.entity_name(entity));
                self.plan.lack.get_or_insert_with(|| name.unknown("entity", known));
            }
            entity
        };
        names.iter().filter_map(&mut find).collect()
    }

    pub fn add(&mut self, node: Node, origin: &Word) -> NodeId {
        let layout = node.entities.first().map(|entity| self.context.schema.layout(*entity));
        self.origins.push((origin.clone(), layout));
        self.plan.nodes.push(node);
        self.plan.nodes.len() - 1
    }

    pub fn make(&mut self, entity: &Word) -> NodeId {
        let schema = self.context.schema;
        let entities = self.entities(std::slice::from_ref(entity));
        if entities.iter().all(|entity| schema.is_abstract(*entity)) {
            self.obstruct(
                entity.flaw(format!("{} has no instances in this schema", entity.text)).help("name a subtype"),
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
        let is_optional = |index: &ParameterId| self.top.parameters[*index].is_optional;
        flow.parameter.filter(is_optional).filter(|_| flow.fixed.is_none())
    }

    /// Only AP239 paths are ever run forwards.
    fn obstruct(&mut self, flaw: Flaw) {
        if self.top.model == Model::Ap239 {
            self.plan.obstacle.get_or_insert(flaw);
        }
    }

    /// The first of an attribute's names that the node's entity has, or else the first of all.
    pub fn known_name<'w>(&self, holder: NodeId, names: &'w [Word]) -> Option<&'w Word> {
        let entities = &self.plan.nodes[holder].entities;
        let is_known =
            |name: &&Word| entities.iter().any(|entity| self.context.schema.attribute(*entity, &name.text).is_some());
        names.iter().find(is_known).or(names.first())
    }

    /// `declared` is the parameter that the statement names, and `library` that of its class.
    pub fn set(
        &mut self,
        holder: NodeId,
        attribute: &Word,
        flow: &Flow,
        declared: Option<&Parameter>,
        library: Option<Feed>,
    ) -> Result<(), Flaw> {
        if self.plan.nodes[holder].given.is_some() {
            self.obstruct(attribute.flaw("a path cannot change an instance that it is given"));
        }
        let slot = self.slot(holder, attribute, flow)?;
        let shape = slot.as_ref().map(|slot| self.context.schema.shape(slot));
        let is_required = shape.as_ref().is_some_and(|shape| !shape.is_optional);
        if let Some(target) = flow.node {
            if let Some(slot) = &slot {
                self.check_target(slot, attribute, target);
            }
            if is_required {
                self.depend(holder, target);
            }
            let due = slot.as_ref().and_then(|slot| self.context.schema.sole_entity(slot)).filter(|_| is_required);
            let is_ensured = due.is_some_and(|due| {
                self.plan.nodes[target].entities.iter().any(|it| self.context.schema.is_a(due, *it))
            });
            let link = Link { attr: slot.map(|slot| slot.attr), attr_name: attribute.text.clone(), target, is_ensured };
            self.plan.nodes[holder].links.push(link);
            return Ok(());
        }
        let (Some(slot), Some(shape)) = (slot, shape) else { return Ok(()) };
        if flow.parameter.is_none() && flow.fixed.is_none() {
            return Ok(());
        }
        let needs = self.optional_parameter(flow).filter(|_| is_required).into_iter().collect();
        let outermost = flow.parameter.map(|index| &self.top.parameters[index]);
        let (writing, feed) = written_as(&shape, outermost.or(declared), flow, attribute)?;
        let class =
            declared.filter(|declared| matches!(declared.kind, Type::Class(_))).map(|_| self.class_rule(flow, library));
        let node = &mut self.plan.nodes[holder];
        node.needs = node.needs.with(needs);
        node.class = class.or(node.class.take());
        match (flow.parameter.zip(outermost), &flow.fixed) {
            (Some((index, parameter)), _) => {
                let (is_needed, expects) = (!parameter.is_optional, expectation(parameter));
                let allows_all = match (&expects, &shape.base) {
                    (Expectation::OneOf(ours), Base::Enumeration(theirs)) => {
                        theirs.iter().all(|value| ours.iter().any(|it| it.eq_ignore_ascii_case(value)))
                    }
                    _ => expects == Expectation::Nothing,
                };
                let is_ensured = allows_all && is_required && !shape.is_aggregate;
                node.reads.push(Read { attr: slot.attr, parameter: index, is_needed, is_ensured, expects });
            }
            (None, Some((_, strictness))) if *strictness != Strictness::Preferred => {
                node.fixed
                    .extend(feed.fixed.clone().filter(|text| argument::is_sent(text)).map(|text| (slot.attr, text)));
            }
            _ => {}
        }
        node.sets.retain(|set| set.attr != slot.attr);
        node.sets.push(Set {
            attr: slot.attr,
            feed,
            writing,
            is_aggregate: shape.is_aggregate,
            is_optional: shape.is_optional,
        });
        Ok(())
    }

    /// An attribute that another edition lacks does no harm if the path only fills it with a fixed text.
    fn slot(&mut self, holder: NodeId, attribute: &Word, flow: &Flow) -> Result<Option<Slot>, Flaw> {
        let schema = self.context.schema;
        let (Some(entity), Some(layout)) = (self.plan.nodes[holder].entities.first(), &self.origins[holder].1) else {
            return Ok(None);
        };
        let position = schema.attribute(*entity, &attribute.text).and_then(|attr| layout.position(attr));
        if let Some(position) = position {
            return Ok(layout.slots.get(position).cloned());
        }
        let known = || layout.slots.iter().map(|slot| schema.attribute_name(slot.attr));
        let flaw = attribute.unknown(&format!("attribute of {} named", layout.name), known());
        let listed = || format!("its attributes are {}", known().collect::<Vec<_>>().join(", "));
        let flaw = Flaw { help: flaw.help.clone().or_else(|| Some(listed())), ..flaw };
        if flow.parameter.is_some() || flow.node.is_some() {
            return Err(flaw);
        }
        self.plan.lack.get_or_insert(flaw);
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
            self.obstruct(attribute.flaw(format!("{} cannot refer to {}", attribute.text, node.entity_name)));
        }
    }

    fn class_rule(&mut self, flow: &Flow, library: Option<Feed>) -> ClassRule {
        let (rdl, lack) = (self.context.rdl, &mut self.plan.lack);
        let mut limits: Vec<Limit> = flow.limits.iter().map(|words| Limit::of(words, None, rdl, lack)).collect();
        let fixed = flow.fixed.as_ref().filter(|_| flow.parameter.is_none());
        if let Some((word, strictness)) = fixed {
            let urn = library.as_ref().filter(|feed| feed.parameter.is_none()).and_then(|feed| feed.fixed.as_deref());
            let own = Limit::of(std::slice::from_ref(word), urn, rdl, lack);
            if *strictness != Strictness::Preferred {
                limits = vec![own];
            }
        }
        if let Some(traits) = flow.parameter.map(|index| &mut self.plan.parameters[index]) {
            traits.limits.extend(limits.iter().cloned());
            traits.library = traits.library.take().or_else(|| library.clone());
        }
        let selects = fixed.is_some_and(|(_, strictness)| *strictness == Strictness::Only);
        let is_free = flow.parameter.is_some_and(|index| self.top.parameters[index].is_free);
        ClassRule { name: flow.feed(), library, limits, selects, is_free }
    }

    pub fn finish(mut self) -> Plan {
        let mut is_settled = false;
        while !is_settled {
            is_settled = true;
            for (node, on) in &self.dependencies {
                let needs = self.plan.nodes[*node].needs.with(self.plan.nodes[*on].needs);
                is_settled &= std::mem::replace(&mut self.plan.nodes[*node].needs, needs) == needs;
            }
        }
        for node in 0..self.plan.nodes.len() {
            if self.plan.nodes[node].given.is_none() {
                self.complete(node);
            }
        }
        self.plan.shares.sort_by_key(|share| (share.nodes.start, std::cmp::Reverse(share.nodes.end)));
        self.plan
    }

    /// Gives the node a set for each attribute. A required text that the path does not set is `'/IGNORE'`.
    fn complete(&mut self, node: NodeId) {
        let (origin, Some(layout)) = std::mem::take(&mut self.origins[node]) else { return };
        let mut given = std::mem::take(&mut self.plan.nodes[node].sets);
        for slot in &layout.slots {
            let set = match given.iter().position(|set| set.attr == slot.attr) {
                Some(position) => given.swap_remove(position),
                None => self.unset(node, slot.attr, self.context.schema.shape(slot), &origin),
            };
            self.plan.nodes[node].sets.push(set);
        }
    }

    fn unset(&mut self, node: NodeId, attr: AttrId, shape: Shape, origin: &Word) -> Set {
        let is_linked = self.plan.nodes[node].links.iter().any(|link| link.attr == Some(attr));
        let (writing, fixed) = match shape.base {
            _ if shape.is_derived => (Writing::Derived, None),
            _ if is_linked || shape.is_optional || shape.is_aggregate => (Writing::Links, None),
            Base::String => (Writing::String, Some(IGNORE.to_owned())),
            _ => {
                let name = self.context.schema.attribute_name(attr);
                self.obstruct(origin.flaw(format!("the path does not set {name}, which {} requires", origin.text)));
                (Writing::Links, None)
            }
        };
        let (is_aggregate, is_optional) = (shape.is_aggregate, shape.is_optional);
        Set { attr, feed: Feed { parameter: None, fixed }, writing, is_aggregate, is_optional }
    }
}

fn expectation(parameter: &Parameter) -> Expectation {
    match &parameter.kind {
        Type::Text if parameter.is_known => Expectation::KnownText,
        Type::Text | Type::Class(_) | Type::Library => Expectation::Text,
        Type::DateTime => Expectation::DateTime,
        Type::Number(name) => Expectation::Number(name.text.clone()),
        Type::Enumeration(values) => Expectation::OneOf(values.iter().map(|value| value.text.clone()).collect()),
        Type::Integer | Type::Real | Type::Boolean | Type::Entity(_) => Expectation::Nothing,
    }
}

/// How a parameter's value, or else a fixed text, goes into an attribute of this shape.
fn written_as(
    shape: &Shape,
    parameter: Option<&Parameter>,
    flow: &Flow,
    attribute: &Word,
) -> Result<(Writing, Feed), Flaw> {
    let word = |text: &String| Word { text: text.clone(), ..Word::default() };
    let fixed = flow.fixed.as_ref().map_or("", |(word, _)| word.text.as_str());
    let has = |names: &[String], name: &str| names.iter().any(|known| known.eq_ignore_ascii_case(name));
    let kind = match (parameter, &shape.base) {
        (Some(parameter), _) => parameter.kind.clone(),
        (None, Base::Integer) => Type::Integer,
        (None, Base::Real) => Type::Real,
        (None, Base::Boolean) => Type::Boolean,
        (None, Base::Enumeration(values)) => Type::Enumeration(values.iter().map(word).collect()),
        (None, Base::Typed(_)) => Type::Number(word(&fixed.split('(').next().unwrap_or_default().to_owned())),
        (None, _) => Type::Text,
    };
    let writing = match (&kind, &shape.base) {
        (Type::Text | Type::DateTime | Type::Class(_) | Type::Library, Base::String) => Writing::String,
        (Type::Integer, Base::Integer) => Writing::Integer,
        (Type::Integer | Type::Real | Type::Number(_), Base::Real) => Writing::Real,
        (Type::Boolean, Base::Boolean) => Writing::Enumeration,
        (Type::Enumeration(ours), Base::Enumeration(theirs)) if ours.iter().all(|value| has(theirs, &value.text)) => {
            Writing::Enumeration
        }
        (Type::Number(name), Base::Typed(names)) if has(names, &name.text) => {
            Writing::Typed(name.text.to_ascii_uppercase())
        }
        _ => {
            let value = parameter.map_or("this text", |parameter| &parameter.name.text);
            let place = parameter.map_or(attribute, |parameter| &parameter.name);
            return Err(place.flaw(format!("{value} is not of the type of the attribute {}", attribute.text)));
        }
    };
    let check = |(word, _): &(Word, Strictness)| {
        argument::checked(&kind, &word.text).map_err(|what| word.flaw(format!("{} takes {what}", attribute.text)))
    };
    Ok((writing, Feed { parameter: flow.parameter, fixed: flow.fixed.as_ref().map(check).transpose()? }))
}
