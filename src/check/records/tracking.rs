//! Notes where a match meets the instances that other checks ask about.

use std::sync::Arc;

use foldhash::{HashMap, HashMapExt, HashSet};

use super::conflicts::Conflict;
use super::results::BlockResults;
use crate::base::bitset::BitSet;
use crate::check::classes::Misplaced;
use crate::step::dataset::Id;
use crate::template::definition::TemplateKind;
use crate::template::naming::RecordName;
use crate::template::recognize::{ClassFit, Match, MatchCursor};

pub struct TrackedInstances {
    /// Those whose records are wanted.
    members: BitSet,
    /// The classifications, each with an item, that look misplaced unless a template has ruled on them.
    misplaced: HashSet<(Id, Id)>,
    is_empty: bool,
}

impl TrackedInstances {
    pub fn new(mut members: BitSet, misplaced: &[Misplaced]) -> Self {
        for it in misplaced {
            members.insert(it.item.index());
        }
        let misplaced = misplaced.iter().map(|it| (it.classification, it.item)).collect();
        Self { is_empty: members.is_empty(), members, misplaced }
    }

    pub fn is_empty(&self) -> bool {
        self.is_empty
    }
}

pub fn record_usage(matched: Match<'_>, tracked: &TrackedInstances, results: &mut BlockResults) {
    let dataset = matched.context.dataset;
    let mut known_name = None;
    let mut name = || known_name.get_or_insert_with(|| Arc::new(RecordName::of(matched))).clone();
    let is_record = matched.definition().kind != TemplateKind::Base;
    for cursor in matched.all() {
        let holder = cursor.instance();
        if is_record && cursor.node().pattern.is_own && tracked.members.contains(holder.index()) {
            results.members.push((holder, name()));
        }
        let is_in_another_role = cursor.has_other_role() && cursor.fit() == ClassFit::Wrong;
        for child in cursor.children() {
            let node = child.node();
            if node.class.as_ref().is_some_and(|rule| rule.is_free) {
                results.class_usage.free.insert(holder);
            }
            if let Some(given) = &node.given
                && !is_in_another_role
                && given.conflicting.iter().any(|entity| dataset.kind(child.instance()).is_a(*entity))
            {
                let template = matched.plan.template;
                results.conflicts.push(Conflict {
                    holder,
                    target: child.instance(),
                    record: name(),
                    template,
                    parameter: given.parameter,
                });
            }
            let pair = (child.instance(), holder);
            if !tracked.misplaced.is_empty() && tracked.misplaced.contains(&pair) && is_allowed_classification(child) {
                results.class_usage.judged.insert(pair);
            }
        }
    }
}

fn is_allowed_classification(cursor: MatchCursor<'_>) -> bool {
    let is_restricted =
        |class: MatchCursor<'_>| class.node().class.as_ref().is_some_and(|it| !it.restrictions.is_empty());
    cursor.fit() == ClassFit::Fits && cursor.children().any(is_restricted)
}

/// The instances that are part of exactly one record. A misplaced classification goes with its item.
pub fn sole_owners(members: Vec<(Id, Arc<RecordName>)>, misplaced: &[Misplaced]) -> HashMap<Id, Arc<RecordName>> {
    let mut owners: HashMap<Id, Arc<RecordName>> = HashMap::with_capacity(members.len());
    let mut shared = Vec::new();
    for (member, record) in members {
        let root = record.root;
        if owners.entry(member).or_insert(record).root != root {
            shared.push(member);
        }
    }
    shared.iter().for_each(|member| _ = owners.remove(member));
    for it in misplaced {
        if let Some(owner) = owners.get(&it.item).cloned() {
            owners.entry(it.classification).or_insert(owner);
        }
    }
    owners
}
