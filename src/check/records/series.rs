//! The check `never_decreases`: a running total, such as a product's cumulative usage, never falls.

use rayon::prelude::*;

use super::record_finding::{Cause, Detail, RecordFinding};
use crate::check::naming::{RecordName, called};
use crate::dataset::Id;
use crate::finding::{Code, Finding};
use crate::template::ids::TemplateId;
use crate::template::plan::{Check, RunningTotal};
use crate::template::recognize::{
    Binding, Identities, IdentityGroups, KeyHash, Match, MatchContext, Matcher, Mode, TimeInterval, falls, readings,
};
use crate::text::Span;

/// The readings of some records, and the series that they are in.
#[derive(Default)]
pub struct Samples {
    samples: Vec<Sample>,
    series: IdentityGroups,
}

#[derive(Clone, Copy)]
struct Sample {
    series: KeyHash,
    time: TimeInterval,
    amount: f64,
    root: Id,
    /// The instance that holds the value.
    holder: Id,
    template: TemplateId,
    /// Its index among the template's checks.
    check: u16,
}

impl Samples {
    pub fn collect(&mut self, matched: Match<'_>, check: usize, total: &RunningTotal, identities: &mut Identities<'_>) {
        for reading in readings(matched, total, identities) {
            self.samples.push(Sample {
                series: self.series.add(&reading.value.identity),
                time: reading.time,
                amount: reading.amount,
                root: matched.root().instance(),
                holder: reading.value.holder.instance(),
                template: matched.plan.template,
                check: check as u16,
            });
        }
    }

    pub fn append(&mut self, other: Self) {
        self.samples.extend(other.samples);
        self.series.append(other.series);
    }
}

pub fn check(context: &MatchContext<'_>, Samples { mut samples, series }: Samples) -> Vec<RecordFinding> {
    let groups = series.resolve();
    for sample in &mut samples {
        sample.series = groups.get(&sample.series).copied().unwrap_or(sample.series);
    }
    samples.par_sort_unstable_by_key(|sample| (sample.series, sample.time.earliest(), sample.root));
    let falls_of = |series| falls(series, |sample: &Sample| (sample.time, sample.amount));
    let mut falls: Vec<_> = samples.chunk_by(|a, b| a.series == b.series).flat_map(falls_of).collect();
    falls.sort_by_key(|(_, later)| (later.root, later.holder, later.template, later.check));
    let matcher = || Matcher::new(context, Mode::Thorough);
    let describe = |matcher: &mut _, (earlier, later): &(&Sample, &Sample)| fall(context, matcher, earlier, later);
    falls.par_iter().map_init(matcher, describe).flatten().collect()
}

/// Matches a sample's record again, and finds its check and its value.
fn locate<'a, 'm>(
    context: &'a MatchContext<'a>,
    matcher: &'m mut Matcher<'a>,
    sample: &Sample,
) -> Option<(Match<'m>, &'a RunningTotal, Span)> {
    let plan = context.templates.plan(sample.template).ok()?;
    let Check::NeverDecreases(total) = plan.checks.get(usize::from(sample.check))? else { return None };
    let matched = matcher.follow(plan, sample.root)?;
    let mut holders = matched.all().filter(|cursor| cursor.instance() == sample.holder);
    let Binding::Value(value) = holders.find_map(|holder| holder.own(total.value))? else { return None };
    Some((matched, total, value.span()))
}

fn fall<'a>(
    context: &'a MatchContext<'a>,
    matcher: &mut Matcher<'a>,
    earlier: &Sample,
    later: &Sample,
) -> Option<RecordFinding> {
    let (higher, _, higher_span) = locate(context, matcher, earlier)?;
    let note = format!("{} gave {} for {}", RecordName::of(higher).label, earlier.amount, earlier.time);
    let (matched, total, span) = locate(context, matcher, later)?;
    let record = RecordName::of(matched);
    let called = called(matched.plan, matched.definition(), total.value);
    let property = matched.definition().parameters[total.value].property();
    let message =
        format!("the {called} of {} is {}, which is lower than at an earlier date", record.label, later.amount);
    let finding = Finding::new(Code::UsageDecreases, span, message)
        .label(later.time.to_string())
        .related(higher_span, note)
        .help("a running total does not fall: check both values, their dates and their units")
        .parameter(property)
        .on(later.holder);
    let cause = Cause::new(Code::UsageDecreases, later.holder).with(Detail::Rule(total.id));
    Some(RecordFinding::new(matched, cause, record.claim(finding, property)))
}
