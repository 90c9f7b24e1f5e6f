//! A running total, such as a product's cumulative usage, never falls.

use rayon::prelude::*;

use super::record_finding::{Cause, Detail, RecordFinding};
use crate::check::naming::{RecordName, called};
use crate::dataset::{Id, Value};
use crate::finding::{Code, Finding};
use crate::template::ids::{ParameterId, TemplateId};
use crate::template::plan::RuleId;
use crate::template::recognize::{
    Binding, Identities, KeyHash, KeyHashes, Match, MatchContext, Matcher, Mode, TimeInterval, key_hash,
};

#[derive(Clone, Copy)]
pub struct Sample {
    series: KeyHash,
    time: TimeInterval,
    amount: f64,
    root: Id,
    template: TemplateId,
    parameter: ParameterId,
}

pub fn sample(
    matched: Match<'_>,
    value: ParameterId,
    at: ParameterId,
    per: &[ParameterId],
    identities: &mut Identities<'_>,
) -> Option<Sample> {
    let (root, definition) = (matched.root(), matched.context.templates.definition(matched.plan));
    let amount = root.find(value)?.1.text()?.parse().ok()?;
    let time = root.children().find(|part| part.is_best() && part.node().pattern.binds.contains(at))?.time(at)?;
    let name = &definition.parameters[value].name;
    let mut series = key_hash(RuleId::of(name));
    for parameter in per {
        let mut hashes = KeyHashes::new();
        root.find_all(*parameter, &mut |_, binding| hashes.extend(identities.of_binding(binding)));
        hashes.sort_unstable();
        hashes.dedup();
        if hashes.is_empty() && !definition.parameters[*parameter].is_optional {
            return None;
        }
        series = key_hash((series, hashes.as_slice()));
    }
    Some(Sample { series, time, amount, root: root.instance(), template: matched.plan.template, parameter: value })
}

pub fn check(context: &MatchContext<'_>, mut samples: Vec<Sample>) -> Vec<RecordFinding> {
    samples.par_sort_unstable_by_key(|sample| (sample.series, sample.time.earliest(), sample.root));
    let mut falls: Vec<(&Sample, &Sample)> = Vec::new();
    for series in samples.chunk_by(|a, b| a.series == b.series) {
        let mut by_end: Vec<&Sample> = series.iter().collect();
        by_end.sort_by_key(|sample| sample.time.latest());
        let (mut earlier, mut highest) = (by_end.into_iter().peekable(), None::<&Sample>);
        for sample in series {
            while let Some(past) = earlier.next_if(|past| past.time.is_before(sample.time)) {
                highest = highest.filter(|highest| highest.amount > past.amount).or(Some(past));
            }
            falls.extend(highest.filter(|highest| sample.amount < highest.amount).map(|highest| (highest, sample)));
        }
    }
    let describe = |matcher: &mut _, (earlier, later): &(&Sample, &Sample)| fall(context, matcher, earlier, later);
    falls.par_iter().map_init(|| Matcher::new(context, Mode::Thorough), describe).flatten().collect()
}

fn fall<'a>(
    context: &'a MatchContext<'a>,
    matcher: &mut Matcher<'a>,
    earlier: &Sample,
    later: &Sample,
) -> Option<RecordFinding> {
    let mut locate = |sample: &Sample| {
        let matched = matcher.follow(context.templates.plan(sample.template).ok()?, sample.root)?;
        let (at, Binding::Value(value)) = matched.root().find(sample.parameter)? else { return None };
        Some((RecordName::of(matched), at.instance(), Value::span(value)))
    };
    let ((higher, _, higher_span), (record, holder, span)) = (locate(earlier)?, locate(later)?);
    let plan = context.templates.plan(later.template).ok()?;
    let (definition, parameter) = (context.templates.definition(plan), later.parameter);
    let (called, property) = (called(plan, definition, parameter), definition.parameters[parameter].property());
    let message =
        format!("the {called} of {} is {}, which is lower than at an earlier date", record.label, later.amount);
    let finding = Finding::new(Code::UsageDecreases, span, message)
        .label(later.time.to_string())
        .related(higher_span, format!("{} gave {} for {}", higher.label, earlier.amount, earlier.time))
        .help("a running total does not fall: check both values, their dates and their units");
    let cause =
        Cause::new(Code::UsageDecreases, holder).with(Detail::Rule(RuleId::of(&definition.parameters[parameter].name)));
    let finding = record.claim(finding.parameter(property).on(holder), property);
    Some(RecordFinding { finding, cause, is_supporting: false, missing: None })
}
