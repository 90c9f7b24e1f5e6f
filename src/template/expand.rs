//! Runs instantiation paths forwards. Every value of the instances is placed on the argument that it comes from, so
//! that the checks of a data set, run on them, point into the calls.

use std::borrow::Cow;

use foldhash::HashMap;

use super::argument;
use super::combination::{Token, token};
use super::matcher::Matcher;
use super::plan::{Feed, Node, NodeId, Parameters, Plan, Set, Writing};
use super::scene::Scene;
use crate::dataset::{Builder, Cell, Id, KindId, Scalar, Spelling};
use crate::error::Error;

/// A call whose arguments have been checked.
pub struct Invocation<'a> {
    pub plan: &'a Plan,
    /// Where the call starts in the text.
    pub start: u32,
    /// One for each parameter.
    pub arguments: Vec<Argument<'a>>,
}

#[derive(Debug, Clone)]
pub enum Argument<'a> {
    Absent,
    /// Its fault is reported, at this offset.
    Faulty(u32),
    /// As Part 21 has it. A default has no offset.
    Simple(Cow<'a, str>, Option<u32>),
    Instances(Vec<Target>, u32),
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Target {
    Base(Id),
    /// A node of the invocation with this index.
    Made(usize, NodeId),
    /// Something of which nothing is known. Equal numbers are the same thing.
    Unknown(usize),
}

impl Invocation<'_> {
    pub fn makes(&self, node: &Node) -> bool {
        let is_absent = |parameter| matches!(self.arguments[parameter], Argument::Absent);
        node.given.is_none() && node.instead_of.is_none() && !node.needs.iter().any(is_absent)
    }

    /// The parameters whose arguments go into some instance.
    pub fn used(&self) -> Parameters {
        let of_node = |node: &Node| {
            let given = node.links.iter().filter_map(|link| self.plan.nodes[link.target].given.as_ref());
            node.sets.iter().filter_map(|set| set.feed.parameter).chain(given.map(|given| given.parameter)).collect()
        };
        self.plan
            .nodes
            .iter()
            .filter(|node| self.makes(node))
            .map(of_node)
            .fold(Parameters::default(), Parameters::with)
    }

    /// The text, unless it is absent, and its place; or else where its fault is.
    fn value<'s>(&'s self, feed: &'s Feed) -> Result<(Option<&'s str>, u32), u32> {
        match feed.parameter.map(|parameter| &self.arguments[parameter]) {
            Some(Argument::Faulty(start)) => Err(*start),
            Some(Argument::Simple(text, start)) => Ok((Some(text), start.unwrap_or(self.start))),
            _ => Ok((feed.fixed.as_deref(), self.start)),
        }
    }
}

/// What has become of one node of one call.
#[derive(Debug, Clone, Copy)]
enum Outcome {
    LeftOut,
    Instance(Id),
    /// It is shared with the outcome at this index.
    Same(u32),
}

#[derive(Default)]
pub struct Expansion {
    outcomes: Vec<Outcome>,
    /// By template and arguments, the index of the first of a shared template's outcomes.
    shared: HashMap<Token, u32>,
    /// For each invocation, the index of its first outcome.
    firsts: Vec<u32>,
}

