//! What the matcher leaves: the candidates that it met, as a tree, and the values that they give the parameters.
//!
//! The tree is one flat list. Each candidate is followed by all that hangs on it, and knows how many those are.

use std::borrow::Cow;

use super::classes::ClassRef;
use super::context::MatchContext;
use super::score::{ClassFit, EdgeVerdict, FAULT, Score, is_excused};
use super::values::ValueState;
use crate::step::dataset::{Id, Value};
use crate::template::definition::{Definition, Type, argument};
use crate::template::ids::TemplateId;
use crate::template::ids::{NodeId, ParameterId, ParameterSet};
use crate::template::plan::TimeInterval;
use crate::template::plan::{AttributeRead, Edge, Node, Plan, Presence};

/// An instance that is a candidate for a node.
#[derive(Debug, Clone, Copy)]
pub(super) struct MatchNode {
    pub instance: Id,
    /// The length of its subtree, itself included.
    pub size: u32,
    pub node: NodeId,
    /// The index, among its parent's, of the edge that it is a candidate for.
    pub edge: u16,
    pub score: Score,
    /// It is the one that binds its edge's parameters.
    pub is_best: bool,
    /// A text that it needs is `'/NULL'` or absent.
    pub lacks_text: bool,
    pub is_hub: bool,
    /// It has a class, where the template wants none.
    pub has_other_role: bool,
}

impl MatchNode {
    #[inline]
    pub fn new(node: NodeId, instance: Id) -> Self {
        Self {
            instance,
            size: 1,
            node,
            edge: 0,
            score: Score::PERFECT,
            is_best: true,
            lacks_text: false,
            is_hub: false,
            has_other_role: false,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Match<'m> {
    pub context: &'m MatchContext<'m>,
    pub plan: &'m Plan,
    pub(super) nodes: &'m [MatchNode],
}

/// The first instance of a record, with the most specific template that it matches.
#[derive(Debug, Clone, Copy)]
pub struct RecordRoot {
    pub root: Id,
    pub template: TemplateId,
}

/// One candidate of a match.
#[derive(Clone, Copy)]
pub struct MatchCursor<'m> {
    pub matched: Match<'m>,
    position: usize,
}

/// A parameter's value.
#[derive(Clone, Copy)]
pub enum Binding<'m> {
    Value(Value<'m>),
    Class(&'m ClassRef<'m>),
    Library(&'m str),
    Instance(Id),
}

impl<'m> Binding<'m> {
    /// As the data set has it.
    pub fn text(self) -> Option<&'m str> {
        match self {
            Self::Value(value) => value.untyped().scalar_text(),
            Self::Class(class) => Some(class.name),
            Self::Library(urn) => Some(urn),
            Self::Instance(_) => None,
        }
    }

    pub fn number(self) -> Option<f64> {
        match self {
            Self::Value(value) if !value.is_string() => value.untyped().parsed(),
            _ => None,
        }
    }

    /// In the form of a checked argument, in which equal values are equal texts.
    #[inline]
    pub fn argument(self) -> Option<Cow<'m, str>> {
        match self {
            Self::Value(value) => argument::of(value),
            _ => self.text().map(Cow::Borrowed),
        }
    }
}

impl<'m> Match<'m> {
    #[inline]
    pub fn root(self) -> MatchCursor<'m> {
        MatchCursor { matched: self, position: 0 }
    }

    #[inline]
    pub fn is_perfect(self) -> bool {
        self.root().is_perfect()
    }

    #[inline]
    pub fn definition(self) -> &'m Definition {
        self.context.templates.definition(self.plan)
    }

    /// Every candidate, each before those that hang on it.
    pub fn all(self) -> impl Iterator<Item = MatchCursor<'m>> {
        (0..self.nodes.len()).map(move |position| MatchCursor { matched: self, position })
    }

    /// Whether more than one candidate gives the parameter a value. In most records none does.
    pub fn may_bind_twice(self, parameter: ParameterId) -> bool {
        self.all().filter(|cursor| cursor.node().pattern.own_parameters.contains(parameter)).nth(1).is_some()
    }

    /// The root and the best candidates, as far as they count.
    pub fn chosen(self) -> impl Iterator<Item = MatchCursor<'m>> {
        let mut waiting = vec![self.root()];
        std::iter::from_fn(move || {
            let cursor = waiting.pop()?;
            waiting.extend(cursor.children().filter(|child| child.is_best() && cursor.counts(*child)));
            Some(cursor)
        })
    }
}

