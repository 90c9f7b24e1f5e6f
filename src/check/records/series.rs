//! A running total, such as a product's cumulative usage, never falls.

use foldhash::HashSet;
use rayon::prelude::*;

use super::fault::called;
use super::naming::RecordName;
use crate::dataset::{Id, Value};
use crate::finding::{Code, Finding};
use crate::template::combination::{Token, Tokens, token};
use crate::template::identity::Identities;
use crate::template::matcher::Matcher;
use crate::template::moment::Moment;
use crate::template::plan::ParameterId;
use crate::template::scene::Scene;
use crate::template::trail::{Bound, Trail};

#[derive(Clone, Copy)]
pub struct Sample {
    series: Token,
    moment: Moment,
    amount: f64,
    root: Id,
    template: u32,
    parameter: u32,
}

pub fn sample(
    trail: Trail<'_>,
    value: ParameterId,
    at: ParameterId,
    per: &[ParameterId],
    identities: &mut Identities<'_>,
) -> Option<Sample> {
    let (root, definition) = (trail.root(), trail.scene.rules.definition(trail.plan));
    let amount = root.find(value)?.1.text()?.parse().ok()?;
    let moment = root.children().find(|part| part.step().is_best && part.node().binds.contains(at))?.moment(at)?;
    let name = &definition.parameters[value].name;
    let mut series = token((name.file, name.span.start));
    for parameter in per {
        let mut tokens = Tokens::new();
        root.find_all(*parameter, &mut |_, bound| tokens.extend(identities.of_bound(bound)));
        tokens.sort_unstable();
        tokens.dedup();
        if tokens.is_empty() && !definition.parameters[*parameter].is_optional {
            return None;
        }
        series = token((series, tokens.as_slice()));
    }
    Some(Sample {
        series,
        moment,
        amount,
        root: root.instance(),
        template: trail.plan.template as u32,
        parameter: value as u32,
    })
}

pub fn check(scene: &Scene<'_>, mut samples: Vec<Sample>) -> Vec<Finding> {
    samples.par_sort_unstable_by_key(|sample| (sample.series, sample.moment.earliest(), sample.root));
    let mut falls: Vec<(&Sample, &Sample)> = Vec::new();
    for series in samples.chunk_by(|a, b| a.series == b.series) {
        let mut by_end: Vec<&Sample> = series.iter().collect();
        by_end.sort_by_key(|sample| sample.moment.latest());
        let (mut earlier, mut highest) = (by_end.into_iter().peekable(), None::<&Sample>);
        for sample in series {
            while let Some(past) = earlier.next_if(|past| past.moment.is_before(sample.moment)) {
                highest = highest.filter(|highest| highest.amount > past.amount).or(Some(past));
            }
            falls.extend(highest.filter(|highest| sample.amount < highest.amount).map(|highest| (highest, sample)));
        }
    }
    let describe = |matcher: &mut _, (earlier, later): &(&Sample, &Sample)| fall(scene, matcher, earlier, later);
    let mut findings: Vec<Finding> = falls.par_iter().map_init(|| Matcher::new(scene), describe).flatten().collect();
    let mut seen = HashSet::default();
    findings.retain(|finding| seen.insert(finding.subject));
    findings
}

fn fall<'a>(scene: &'a Scene<'a>, matcher: &mut Matcher<'a>, earlier: &Sample, later: &Sample) -> Option<Finding> {
    let mut locate = |sample: &Sample| {
        let trail = matcher.follow(scene.rules.plan(sample.template as usize).ok()?, sample.root)?;
        let (at, Bound::Value(value)) = trail.root().find(sample.parameter as usize)? else { return None };
        Some((RecordName::of(trail), at.instance(), Value::span(value)))
    };
    let ((higher, _, higher_span), (record, holder, span)) = (locate(earlier)?, locate(later)?);
    let plan = scene.rules.plan(later.template as usize).ok()?;
    let (definition, parameter) = (scene.rules.definition(plan), later.parameter as usize);
    let (called, property) = (called(plan, definition, parameter), definition.parameters[parameter].property());
    let message =
        format!("the {called} of {} is {}, which is lower than at an earlier date", record.label, later.amount);
    let finding = Finding::new(Code::UsageDecreases, span, message)
        .label(later.moment.to_string())
        .related(higher_span, format!("{} gave {} for {}", higher.label, earlier.amount, earlier.moment))
        .help("a running total does not fall: check both values, their dates and their units");
    Some(record.claim(Finding { parameter: Some(property.to_owned()), ..finding }.on(holder), property))
}
