//! The rules of base templates, which hold wherever such a part occurs, on a record or on anything else.
//!
//! They are checked once the records are known, so that a finding can name the record that its part is on.

use rayon::prelude::*;
use smallvec::SmallVec;

use super::evaluate::Evaluation;
use super::judge::{Case, Judge, Verdicts};
use crate::base::threads::with_tools;
use crate::step::dataset::{Id, Instance};
use crate::step::schema::program::Logical;
use crate::template::definition::TemplateKind;
use crate::template::naming::{RecordName, content};
use crate::template::plan::rules::{Datum, Demand, Reduction, Rule, RuleSet, Source, ValueSource};
use crate::template::plan::{Edge, Plan, TimeInterval};
use crate::template::recognize::RecordRoot;
use crate::template::recognize::{ClassFit, Identities, Match, MatchContext, Matcher, Mode};
use crate::template::values::{Place, Value};

/// `records` are in the order of their instances.
pub fn check_parts<'a>(context: &'a MatchContext<'a>, records: &[RecordRoot]) -> Verdicts {
    let templates = context.templates;
    let with_rules = templates.definitions().filter(|(_, it)| it.kind == TemplateKind::Base && !it.rules.is_empty());
    let mut all = Verdicts::default();
    for plan in with_rules.filter_map(|(template, _)| templates.plan(template).ok()) {
        let (Ok(rules), Some(entity)) = (templates.rules(plan), plan.root().entities.first()) else { continue };
        let tools = || (Matcher::new(context, Mode::Thorough), Judge::new(context), Identities::new(context));
        let check_block = with_tools(tools, |tools, block| check_block(context, plan, rules, records, tools, block));
        let blocks: Vec<Verdicts> = context.dataset.runs_of(context.kinds_of(*entity)).map(check_block).collect();
        blocks.into_iter().for_each(|block| all.append(block));
    }
    all
}

fn check_block<'a>(
    context: &'a MatchContext<'a>,
    plan: &'a Plan,
    rules: &RuleSet,
    records: &[RecordRoot],
    (matcher, judge, identities): &mut (Matcher<'a>, Judge<'a>, Identities<'a>),
    block: impl Iterator<Item = Instance<'a>>,
) -> Verdicts {
    let mut verdicts = Verdicts::default();
    // Another kind of part may begin with the same entity. It has no values for a rule to read, and must not be told
    // that it lacks them.
    let counts =
        |rule: &Rule| rule.variables.iter().any(|it| matches!(it.reduction, Some(Reduction::Has | Reduction::Count)));
    let needs_all = !plan.markers.is_empty() || rules.rules.iter().any(counts);
    let is_read = |edge: &Edge| edge.classifies || edge.binds.intersects(plan.rule_parameters);
    for instance in block {
        if are_met_by_date(context, rules, instance.id, identities) {
            rules.rules.iter().for_each(|rule| verdicts.tally.of(rule.id).checked += 1);
            continue;
        }
        let matched = if needs_all {
            matcher.recognize(plan, instance.id).ok()
        } else {
            matcher.follow_some(plan, instance.id, is_read)
        };
        let Some(matched) = matched else { continue };
        let is_applied = |rule: &Rule| !needs_all || matched.root().may_be_whole() || !counts(rule);
        if matched.root().fit() == ClassFit::Fits {
            judge.check(
                Case { matched, rules, name: &|| name_of(matched, records) },
                is_applied,
                identities,
                &mut verdicts,
            );
        }
    }
    verdicts
}

/// Most parts with rules are dates, and most of those meet them, which shows without a match. A condition that is true
/// while all other values are unknown is true whatever those are.
fn are_met_by_date<'a>(
    context: &'a MatchContext<'a>,
    rules: &RuleSet,
    part: Id,
    identities: &mut Identities<'a>,
) -> bool {
    let value = |time: Option<TimeInterval>| Value::new(time.map_or(Datum::Unknown, Datum::Date), Place::of(part));
    let date = value(TimeInterval::of(part, context.dataset, &context.templates.conventions().calendar));
    let (stamp, unknown) = (value(context.time_stamp), value(None));
    let mut values: SmallVec<[&Value; 6]> = SmallVec::new();
    rules.rules.iter().all(|rule| {
        let Demand::Condition(condition) = &rule.demand else { return false };
        values.clear();
        for variable in &rule.variables {
            values.push(match variable.source {
                _ if variable.reduction.is_some() || !variable.steps.is_empty() => &unknown,
                Source::Own(ValueSource::Date) => &date,
                Source::TimeStamp => &stamp,
                Source::Own(_) | Source::Record | Source::Field(..) => &unknown,
            });
        }
        Evaluation { context, identities, values: &values }.truth(condition) == Logical::True
    })
}

/// That of the record which a part is assigned to, or else of whatever it is assigned to.
fn name_of(part: Match<'_>, records: &[RecordRoot]) -> RecordName {
    let context = part.context;
    let mut matcher = Matcher::new(context, Mode::Thorough);
    let parts = matcher.follow(part.plan, part.root().instance()).into_iter().flat_map(|whole| whole.root().children());
    let items: Vec<Id> = parts.filter(|it| it.node().given.is_some()).map(|it| it.instance()).collect();
    let of_record = |item: &Id| {
        let record = records.get(records.binary_search_by_key(item, |record| record.root).ok()?)?;
        let plan = context.templates.plan(record.template).ok()?;
        Matcher::new(context, Mode::Thorough).follow(plan, record.root).map(RecordName::of)
    };
    items.iter().find_map(of_record).unwrap_or_else(|| {
        let root = items.first().copied().unwrap_or(part.root().instance());
        let (label, identity) = (context.dataset.describe(root), content(context.dataset, root));
        RecordName { root, label, identity, template: part.definition().name.text.clone() }
    })
}