impl Expansion {
    /// Takes up the base's libraries, classes, organizations and whatever else is shared.
    pub fn upon<'a>(base: &'a Scene<'a>) -> Self {
        let (mut expansion, mut matcher) = (Self::default(), Matcher::new(base));
        let shared = base.rules.definitions().filter(|(_, it)| it.is_shared && !it.parameters.is_empty());
        for plan in shared.filter_map(|(template, _)| base.rules.plan(template).ok()) {
            for root in plan.root().entities.iter().flat_map(|entity| base.dataset.instances_of(*entity)) {
                let Some(trail) = matcher.recognise(plan, root).filter(|trail| trail.root().step().is_perfect()) else {
                    continue;
                };
                let first = expansion.outcomes.len();
                expansion.outcomes.resize(first + plan.nodes.len(), Outcome::LeftOut);
                trail
                    .chosen()
                    .for_each(|at| expansion.outcomes[first + at.step().node()] = Outcome::Instance(at.instance()));
                // An organization with a name and a code is found by either.
                for part in
                    [trail.root()].into_iter().chain(trail.root().children().filter(|part| part.step().is_perfect()))
                {
                    let text = |parameter| {
                        part.find(parameter)
                            .or_else(|| trail.root().find(parameter))
                            .and_then(|(_, bound)| argument::of(bound))
                    };
                    let texts: Vec<Option<Cow<'_, str>>> = (0..plan.parameters.len()).map(text).collect();
                    let texts: Vec<Option<&str>> = texts.iter().map(Option::as_deref).collect();
                    expansion.shared.entry(token((plan.template, texts))).or_insert(first as u32);
                }
            }
        }
        expansion
    }

    /// Adds the instances of all invocations, and one broken instance for each unknown target. `offset` is added to
    /// every place.
    pub fn run(
        &mut self,
        invocations: &[Invocation<'_>],
        unknown: &[u32],
        offset: u32,
        builder: &mut Builder,
    ) -> Result<(), Error> {
        let first_unknown = builder.next_id().0;
        for start in unknown {
            let kind = builder.kinds.intern(Spelling::Simple("".into()), true)?;
            builder.push(kind, (start + offset) as usize, &[])?;
        }
        let mut next = builder.next_id();
        invocations.iter().for_each(|invocation| self.allot(invocation, &mut next));
        let mut maker =
            Maker { expansion: self, builder, offset, first_unknown, kinds: HashMap::default(), cells: Vec::new() };
        invocations.iter().enumerate().try_for_each(|(index, invocation)| maker.make(index, invocation))
    }

    /// Decides which instances a call makes, and which it shares, so that any call can refer to any other.
    fn allot(&mut self, invocation: &Invocation<'_>, next: &mut Id) {
        let (plan, first) = (invocation.plan, self.outcomes.len());
        self.firsts.push(first as u32);
        self.outcomes.resize(first + plan.nodes.len(), Outcome::LeftOut);
        for share in &plan.shares {
            let start = first + share.nodes.start;
            let is_made = plan.nodes.get(share.nodes.start).is_some_and(|node| invocation.makes(node));
            if !is_made || matches!(self.outcomes[start], Outcome::Same(_)) {
                continue;
            }
            let texts: Result<Vec<_>, _> =
                share.arguments.iter().map(|feed| invocation.value(feed).map(|(text, _)| text)).collect();
            let Ok(texts) = texts else { continue };
            let original = *self.shared.entry(token((share.template, texts))).or_insert(start as u32);
            if original as usize != start {
                (0..share.nodes.len())
                    .for_each(|index| self.outcomes[start + index] = Outcome::Same(original + index as u32));
            }
        }
        for (node, outcome) in plan.nodes.iter().zip(&mut self.outcomes[first..]) {
            if matches!(outcome, Outcome::LeftOut) && invocation.makes(node) {
                *outcome = Outcome::Instance(*next);
                next.0 = next.0.saturating_add(1);
            }
        }
    }

    pub fn instance(&self, invocation: usize, node: NodeId) -> Option<Id> {
        let mut index = *self.firsts.get(invocation)? as usize + node;
        loop {
            match *self.outcomes.get(index)? {
                Outcome::LeftOut => return None,
                Outcome::Instance(id) => return Some(id),
                Outcome::Same(original) => index = original as usize,
            }
        }
    }
}

struct Maker<'a> {
    expansion: &'a Expansion,
    builder: &'a mut Builder,
    offset: u32,
    first_unknown: u32,
    kinds: HashMap<(usize, NodeId), KindId>,
    cells: Vec<Cell>,
}

