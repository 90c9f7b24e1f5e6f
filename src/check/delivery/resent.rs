//! Tells whether a record that was accepted before has been sent again as it was, or has changed.

use super::values::{Part, PartValue, RecordValues};
use crate::finding::Code;

/// Of one part, a message shows no more values than this.
const MOST_SHOWN: usize = 3;

/// What to say of the record.
pub struct Resent {
    pub code: Code,
    pub message: String,
    pub help: String,
    pub parameter: Option<String>,
    /// What has changed, and to what, so that a baseline accepts this change and no other.
    pub changes: String,
}

/// `label` names the record. It has changed if anything that was accepted no longer holds; what is new is no change.
pub fn judge_resent(label: &str, now: &RecordValues, accepted: &RecordValues) -> Resent {
    let mut changes = Vec::new();
    for before in &accepted.parts {
        match counterpart(before, now) {
            Some(part) if still_holds(before, part) => {}
            None if now.has_faults => {}
            part => changes.push((before, part)),
        }
    }
    let Some(((before, part), others)) = changes.split_first() else { return repeated(label, now, accepted) };
    let message = match part {
        Some(part) => {
            format!(
                "{label} has {} as its {}, but was accepted with {}",
                shown(part, before),
                part.called,
                shown(before, part)
            )
        }
        None => format!("{label} has no {}, but was accepted with {}", before.called, listed(before.values.iter())),
    };
    let others: Vec<&str> = others.iter().map(|(before, _)| before.called.as_str()).collect();
    let also =
        if others.is_empty() { String::new() } else { format!(" It also differs in its {}.", others.join(", ")) };
    let change = |(before, part): &(&Part, Option<&Part>)| {
        format!("{}={}", before.id, part.map(|part| listed(part.values.iter())).unwrap_or_default())
    };
    Resent {
        code: Code::Changed,
        message,
        help: format!(
            "send it as it was accepted, or give it an identifier of its own if it is another event. A correction is \
             for the receiver to agree to.{also}"
        ),
        parameter: Some(before.parameter.clone()),
        changes: changes.iter().map(change).collect::<Vec<_>>().join(" "),
    }
}

fn repeated(label: &str, now: &RecordValues, accepted: &RecordValues) -> Resent {
    let is_new = |part: &&Part| counterpart(part, accepted).is_none_or(|before| !still_holds(part, before));
    let added: Vec<&str> = now.parts.iter().filter(is_new).map(|part| part.called.as_str()).collect();
    let (message, help) = if added.is_empty() {
        (format!("{label} was delivered before, with the same values"), "leave it out, so that it is not counted twice")
    } else {
        let message = format!("{label} was delivered before, and now adds to its {}", added.join(", "));
        (message, "if that is meant, the receiver should replace the earlier record, and not count both")
    };
    Resent { code: Code::Repeated, message, help: help.to_owned(), parameter: None, changes: String::new() }
}

fn counterpart<'a>(part: &Part, other: &'a RecordValues) -> Option<&'a Part> {
    other.parts.iter().find(|it| it.id == part.id)
}

fn still_holds(before: &Part, now: &Part) -> bool {
    let lacking = values_not_in(before, now).count();
    if before.are_aliases { lacking < before.values.len() } else { lacking == 0 }
}

/// Values mostly come in the same order, so each search starts at the value's own position.
fn values_not_in<'a>(part: &'a Part, other: &'a Part) -> impl Iterator<Item = &'a PartValue> + Clone {
    let is_absent = |(index, value): &(usize, &PartValue)| {
        let (front, back) = other.values.split_at((*index).min(other.values.len()));
        !back.iter().chain(front).any(|it| it.agrees_with(value))
    };
    part.values.iter().enumerate().filter(is_absent).map(|(_, value)| value)
}

/// The values that the other part lacks, or else all.
fn shown(part: &Part, other: &Part) -> String {
    let differing = values_not_in(part, other);
    if differing.clone().next().is_some() { listed(differing) } else { format!("only {}", listed(part.values.iter())) }
}

fn listed<'a>(values: impl Iterator<Item = &'a PartValue>) -> String {
    let mut texts: Vec<&str> = values.map(|value| value.shown.as_str()).collect();
    texts.sort_unstable();
    texts.dedup();
    let more = texts.len().saturating_sub(MOST_SHOWN);
    texts.truncate(MOST_SHOWN);
    if more > 0 { format!("{} and {more} more", texts.join(", ")) } else { texts.join(" and ") }
}
