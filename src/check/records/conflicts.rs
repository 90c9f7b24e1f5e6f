//! Data that follows a template where the template contradicts the schema gets a warning, in place of the schema's error.

use std::sync::Arc;

use foldhash::HashMap;

use crate::check::repairs::{Additions, Needed, representatives};
use crate::finding::fact::RecordFact;
use crate::finding::{Finding, Patch};
use crate::step::dataset::Id;
use crate::template::ids::{ParameterId, TemplateId};
use crate::template::naming::{RecordName, called};
use crate::template::recognize::MatchContext;

/// An instance that refers to what a parameter allows with `conflicting`.
pub struct Conflict {
    pub holder: Id,
    pub target: Id,
    pub record: Arc<RecordName>,
    pub template: TemplateId,
    pub parameter: ParameterId,
}

/// A tolerated reference that no record has turned out to need stays the error that it was.
pub fn findings(
    context: &MatchContext<'_>,
    tolerated: Vec<Finding>,
    conflicts: &[Conflict],
    additions: &Additions<'_>,
) -> Vec<Finding> {
    let by_holder: HashMap<Id, &Conflict> = conflicts.iter().rev().map(|it| (it.holder, it)).collect();
    let mut known = HashMap::default();
    let mut as_conflict = |error: &Finding| {
        let conflict = by_holder.get(&Id(error.subject?))?;
        let finding = warning(context, conflict, error)?;
        let key = (conflict.template, conflict.parameter, conflict.target);
        let clean = *known.entry(key).or_insert_with(|| sole_allowed_representative(context, conflict));
        let redirected = clean.and_then(|clean| {
            let clean = Needed { instance: additions.existing(clean)?, new: Vec::new() };
            let old = additions.existing(conflict.target)?.name;
            let help = additions.redirect_help(&old, &clean, &clean.instance.entity)?;
            Some((help + ", which suits both", additions.redirect(error.span, &clean)?))
        });
        Some(match redirected {
            Some((help, edits)) => finding.help(help).patch(Patch::guessed(edits)),
            None => finding,
        })
    };
    tolerated.into_iter().map(|error| as_conflict(&error).unwrap_or(error)).collect()
}

/// The one instance of the file that stands for the target, and that the schema allows in its place.
fn sole_allowed_representative(context: &MatchContext<'_>, conflict: &Conflict) -> Option<Id> {
    let plan = context.templates.plan(conflict.template).ok()?;
    let clean = *plan.nodes[plan.parameters[conflict.parameter].node?].entities.first()?;
    let mut all =
        representatives(context, conflict.target).into_iter().filter(|id| context.dataset.kind(*id).is_a(clean));
    all.next().filter(|_| all.next().is_none())
}

fn warning(context: &MatchContext<'_>, conflict: &Conflict, error: &Finding) -> Option<Finding> {
    let plan = context.templates.plan(conflict.template).ok()?;
    let definition = context.templates.definition(plan);
    let parameter = &definition.parameters[conflict.parameter];
    let clean = &plan.nodes[plan.parameters[conflict.parameter].node?].entity_name;
    let fact = RecordFact::SchemaConflict {
        record: conflict.record.label.clone(),
        called: called(plan, definition, conflict.parameter).to_owned(),
        written: parameter.conflicting.iter().map(|name| name.text.clone()).collect(),
        allowed: clean.clone(),
    };
    let finding = Finding::of(fact, error.span).parameter(parameter.property()).on(conflict.holder);
    Some(conflict.record.claim(finding, parameter.property()))
}
