//! The check `one_value`: a record's values for a parameter do not differ, where they are per the same things.

use foldhash::{HashMap, HashSet};

use super::record_finding::{Cause, RecordFinding};
use crate::base::text::Span;
use crate::finding::fact::RecordFact;
use crate::finding::{Code, Finding, quoted};
use crate::template::ids::{ParameterId, ParameterSet};
use crate::template::naming::{RecordName, called};
use crate::template::recognize::{
    Binding, Identities, KeyHash, Match, Qualified, identity_of, key_hash, qualified_values,
};

pub fn check(
    matched: Match<'_>,
    parameter: ParameterId,
    per: ParameterSet,
    identities: &mut Identities<'_>,
    findings: &mut Vec<RecordFinding>,
) {
    if !matched.may_bind_twice(parameter) {
        return;
    }
    let rdl = matched.context.templates.rdl;
    let mut values = qualified_values(matched, parameter, per, identities);
    values.sort_by_key(|value| matched.context.dataset.start(value.holder.instance()));
    let mut firsts: HashMap<KeyHash, &Qualified<'_>> = HashMap::default();
    let mut seen = HashSet::default();
    let mut name = None;
    for later in &values {
        let first = *firsts.entry(later.identity.id()).or_insert(later);
        let hash = match later.value.number() {
            // Adding zero makes a negative zero the ordinary one.
            Some(number) => key_hash((number + 0.0).to_bits()),
            None => identity_of(&[later.value], identities, rdl).id(),
        };
        // A repeat of a value is left out, or the number of findings would depend on their order.
        if seen.insert((later.identity.id(), hash)) && !std::ptr::eq(first, later) {
            let record = name.get_or_insert_with(|| RecordName::of(matched));
            findings.push(finding(matched, record, parameter, first, later));
        }
    }
}

fn finding(
    matched: Match<'_>,
    record: &RecordName,
    parameter: ParameterId,
    first: &Qualified<'_>,
    later: &Qualified<'_>,
) -> RecordFinding {
    let definition = matched.definition();
    let called = called(matched.plan, definition, parameter);
    let property = definition.parameters[parameter].property();
    let fact = RecordFact::TwoValues {
        record: record.label.clone(),
        called: called.to_owned(),
        first: shown(first),
        later: shown(later),
    };
    let finding = Finding::of(fact, place(later)).see(place(first)).parameter(property).on(later.holder.instance());
    let cause = Cause::new(Code::InvalidValue, later.holder.instance());
    RecordFinding::new(matched, cause, record.claim(finding, &format!("second {property}")))
}

/// `300 kilometre`.
fn shown(value: &Qualified<'_>) -> String {
    let own = match (value.value.number(), value.value.text()) {
        (Some(number), _) => number.to_string(),
        (None, Some(text)) => quoted(text),
        (None, None) => value.holder.matched.context.dataset.describe(value.holder.instance()),
    };
    let mut classes: Vec<&str> = value
        .per
        .iter()
        .filter_map(|(_, binding)| match binding {
            Binding::Class(class) => Some(class.code.unwrap_or(class.name)),
            _ => None,
        })
        .collect();
    classes.dedup();
    classes.into_iter().fold(own, |text, class| format!("{text} {class}"))
}

fn place(value: &Qualified<'_>) -> Span {
    match value.value {
        Binding::Value(value) => value.span(),
        _ => value.holder.matched.context.dataset.head(value.holder.instance()),
    }
}
