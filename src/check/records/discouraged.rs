//! The check `discouraged`: something refers to a record in a way that its template advises against.

use super::record_finding::{Cause, RecordFinding};
use crate::finding::fact::RecordFact;
use crate::finding::{Code, Finding};
use crate::template::naming::RecordName;
use crate::template::plan::conventions::Field;
use crate::template::recognize::Match;

pub fn check(matched: Match<'_>, by: Field, help: &str, findings: &mut Vec<RecordFinding>) {
    let context = matched.context;
    let root = matched.root().instance();
    for instance in context.referring(root, by) {
        let entity = context.dataset.kind(instance).name();
        let fact = RecordFact::Discouraged {
            record: RecordName::of(matched).label,
            entity: entity.to_owned(),
            help: help.to_owned(),
        };
        let finding = Finding::of(fact, context.dataset.head(instance)).on(instance);
        findings.push(RecordFinding::claimed(matched, Cause::new(Code::Discouraged, instance), finding, entity));
    }
}
