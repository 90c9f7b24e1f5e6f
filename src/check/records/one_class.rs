//! The check `one_class`: no instance has two classes for a parameter, unless one is a subclass of the other.

use foldhash::HashSet;

use super::record_finding::{Cause, RecordFinding};
use crate::finding::fact::RecordFact;
use crate::finding::{Code, Finding};
use crate::rdl::ReferenceData;
use crate::template::ids::ParameterId;
use crate::template::naming::{RecordName, called, content};
use crate::template::plan::Resolution;
use crate::template::recognize::{ClassFit, ClassRef, Match, MatchCursor};

pub fn check(matched: Match<'_>, parameter: ParameterId, findings: &mut Vec<RecordFinding>) {
    if matched.may_bind_twice(parameter) {
        visit(matched.root(), parameter, findings);
    }
}

fn visit(cursor: MatchCursor<'_>, parameter: ParameterId, findings: &mut Vec<RecordFinding>) {
    let Some(edge) = cursor.edge_for(parameter) else { return };
    if !cursor.node().pattern.edges[edge].classifies {
        let parts = cursor.candidates(edge).filter(|child| child.fit() <= ClassFit::Unknown);
        return parts.for_each(|child| visit(child, parameter, findings));
    }
    let fitting = cursor.candidates(edge).filter(|child| child.fit() == ClassFit::Fits || has_unlisted_class(*child));
    let context = cursor.matched.context;
    let rdl = context.templates.rdl;
    let mut classifications: Vec<_> = fitting.filter_map(|child| Some((child, child.class()?))).collect();
    classifications.sort_by_key(|(child, _)| context.dataset.start(child.instance()));
    let mut seen = HashSet::default();
    classifications.retain(|(_, class)| seen.insert((class.name, class.urn, class.code)));
    // Classes that agree lie on one line of descent, so it is enough to hold each against the most specific so far.
    let mut classifications = classifications.into_iter();
    let Some(mut narrowest) = classifications.next() else { return };
    for later in classifications {
        if is_kind_of(later.1, narrowest.1, rdl) {
            narrowest = later;
        } else if !is_kind_of(narrowest.1, later.1, rdl) {
            findings.push(finding(parameter, narrowest, later));
        }
    }
}

/// Whether it has a name that its library lacks. A slip is left out, since that is an error of its own.
fn has_unlisted_class(classification: MatchCursor<'_>) -> bool {
    let rdl = classification.matched.context.templates.rdl;
    classification.subtree().any(|cursor| match (&cursor.node().class, cursor.class_ref()) {
        (Some(rule), Some(class)) => {
            matches!(class.resolution, Resolution::UnknownClass(_)) && !rule.restrictions.admit_as_slip(class.name, rdl)
        }
        _ => false,
    })
}

/// A code is a kind of its code system. An unlisted class may be a kind of `Length_unit`, but not of `kilometre`.
fn is_kind_of(one: &ClassRef<'_>, other: &ClassRef<'_>, rdl: &ReferenceData) -> bool {
    let is_subclass = match (one.resolution.class(), other.resolution.class()) {
        (Some(one), Some(other)) => rdl.is_a(one, other),
        (None, Some(other)) => !rdl.children(other).is_empty(),
        (_, None) => one.name == other.name,
    };
    is_subclass && (other.code.is_none() || other.code == one.code)
}

type Classification<'m> = (MatchCursor<'m>, &'m ClassRef<'m>);

fn finding<'m>(parameter: ParameterId, first: Classification<'m>, later: Classification<'m>) -> RecordFinding {
    let matched = later.0.matched;
    let dataset = matched.context.dataset;
    let instance = later.0.instance();
    let record = RecordName::of(matched);
    let called = called(matched.plan, matched.definition(), parameter);
    let property = matched.definition().parameters[parameter].property();
    let [one, other] = [first.1, later.1].map(|class| class.code.unwrap_or(class.name));
    let fact = RecordFact::TwoClasses {
        record: record.label.clone(),
        called: called.to_owned(),
        first: one.to_owned(),
        later: other.to_owned(),
    };
    let mut finding = Finding::of(fact, dataset.head(instance))
        .see(dataset.head(first.0.instance()))
        .parameter(property)
        .on(instance);
    // A unit is shared, and which class is the later depends on the order of the file.
    finding.identity = Some(content(dataset, instance).min(content(dataset, first.0.instance())));
    RecordFinding::new(matched, Cause::new(Code::InvalidValue, instance), record.claim(finding, property))
}
