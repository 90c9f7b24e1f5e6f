//! Says whether a record that was accepted before has been sent again as it was, has changed, or is corrected.

use std::cmp::Ordering;

use crate::finding::fact::DeliveryFact;
use crate::record::{Comparison, Difference, Record, Value};
use crate::template::definition::FIELDS;

/// Of one field, a message shows no more values than this.
const MOST_SHOWN: usize = 3;

/// What to say of the record.
pub struct Resent {
    pub fact: DeliveryFact,
    pub parameter: Option<String>,
    /// What has changed, and to what, so that a baseline accepts this change and no other.
    pub changes: String,
}

/// `label` names the record. A table calls a parameter by its field.
pub fn judge_resent(label: &str, now: &Record, accepted: &Record, is_in_table: bool) -> Resent {
    let comparison = Comparison::of(accepted, now);
    let record = label.to_owned();
    let (revision, is_withdrawn) = (now.fields.revision(), now.fields.is_withdrawn());
    let told = |fact, changes| Resent { fact, parameter: None, changes };
    match revision.cmp(&accepted.fields.revision()) {
        Ordering::Less => {
            return told(
                DeliveryFact::Outdated { record, revision, accepted: accepted.fields.revision() },
                String::new(),
            );
        }
        Ordering::Greater => {
            let changes = if is_withdrawn { Vec::new() } else { corrections(&comparison, now, accepted) };
            let new_values: String = changes.iter().map(|[field, _, now]| format!(" {field}={now}")).collect();
            let identity = format!("revision={revision}{}", if is_withdrawn { " withdrawn" } else { &new_values });
            return told(DeliveryFact::Corrected { record, revision, is_withdrawn, changes }, identity);
        }
        Ordering::Equal if is_withdrawn != accepted.fields.is_withdrawn() => {
            let fact = DeliveryFact::WithdrawalChanged { record, is_withdrawn };
            return told(fact, format!("withdrawn={is_withdrawn}"));
        }
        Ordering::Equal => {}
    }
    let Some((first, others)) = comparison.changes.split_first() else {
        let additions = comparison.additions.iter().map(ToString::to_string).collect();
        return Resent { fact: DeliveryFact::Repeated { record, additions }, parameter: None, changes: String::new() };
    };
    let now = (!first.later.is_empty()).then(|| shown(first, true));
    let accepted = if now.is_some() { shown(first, false) } else { listed(&first.earlier) };
    let others = others.iter().map(|it| it.called.clone()).collect();
    // Stored baselines have the type of a reading without quotes, since its template holds it as a class.
    let change = |it: &Difference| match &it.later[..] {
        [Value::Text(text)] if it.called == FIELDS.qualifier.name() => format!("{}={text}", it.identity),
        values => format!("{}={}", it.identity, listed(values)),
    };
    Resent {
        fact: DeliveryFact::Changed { record, called: first.called.clone(), now, accepted, others },
        parameter: Some(if is_in_table { &first.called } else { &first.parameter }.clone()),
        changes: comparison.changes.iter().map(change).collect::<Vec<_>>().join(" "),
    }
}

/// Each field that differs, with its accepted value and its new one.
fn corrections(comparison: &Comparison, now: &Record, accepted: &Record) -> Vec<[String; 3]> {
    let or_nothing = |values: &[Value]| if values.is_empty() { "nothing".to_owned() } else { listed(values) };
    let change = |it: &Difference| [it.called.clone(), or_nothing(&it.earlier), or_nothing(&it.later)];
    let mut changes: Vec<_> = comparison.changes.iter().map(change).collect();
    // Seen from the new record, what it adds is what the accepted one lacks.
    for added in Comparison::of(now, accepted).changes.iter().filter(|it| comparison.additions.contains(&it.called)) {
        changes.push([added.called.clone(), or_nothing(&added.later), or_nothing(&added.earlier)]);
    }
    if accepted.fields.is_withdrawn() {
        changes.push([FIELDS.withdrawn.name(), "yes", "no"].map(str::to_owned));
    }
    changes
}

/// The values of one side that the other lacks, or else all of them.
fn shown(difference: &Difference, is_later: bool) -> String {
    match difference.only_in(is_later) {
        own if own.is_empty() => {
            format!("only {}", listed(if is_later { &difference.later } else { &difference.earlier }))
        }
        own => listed(own),
    }
}

fn listed<'a>(values: impl IntoIterator<Item = &'a Value>) -> String {
    let mut texts: Vec<String> = values.into_iter().map(Value::shown).collect();
    texts.sort_unstable();
    texts.dedup();
    let more = texts.len().saturating_sub(MOST_SHOWN);
    texts.truncate(MOST_SHOWN);
    if more > 0 { format!("{} and {more} more", texts.join(", ")) } else { texts.join(" and ") }
}
