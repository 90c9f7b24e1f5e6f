//! The check `discouraged`: something refers to a record in a way that its template advises against.

use super::record_finding::{Cause, RecordFinding};
use crate::finding::{Code, Finding, with_article};
use crate::template::naming::RecordName;
use crate::template::plan::conventions::Field;
use crate::template::recognize::Match;

pub fn check(matched: Match<'_>, by: Field, help: &str, findings: &mut Vec<RecordFinding>) {
    let context = matched.context;
    let root = matched.root().instance();
    for instance in context.referring(root, by) {
        let entity = context.dataset.kind(instance).name();
        let label = RecordName::of(matched).label;
        let message = format!("{label} is given {}, which its template advises against", with_article(entity));
        let finding = Finding::new(Code::Discouraged, context.dataset.head(instance), message).help(help).on(instance);
        findings.push(RecordFinding::claimed(matched, Cause::new(Code::Discouraged, instance), finding, entity));
    }
}
