//! Finds the record that a fault is about, where it was met from an assignment or a date, and not from that record.

use crate::finding::Finding;
use crate::finding::fact::{DateRole, Fact, ValueFact};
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

/// Makes a day or a time that does not exist a fault of the one record that has it.
pub fn of_impossible_date<'a>(context: &'a MatchContext<'a>, finding: &mut Finding) {
    let Some(date) = finding.subject.map(Id) else { return };
    let Some(Fact::Value(ValueFact::ImpossibleDate { written, range, .. })) = finding.fact.as_deref() else { return };
    let calendar = &context.templates.conventions().calendar;
    let is_day = calendar.date.is_some_and(|[year, ..]| context.dataset.kind(date).is_a(year.entity));

    let sole_referrer = |instance: &Id| match context.referrers.all(*instance) {
        [only] => Some(only.id()),
        _ => None,
    };
    let described = |assignment: Id| {
        let items = context.dataset.values(assignment).flat_map(Value::members).filter_map(Value::reference);
        items.take(MOST_ITEMS).find_map(|item| {
            with_record(context, item, |matched| {
                let role = part_for(matched, assignment).and_then(|part| role(matched, part));
                Some((role.unwrap_or(DateRole::Other), RecordName::of(matched).label))
            })
        })
    };
    let mut way_up = std::iter::successors(Some(date), sole_referrer).take(STEPS_TO_RECORD);
    if let Some((role, record)) = way_up.find_map(described) {
        finding.record = Some(record.clone());
        let fact = ValueFact::ImpossibleDateOf { record, role, is_day, written: written.clone(), range: range.clone() };
        finding.fact = Some(Fact::from(fact).into());
    }
}

fn part_for(matched: Match<'_>, assignment: Id) -> Option<MatchCursor<'_>> {
    matched.root().children().find(|part| part.instance() == assignment && part.fit() == ClassFit::Fits)
}

fn role<'m>(matched: Match<'m>, part: MatchCursor<'m>) -> Option<DateRole> {
    let rdl = matched.context.templates.rdl;
    let class = part.class().and_then(|class| class.resolution.class());
    let is_bound = |bound: &PeriodBound| {
        part.leads_to(bound.parameter)
            && bound.class.as_ref().is_none_or(|allowed| class.is_some_and(|class| allowed.admit(class, rdl)))
    };
    let bound = matched.plan.checks.iter().find_map(|check| match check {
        Check::Period { start, .. } if is_bound(start) => Some(DateRole::Start),
        Check::Period { end, .. } if is_bound(end) => Some(DateRole::End),
        _ => None,
    });
    let noun = || Some(called(matched.plan, matched.definition(), part.node().pattern.binds.iter().next()?));
    bound.or_else(|| Some(DateRole::Parameter(noun()?.to_owned())))
}
