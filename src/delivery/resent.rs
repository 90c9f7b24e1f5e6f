//! Says whether a record that was accepted before has been sent again as it was, or has changed.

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
