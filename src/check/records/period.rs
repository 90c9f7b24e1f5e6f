//! An activity has one start and one end, and does not end before it starts.

use smallvec::SmallVec;

use super::record_finding::{Cause, RecordFinding};
use crate::check::naming::RecordName;
use crate::dataset::Id;
use crate::finding::{Code, Finding};
use crate::rdl::ClassId;
use crate::template::plan::PeriodBound;
use crate::template::recognize::{Binding, ClassFit, Match, MatchCursor, TimeInterval};

type Parts<'t> = SmallVec<[MatchCursor<'t>; 2]>;

/// The parts that are starts, and those that are ends.
fn parts<'t>(matched: Match<'t>, period: [&PeriodBound; 2]) -> [Parts<'t>; 2] {
    let (rdl, mut found) = (matched.context.templates.rdl, [Parts::new(), Parts::new()]);
    for part in matched.root().children() {
        let (mut classes, mut classes_of) = (SmallVec::<[ClassId; 2]>::new(), None);
        for (bound, parts) in
            period.iter().zip(&mut found).filter(|(it, _)| part.node().pattern.binds.contains(it.parameter))
        {
            // A date that a narrower limit rules out as the mandatory one is still a start or an end.
            let Some(restrictions) = &bound.class else {
                parts.extend((part.fit() == ClassFit::Fits).then_some(part));
                continue;
            };
            if classes_of.replace(bound.parameter) != Some(bound.parameter) {
                classes.clear();
                part.find_all(bound.parameter, &mut |_, binding| {
                    if let Binding::Class(class_ref) = binding
                        && let Some(class) = class_ref.resolution.class()
                    {
                        classes.push(class);
                    }
                });
            }
            if classes.iter().any(|class| restrictions.admit(*class, rdl)) {
                parts.push(part);
            }
        }
    }
    found
}

pub fn check(matched: Match<'_>, start: &PeriodBound, end: &PeriodBound, findings: &mut Vec<RecordFinding>) {
    let dataset = matched.context.dataset;
    let [starts, ends] = parts(matched, [start, end]);
    if starts.len() + ends.len() < 2 {
        return;
    }
    let mut report = |finding: Finding, on: Id, bound: &PeriodBound, aspect: &str| {
        let cause = Cause::new(finding.code, on);
        let finding = finding.parameter(matched.definition().parameters[bound.parameter].property()).on(on);
        findings.push(RecordFinding::claimed(matched, cause, finding, aspect));
    };
    let label = || RecordName::of(matched).label;
    let mut compared = |parts: Parts<'_>, bound: &PeriodBound, noun: &str| {
        let moment = |part: &MatchCursor<'_>| Some((part.instance(), part.time(bound.parameter)?));
        let mut moments: SmallVec<[(Id, TimeInterval); 2]> = parts.iter().filter_map(moment).collect();
        moments.sort_by_key(|(instance, _)| dataset.start(*instance));
        let Some(((first, due), rest)) = moments.split_first() else { return moments };
        for (later, moment) in rest.iter().filter(|(_, moment)| moment.is_before(*due) || due.is_before(*moment)) {
            let finding = Finding::new(
                Code::InvalidValue,
                dataset.head(*later),
                format!("{} has two {noun}s that differ", label()),
            )
            .label(moment.to_string())
            .related(dataset.head(*first), format!("the first {noun}: {due}"))
            .help("keep the right one, and remove the other");
            report(finding, *later, bound, noun);
        }
        moments
    };
    // Of dates that contradict each other, those count that give the record the benefit of the doubt.
    let first_start = compared(starts, start, "start").into_iter().min_by_key(|(_, moment)| moment.earliest());
    let last_end = compared(ends, end, "end").into_iter().rev().max_by_key(|(_, moment)| moment.latest());
    if let (Some((start_part, started)), Some((end_part, ended))) = (first_start, last_end)
        && ended.is_before(started)
    {
        let finding =
            Finding::new(Code::EndBeforeStart, dataset.head(end_part), format!("{} ends before it starts", label()))
                .label(format!("it ends {ended}"))
                .related(dataset.head(start_part), format!("it starts {started}"))
                .help(format!("{ended} is before {started}: correct a date, or its time zone"));
        report(finding, end_part, end, "end");
    }
}
