//! Says whether a record that was accepted before has been sent again as it was, or has changed.

use crate::finding::Code;
use crate::record::{Comparison, Difference, Record, Value};

/// Of one field, a message shows no more values than this.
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

/// `label` names the record. A table calls a parameter by its field.
pub fn judge_resent(label: &str, now: &Record, accepted: &Record, is_in_table: bool) -> Resent {
    let comparison = Comparison::of(accepted, now);
    let Some((first, others)) = comparison.changes.split_first() else { return repeated(label, &comparison) };
    let message = match first.later.is_empty() {
        true => format!("{label} has no {}, but was accepted with {}", first.called, listed(&first.earlier)),
        false => {
            let (now, before) = (shown(first, true), shown(first, false));
            format!("{label} has {now} as its {}, but was accepted with {before}", first.called)
        }
    };
    let others: Vec<&str> = others.iter().map(|it| it.called.as_str()).collect();
    let also =
        if others.is_empty() { String::new() } else { format!(" It also differs in its {}.", others.join(", ")) };
    let change = |it: &Difference| format!("{}={}", it.identity, listed(&it.later));
    Resent {
        code: Code::Changed,
        message,
        help: format!(
            "send it as it was accepted, or give it an identifier of its own if it is another event. A correction is \
             for the receiver to agree to.{also}"
        ),
        parameter: Some(if is_in_table { &first.called } else { &first.parameter }.clone()),
        changes: comparison.changes.iter().map(change).collect::<Vec<_>>().join(" "),
    }
}

fn repeated(label: &str, comparison: &Comparison) -> Resent {
    let (message, help) = if comparison.additions.is_empty() {
        (format!("{label} was delivered before, with the same values"), "leave it out, so that it is not counted twice")
    } else {
        let message = format!("{label} was delivered before, and now adds to its {}", comparison.additions.join(", "));
        (message, "if that is meant, the receiver should replace the earlier record, and not count both")
    };
    Resent { code: Code::Repeated, message, help: help.to_owned(), parameter: None, changes: String::new() }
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
