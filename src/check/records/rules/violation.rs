//! Decides where a broken condition is reported, and which other breaches of it are the same fault.
//!
//! A condition on one value is that value's fault, however many records share it: a product's serial number, or a day.
//! One that relates several values is the record's. So is any condition of a rule on a kind, since a clerk must find the
//! cell of each record.

use super::breach::Breaches;
use crate::check::records::record_finding::{Cause, Detail, RecordFinding};
use crate::finding::{Code, Finding};
use crate::step::dataset::Id;
use crate::template::definition::TemplateKind;
use crate::template::definition::{FIELDS, FieldId, FieldType};
use crate::template::naming::content;
use crate::template::plan::conventions::Field;
use crate::template::plan::rules::{Condition, Datum, Reduction, Rule, Source, ValueSource};
use crate::template::recognize::{Match, MatchContext};
use crate::template::values::{Place, Value};

pub struct Violation<'v> {
    pub cause: Cause,
    culprit: &'v Condition,
    place: Place,
    /// The variable whose value is at the place.
    variable: Option<usize>,
    /// The other values that it was held against.
    others: Vec<usize>,
    is_shared: bool,
}

pub fn cause(instance: Id, rule_name: &str) -> Cause {
    Cause::new(Code::PackConstraint, instance).with(Detail::NamedRule(rule_name.to_owned()))
}

impl<'v> Violation<'v> {
    pub fn new(matched: Match<'_>, rule: &Rule, culprit: &'v Condition, values: &[&Value]) -> Self {
        let root = matched.root().instance();
        let name = &matched.definition().rules[rule.written].name.text;
        let mut read = Vec::new();
        culprit.variables(&mut read);
        read.retain(|variable| !matches!(rule.variables[*variable].source, Source::TimeStamp));
        if matched.definition().rules[rule.written].kind.is_some() {
            return Self::of_kind(matched, name, culprit, read, values);
        }
        let test = if let Condition::Not(inner) = culprit { inner } else { culprit };
        // That a record refers to another method than it should is nothing that is wrong with the method.
        let is_choice = |variable: usize| {
            matches!(values[variable].datum, Datum::Instance(_))
                || rule.variables[variable].reduction == Some(Reduction::AnyOf)
                    && !matches!(test, Condition::Matches(..))
        };
        let is_own = |variable: usize| {
            let (source, holder) = (&rule.variables[variable].source, values[variable].place.holder);
            match source {
                Source::Own(_) if !rule.variables[variable].steps.is_empty() => false,
                _ => !matched.all().any(|it| it.instance() == holder && !it.node().pattern.is_own),
            }
        };
        if let [only] = read[..]
            && !is_choice(only)
        {
            let place = day_of(matched.context, values[only]).unwrap_or(values[only].place);
            let is_shared = !is_own(only) || place.holder != values[only].place.holder;
            let (cause, variable) = (cause(place.holder, name), Some(only));
            return Self { cause, culprit, place, variable, others: Vec::new(), is_shared };
        }
        read.retain(|variable| !is_choice(*variable) && values[*variable].place.holder != root);
        let variable = read.iter().copied().find(|variable| is_own(*variable));
        read.retain(|other| Some(*other) != variable);
        let place = variable.map_or(Place::of(root), |variable| values[variable].place);
        Self { cause: cause(root, name), culprit, place, variable, others: read, is_shared: false }
    }

    /// The finding is at the first field that the condition reads. Where other records may share that value, as they
    /// do a product or a unit, it is at the record, and the value is a related place.
    fn of_kind(matched: Match<'_>, name: &str, culprit: &'v Condition, read: Vec<usize>, values: &[&Value]) -> Self {
        let root = matched.root().instance();
        let is_own = |variable: &usize| {
            let Value { place, field, .. } = values[*variable];
            let is_shared_by_type = |(field, _): (FieldId, u16)| {
                matches!(field.value_type(), FieldType::Name | FieldType::Owner | FieldType::Product | FieldType::Class)
            };
            field.is_some_and(|field| !is_shared_by_type(field))
                && !matched.all().any(|it| it.instance() == place.holder && !it.node().pattern.is_own)
        };
        let variable = read.first().copied();
        let own = variable.filter(is_own);
        let place = own.map_or(Place::of(root), |variable| values[variable].place);
        let is_elsewhere = |other: &usize| Some(*other) != own && values[*other].place.holder != root;
        let others = read.into_iter().filter(is_elsewhere).collect();
        Self { cause: cause(root, name), culprit, place, variable, others, is_shared: false }
    }

    pub fn finding(self, matched: Match<'_>, breaches: &Breaches<'_>) -> RecordFinding {
        let Breaches { context: MatchContext { dataset, .. }, rule, values, .. } = breaches;
        let name = &breaches.written.name.text;
        let span = self.place.span(dataset);
        let mut finding = breaches.finding_on(span, self.culprit).on(self.place.holder);
        for other in self.others.iter().filter(|other| !matches!(values[**other].datum, Datum::Presence(_))) {
            let called = rule.variables[*other].called.last().map_or("value", String::as_str);
            let note = format!("the {called} is {}", breaches.shown(&values[*other].datum));
            finding = finding.related(values[*other].place.span(dataset), note);
        }
        if let Some(variable) = self.variable {
            finding = with_details(finding, matched, &rule.variables[variable].source, values[variable]);
        }
        if let Some(date) = self.variable.and_then(|it| values[it].date()).filter(|_| !self.others.is_empty()) {
            finding = finding.label(date.to_string());
        }
        if self.is_shared || matched.definition().kind == TemplateKind::Base {
            // Which record it is told of depends on the order of the file, so a baseline knows it by the instance.
            finding.identity = Some(format!("{}: {name}", content(dataset, self.place.holder)));
        }
        RecordFinding::new(matched, self.cause, breaches.record.claim(finding, name))
    }
}

fn with_details(mut finding: Finding, matched: Match<'_>, source: &Source, value: &Value) -> Finding {
    if let Source::Own(ValueSource::Parameter(parameter, _)) = source {
        finding = finding.parameter(matched.definition().parameters[*parameter].property());
    }
    if let Source::Field(read, _) = source {
        // `hours` has no cell of its own, so the finding names the field that it was worked out from.
        let is_column = *read == FIELDS.product_owner;
        let field = value.field.filter(|_| !is_column).map_or(*read, |(stated, _)| stated);
        let parameter = matched.context.templates.places(matched.plan).ok().and_then(|places| places.parameter(field));
        finding =
            finding.parameter(parameter.map_or(field.name(), |it| matched.definition().parameters[it].property()));
    }
    match value.incomplete {
        Some(incomplete) => finding.related(matched.context.dataset.head(incomplete.part), "this is incomplete"),
        None => finding,
    }
}

/// The year of a date that is written as instances, which is where a person would begin to correct it.
fn day_of(context: &MatchContext<'_>, value: &Value) -> Option<Place> {
    value.date()?;
    let calendar = &context.templates.conventions().calendar;
    let steps = [calendar.assigned, calendar.date_time.map(|[to_date, _]| to_date)];
    let follow = |from, field: &Field| field.follow(context.dataset, from).unwrap_or(from);
    let holder = steps.iter().flatten().fold(value.place.holder, follow);
    let [year, ..] = calendar.date?;
    year.of(context.dataset, holder).map(|_| Place { holder, attr: Some(year.attr) })
}
