//! The steps from a definition to its plan.

use super::compiled::{Key, Plan, RuleId};
use super::context::PlanContext;
use super::key_path::KeyPath;
use super::{added_parts, checks, defaults, inline, markers, options, repetition, shortcuts, signatures, tree};
use crate::base::text::TextError;
use crate::template::definition::Definition;
use crate::template::ids::{ParameterId, TemplateId};

pub fn compile(template: TemplateId, context: PlanContext<'_>) -> Result<Plan, TextError> {
    let definition = &context.catalog.definitions[template];
    let graph = inline::inline(template, context)?;
    let misspelt = inline::misspelt_name(&graph.plan, context);
    let mut plan = tree::build(graph, definition).map_err(|error| misspelt.unwrap_or(error))?;
    plan.named_by = definition.named_by.as_ref().map(|name| definition.known_parameter(name)).transpose()?;
    plan.shadows = definition.shadows.iter().filter_map(|name| context.catalog.find(&name.text)).collect();
    plan.has_exceptions =
        definition.parameters.iter().any(|parameter| parameter.is_free || !parameter.conflicting.is_empty());
    markers::compile(&mut plan, definition, context.rdl)?;
    compile_keys(&mut plan, definition)?;
    checks::compile(&mut plan, definition, context)?;
    let (on_kind, on_template): (Vec<_>, Vec<_>) = definition.rules.iter().partition(|rule| rule.kind.is_some());
    let of_fields = definition.fields.iter().filter(|_| !on_kind.is_empty()).flat_map(|clause| clause.paths());
    let paths = on_template.into_iter().flat_map(|rule| rule.paths()).chain(of_fields);
    plan.rule_parameters = paths.filter_map(|path| Some(definition.leading_parameter(&path.steps)?.0)).collect();
    defaults::narrow(&mut plan, definition, context.rdl)?;
    options::apply(&mut plan, definition);
    signatures::find(&mut plan, definition, context);
    shortcuts::find(&mut plan);
    added_parts::find(&mut plan, definition);
    repetition::find(&mut plan, definition);
    Ok(plan)
}

fn compile_keys(plan: &mut Plan, definition: &Definition) -> Result<(), TextError> {
    for key in &definition.keys {
        let parameters: Vec<ParameterId> =
            key.parameters.iter().map(|name| definition.known_parameter(name)).collect::<Result<_, _>>()?;
        let is_mandatory = |id: &ParameterId| Some(id) == parameters.first() || !definition.parameters[*id].is_optional;
        plan.keys.push(Key {
            name: key.name.text.clone(),
            id: RuleId::of(&key.origin),
            mandatory: parameters.iter().copied().filter(is_mandatory).collect(),
            path: KeyPath::new(&plan.nodes, plan.root, &parameters),
            parameters,
        });
    }
    Ok(())
}
