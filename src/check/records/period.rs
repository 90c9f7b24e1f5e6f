//! The check `period`: no two starts of one class differ, nor two such ends, and no end is before any start.

use smallvec::SmallVec;

use super::one_date;
use super::record_finding::{Cause, RecordFinding};
use super::time_order::{Dated, Extremes};
use crate::finding::fact::ValueFact;
use crate::finding::{Code, Finding};
use crate::template::naming::RecordName;
use crate::template::plan::PeriodBound;
use crate::template::recognize::{Match, MatchCursor, PeriodDate, period_dates};

pub fn check(matched: Match<'_>, start: &PeriodBound, end: &PeriodBound, findings: &mut Vec<RecordFinding>) {
    let is_date = |part: &MatchCursor<'_>| [start, end].iter().any(|bound| part.leads_to(bound.parameter));
    if matched.root().children().filter(is_date).nth(1).is_none() {
        return;
    }
    let mut starts = period_dates(matched, start);
    let mut ends = period_dates(matched, end);
    compare_within_classes(matched, &mut starts, start, "start", findings);
    compare_within_classes(matched, &mut ends, end, "end", findings);

    let mut started = Extremes::default();
    for date in &starts {
        started.add((date.assignment, date.time));
    }
    let mut name = None;
    for date in &ends {
        if let Some(later_start) = started.after(date.time) {
            let record = name.get_or_insert_with(|| RecordName::of(matched));
            findings.push(early_end(matched, record, end, (date.assignment, date.time), later_start));
        }
    }
}

/// An engine start and a take-off may differ.
fn compare_within_classes(
    matched: Match<'_>,
    dates: &mut [PeriodDate<'_>],
    bound: &PeriodBound,
    noun: &str,
    findings: &mut Vec<RecordFinding>,
) {
    dates.sort_by_key(|date| date.class);
    for of_one_class in dates.chunk_by(|a, b| a.class == b.class).filter(|dates| dates.len() > 1) {
        let mut dated: SmallVec<[Dated; 4]> = of_one_class.iter().map(|date| (date.assignment, date.time)).collect();
        one_date::compare(matched, &mut dated, bound.parameter, noun, findings);
    }
}

fn early_end(matched: Match<'_>, record: &RecordName, bound: &PeriodBound, end: Dated, start: Dated) -> RecordFinding {
    let dataset = matched.context.dataset;
    let (end, ended) = end;
    let (start, started) = start;
    let fact =
        ValueFact::EndBeforeStart { record: record.label.clone(), start: started.to_string(), end: ended.to_string() };
    let finding = Finding::of(fact, dataset.head(end))
        .see(dataset.head(start))
        .parameter(matched.definition().parameters[bound.parameter].property())
        .on(end);
    RecordFinding::new(matched, Cause::new(Code::EndBeforeStart, end), record.claim(finding, "end"))
}
