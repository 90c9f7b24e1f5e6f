//! The rules of base templates, which hold wherever such a part occurs, on a record or on anything else.
//!
//! They are checked once the records are known, so that a finding can name the record that its part is on.

use rayon::prelude::*;

use super::judge::{Case, Judge, Verdicts};
use crate::check::naming::{RecordName, content};
use crate::check::records::results::Record;
use crate::dataset::{Id, Instance};
use crate::template::definition::TemplateKind;
use crate::template::plan::Plan;
use crate::template::plan::rules::{Reduction, Rule, RuleSet};
use crate::template::recognize::{ClassFit, Identities, Match, MatchContext, Matcher, Mode};
use crate::util::threads::with_tools;

/// `records` are in the order of their instances.
pub fn check_parts<'a>(context: &'a MatchContext<'a>, records: &[Record]) -> Verdicts {
    let templates = context.templates;
    let with_rules = templates.definitions().filter(|(_, it)| it.kind == TemplateKind::Base && !it.rules.is_empty());
    let mut all = Verdicts::default();
    for plan in with_rules.filter_map(|(template, _)| templates.plan(template).ok()) {
        let (Ok(rules), Some(entity)) = (templates.rules(plan), plan.root().entities.first()) else { continue };
        let tools = || (Matcher::new(context, Mode::Thorough), Judge::new(context), Identities::new(context));
        let check_block = with_tools(tools, |tools, block| check_block(plan, rules, records, tools, block));
        let blocks: Vec<Verdicts> = context.dataset.runs_of(context.kinds_of(*entity)).map(check_block).collect();
        blocks.into_iter().for_each(|block| all.append(block));
    }
    all
}

fn check_block<'a>(
    plan: &'a Plan,
    rules: &RuleSet,
    records: &[Record],
    (matcher, judge, identities): &mut (Matcher<'a>, Judge<'a>, Identities<'a>),
    block: impl Iterator<Item = Instance<'a>>,
) -> Verdicts {
    let mut verdicts = Verdicts::default();
    for instance in block {
        let Ok(matched) = matcher.recognize(plan, instance.id) else { continue };
        // Another kind of part may begin with the same entity. It has no values for a rule to read, and must not be
        // told that it lacks them.
        let counts = |rule: &Rule| {
            rule.variables.iter().any(|it| matches!(it.reduction, Some(Reduction::Has | Reduction::Count)))
        };
        let is_applied = |rule: &Rule| matched.root().may_be_whole() || !counts(rule);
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

/// That of the record which a part is assigned to, or else of whatever it is assigned to.
fn name_of(part: Match<'_>, records: &[Record]) -> RecordName {
    let context = part.context;
    let items: Vec<Id> =
        part.root().children().filter(|it| it.node().given.is_some()).map(|it| it.instance()).collect();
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
