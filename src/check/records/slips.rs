//! A slip in a class that a check reads is an error, also beside a part that fits. An end that is classed as
//! `Date_actual_ends` would otherwise pass as a further date of no interest, however early it is.

use crate::check::classes::ClassUsage;
use crate::template::definition::TemplateKind;
use crate::template::plan::Check;
use crate::template::recognize::{ClassFit, Match, MatchCursor};

pub fn check(matched: Match<'_>, usage: &mut ClassUsage) {
    if matched.all().any(|cursor| cursor.fit() == ClassFit::Unknown) {
        visit(matched.root(), false, usage);
        check_periods(matched, usage);
    }
}

/// A period reads its starts and ends by classes of its own, also where a pack has narrowed the date's parameter.
pub fn check_periods(matched: Match<'_>, usage: &mut ClassUsage) {
    let rdl = matched.context.templates.rdl;
    for check in &matched.plan.checks {
        let Check::Period { start, end } = check else { continue };
        for bound in [start, end] {
            let Some(restrictions) = &bound.class else { continue };
            for cursor in matched.all().filter(|it| it.fit() == ClassFit::Unknown && it.leads_to(bound.parameter)) {
                if cursor.class_ref().is_some_and(|class| restrictions.admit_as_slip(class.name, rdl)) {
                    usage.require_by_check(cursor);
                }
            }
        }
    }
}

/// `is_read` says that a check reads the class which the candidate points at.
fn visit(cursor: MatchCursor<'_>, is_read: bool, usage: &mut ClassUsage) {
    let is_record = cursor.matched.definition().kind == TemplateKind::Record;
    if let (Some(rule), Some(class)) = (&cursor.node().class, cursor.class_ref()) {
        if cursor.fit() == ClassFit::Unknown
            && (is_read && is_record || rule.is_selective)
            && rule.free_text_library.as_deref() != Some(class.urn)
            && rule.restrictions.admit_as_slip(class.name, cursor.matched.context.templates.rdl)
        {
            usage.require(cursor);
        }
        return;
    }
    let is_root = cursor.node_id() == cursor.matched.plan.root;
    for child in cursor.children().filter(|child| matches!(child.fit(), ClassFit::Fits | ClassFit::Unknown)) {
        let edge = cursor.edge_to(child);
        // Of a part whose class is unknown, nothing else is read.
        if is_root || edge.classifies || cursor.fit() == ClassFit::Fits {
            visit(child, edge.classifies && (is_read || edge.is_compared), usage);
        }
    }
}
