//! Whether a match has its template's markers.

use super::matches::{Match, MatchCursor};
use crate::template::ids::NodeId;
use crate::template::plan::{ClassVerdict, Marker, Restrictions};

pub fn has_marker(matched: Match<'_>, marker: &Marker) -> bool {
    match marker {
        Marker::Parameter(parameter) => matched.root().find(*parameter).is_some(),
        Marker::Class { node, restrictions } => marking_classes(matched, *node, restrictions).next().is_some(),
        Marker::Impossible => false,
    }
}

/// The candidates for a class node that are within the restrictions. A slip counts too: it is reported as an error,
/// and must not also cost the record its checks. A provisional template has no checks to lose.
pub fn marking_classes<'m>(
    matched: Match<'m>,
    node: NodeId,
    restrictions: &'m Restrictions,
) -> impl Iterator<Item = MatchCursor<'m>> {
    let rdl = matched.context.templates.rdl;
    matched.all().filter(move |cursor| cursor.node_id() == node).filter(move |cursor| {
        cursor.class_ref().is_some_and(|class| match restrictions.judge(class.resolution, rdl) {
            ClassVerdict::Allowed => true,
            ClassVerdict::Unknown => {
                !matched.definition().is_provisional && restrictions.admit_as_slip(class.name, rdl)
            }
            ClassVerdict::Outside(_) | ClassVerdict::NotGiven | ClassVerdict::Faulty => false,
        })
    })
}

/// The one marker that the match lacks, if that is a class.
pub fn lost_marker(matched: Match<'_>) -> Option<(NodeId, &Restrictions)> {
    let mut lost = matched.plan.markers.iter().filter(|marker| !has_marker(matched, marker));
    match (lost.next()?, lost.next()) {
        (Marker::Class { node, restrictions }, None) => Some((*node, restrictions)),
        _ => None,
    }
}

/// Whether an instance that lacks a marker is the template's record all the same, since it has a class that only such
/// a record has. The marker is then a missing part like any other.
pub fn is_record_by_signature(matched: Match<'_>) -> bool {
    let is_decided = matched
        .plan
        .signatures
        .iter()
        .filter(|it| it.is_decisive)
        .any(|signature| marking_classes(matched, signature.node, &signature.restrictions).next().is_some());
    is_decided && lost_marker(matched).is_some() && !matched.is_perfect()
}
