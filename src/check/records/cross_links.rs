//! Where a path reaches one instance in two ways, data must too. The matcher follows only one of them.

use foldhash::HashSet;

use super::record_finding::{Cause, Detail, RecordFinding};
use crate::finding::fact::RecordFact;
use crate::finding::{Code, Finding};
use crate::step::dataset::{Id, Value};
use crate::template::naming::RecordName;
use crate::template::plan::CrossLink;
use crate::template::recognize::{Match, MatchCursor};

#[inline]
pub fn check(matched: Match<'_>, findings: &mut Vec<RecordFinding>) {
    findings.extend(matched.plan.cross_links.iter().filter_map(|link| missing_link(matched, *link)));
}

/// Any candidate for the holder may refer to any for the target. The finding names the best of each.
fn missing_link(matched: Match<'_>, link: CrossLink) -> Option<RecordFinding> {
    let dataset = matched.context.dataset;
    let best = |node| matched.chosen().find(|cursor| cursor.node_id() == node).map(MatchCursor::instance);
    let candidates = |node| matched.all().filter(move |cursor| cursor.node_id() == node).map(MatchCursor::instance);
    let holder = best(link.holder)?;
    let target = best(link.target)?;

    let targets: HashSet<Id> = candidates(link.target).collect();
    let may_link = |member: Value<'_>| member.is_faulty() || member.reference().is_some_and(|id| targets.contains(&id));
    let is_linked = |holder| dataset.get(holder, link.attr).is_none_or(|value| value.members().any(may_link));
    if candidates(link.holder).any(is_linked) {
        return None;
    }

    let record = RecordName::of(matched);
    let attribute = matched.context.templates.schema.attribute_name(link.attr);
    let from = dataset.describe(holder);
    let to = dataset.describe(target);
    let fact = RecordFact::NoLink { record: record.label, from, to, attribute: attribute.to_owned() };
    let finding = Finding::of(fact, dataset.head(record.root)).on(record.root);
    let cause = Cause::new(Code::MissingParameter, holder).with(Detail::Attribute(link.attr));
    Some(RecordFinding::claimed(matched, cause, finding, attribute))
}
