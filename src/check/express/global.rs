//! Checks global rules. One that says a query must find nothing is reported at each instance that it finds.

use rayon::prelude::*;

use super::examiner::{Examiner, Ledger};
use super::task::{NO_INSTANCE, Task};
use super::wording;
use crate::base::limits;
use crate::step::dataset::Id;
use crate::step::evaluate::{Machine, Val, World};
use crate::step::schema::model::RuleId;
use crate::step::schema::program::{Expr, GlobalRule, Logical};

pub fn check<'a>(world: &'a World<'a>, ledger: &'a Ledger) {
    world.schema.program().global_rules.par_iter().for_each(|rule| check_rule(Examiner::new(world, ledger), rule));
}

fn check_rule<'a>(mut examiner: Examiner<'a>, global: &GlobalRule) {
    let World { schema, dataset, .. } = examiner.world;
    let populations: Vec<Vec<Id>> = global.entities.iter().map(|entity| dataset.instances_of(*entity)).collect();
    examiner.take_global_rule(populations.iter().map(Vec::len).sum::<usize>() * limits::GLOBAL_RULE_STEPS_PER_INSTANCE);
    let concerned = populations.iter().find(|population| !population.is_empty()).map_or(&[][..], Vec::as_slice);
    let first = concerned.iter().copied().min_by_key(|id| dataset.start(*id)).unwrap_or(NO_INSTANCE);
    let Some(leading) = global.rules.first() else { return };
    if examiner.attempt(Task::Rule(*leading), first, |machine| machine.enter(global.routine)).is_none() {
        return;
    }
    for &rule in &global.rules {
        let (task, condition) = (Task::Rule(rule), &schema[schema[rule].formula]);
        if let Some([source, picks]) = condition.forbidden_query() {
            // Instances that are missing or broken do not excuse those that are there.
            let candidates = match source {
                Expr::Population(entity) if let Some(place) = global.entities.iter().position(|it| it == entity) => {
                    Some(Some(populations[place].clone()))
                }
                _ => examiner.attempt(task, first, |machine| {
                    Ok(machine
                        .value(source)?
                        .aggregate()?
                        .and_then(|members| members.iter().map(Val::instance).collect()))
                }),
            };
            match candidates {
                None => continue,
                Some(Some(candidates)) => {
                    candidates.into_iter().for_each(|id| check_candidate(&mut examiner, rule, picks, id));
                    continue;
                }
                Some(None) => {}
            }
        }
        let evaluate = |machine: &mut Machine<'a>| machine.truth(condition);
        if examiner.attempt(task, first, evaluate) == Some(Logical::False) {
            let readings = examiner.read_by(NO_INSTANCE, evaluate);
            let counts = global.entities.iter().copied().zip(populations.iter().map(Vec::len));
            examiner.report(task, first, wording::broken_by_all(examiner.world, rule, concerned, counts, readings));
        }
    }
}

fn check_candidate<'a>(examiner: &mut Examiner<'a>, rule: RuleId, picks: &'a Expr, id: Id) {
    let evaluate = |machine: &mut Machine<'a>| machine.picks(picks, id.into());
    if examiner.attempt(Task::Rule(rule), id, evaluate) == Some(true) {
        let readings = examiner.read_by(id, evaluate);
        examiner.report(Task::Rule(rule), id, wording::broken_by(examiner.world, rule, id, readings));
    }
}
