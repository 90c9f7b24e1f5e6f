//! Data that follows a template where the template contradicts the schema gets a warning, in place of the schema's error.

use std::sync::Arc;

use foldhash::HashMap;

use crate::check::naming::{RecordName, called};
use crate::dataset::Id;
use crate::finding::{Code, Finding, one_of, with_article};
use crate::template::ids::{ParameterId, TemplateId};
use crate::template::recognize::MatchContext;

/// An instance that refers to what a parameter allows with `conflicting`.
pub struct Conflict {
    pub holder: Id,
    pub record: Arc<RecordName>,
    pub template: TemplateId,
    pub parameter: ParameterId,
}

/// A tolerated reference that no record has turned out to need stays the error that it was.
pub fn reword(context: &MatchContext<'_>, tolerated: Vec<Finding>, conflicts: &[Conflict]) -> Vec<Finding> {
    let by_holder: HashMap<Id, &Conflict> = conflicts.iter().rev().map(|it| (it.holder, it)).collect();
    let as_conflict = |error: &Finding| warning(context, by_holder.get(&Id(error.subject?))?, error);
    tolerated.into_iter().map(|error| as_conflict(&error).unwrap_or(error)).collect()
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
        .help(format!("a receiver that checks the schema may refuse this; {} suits both", with_article(clean)))
        .parameter(parameter.property())
        .on(conflict.holder);
    Some(conflict.record.claim(finding, parameter.property()))
}
