//! Words the facts of deliveries and the notes on counterparts, which read the same for every audience.

use std::fmt;

use super::words::{Words, say};
use crate::base::visible::visible;
use crate::finding::fact::{Clashing, Counterpart, DeliveryFact};

pub fn words(fact: &DeliveryFact) -> Words {
    match fact {
        DeliveryFact::Repeated { record, additions } if additions.is_empty() => {
            say(format!("{record} was delivered before, with the same values"))
                .help("leave it out, so that it is not counted twice")
        }
        DeliveryFact::Repeated { record, additions } => {
            say(format!("{record} was delivered before, and now adds to its {}", additions.join(", ")))
                .help("if that is meant, raise its revision, so that it replaces the accepted record")
        }
        DeliveryFact::Changed { record, called, now, accepted, others } => {
            let message = match now {
                Some(now) => format!("{record} has {now} as its {called}, but was accepted with {accepted}"),
                None => format!("{record} has no {called}, but was accepted with {accepted}"),
            };
            let mut help =
                "if this is a correction, raise its revision. If it is another event, give it an identifier \
                            of its own."
                    .to_owned();
            if !others.is_empty() {
                help += &format!(" It also differs in its {}.", visible(&others.join(", ")));
            }
            say(message).help(help)
        }
        DeliveryFact::WithdrawalChanged { record, is_withdrawn } => {
            let (now, before) = if *is_withdrawn { ("is", "was not") } else { ("is not", "was") };
            say(format!("{record} {now} withdrawn, but the accepted record of the same revision {before}"))
                .help("raise its revision, so that it replaces the accepted record")
        }
        DeliveryFact::Outdated { record, revision, accepted } => {
            say(format!("{record} has revision {revision}, but a later revision stands: {accepted} was accepted"))
                .help(format!("leave it out, or give it a revision above {accepted} if it is a new correction"))
        }
        DeliveryFact::Corrected { record, revision, is_withdrawn: true, .. } => {
            say(format!("{record} is withdrawn by revision {revision}, and no longer counts"))
        }
        DeliveryFact::Corrected { record, revision, changes, .. } => {
            let change = |[field, before, now]: &[String; 3]| format!("{} from {before} to {now}", visible(field));
            let changes: Vec<String> = changes.iter().map(change).collect();
            let what = if changes.is_empty() { "no value has changed".to_owned() } else { changes.join("; ") };
            say(format!("{record} is corrected by revision {revision}: {what}"))
        }
        DeliveryFact::OutsidePeriod { record, day, period } => {
            say(format!("{record} is of {day}, which is outside the period {period}"))
                .help("correct the date, or send the record with its own period")
        }
    }
}

impl fmt::Display for Counterpart {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::FirstUse { record } => write!(out, "first: {record}"),
            Self::Accepted => out.write_str("as it was accepted"),
            Self::Reading { record, amount, time } => write!(out, "{record} gave {amount} for {time}"),
            Self::Clash { record, value } => write!(out, "{record} {value}"),
        }
    }
}

/// Writes a predicate, whose subject is the record.
impl fmt::Display for Clashing {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Period { start, end: Some(end) } => write!(out, "lasts from {start} to {end}"),
            Self::Period { start, end: None } => write!(out, "starts {start}"),
            Self::Key(texts) => write!(out, "has the key {}", texts.join(" of ")),
        }
    }
}
