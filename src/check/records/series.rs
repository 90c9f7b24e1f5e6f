//! The check `never_decreases`: a running total, such as a product's cumulative usage, never falls.

use rayon::prelude::*;

use super::record_finding::{Cause, Detail, RecordFinding};
use crate::base::text::Span;
use crate::finding::fact::{Counterpart, ValueFact};
use crate::finding::{Code, Finding};
use crate::step::dataset::Id;
use crate::template::ids::TemplateId;
use crate::template::naming::{RecordName, called};
use crate::template::plan::{Check, RunningTotal};
use crate::template::recognize::{
    Binding, Identities, IdentityGroups, KeyHash, Match, MatchContext, Matcher, Mode, TimeInterval, falls, readings,
};

/// The readings of some records, and the series that they are in.
#[derive(Default)]
pub struct Samples {
    pub all: Vec<Sample>,
    series: IdentityGroups,
}

#[derive(Clone, Copy)]
pub struct Sample {
    series: KeyHash,
    time: TimeInterval,
    amount: f64,
    /// The data set's number, where several are compared.
    pub file: u32,
    pub root: Id,
    /// The instance that holds the value.
    pub holder: Id,
    pub template: TemplateId,
    /// Its index among the template's checks.
    check: u16,
}

impl Samples {
    pub fn collect(&mut self, matched: Match<'_>, check: usize, total: &RunningTotal, identities: &mut Identities<'_>) {
        for reading in readings(matched, total, identities) {
            self.all.push(Sample {
                file: 0,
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
        self.all.extend(other.all);
        self.series.append(other.series);
    }

    /// Returns each sample that is lower than the one just before it in its series, after that one.
    pub fn falls(&mut self) -> Vec<(Sample, Sample)> {
        let groups = self.series.resolve();
        for sample in &mut self.all {
            sample.series = groups.get(&sample.series).copied().unwrap_or(sample.series);
        }
        self.all.par_sort_unstable_by_key(|it| (it.series, it.time.earliest(), it.file, it.root, it.holder));
        let falls_of = |series| falls(series, |sample: &Sample| (sample.time, sample.amount));
        let pairs = self.all.chunk_by(|a, b| a.series == b.series).flat_map(falls_of);
        let mut pairs: Vec<_> = pairs.map(|(higher, later)| (*higher, *later)).collect();
        pairs.sort_by_key(|(_, later)| (later.file, later.root, later.holder, later.template, later.check));
        pairs
    }
}

/// Returns a finding for each fall within one data set.
pub fn findings<'a>(context: &'a MatchContext<'a>, falls: &[(Sample, Sample)]) -> Vec<RecordFinding> {
    let finding = |matcher: &mut Matcher<'a>, (higher, later): &(Sample, Sample)| {
        let (span, note) = higher.note(matcher.follow(context.templates.plan(higher.template).ok()?, higher.root)?)?;
        let matched = matcher.follow(context.templates.plan(later.template).ok()?, later.root)?;
        let found = later.out_of_line(matched, true)?;
        Some(RecordFinding { finding: found.finding.related(span, note.to_string()), ..found })
    };
    falls.par_iter().map_init(|| Matcher::new(context, Mode::Thorough), finding).flatten().collect()
}

/// A method that takes a match needs the match of the sample's own record.
impl Sample {
    pub fn place(&self) -> (u32, Id) {
        (self.file, self.holder)
    }

    /// Its check, and where its value is.
    fn locate<'m>(&self, matched: Match<'m>) -> Option<(&'m RunningTotal, Span)> {
        let Check::NeverDecreases(total) = matched.plan.checks.get(usize::from(self.check))? else { return None };
        let mut holders = matched.all().filter(|cursor| cursor.instance() == self.holder);
        let Binding::Value(value) = holders.find_map(|holder| holder.own(total.value))? else { return None };
        Some((total, value.span()))
    }

    /// What is said at the reading that another is held against.
    pub fn note(&self, matched: Match<'_>) -> Option<(Span, Counterpart)> {
        let (_, span) = self.locate(matched)?;
        let (amount, time) = (self.amount.to_string(), self.time.to_string());
        Some((span, Counterpart::Reading { record: RecordName::of(matched).label, amount, time }))
    }

    /// The finding, without the other reading, which may lie in another file.
    pub fn out_of_line(&self, matched: Match<'_>, is_lower: bool) -> Option<RecordFinding> {
        let (total, span) = self.locate(matched)?;
        let record = RecordName::of(matched);
        let called = called(matched.plan, matched.definition(), total.value);
        let property = matched.definition().parameters[total.value].property();
        let fact = ValueFact::TotalOutOfLine {
            record: record.label.clone(),
            called: called.to_owned(),
            amount: self.amount.to_string(),
            time: self.time.to_string(),
            is_lower,
        };
        let finding = Finding::of(fact, span).parameter(property).on(self.holder);
        let cause = Cause::new(Code::UsageDecreases, self.holder).with(Detail::Rule(total.id));
        Some(RecordFinding::new(matched, cause, record.claim(finding, property)))
    }
}
