//! Instances that look like a template's records and are not checked as such, and parts that stand in for others.
//!
//! A record that loses the one thing that marks it must not lose its checks in silence. All that is known here of a
//! template comes from its plan: its markers, its signatures and its root entity.

use super::period;
use super::record_finding::{Cause, RecordFinding, Remedy};
use crate::finding::fact::{NearMiss, RecordFact};
use crate::finding::{Code, Finding, Patch};
use crate::rdl::ClassId;
use crate::step::dataset::Spelling;
use crate::template::ids::NodeId;
use crate::template::naming::{RecordName, called};
use crate::template::plan::{Check, Presence};
use crate::template::recognize::{
    ClassFit, EdgeVerdict, Match, MatchCursor, lost_marker, marking_classes, period_dates,
};

/// Whether a look at the rest of the pattern could find a near miss, given a match of the edges to its markers.
pub fn is_possible(of_markers: Match<'_>) -> bool {
    if !of_markers.definition().is_enforced_record() {
        return false;
    }
    let Some((node, _)) = lost_marker(of_markers) else { return false };
    !of_markers.plan.signatures.is_empty() || unclassified_marker_part(of_markers, node).is_some()
}

/// For an instance of the right entity that lacks a marker.
pub fn without_marker(matched: Match<'_>) -> Option<RecordFinding> {
    let (node, restrictions) = lost_marker(matched)?;
    let dataset = matched.context.dataset;
    let class = restrictions.describe(matched.context.templates.rdl);
    if let Some(part) = unclassified_marker_part(matched, node) {
        let holder = dataset.describe(part.instance());
        let has_other_class = part.fit() != ClassFit::Missing;
        let finding = near_miss(matched, NearMiss::UnclassifiedPart { holder, has_other_class, marker: class });
        let remedy = part
            .node()
            .pattern
            .edges
            .iter()
            .find(|edge| edge.classifies)
            .and_then(|edge| Remedy::part(part, edge, NearMiss::CONDITION));
        return Some(RecordFinding { remedy, ..related(finding, matched, part) });
    }
    // With another class in the marker's place, it is plainly something else.
    let is_something_else = matched.all().any(|it| it.node_id() == node && it.fit() == ClassFit::Wrong);
    if is_something_else {
        return None;
    }
    let evidence = signature(matched)?;
    let name = evidence.class_ref()?.name;
    let finding = near_miss(matched, NearMiss::NoMarker { marker: class, evidence: name.to_owned() });
    Some(related(finding, matched, evidence))
}

/// For an instance of a supertype of the template's entity. If it has the dates or the classes that such a record has,
/// it is a near miss, and its period is checked.
pub fn of_supertype(matched: Match<'_>, findings: &mut Vec<RecordFinding>) -> bool {
    let periods = || {
        matched.plan.checks.iter().filter_map(|check| match check {
            Check::Period { start, end } => Some([start, end]),
            _ => None,
        })
    };
    let has_period = periods().flatten().any(|bound| !period_dates(matched, bound).is_empty());
    if !has_period && signature(matched).is_none() {
        return false;
    }
    let written = matched.context.dataset.kind(matched.root().instance()).name();
    let due = &matched.plan.root().entity_name;

    let keyword = (matched.context.dataset.notation.keyword)(due);
    let found = near_miss(matched, NearMiss::Supertype { entity: written.to_owned(), due: due.clone(), keyword });
    findings.push(RecordFinding { finding: found.finding.patch(renaming(matched)), ..found });
    for [start, end] in periods() {
        period::check(matched, start, end, findings);
    }
    true
}

/// Makes the root an instance of the template's entity, if that needs no further value.
fn renaming(matched: Match<'_>) -> Option<Patch> {
    let (dataset, root) = (matched.context.dataset, matched.root().instance());
    let due = matched.context.templates.schema.layout(*matched.plan.root().entities.first()?);
    let name = dataset.entity_name_span(root);
    // An XML element can have its type in an attribute, and a call does not name its entity.
    let is_named = name.of(dataset.text).eq_ignore_ascii_case(dataset.kind(root).name());
    let fits =
        matches!(dataset.kind(root).spelling, Spelling::Simple(_)) && due.slots.len() == dataset.values(root).count();
    (is_named && fits).then(|| Patch::guessed([(dataset.notation.rewrite)(dataset.text, name, &due.name)]))
}

