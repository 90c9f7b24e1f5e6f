//! The checks `own_period` and `start_or_end`, for a record whose start and end are attributes of its own.

use super::record_finding::{Cause, Detail, RecordFinding};
use crate::finding::fact::{RecordFact, ValueFact};
use crate::finding::{Code, Finding};
use crate::template::ids::ParameterId;
use crate::template::naming::RecordName;
use crate::template::plan::TimeInterval;
use crate::template::recognize::Match;

pub fn check(matched: Match<'_>, bounds: [ParameterId; 2], needs_one: bool, findings: &mut Vec<RecordFinding>) {
    let (root, dataset) = (matched.root(), matched.context.dataset);
    let value = |parameter: ParameterId| {
        let read = root.node().pattern.reads.iter().find(|read| read.parameter == parameter)?;
        dataset.get(root.instance(), read.attr).filter(|value| !value.is_unset())
    };
    let values = bounds.map(value);
    let times = values.map(|value| TimeInterval::parse(value?.scalar_text()?));
    let mut report = |code, parameter: ParameterId, finding: &dyn Fn(String) -> Finding| {
        let (record, property) = (RecordName::of(matched), matched.definition().parameters[parameter].property());
        let finding = finding(record.label.clone()).parameter(property).on(root.instance());
        let cause = Cause::new(code, root.instance()).with(Detail::Part(None, property.to_owned()));
        findings.push(RecordFinding::new(matched, cause, record.claim(finding, property)));
    };
    if needs_one && values.iter().all(Option::is_none) {
        let head = dataset.head(root.instance());
        report(Code::MissingParameter, bounds[0], &|record| Finding::of(RecordFact::NoStartOrEnd { record }, head));
    }
    for ((parameter, value), time) in bounds.into_iter().zip(values).zip(times) {
        if let Some(value) = value.filter(|_| time.is_some_and(|time| !time.has_zone())) {
            report(Code::AssumedUtc, parameter, &|record| Finding::of(RecordFact::NoZone { record }, value.span()));
        }
    }
    if let ([Some(start), Some(end)], [Some(started), Some(ended)]) = (values, times)
        && ended.is_before(started)
    {
        report(Code::EndBeforeStart, bounds[1], &|record| {
            let fact = ValueFact::EndBeforeStart { record, start: started.to_string(), end: ended.to_string() };
            Finding::of(fact, end.span()).see(start.span())
        });
    }
}
