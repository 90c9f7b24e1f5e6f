//! Reads what decides whether a record counts: its revision, whether it is withdrawn, and whether it is in the period.
//!
//! Few records have a revision, so a plain check reads these fields only when it has a finding that they could undo.

use foldhash::HashMap;
use rayon::prelude::*;

use super::record_finding::{Cause, RecordFinding};
use crate::base::threads::with_tools;
use crate::finding::fact::DeliveryFact;
use crate::finding::{Code, Finding};
use crate::record::{FieldReader, Fields, ReportingPeriod};
use crate::step::dataset::Id;
use crate::template::definition::{FIELDS, FieldSet};
use crate::template::naming::RecordName;
use crate::template::recognize::{Identities, Match, MatchContext, Matcher, Mode, RecordRoot};

const RECORDS_IN_A_BLOCK: usize = 4096;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Revision {
    pub number: u32,
    pub is_withdrawn: bool,
}

impl Default for Revision {
    fn default() -> Self {
        Self { number: 1, is_withdrawn: false }
    }
}

/// The revision of each record that has another than the default.
pub type Revisions = HashMap<Id, Revision>;

/// Also returns a finding for each record outside the period.
pub fn read<'a>(
    context: &'a MatchContext<'a>,
    records: &[RecordRoot],
    period: Option<&ReportingPeriod>,
) -> (Revisions, Vec<RecordFinding>) {
    let mut wanted = if period.is_some() { FIELDS.day.sources() } else { FieldSet::default() };
    wanted.insert(FIELDS.revision);
    wanted.insert(FIELDS.withdrawn);
    let templates = context.templates;
    let tools = || (Matcher::new(context, Mode::Thorough), FieldReader::new(context), Identities::new(context));
    let read_block = with_tools(tools, |(matcher, reader, identities), records: &[RecordRoot]| {
        let (mut revisions, mut findings) = (Vec::new(), Vec::new());
        for record in records.iter().filter(|it| templates.catalog.definitions[it.template].record_kind.is_some()) {
            let plan = templates.plan(record.template).ok();
            let Some(matched) = plan.and_then(|plan| matcher.follow(plan, record.root)) else { continue };
            let fields = reader.read(matched, wanted, identities);
            reader.paths.slips.clear();
            let revision = Revision { number: fields.revision(), is_withdrawn: fields.is_withdrawn() };
            revisions.extend((revision != Revision::default()).then_some((record.root, revision)));
            findings
                .extend(period.filter(|_| !revision.is_withdrawn).and_then(|period| outside(matched, &fields, period)));
        }
        (revisions, findings)
    });
    let (revisions, findings): (Vec<_>, Vec<_>) = records.par_chunks(RECORDS_IN_A_BLOCK).map(read_block).unzip();
    (revisions.into_iter().flatten().collect(), findings.into_iter().flatten().collect())
}

fn outside(matched: Match<'_>, fields: &Fields, period: &ReportingPeriod) -> Option<RecordFinding> {
    let (entry, day) = fields.day().filter(|(_, day)| !period.holds_day(*day))?;
    let record = RecordName::of(matched);
    let fact = DeliveryFact::OutsidePeriod {
        record: record.label.clone(),
        day: day.in_iso_form(),
        period: period.to_string(),
    };
    let parameter = matched.context.templates.places(matched.plan).ok()?.parameter(entry.field);
    let parameter = parameter.map_or(entry.field.name(), |it| matched.definition().parameters[it].property());
    let finding =
        Finding::of(fact, entry.place.span(matched.context.dataset)).parameter(parameter).on(entry.place.holder);
    let cause = Cause::new(Code::OutsidePeriod, matched.root().instance());
    Some(RecordFinding::new(matched, cause, record.claim(finding, "period")))
}