/// Reports each part that should have no class, where the record has only parts that have one.
pub fn parts_in_other_roles(matched: Match<'_>, findings: &mut Vec<RecordFinding>) {
    let root = matched.root();
    for part in root.children().filter(|part| part.has_other_role() && part.is_best()) {
        let definition = matched.definition();
        let mut parameters = part.node().pattern.binds.iter().filter(|id| definition.parameters[*id].is_unclassified);
        let Some(parameter) = parameters.find(|id| part.find(*id).is_some()) else { continue };
        let record = RecordName::of(matched);
        let called = called(matched.plan, definition, parameter);
        let property = definition.parameters[parameter].property();
        let dataset = matched.context.dataset;
        let fact = RecordFact::PartInOtherRole {
            record: record.label.clone(),
            called: called.to_owned(),
            entity: part.node().entity_name.clone(),
        };
        let finding = Finding::of(fact, dataset.head(record.root))
            .see(dataset.head(part.instance()))
            .parameter(property)
            .on(record.root);
        findings.push(RecordFinding::new(
            matched,
            Cause::new(Code::NearMiss, record.root),
            record.claim(finding, property),
        ));
    }
}

fn signature(matched: Match<'_>) -> Option<MatchCursor<'_>> {
    matched.plan.signatures.iter().find_map(|it| marking_classes(matched, it.node, &it.restrictions).next())
}

/// A part of the root that should bear the marker, and has all that it needs but a class.
fn unclassified_marker_part(matched: Match<'_>, marker: NodeId) -> Option<MatchCursor<'_>> {
    let root = matched.root();
    let is_whole = |part: &MatchCursor<'_>| {
        let mut edges = part.node().pattern.edges.iter().enumerate();
        edges.all(|(index, edge)| {
            edge.classifies
                || edge.presence != Presence::Required
                || matches!(part.verdict(index), EdgeVerdict::Satisfied(_))
        })
    };
    let bears_marker = |part: &MatchCursor<'_>| {
        !root.edge_to(*part).classifies && matched.plan.subtree(part.node_id()).any(|node| node == marker)
    };
    root.children()
        .filter(|part| matches!(part.fit(), ClassFit::Missing | ClassFit::Wrong))
        .filter(bears_marker)
        .filter(is_whole)
        .find(|part| !has_own_meaning(*part, marker))
}

/// Whether a part has another class that could be meant for it, as `Activity_input` is for an activity's assignment. One
/// that meets the marker only at the root of all classes, as `Approved` does, describes some other entity.
fn has_own_meaning(part: MatchCursor<'_>, marker: NodeId) -> bool {
    let rdl = part.matched.context.templates.rdl;
    let Some(rule) = &part.matched.plan.nodes[marker].class else { return true };
    let lineage: Vec<ClassId> = rule.restrictions.classes().flat_map(|class| rdl.ancestors(class)).collect();
    let is_foreign = |class: ClassId| {
        let mut common = lineage.iter().filter(|ancestor| rdl.is_a(class, **ancestor)).peekable();
        common.peek().is_some() && common.all(|ancestor| rdl.parents(*ancestor).is_empty())
    };
    let named = part.subtree().filter(|it| it.node_id() == marker).filter_map(MatchCursor::class_ref);
    !named.filter_map(|class| class.resolution.class()).all(is_foreign)
}

fn near_miss(matched: Match<'_>, reason: NearMiss) -> RecordFinding {
    let record = RecordName::of(matched);
    let fact = RecordFact::NearMiss { record: record.label.clone(), reason };
    let finding = Finding::of(fact, matched.context.dataset.head(record.root)).on(record.root);
    RecordFinding::new(matched, Cause::new(Code::NearMiss, record.root), record.claim(finding, "near miss"))
}

fn related(mut found: RecordFinding, matched: Match<'_>, place: MatchCursor<'_>) -> RecordFinding {
    found.finding = found.finding.see(matched.context.dataset.head(place.instance()));
    found
}
