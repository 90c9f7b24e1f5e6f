//! The check `one_date`: the dates that a record gives for one event do not differ.

use foldhash::HashSet;

use super::record_finding::{Cause, RecordFinding};
use super::time_order::{Dated, Extremes};
use crate::finding::fact::RecordFact;
use crate::finding::{Code, Finding};
use crate::template::ids::ParameterId;
use crate::template::naming::{RecordName, called};
use crate::template::recognize::{ClassFit, Match};

pub fn check(matched: Match<'_>, parameter: ParameterId, findings: &mut Vec<RecordFinding>) {
    let parts = matched.root().children().filter(|part| part.leads_to(parameter) && part.fit() == ClassFit::Fits);
    if parts.clone().nth(1).is_some() {
        let mut dates: Vec<Dated> = parts.filter_map(|part| Some((part.instance(), part.time(parameter)?))).collect();
        compare(matched, &mut dates, parameter, called(matched.plan, matched.definition(), parameter), findings);
    }
}

/// Reports each date that differs from one before it in the text. A repeat of one is left out, or the number of
/// findings would depend on their order.
pub fn compare(
    matched: Match<'_>,
    dates: &mut [Dated],
    parameter: ParameterId,
    noun: &str,
    findings: &mut Vec<RecordFinding>,
) {
    let dataset = matched.context.dataset;
    dates.sort_by_key(|(instance, _)| dataset.start(*instance));
    let mut earlier = Extremes::default();
    let mut name = None;
    let mut seen = HashSet::default();
    for &(later, time) in dates.iter().filter(|(_, time)| seen.insert((time.earliest(), time.latest()))) {
        if let Some((first, due)) = earlier.differing_from(time) {
            let record: &RecordName = name.get_or_insert_with(|| RecordName::of(matched));
            let fact = RecordFact::TwoDates {
                record: record.label.clone(),
                called: noun.to_owned(),
                first: due.to_string(),
                later: time.to_string(),
            };
            let finding = Finding::of(fact, dataset.head(later))
                .see(dataset.head(first))
                .parameter(matched.definition().parameters[parameter].property())
                .on(later);
            let cause = Cause::new(Code::InvalidValue, later);
            findings.push(RecordFinding::new(matched, cause, record.claim(finding, noun)));
        }
        earlier.add((later, time));
    }
}
