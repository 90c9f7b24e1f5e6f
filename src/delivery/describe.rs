//! Describes one side of a relation, in the file that holds it. Neither side needs the other's file.

use rayon::prelude::*;

use super::relations::Mention;
use crate::base::threads::with_tools;
use crate::check::records::{Cause, Judge, KeyUse, RecordFinding, Sample};
use crate::finding::fact::{Counterpart, DeliveryFact};
use crate::finding::{Code, Finding};
use crate::record::{Extent, Record, RecordReader};
use crate::template::naming::{RecordName, full_identity};
use crate::template::recognize::{Identities, Match, MatchContext, Matcher, Mode};

pub struct Description {
    /// For the other side of a relation, only its place and its message are of use.
    pub finding: Finding,
    pub cause: Cause,
    /// Of a record that two deliveries hold.
    pub record: Option<Record>,
}

/// One for each mention, but for a record that cannot be matched again.
pub fn describe<'a>(context: &'a MatchContext<'a>, mentions: &[Mention]) -> Vec<Option<Description>> {
    let tools = || {
        (
            Matcher::new(context, Mode::Thorough),
            Identities::new(context),
            Judge::new(context),
            RecordReader::new(context),
        )
    };
    let one = with_tools(tools, |(matcher, identities, judge, reader), mention: &Mention| match mention {
        Mention::Duplicate(used) | Mention::FirstUse(used) | Mention::Resent(used) | Mention::Accepted(used) => of_key(
            matcher.follow(context.templates.plan(used.template).ok()?, used.root)?,
            used,
            mention,
            identities,
            reader,
        ),
        Mention::Fall(sample) | Mention::Excess(sample) | Mention::OtherReading(sample) => {
            let matched = matcher.follow(context.templates.plan(sample.template).ok()?, sample.root)?;
            of_reading(matched, sample, mention, identities)
        }
        Mention::Breach(clash) => {
            let matched = clash.matched(context, matcher)?;
            let mut description = Description::of(clash.finding(matched, judge, "a record of another file")?);
            description.finding.users = vec![full_identity(matched, identities).into()];
            Some(description)
        }
        Mention::Counterpart(clash) => {
            let (span, note) = clash.note(clash.matched(context, matcher)?)?;
            let cause = Cause::new(Code::PackConstraint, clash.subject().root);
            Some(Description { finding: Finding::of(note, span), cause, record: None })
        }
    });
    mentions.par_iter().map(one).collect()
}

fn of_key(
    matched: Match<'_>,
    used: &KeyUse,
    mention: &Mention,
    identities: &mut Identities<'_>,
    reader: &mut RecordReader<'_>,
) -> Option<Description> {
    if let Mention::Duplicate(_) = mention {
        return Some(Description::of(used.duplicate(matched)?));
    }
    let (span, note) = used.note(matched)?;
    let cause = Cause::new(Code::Repeated, used.root);
    let record = RecordName::of(matched);
    let finding = match mention {
        Mention::FirstUse(_) => {
            return Some(Description { finding: Finding::of(note, span), cause, record: None });
        }
        Mention::Accepted(_) => Finding::of(Counterpart::Accepted, span),
        // Whether the record has changed shows only once the other side is read too.
        _ => {
            let fact = DeliveryFact::Repeated { record: record.label.clone(), additions: Vec::new() };
            record.claim(Finding::of(fact, span).on(used.holder), "sent again")
        }
    };
    let finding = Finding { users: vec![full_identity(matched, identities).into()], ..finding };
    Some(Description { finding, cause, record: Some(reader.read(matched, Extent::Everything)) })
}

fn of_reading(
    matched: Match<'_>,
    sample: &Sample,
    mention: &Mention,
    identities: &mut Identities<'_>,
) -> Option<Description> {
    let mut description = match mention {
        Mention::Fall(_) => Description::of(sample.out_of_line(matched, true)?),
        Mention::Excess(_) => Description::of(sample.out_of_line(matched, false)?),
        _ => {
            let (span, note) = sample.note(matched)?;
            let cause = Cause::new(Code::UsageDecreases, sample.holder);
            Description { finding: Finding::of(note, span), cause, record: None }
        }
    };
    description.finding.users = vec![full_identity(matched, identities).into()];
    Some(description)
}

impl Description {
    fn of(found: RecordFinding) -> Self {
        Self { finding: found.finding, cause: found.cause, record: None }
    }
}
