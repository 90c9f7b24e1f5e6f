//! Which templates are tried on which instances. Only those that a data set has a use for are compiled.

use crate::finding::{Code, Finding};
use crate::template::definition::Definition;
use crate::template::plan::{Plan, RootEntity};
use crate::template::recognize::MatchContext;
use crate::text::TextError;

/// For each kind of instance, the templates that may start at it, the most specific first. There is a finding for each
/// template that is needed and cannot be compiled.
pub fn by_kind<'a>(context: &'a MatchContext<'a>, findings: &mut Vec<Finding>) -> Vec<Vec<&'a Plan>> {
    let templates = context.templates;
    let mut plans = vec![Vec::new(); context.dataset.kinds.len()];
    for &(template, root) in templates.sought() {
        let definition = &templates.catalog.definitions[template];
        match root {
            RootEntity::Known(entity) if context.kinds_of(entity).is_empty() => continue,
            RootEntity::NotInSchema => continue,
            RootEntity::Known(_) | RootEntity::Unknown => {}
        }
        match templates.plan(template) {
            Ok(plan) => {
                for kind in plan.root().entities.iter().flat_map(|entity| context.kinds_of(*entity).iter()) {
                    plans[kind].push(plan);
                }
            }
            // A bundled template has no business with the data of another standard.
            Err(_) if !templates.is_plcs() && templates.catalog.is_bundled(definition.name.file) => {}
            Err(error) => findings.extend(not_applied(context, definition, root, error)),
        }
    }
    plans
}

fn not_applied(
    context: &MatchContext<'_>,
    definition: &Definition,
    root: RootEntity,
    error: &TextError,
) -> Option<Finding> {
    let dataset = context.dataset;
    let first = match root {
        RootEntity::Known(entity) => *dataset.instances_of(entity).first()?,
        RootEntity::NotInSchema | RootEntity::Unknown => dataset.ids().next()?,
    };
    let name = &definition.name.text;
    let message = format!("{name} cannot be applied under this schema: {}", error.message);
    let finding = Finding::new(Code::NotChecked, dataset.head(first), message);
    Some(finding.on(first).aspect(name).help("replace the template, for this schema, in a rule pack"))
}
