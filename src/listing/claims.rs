//! Which instances, and which items of shared assignments, the calls so far account for.

use foldhash::{HashMap, HashSet};

use super::choice::{Choice, is_code};
use crate::dataset::{Id, Value};
use crate::template::definition::{Model, TemplateKind};
use crate::template::ids::{NodeId, ParameterId};
use crate::template::recognize::{ClassFit, MatchContext, MatchCursor};
use crate::util::bitset::BitSet;

#[derive(Default)]
pub struct Claims {
    claimed: BitSet,
    /// The instances that a call makes or refers to. A shared one may be claimed and yet unused.
    used: BitSet,
    /// For each assignment of several items, those for which it is accounted for.
    links: HashMap<Id, HashSet<Id>>,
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

    /// Whether an instance, or one of its items, is still to be accounted for.
    pub fn is_open(&self, context: &MatchContext<'_>, instance: Id) -> bool {
        !self.has(instance)
            || self.links.get(&instance).is_some_and(|items| Some(items.len()) < item_count(context, instance))
    }

    pub fn take(&mut self, choice: &Choice<'_>) {
        self.mark(choice);
        for cursor in choice.cursors() {
            self.used.insert(cursor.instance().index());
        }
    }

    /// Accounts for a record, without its being used.
    pub fn mark(&mut self, choice: &Choice<'_>) {
        let matched = choice.matched;
        let context = matched.context;
        if context.templates.model() == Model::Plcslib {
            let parts = matched.all().filter(|cursor| cursor.fit() == ClassFit::Fits);
            return parts.for_each(|cursor| self.claim(cursor.instance()));
        }
        let codes = codes_for_further_calls(choice);
        let is_left = |cursor: MatchCursor<'_>| {
            says_more(cursor) || codes.iter().any(|it| [it.classification, it.code].contains(&cursor.node_id()))
        };
        for cursor in choice.cursors().filter(|cursor| cursor.node().given.is_none() && !is_left(*cursor)) {
            self.claim(cursor.instance());
            for child in cursor.children().filter(|child| child.node().given.is_some() || choice.has(*child)) {
                let is_backward =
                    cursor.edge_to(child).branches.iter().any(|way| way.is_backward && way.child == child.node_id());
                let (assignment, item) = if is_backward {
                    (child.instance(), cursor.instance())
                } else {
                    (cursor.instance(), child.instance())
                };
                // A record's own lists are in its one call, and need no account of their members.
                let is_record =
                    cursor.node_id() == matched.plan.root && matched.definition().kind != TemplateKind::Base;
                let is_item = is_backward && !is_left(child)
                    || !is_record
                        && child.node().given.as_ref().is_some_and(|given| {
                            context.templates.definition(matched.plan).parameters[given.parameter].is_many
                        });
                if is_item && has_several_items(context, assignment) {
                    self.links.entry(assignment).or_default().insert(item);
                }
            }
        }
    }

    fn claim(&mut self, instance: Id) {
        self.claimed.insert(instance.index());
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
            let named = class.class_ref().and_then(|class_ref| class_ref.resolution.class());
            let rdl = class.matched.context.templates.rdl;
            fixed
                .zip(named)
                .is_some_and(|(rule, named)| is_code(class) || rule.name.fixed.as_deref() != Some(rdl.name(named)))
        })
}
