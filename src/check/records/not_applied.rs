//! Finds the rules of a pack that cannot see a data set's records, since they are written for another model.

use std::collections::BTreeSet;

use crate::finding::Finding;
use crate::finding::fact::RecordFact;
use crate::template::definition::rule::Rule;
use crate::template::definition::{Definition, TemplateKind};
use crate::template::plan::RuleId;
use crate::template::recognize::{MatchContext, RecordRoot};

/// One finding for each such rule, at the first record that it would have been meant for.
pub fn check(context: &MatchContext<'_>, records: &[RecordRoot]) -> Vec<Finding> {
    let (catalog, model) = (context.templates.catalog, context.templates.model());
    let is_foreign = |(definition, rule): &(&Definition, &Rule)| {
        definition.model != model && rule.kind.is_none() && !catalog.is_bundled(rule.name.file)
    };
    if !catalog.rules().any(|it| is_foreign(&it)) {
        return Vec::new();
    }
    let mut seen = BTreeSet::new();
    let firsts: Vec<&RecordRoot> = records.iter().filter(|record| seen.insert(record.template)).collect();
    let mut findings: Vec<Finding> = Vec::new();
    for (theirs, rule) in catalog.rules().filter(is_foreign) {
        let name = &rule.name.text;
        let has_it = |it: &Definition| it.rules.iter().any(|rule| rule.name.text.eq_ignore_ascii_case(name));
        // A rule on a part or on a product is written again on the other model's part or product, and not on its record.
        let is_written_again = |ours: &Definition| match theirs.kind {
            TemplateKind::Record => has_it(ours),
            _ => context.templates.definitions().any(|(_, it)| has_it(it)),
        };
        let is_missed = |record: &&&RecordRoot| {
            let ours = &catalog.definitions[record.template];
            is_meant_for(theirs, ours) && !is_written_again(ours)
        };
        let is_told = findings.iter().any(|it| it.rule.as_deref().is_some_and(|it| it.eq_ignore_ascii_case(name)));
        if let Some(record) = firsts.iter().find(is_missed).filter(|_| !is_told) {
            findings.push(finding(context, rule, theirs, record));
        }
    }
    findings
}

/// Whether a rule on a template of another model concerns the records of one of this model's.
fn is_meant_for(theirs: &Definition, ours: &Definition) -> bool {
    let key = |it: &Definition| it.keys.first().map(|key| RuleId::of(&key.origin));
    match (theirs.kind, theirs.record_kind, ours.record_kind) {
        (TemplateKind::Record, None, None) => key(theirs).is_some() && key(theirs) == key(ours),
        (TemplateKind::Record, one, other) => one == other,
        (_, _, kind) => kind.is_some(),
    }
}

fn finding(context: &MatchContext<'_>, rule: &Rule, theirs: &Definition, record: &RecordRoot) -> Finding {
    let (name, ours) = (&rule.name.text, &context.templates.catalog.definitions[record.template]);
    let fact = RecordFact::RuleNotApplied {
        rule: name.clone(),
        written_on: theirs.name.text.clone(),
        template: ours.name.text.clone(),
        kind: ours.record_kind.map(|kind| kind.name.to_string()),
    };
    let finding = Finding::of(fact, context.dataset.head(record.root)).rule(name).identity(format!("rule {name}"));
    Finding { template: Some(ours.name.text.clone()), ..finding }
}
