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
                .help("if that is meant, the receiver should replace the earlier record, and not count both")
        }
        DeliveryFact::Changed { record, called, now, accepted, others } => {
            let message = match now {
                Some(now) => format!("{record} has {now} as its {called}, but was accepted with {accepted}"),
                None => format!("{record} has no {called}, but was accepted with {accepted}"),
            };
            let mut help = "send it as it was accepted, or give it an identifier of its own if it is another event. A \
                            correction is for the receiver to agree to."
                .to_owned();
            if !others.is_empty() {
                help += &format!(" It also differs in its {}.", visible(&others.join(", ")));
            }
            say(message).help(help)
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