impl Maker<'_> {
    fn make(&mut self, index: usize, invocation: &Invocation<'_>) -> Result<(), Error> {
        let first = self.expansion.firsts[index] as usize;
        for (id, node) in invocation.plan.nodes.iter().enumerate() {
            if !matches!(self.expansion.outcomes[first + id], Outcome::Instance(_)) {
                continue;
            }
            self.cells.clear();
            for set in &node.sets {
                self.attribute(index, invocation, node, set);
            }
            let kind = match self.kinds.get(&(invocation.plan.template, id)) {
                Some(kind) => *kind,
                None => {
                    self.builder.kinds.intern(Spelling::Simple(node.entity_name.to_ascii_uppercase().into()), false)?
                }
            };
            self.kinds.insert((invocation.plan.template, id), kind);
            self.builder.push(kind, self.place(invocation.start), &self.cells)?;
        }
        Ok(())
    }

    fn place(&self, start: u32) -> usize {
        (start + self.offset) as usize
    }

    fn attribute(&mut self, index: usize, invocation: &Invocation<'_>, node: &Node, set: &Set) {
        let (position, call) = (self.cells.len(), self.place(invocation.start));
        match (&set.writing, invocation.value(&set.feed)) {
            (Writing::Derived, _) => return self.cells.push(Cell::derived(call)),
            (Writing::Links, _) => {
                let targets = node.links.iter().filter(|link| link.attr == Some(set.attr));
                targets.for_each(|link| self.references(index, invocation, link.target));
            }
            (_, Err(start)) => self.cells.push(Cell::faulty(self.place(start))),
            (_, Ok((None, _))) => {}
            (writing, Ok((Some(text), start))) => self.simple(writing, text, self.place(start)),
        }
        let start = self.cells.get(position).map(|first| first.start as usize);
        match start {
            None if set.is_optional || !set.is_aggregate => self.cells.push(Cell::unset(call)),
            _ if set.is_aggregate => {
                self.cells.insert(position, Cell::list(start.unwrap_or(call), self.cells.len() - position))
            }
            Some(_) if set.writing == Writing::Links => self.cells.truncate(position + 1),
            _ => {}
        }
    }

    fn simple(&mut self, writing: &Writing, text: &str, start: usize) {
        if let Writing::Typed(name) = writing {
            let name = self.builder.store_once(start, Scalar::Enumeration, name);
            self.cells.extend([Cell::typed(start, 2), name]);
        }
        let scalar = match writing {
            Writing::Integer => Scalar::Integer,
            Writing::Real | Writing::Typed(_) => Scalar::Real,
            Writing::Enumeration => Scalar::Enumeration,
            Writing::String | Writing::Derived | Writing::Links => Scalar::String,
        };
        let cell = self.builder.store_once(start, scalar, text);
        self.cells.push(cell);
    }

    fn references(&mut self, index: usize, invocation: &Invocation<'_>, target: NodeId) {
        let node = &invocation.plan.nodes[target];
        let Some(given) = &node.given else {
            // The reference to a class is where a finding about that class is placed.
            let named_at = node
                .class
                .as_ref()
                .map(|rule| invocation.value(&rule.name).map_or_else(|start| start, |(_, start)| start));
            let start = self.place(named_at.unwrap_or(invocation.start));
            return self.cells.extend(self.expansion.instance(index, target).map(|id| Cell::reference(start, id)));
        };
        match &invocation.arguments[given.parameter] {
            Argument::Faulty(start) => self.cells.push(Cell::faulty(self.place(*start))),
            Argument::Instances(targets, start) => {
                let (start, expansion, first_unknown) = (self.place(*start), self.expansion, self.first_unknown);
                let ids = targets.iter().filter_map(|target| match *target {
                    Target::Base(id) => Some(id),
                    Target::Made(invocation, node) => expansion.instance(invocation, node),
                    Target::Unknown(number) => Some(Id(first_unknown + number as u32)),
                });
                // Two labels may stand for one shared instance, and a set holds it once.
                let mut seen = foldhash::HashSet::default();
                self.cells.extend(
                    ids.filter(|id| targets.len() == 1 || seen.insert(*id)).map(|id| Cell::reference(start, id)),
                );
            }
            Argument::Absent | Argument::Simple(..) => {}
        }
    }
}
