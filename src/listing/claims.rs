//! Which instances, and which items of shared assignments, the calls so far account for.

use foldhash::{HashMap, HashSet};

use crate::bitset::BitSet;
use crate::dataset::{Id, Value};
use crate::template::definition::Model;
use crate::template::scene::Scene;
use crate::template::trail::{At, Misfit, Trail};

#[derive(Default)]
pub struct Claims {
    claimed: BitSet,
    /// The instances that a call makes or refers to. A shared one may be claimed and yet unused.
    used: BitSet,
    /// For each assignment of several items, those for which it is accounted for.
    links: HashMap<Id, HashSet<Id>>,
}

/// How many items an assignment has, if it has several.
fn item_count(scene: &Scene<'_>, assignment: Id) -> Option<usize> {
    let lists = scene.dataset.values(assignment).filter(|value| value.members().nth(1).is_some());
    lists.map(|list| list.members().filter_map(Value::reference).count()).find(|count| *count > 1)
}

/// Asked once for each item, so it must not count them.
fn has_several_items(scene: &Scene<'_>, assignment: Id) -> bool {
    scene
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
    pub fn is_open(&self, scene: &Scene<'_>, instance: Id) -> bool {
        !self.has(instance)
            || self.links.get(&instance).is_some_and(|items| Some(items.len()) < item_count(scene, instance))
    }

    pub fn take(&mut self, trail: Trail<'_>) {
        self.mark(trail);
        for at in trail.chosen() {
            self.used.insert(at.instance().index());
        }
    }

    /// Accounts for a shared record, without its being used.
    pub fn of_shared(&mut self, trail: Option<Trail<'_>>) {
        trail.into_iter().for_each(|trail| self.mark(trail));
    }

    fn mark(&mut self, trail: Trail<'_>) {
        let scene = trail.scene;
        if scene.rules.model() == Model::Plcslib {
            let parts = trail.all().filter(|at| at.step().misfit == Misfit::None);
            return parts.for_each(|at| self.claim(at.instance()));
        }
        for at in trail.chosen().filter(|at| at.node().given.is_none() && !says_more(*at)) {
            self.claim(at.instance());
            for child in
                at.children().filter(|child| child.step().is_best && at.counts(*child) || child.node().given.is_some())
            {
                let is_backward =
                    at.edge_to(child).branches.iter().any(|way| way.is_backward && way.child == child.step().node());
                let (assignment, item) =
                    if is_backward { (child.instance(), at.instance()) } else { (at.instance(), child.instance()) };
                let is_item =
                    is_backward && !says_more(child)
                        || child.node().given.as_ref().is_some_and(|given| {
                            scene.rules.definition(trail.plan).parameters[given.parameter].is_many
                        });
                if is_item && has_several_items(scene, assignment) {
                    self.links.entry(assignment).or_default().insert(item);
                }
            }
        }
    }

    fn claim(&mut self, instance: Id) {
        self.claimed.insert(instance.index());
    }
}

/// Whether a classification has a subclass of the class that the path fixes. No parameter could carry that.
fn says_more(classification: At<'_>) -> bool {
    classification.node().reads.is_empty()
        && classification.children().any(|class| {
            let fixed =
                class.node().class.as_ref().filter(|rule| rule.name.parameter.is_none() && !rule.limits.is_empty());
            let named = class.term().and_then(|term| term.meaning.class());
            let rdl = class.trail.scene.rules.context.rdl;
            fixed.zip(named).is_some_and(|(rule, named)| rule.name.fixed.as_deref() != Some(rdl.name(named)))
        })
}
