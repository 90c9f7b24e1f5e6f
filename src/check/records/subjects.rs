//! Finds the record that a fault is about, where it was met from an assignment or a date, and not from that record.

use crate::finding::Finding;
use crate::step::dataset::{Id, Value};
use crate::template::definition::TemplateKind;
use crate::template::naming::{RecordName, called};
use crate::template::plan::{Check, PeriodBound, RootEntity};
use crate::template::recognize::{ClassFit, Match, MatchContext, MatchCursor, Matcher, Mode};

/// A day is part of a date and time, which an assignment gives to a record.
const STEPS_TO_RECORD: usize = 3;
/// Of an assignment's items, only so many are tried.
const MOST_ITEMS: usize = 4;

/// As [`RecordName::of`]. A base template goes by what it is assigned to, since its own name tells a reader nothing.
pub fn name(matched: Match<'_>) -> RecordName {
    let name = RecordName::of(matched);
    if matched.definition().kind != TemplateKind::Base {
        return name;
    }
    let takes_any = |cursor: &MatchCursor<'_>| cursor.node().given.as_ref().is_some_and(|given| given.takes_any);
    let item = matched.all().find(takes_any).map_or(name.root, MatchCursor::instance);
    let label = with_record(matched.context, item, |record| Some(RecordName::of(record).label));
    RecordName { label: label.unwrap_or_else(|| matched.context.dataset.describe(item)), ..name }
}

/// Visits the most specific business or supporting record that an instance is.
fn with_record<'a, T>(
    context: &'a MatchContext<'a>,
    root: Id,
    visit: impl FnOnce(Match<'_>) -> Option<T>,
) -> Option<T> {
    let templates = context.templates;
    let may_start_here = |entity: &RootEntity| match entity {
        RootEntity::Known(entity) => context.dataset.kind(root).is_a(*entity),
        other => matches!(other, RootEntity::Unknown),
    };
    let sought = templates.sought().iter().filter(|(_, entity)| may_start_here(entity));
    let mut plans = sought.filter_map(|(template, _)| templates.plan(*template).ok());
    let mut matcher = Matcher::new(context, Mode::Thorough);
    let plan = plans
        .find(|plan| templates.definition(plan).kind != TemplateKind::Base && matcher.recognize(plan, root).is_ok())?;
    visit(matcher.follow(plan, root)?)
}

/// Words a day or a time that does not exist as a fault of the one record that has it. The label is what was written.
pub fn of_impossible_date<'a>(context: &'a MatchContext<'a>, finding: &mut Finding) {
    let (Some(date), Some(written)) = (finding.subject.map(Id), &finding.label) else { return };
    let calendar = &context.templates.conventions().calendar;
    let is_day = calendar.date.is_some_and(|[year, ..]| context.dataset.kind(date).is_a(year.entity));
    let preposition = if is_day { "on" } else { "at" };
    let sole_referrer = |instance: &Id| match context.referrers.all(*instance) {
        [only] => Some(only.id()),
        _ => None,
    };
    let described = |assignment: Id| {
        let items = context.dataset.values(assignment).flat_map(Value::members).filter_map(Value::reference);
        items.take(MOST_ITEMS).find_map(|item| {
            with_record(context, item, |matched| {
                let (part, label) = (part_for(matched, assignment), RecordName::of(matched).label);
                let message = match part.and_then(|part| role(matched, part)) {
                    Some(Role::Verb(verb)) => format!("{label} {verb} {preposition} {written}"),
                    Some(Role::Noun(noun)) => format!("the {noun} of {label} is {preposition} {written}"),
                    None => format!("{label} has a date {preposition} {written}"),
                };
                Some((message, label))
            })
        })
    };
    let mut way_up = std::iter::successors(Some(date), sole_referrer).take(STEPS_TO_RECORD);
    if let Some((message, label)) = way_up.find_map(described) {
        finding.message = format!("{message}, which does not exist");
        (finding.record, finding.label) = (Some(label), None);
    }
}

fn part_for(matched: Match<'_>, assignment: Id) -> Option<MatchCursor<'_>> {
    matched.root().children().find(|part| part.instance() == assignment && part.fit() == ClassFit::Fits)
}

enum Role<'m> {
    Verb(&'static str),
    Noun(&'m str),
}

fn role<'m>(matched: Match<'m>, part: MatchCursor<'m>) -> Option<Role<'m>> {
    let rdl = matched.context.templates.rdl;
    let class = part.class().and_then(|class| class.resolution.class());
    let is_bound = |bound: &PeriodBound| {
        part.leads_to(bound.parameter)
            && bound.class.as_ref().is_none_or(|allowed| class.is_some_and(|class| allowed.admit(class, rdl)))
    };
    let verb = matched.plan.checks.iter().find_map(|check| match check {
        Check::Period { start, .. } if is_bound(start) => Some("starts"),
        Check::Period { end, .. } if is_bound(end) => Some("ends"),
        _ => None,
    });
    let noun = || Some(called(matched.plan, matched.definition(), part.node().pattern.binds.iter().next()?));
    verb.map(Role::Verb).or_else(|| noun().map(Role::Noun))
}
