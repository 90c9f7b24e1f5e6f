//! Checks each instance against the WHERE rules and the INVERSE cardinalities of its entities.

use super::examiner::{Examiner, Ledger};
use super::passed::Signature;
use super::task::Task;
use super::wording;
use crate::finding::{Code, Finding, with_article};
use crate::step::dataset::{Id, Instance};
use crate::step::evaluate::{Machine, World};
use crate::step::schema::model::{Bound, Extent, Origin, Role, RuleId, Type};
use crate::step::schema::program::Logical;
use crate::step::schema::{AttrId, Layout, Schema};

/// Of the records that are too many, this many are shown.
const SHOWN: usize = 3;

enum Test {
    Where(RuleId),
    Inverse(AttrId, Role, Extent),
}

/// The WHERE rules come first.
fn plan(schema: &Schema, layout: &Layout) -> Vec<Test> {
    let inverse = |attr: &AttrId| {
        let Origin::Inverse { role, .. } = schema[*attr].origin else { return None };
        let bounds = match &schema[*attr].ty {
            Type::Aggregate(aggregate) => aggregate.bounds,
            _ => Extent { low: Bound::Fixed(1), high: Bound::Fixed(1) },
        };
        let allows_any = matches!(bounds, Extent { low: Bound::Open | Bound::Fixed(0), high: Bound::Open });
        let is_in_force = || schema.in_force(layout, schema[*attr].root).contains(attr);
        (!allows_any && is_in_force()).then_some(Test::Inverse(*attr, role, bounds))
    };
    let entities = || layout.entity_ids().map(|entity| &schema[entity]);
    let rules = entities().flat_map(|entity| &entity.rules).map(|rule| Test::Where(*rule));
    rules.chain(entities().flat_map(|entity| &entity.attributes).filter_map(inverse)).collect()
}

pub fn check<'a>(world: &'a World<'a>, ledger: &'a Ledger) {
    let layouts = world.dataset.kinds.iter().map(|kind| kind.sound_layout());
    let plans: Vec<_> = layouts.map(|layout| layout.map(|it| plan(world.schema, it)).unwrap_or_default()).collect();
    ledger.visit(world, &plans, |examiner, Instance { id, kind_id, values }, plan| {
        let (rules, inverses) = plan.split_at(plan.partition_point(|test| matches!(test, Test::Where(_))));
        let run = |examiner: &mut Examiner<'a>, tests: &[Test]| {
            for test in tests {
                match *test {
                    Test::Where(rule) => check_rule(examiner, id, rule),
                    Test::Inverse(declaration, role, bounds) => check_inverse(examiner, id, declaration, role, bounds),
                }
            }
        };
        if !rules.is_empty() {
            examiner.unless_passed(Signature::of(kind_id.0.into(), values), |it| run(it, rules));
        }
        if !inverses.is_empty() {
            run(examiner, inverses);
        }
    });
}

#[inline]
fn check_rule<'a>(examiner: &mut Examiner<'a>, id: Id, rule: RuleId) {
    let formula = examiner.world.schema[rule].formula;
    let evaluate = |machine: &mut Machine<'a>| machine.verdict(formula, id.into());
    if examiner.attempt(Task::Rule(rule), id, evaluate) == Some(Logical::False) {
        let readings = examiner.read_by(id, evaluate);
        examiner.report(Task::Rule(rule), id, wording::broken_by(examiner.world, rule, id, readings));
    }
}

fn check_inverse<'a>(examiner: &mut Examiner<'a>, id: Id, declaration: AttrId, role: Role, bounds: Extent) {
    let (world @ World { schema, dataset, .. }, task) = (examiner.world, Task::Attribute(declaration));
    let evaluate = |it: &mut Machine<'a>| Ok((it.bound_of(id, bounds.low)?, it.bound_of(id, bounds.high)?));
    let Some((least, most)) = examiner.attempt(task, id, evaluate) else { return };
    let users = world.inverse_users(id, declaration, role);
    let count = users.certain.len();
    let is_excess = most.is_some_and(|most| count as i64 > most);
    if !is_excess && (users.is_incomplete || least.is_none_or(|least| count as i64 >= least)) {
        return;
    }
    let (name, entity) = (schema.attribute_name(declaration), schema.entity_name(role.entity));
    let (attribute, record) = (schema.attribute_name(role.attr), dataset.describe(id));
    let names = users.certain.iter().take(SHOWN).filter_map(|user| dataset.name(*user));
    let names = names.chain((count > SHOWN).then(|| "…".to_owned())).collect::<Vec<_>>().join(", ");
    let state = match count {
        0 => format!("{record} is in no {entity}"),
        1 => format!("{record} is in one {entity} ({names})"),
        _ => format!("{record} is in {count} {} ({names})", plural(entity)),
    };
    let in_words =
        |bound: Option<i64>| bound.filter(|bound| *bound != 1).map_or_else(|| "one".to_owned(), |it| it.to_string());
    let (demand, help) = match &schema[declaration].origin {
        Origin::Inverse { wording: Some(wording), .. } => (format!(": {}", wording.message), wording.help.clone()),
        _ if is_excess && most == Some(0) => {
            (", but may be in none".to_owned(), format!("remove it from their `{attribute}`"))
        }
        _ if is_excess => (
            format!(", but may be in only {}", in_words(most)),
            format!("remove it from the `{attribute}` of all but {}", in_words(most)),
        ),
        _ => (
            format!(", but must be in at least {}", in_words(least)),
            format!("refer to it from the `{attribute}` of {}, or remove it", with_article(entity)),
        ),
    };
    let finding = Finding::new(Code::Inverse, dataset.head(id), state + &demand).help(help).on(id).aspect(name);
    let finding = finding.label(format!("its `{name}`"));
    let shown = users.certain.iter().take(SHOWN);
    examiner.report(task, id, shown.fold(finding, |it, user| it.related(dataset.head(*user), "refers to it")));
}

fn plural(noun: &str) -> String {
    match noun.as_bytes() {
        [.., b's' | b'x' | b'z'] | [.., b'c' | b's', b'h'] => format!("{noun}es"),
        [.., before, b'y'] if !b"aeiou".contains(before) => format!("{}ies", &noun[..noun.len() - 1]),
        _ => format!("{noun}s"),
    }
}