impl<'m> MatchCursor<'m> {
    #[inline]
    pub(super) fn entry(self) -> &'m MatchNode {
        &self.matched.nodes[self.position]
    }

    #[inline]
    pub fn instance(self) -> Id {
        self.entry().instance
    }

    #[inline]
    pub fn node_id(self) -> NodeId {
        self.entry().node
    }

    #[inline]
    pub fn node(self) -> &'m Node {
        &self.matched.plan.nodes[self.node_id()]
    }

    /// The index, among its parent's, of the edge that it is a candidate for.
    #[inline]
    pub fn edge(self) -> usize {
        usize::from(self.entry().edge)
    }

    #[inline]
    pub fn fit(self) -> ClassFit {
        self.entry().score.fit
    }

    #[inline]
    pub fn is_best(self) -> bool {
        self.entry().is_best
    }

    #[inline]
    pub fn is_perfect(self) -> bool {
        self.entry().score == Score::PERFECT
    }

    /// Whether nothing is wrong here or further out, but for what a reported fault may hide.
    pub fn may_be_whole(self) -> bool {
        self.fit() <= ClassFit::HiddenByFault && self.entry().score.penalty < FAULT
    }

    /// Whether a fault that is already reported may be why an edge has no candidate.
    pub fn may_have_lost(self, edge: &Edge) -> bool {
        is_excused(self.matched.context, self.matched.plan, edge, self.instance(), false)
    }

    pub fn has_other_role(self) -> bool {
        self.entry().has_other_role
    }

    /// Whether a parameter is bound here or further out.
    #[inline]
    pub fn leads_to(self, parameter: ParameterId) -> bool {
        self.node().pattern.binds.contains(parameter)
    }

    /// For a candidate of a class node, the class that it names.
    #[inline]
    pub fn class_ref(self) -> Option<&'m ClassRef<'m>> {
        self.node().class.as_ref()?;
        self.matched.context.classes.of(self.instance())
    }

    /// The best class that the candidate is given, or points at.
    pub fn class(self) -> Option<&'m ClassRef<'m>> {
        let classifier = |cursor: &Self| cursor.children().find(|it| it.is_best() && cursor.edge_to(*it).classifies);
        std::iter::successors(Some(self), classifier).find_map(Self::class_ref)
    }

    /// The edge by which a parameter is bound. One that the path uses twice is bound by the first use.
    pub fn edge_for(self, parameter: ParameterId) -> Option<usize> {
        self.node().pattern.edges.iter().position(|edge| edge.binds.contains(parameter))
    }

    pub fn value_state(self, read: &AttributeRead) -> ValueState {
        ValueState::of(read, self.matched.context.dataset.get(self.instance(), read.attr))
    }

    /// This candidate and all that hangs on it.
    pub fn subtree(self) -> impl Iterator<Item = Self> {
        (self.position..self.position + self.entry().size as usize).map(move |position| Self { position, ..self })
    }

    /// The candidates for all its edges, in the order of the edges.
    #[inline]
    pub fn children(self) -> impl Iterator<Item = Self> + Clone {
        let end = self.position + self.entry().size as usize;
        let mut position = self.position + 1;
        std::iter::from_fn(move || {
            let child = (position < end).then_some(Self { position, ..self })?;
            position += child.entry().size as usize;
            Some(child)
        })
    }

    #[inline]
    pub fn candidates(self, edge: usize) -> impl Iterator<Item = Self> + Clone {
        self.children().filter(move |child| child.edge() == edge)
    }

    pub fn best(self, edge: usize) -> Option<Self> {
        self.candidates(edge).find(|child| child.is_best())
    }

    /// What the matcher made of one of its edges.
    pub fn verdict(self, edge: usize) -> EdgeVerdict {
        let Match { context, plan, .. } = self.matched;
        let best = self.best(edge).map(|best| best.entry().score);
        EdgeVerdict::of(context, plan, &self.node().pattern.edges[edge], self.instance(), self.entry().lacks_text, best)
    }

    #[inline]
    pub fn edge_to(self, child: Self) -> &'m Edge {
        &self.node().pattern.edges[child.edge()]
    }

    /// Whether a child gives the record its values: it fits, or it is the best try at a part that must be there.
    #[inline(always)]
    pub fn counts(self, child: Self) -> bool {
        let fits = child.fit() == ClassFit::Fits;
        match &self.edge_to(child).presence {
            Presence::IfBound(needed) => fits && child.binds_all(*needed),
            Presence::Required | Presence::Lenient => fits || child.is_best(),
        }
    }

    /// Whether those of the parameters that lie this way are bound, and fit.
    #[inline(never)]
    pub fn binds_all(self, parameters: ParameterSet) -> bool {
        let is_bound = |parameter| self.find(parameter).is_some_and(|(holder, _)| holder.fit() == ClassFit::Fits);
        parameters.intersection(self.node().pattern.binds).iter().all(is_bound)
    }

    /// The value that this very candidate gives a parameter.
    #[inline(always)]
    pub fn own(self, parameter: ParameterId) -> Option<Binding<'m>> {
        if self.node().pattern.own_parameters.contains(parameter) { self.read(parameter) } else { None }
    }

    fn read(self, parameter: ParameterId) -> Option<Binding<'m>> {
        let node = self.node();
        if let Some(rule) = &node.class {
            if self.fit() == ClassFit::HiddenByFault {
                return None;
            }
            let class = self.class_ref()?;
            let is_name = rule.name.parameter == Some(parameter);
            return Some(if is_name { Binding::Class(class) } else { Binding::Library(class.urn) });
        }
        if node.given.as_ref().is_some_and(|given| given.parameter == parameter) {
            return Some(Binding::Instance(self.instance()));
        }
        let read = node.pattern.reads.iter().find(|read| read.parameter == parameter)?;
        let value = self.matched.context.dataset.get(self.instance(), read.attr);
        match ValueState::of(read, value) {
            ValueState::Absent | ValueState::Faulty => None,
            _ => value?.members().next().map(Binding::Value),
        }
    }

    /// A parameter's value by the best candidates from here outwards, and the candidate that gives it.
    pub fn find(self, parameter: ParameterId) -> Option<(Self, Binding<'m>)> {
        if let Some(binding) = self.own(parameter) {
            return Some((self, binding));
        }
        let is_the_way = |child: &Self| child.is_best() && child.leads_to(parameter) && self.counts(*child);
        self.children().filter(is_the_way).find_map(|child| child.find(parameter))
    }

    /// All of a parameter's values, by all candidates that count.
    pub fn find_all(self, parameter: ParameterId, found: &mut impl FnMut(Self, Binding<'m>)) {
        if let Some(binding) = self.own(parameter) {
            return found(self, binding);
        }
        let Some(edge) = self.edge_for(parameter) else { return };
        for child in self.candidates(edge).filter(|child| self.counts(*child)) {
            child.find_all(parameter, found);
        }
    }

    /// The date of the part that starts here and binds the parameter: its text, or else the first date that it holds.
    pub fn time(self, parameter: ParameterId) -> Option<TimeInterval> {
        let context = self.matched.context;
        let is_class = matches!(self.matched.definition().parameters[parameter].kind, Type::Class(_));
        if !is_class
            && let Some((_, Binding::Value(value))) = self.find(parameter)
            && value.is_string()
        {
            return TimeInterval::parse(value.scalar_text()?);
        }
        let calendar = &context.templates.conventions().calendar;
        self.subtree().find_map(|cursor| TimeInterval::of(cursor.instance(), context.dataset, calendar))
    }
}
