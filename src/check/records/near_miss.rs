//! Instances that look like a template's records and are not checked as such, and parts that stand in for others.
//!
//! A record that loses the one thing that marks it must not lose its checks in silence. All that is known here of a
//! template comes from its plan: its markers, its signatures and its root entity.

use super::period;
use super::record_finding::{Cause, RecordFinding, Remedy};
use crate::finding::{Code, Finding, Patch, with_article};
use crate::rdl::ClassId;
use crate::step::dataset::Spelling;
use crate::template::ids::NodeId;
use crate::template::naming::{RecordName, called};
use crate::template::plan::{Check, Presence};
use crate::template::recognize::{
    ClassFit, EdgeVerdict, Match, MatchCursor, lost_marker, marking_classes, period_dates,
};

const CONDITION: &str = "if it is one, ";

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
        let lack = if part.fit() == ClassFit::Missing { "has no class" } else { "has no class that describes it" };
        let finding = near_miss(matched, &format!("{holder} {lack}"), &format!("classify {holder} as {class}"));
        let remedy = part
            .node()
            .pattern
            .edges
            .iter()
            .find(|edge| edge.classifies)
            .and_then(|edge| Remedy::part(part, edge, CONDITION));
        return Some(RecordFinding { remedy, ..related(finding, matched, part, &format!("this {lack}")) });
    }
    // With another class in the marker's place, it is plainly something else.
    let is_something_else = matched.all().any(|it| it.node_id() == node && it.fit() == ClassFit::Wrong);
    if is_something_else {
        return None;
    }
    let evidence = signature(matched)?;
    let name = evidence.class_ref()?.name;
    let finding =
        near_miss(matched, &format!("nothing of it is classified as {class}"), &format!("give it the class {class}"));
    Some(related(finding, matched, evidence, &format!("it has a part of the class {name}")))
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
    let reason = format!("it is {}, and not {}", with_article(written), with_article(due));
    let keyword = (matched.context.dataset.notation.keyword)(due);
    let found = near_miss(matched, &reason, &format!("write it as {}", with_article(&keyword)));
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

/// Where a part should have no class, and there are only some that have one.
pub fn stand_ins(matched: Match<'_>, findings: &mut Vec<RecordFinding>) {
    let root = matched.root();
    for part in root.children().filter(|part| part.is_stand_in() && part.is_best()) {
        let definition = matched.definition();
        let mut parameters = part.node().pattern.binds.iter().filter(|id| definition.parameters[*id].is_unclassified);
        let Some(parameter) = parameters.find(|id| part.find(*id).is_some()) else { continue };
        let record = RecordName::of(matched);
        let called = called(matched.plan, definition, parameter);
        let property = definition.parameters[parameter].property();
        let dataset = matched.context.dataset;
        let message = format!("{} has no {called}, so one in another role is taken for that", record.label);
        let finding = Finding::new(Code::NearMiss, dataset.head(record.root), message)
            .related(dataset.head(part.instance()), "this has a class, which gives it another role")
            .help(format!("the {called} is given by {} with no class", with_article(&part.node().entity_name)))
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

fn near_miss(matched: Match<'_>, reason: &str, repair: &str) -> RecordFinding {
    let record = RecordName::of(matched);
    let message = format!("what looks like {} is not checked as one, since {reason}", record.label);
    let finding = Finding::new(Code::NearMiss, matched.context.dataset.head(record.root), message)
        .help(format!("{CONDITION}{repair}"))
        .on(record.root);
    RecordFinding::new(matched, Cause::new(Code::NearMiss, record.root), record.claim(finding, "near miss"))
}

fn related(mut found: RecordFinding, matched: Match<'_>, place: MatchCursor<'_>, note: &str) -> RecordFinding {
    found.finding = found.finding.related(matched.context.dataset.head(place.instance()), note);
    found
}
