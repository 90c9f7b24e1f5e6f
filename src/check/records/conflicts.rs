//! Data that follows a template where the template contradicts the schema gets a warning, in place of the schema's error.

use std::sync::Arc;

use foldhash::HashMap;

use crate::check::repairs::{Additions, Needed, stand_ins};
use crate::finding::{Code, Finding, Patch, one_of, with_article};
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
pub fn reword(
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
        let clean = *known.entry(key).or_insert_with(|| sole_clean_stand_in(context, conflict));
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
fn sole_clean_stand_in(context: &MatchContext<'_>, conflict: &Conflict) -> Option<Id> {
    let plan = context.templates.plan(conflict.template).ok()?;
    let clean = *plan.nodes[plan.parameters[conflict.parameter].node?].entities.first()?;
    let mut all = stand_ins(context, conflict.target).into_iter().filter(|id| context.dataset.kind(*id).is_a(clean));
    all.next().filter(|_| all.next().is_none())
}

fn warning(context: &MatchContext<'_>, conflict: &Conflict, error: &Finding) -> Option<Finding> {
    let plan = context.templates.plan(conflict.template).ok()?;
    let definition = context.templates.definition(plan);
    let parameter = &definition.parameters[conflict.parameter];
    let clean = &plan.nodes[plan.parameters[conflict.parameter].node?].entity_name;
    let message = format!(
        "{} has {} as its {}, as its template says and the schema forbids",
        conflict.record.label,
        one_of(parameter.conflicting.iter().map(|name| with_article(&name.text))),
        called(plan, definition, conflict.parameter),
    );
    let finding = Finding::new(Code::SchemaConflict, error.span, message)
        .help(format!(
            "refer to {} instead, which suits both: a receiver that checks the schema may refuse this",
            with_article(clean)
        ))
        .parameter(parameter.property())
        .on(conflict.holder);
    Some(conflict.record.claim(finding, parameter.property()))
}
