//! Which instances, and which items of shared assignments, the calls so far account for.

use std::ops::Range;

use foldhash::{HashMap, HashSet};

use super::choice::{Choice, is_code};
use crate::base::bitset::BitSet;
use crate::step::dataset::{Id, Value};
use crate::template::definition::{Model, TemplateKind};
use crate::template::ids::{NodeId, ParameterId};
use crate::template::recognize::{ClassFit, MatchContext, MatchCursor};

#[derive(Default)]
pub struct Claims {
    claimed: BitSet,
    /// The instances that a call makes or refers to. A shared one may be claimed and yet unused.
    used: BitSet,
    /// For each assignment of several items, those for which it is accounted for.
    links: HashMap<Id, HashSet<Id>>,
    /// Those assignments.
    linked: BitSet,
}

/// How many items an assignment has, if it has several.
fn item_count(context: &MatchContext<'_>, assignment: Id) -> Option<usize> {
    let lists = context.dataset.values(assignment).filter(|value| value.members().nth(1).is_some());
    lists.map(|list| list.members().filter_map(Value::reference).count()).find(|count| *count > 1)
}

/// Asked once for each item, so it must not count them.
fn has_several_items(context: &MatchContext<'_>, assignment: Id) -> bool {
    context
        .dataset
        .values(assignment)
        .any(|value| value.members().nth(1).is_some_and(|second| second.reference().is_some()))
}

impl Claims {
    pub fn has(&self, instance: Id) -> bool {
        self.claimed.contains(instance.index())
    }

    pub fn is_used(&self, instance: Id) -> bool {
        self.used.contains(instance.index())
    }

    pub fn has_link(&self, assignment: Id, item: Id) -> bool {
        self.links.get(&assignment).map_or(self.has(assignment), |items| items.contains(&item))
    }

    /// The first instance in a range of which something is still to be accounted for: itself, or one of its items.
    pub fn first_open(&self, context: &MatchContext<'_>, Range { start: mut index, end }: Range<usize>) -> Option<Id> {
        let lacks_items = |id: Id| self.links.get(&id).is_some_and(|items| Some(items.len()) < item_count(context, id));
        while index < end {
            let doubtful = (!self.claimed.word(index / 64) | self.linked.word(index / 64)) >> (index % 64);
            let id = Id(index as u32);
            if doubtful & 1 == 1 && (!self.has(id) || lacks_items(id)) {
                return Some(id);
            }
            index += ((doubtful & !1).trailing_zeros() as usize).min(64 - index % 64);
        }
        None
    }

    pub fn all_open(&self, context: &MatchContext<'_>, range: Range<usize>) -> impl Iterator<Item = Id> {
        let first = self.first_open(context, range.clone());
        std::iter::successors(first, move |id| self.first_open(context, id.index() + 1..range.end))
    }

    pub fn take(&mut self, claim: &Claim) {
        self.mark(claim);
        claim.parts.iter().for_each(|(instance, _)| _ = self.used.insert(instance.index()));
    }

    /// Accounts for a record, without its being used.
    pub fn mark(&mut self, claim: &Claim) {
        let made = claim.parts.iter().filter(|(_, is_made)| *is_made);
        made.for_each(|(instance, _)| _ = self.claimed.insert(instance.index()));
        for (assignment, item) in &claim.links {
            self.links.entry(*assignment).or_default().insert(*item);
            self.linked.insert(assignment.index());
        }
    }
}

/// What one call accounts for.
pub struct Claim {
    /// The instances that it makes or refers to, each with whether it makes it.
    parts: Vec<(Id, bool)>,
    /// Assignments of several items, each with an item.
    links: Vec<(Id, Id)>,
}

impl Claim {
    pub fn of(choice: &Choice<'_>) -> Self {
        let matched = choice.matched;
        let (context, definition) = (matched.context, matched.definition());
        if context.templates.model().is_nested() {
            let parts = matched.all().filter(|cursor| cursor.fit() == ClassFit::Fits);
            return Self { parts: parts.map(|cursor| (cursor.instance(), true)).collect(), links: Vec::new() };
        }
        let codes = codes_for_further_calls(choice);
        let is_left = |cursor: MatchCursor<'_>| {
            says_more(cursor) || codes.iter().any(|it| [it.classification, it.code].contains(&cursor.node_id()))
        };
        let is_made = |cursor: MatchCursor<'_>| cursor.node().given.is_none() && !is_left(cursor);
        let parts: Vec<(Id, bool)> = choice.cursors().map(|cursor| (cursor.instance(), is_made(cursor))).collect();
        let mut links = Vec::new();
        for (cursor, _) in choice.cursors().zip(&parts).filter(|(_, (_, is_made))| *is_made) {
            // A record's own lists are in its one call, and need no account of their members.
            let is_record = cursor.node_id() == matched.plan.root && definition.kind != TemplateKind::Base;
            for child in cursor.children() {
                let given = child.node().given.as_ref();
                let is_backward =
                    cursor.edge_to(child).branches.iter().any(|way| way.is_backward && way.child == child.node_id());
                let (assignment, item) = if is_backward { (child, cursor) } else { (cursor, child) };
                let is_listed = !is_record && given.is_some_and(|given| definition.parameters[given.parameter].is_many);
                if (is_backward || is_listed)
                    && has_several_items(context, assignment.instance())
                    && (given.is_some() || choice.has(child))
                    && (is_listed || !is_left(child))
                {
                    links.push((assignment.instance(), item.instance()));
                }
            }
        }
        Self { parts, links }
    }
}

/// A code that stands for the class of a parameter.
pub struct CodedClass {
    pub parameter: ParameterId,
    pub classification: NodeId,
    pub code: NodeId,
}

/// The codes that a call can leave to further calls. That takes a characterization which may go without its class, and
/// whose classified instance can be referred to.
pub fn codes_for_further_calls(choice: &Choice<'_>) -> Vec<CodedClass> {
    let definition = choice.matched.definition();
    if definition.kind != TemplateKind::Base || definition.is_shared || definition.model != Model::Ap239 {
        return Vec::new();
    }
    let mut codes = Vec::new();
    for code in choice.parts().filter(|part| is_code(part.cursor)) {
        let rule = code.cursor.node().class.as_ref().filter(|rule| rule.restrictions.is_empty());
        let Some(parameter) = rule.and_then(|rule| rule.name.parameter) else { continue };
        let Some(classification) = code.parent.map(MatchCursor::node_id) else { continue };
        let classified = choice.parts().find(|part| part.cursor.node_id() == classification).and_then(|it| it.parent);
        if classified.is_some_and(|classified| choice.offers(classified)) {
            codes.push(CodedClass { parameter, classification, code: code.cursor.node_id() });
        }
    }
    codes
}

/// Whether a classification has a subclass or a code of the class that the path fixes. No parameter could carry that.
pub fn says_more(classification: MatchCursor<'_>) -> bool {
    classification.node().pattern.reads.is_empty()
        && classification.children().any(|class| {
            let fixed = class
                .node()
                .class
                .as_ref()
                .filter(|rule| rule.name.parameter.is_none() && !rule.restrictions.is_empty());
            let rdl = class.matched.context.templates.rdl;
            fixed
                .and_then(|rule| Some((rule, class.class_ref()?.resolution.class()?)))
                .is_some_and(|(rule, named)| is_code(class) || rule.name.fixed.as_deref() != Some(rdl.name(named)))
        })
}
