//! An activity has one start and one end, and does not end before it starts.

use smallvec::SmallVec;

use super::fault::FaultKey;
use super::naming::RecordName;
use crate::dataset::Id;
use crate::finding::{Code, Finding};
use crate::rdl::ClassId;
use crate::template::moment::Moment;
use crate::template::plan::Dated;
use crate::template::trail::{At, Bound, Misfit, Trail};

type Parts<'t> = SmallVec<[At<'t>; 2]>;

/// The parts that are starts, and those that are ends.
fn parts<'t>(trail: Trail<'t>, period: [&Dated; 2]) -> [Parts<'t>; 2] {
    let (rdl, mut found) = (trail.scene.rules.context.rdl, [Parts::new(), Parts::new()]);
    for part in trail.root().children() {
        let (mut classes, mut classes_of) = (SmallVec::<[ClassId; 2]>::new(), None);
        for (dated, parts) in period.iter().zip(&mut found).filter(|(it, _)| part.node().binds.contains(it.parameter)) {
            // A date that a narrower limit rules out as the mandatory one is still a start or an end.
            let Some(limit) = &dated.limit else {
                parts.extend((part.step().misfit == Misfit::None).then_some(part));
                continue;
            };
            if classes_of.replace(dated.parameter) != Some(dated.parameter) {
                classes.clear();
                part.find_all(dated.parameter, &mut |_, bound| {
                    if let Bound::Class(term) = bound
                        && let Some(class) = term.meaning.class()
                    {
                        classes.push(class);
                    }
                });
            }
            if classes.iter().any(|class| limit.admits(*class, rdl)) {
                parts.push(part);
            }
        }
    }
    found
}

pub fn check(trail: Trail<'_>, start: &Dated, end: &Dated) -> Vec<(FaultKey, Finding)> {
    let (dataset, mut findings) = (trail.scene.dataset, Vec::new());
    let [starts, ends] = parts(trail, [start, end]);
    if starts.len() + ends.len() < 2 {
        return findings;
    }
    let mut report = |finding: Finding, on: Id, dated: &Dated, aspect: &str| {
        let parameter = trail.scene.rules.definition(trail.plan).parameters[dated.parameter].property().to_owned();
        let key = FaultKey(finding.code, on, None, None);
        findings
            .push((key, RecordName::of(trail).claim(Finding { parameter: Some(parameter), ..finding }.on(on), aspect)));
    };
    let label = || RecordName::of(trail).label;
    let mut compared = |parts: Parts<'_>, dated: &Dated, noun: &str| {
        let moment = |part: &At<'_>| Some((part.instance(), part.moment(dated.parameter)?));
        let mut moments: SmallVec<[(Id, Moment); 2]> = parts.iter().filter_map(moment).collect();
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
            report(finding, *later, dated, noun);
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
    findings
}
