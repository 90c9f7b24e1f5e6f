//! An example of a template: a call of it, after the calls that this one refers to.

use crate::rdl::ClassId;
use crate::step::forms::calls::written;
use crate::template::definition::{TemplateKind, Type, argument};
use crate::template::expand::{ReferenceChooser, Suitability};
use crate::template::ids::{ParameterId, TemplateId};
use crate::template::plan::{Check, Plan, TemplateSet};

const DEEPEST_REFERENCE: usize = 4;

struct ExampleWriter<'a> {
    templates: &'a TemplateSet<'a>,
    chooser: ReferenceChooser<'a>,
    /// The calls so far, each with its template. A call's label is its place, from 1.
    calls: Vec<(TemplateId, String)>,
}

pub fn calls<'a>(plan: &'a Plan, templates: &'a TemplateSet<'a>) -> Vec<String> {
    let mut writer = ExampleWriter { templates, chooser: ReferenceChooser::new(templates.schema), calls: Vec::new() };
    let last = writer.call(plan, 0);
    writer.calls.into_iter().zip(1..).map(|((_, call), label)| format!("@{label} {call}")).chain([last]).collect()
}

impl<'a> ExampleWriter<'a> {
    fn call(&mut self, plan: &'a Plan, depth: usize) -> String {
        let definition = self.templates.definition(plan);
        let mut arguments = Vec::new();
        for (index, parameter) in definition.parameters.iter_enumerated() {
            let is_sense =
                plan.checks.iter().any(|check| matches!(check, Check::TimeZone { sense, .. } if *sense == index));
            // A call offers all that it can, so that another can refer to it.
            let adds_instances =
                plan.references.iter().any(|(_, node)| plan.nodes[*node].expansion.needs.contains(index));
            let is_usual = parameter.example.is_some() && (depth == 0 || !matches!(parameter.kind, Type::Entity(_)));
            if parameter.is_mandatory() || is_sense || adds_instances || parameter.is_optional && is_usual {
                arguments.push(format!("{}={}", parameter.name.text, written(&self.value(plan, index, depth))));
                arguments.extend(self.library(plan, index));
            }
        }
        format!("/{}({})/", definition.name.text, arguments.join(", "))
    }

    fn value(&mut self, plan: &'a Plan, index: ParameterId, depth: usize) -> String {
        let (parameter, info) = (&self.templates.definition(plan).parameters[index], &plan.parameters[index]);
        match &parameter.kind {
            Type::Entity(_) => {
                self.reference(plan, index, depth).map_or_else(|| "#1".to_owned(), |label| format!("@{label}"))
            }
            Type::Class(_) => self
                .class(plan, index)
                .map_or_else(|| "…".to_owned(), |class| self.templates.rdl.name(class).to_owned()),
            kind => {
                let default = info.default.as_ref().map(|default| argument::shown(kind, default).into_owned());
                info.example.clone().or(default).unwrap_or_else(|| match kind {
                    Type::Integer | Type::Real | Type::Number(_) => "1".to_owned(),
                    Type::Boolean => "false".to_owned(),
                    Type::Enumeration(values) => values.first().map(|value| value.text.clone()).unwrap_or_default(),
                    _ => parameter.name.text.clone(),
                })
            }
        }
    }

    /// The definition's example if it is within the restrictions, or else the first class that is.
    fn class(&self, plan: &Plan, index: ParameterId) -> Option<ClassId> {
        let (rdl, info) = (self.templates.rdl, &plan.parameters[index]);
        let example =
            info.example.iter().flat_map(|name| rdl.libraries().filter_map(|library| rdl.lookup(library, name)));
        let mut candidates = example.chain(info.restrictions.classes());
        candidates.find(|class| info.restrictions.admit(*class, rdl))
    }

    /// The argument that names a class's library, where the default one does not offer the class.
    fn library(&self, plan: &Plan, index: ParameterId) -> Option<String> {
        let (rdl, class) = (self.templates.rdl, self.class(plan, index)?);
        let library = plan.parameters[index].library.as_ref()?.parameter?;
        let default = plan.parameters[library].default.as_deref().and_then(|urn| rdl.library(urn));
        let name = &self.templates.definition(plan).parameters[library].name.text;
        let is_offered = default.is_some_and(|default| rdl.lookup(default, rdl.name(class)) == Some(class));
        (!is_offered).then(|| format!("{name}={}", written(rdl.urn(rdl.home(class)))))
    }

    /// The label of a call that offers what the parameter takes. For a base template a business record says most.
    fn reference(&mut self, plan: &'a Plan, index: ParameterId, depth: usize) -> Option<usize> {
        let templates = self.templates;
        let has_record = self
            .calls
            .iter()
            .any(|(template, _)| templates.catalog.definitions[*template].kind == TemplateKind::Record);
        let is_base = templates.definition(plan).kind == TemplateKind::Base && depth == 0 && !has_record;
        let takes_any = plan.parameters[index].node.and_then(|node| plan.nodes[node].given.as_ref())?.takes_any;
        let others =
            templates.definitions().filter(|(template, _)| *template != plan.template && depth < DEEPEST_REFERENCE);
        let suits = |other: &&Plan| {
            self.chooser
                .choose(plan, index, other, other.references.iter().map(|(_, node)| *node))
                .is_some_and(|(fit, _)| fit < Suitability::Beside)
        };
        let suited: Vec<&Plan> =
            others.filter_map(|(template, _)| templates.plan(template).ok()).filter(suits).collect();
        let wanted = templates.definition(plan).parameters[index].example.as_ref();
        let preference = |other: &&Plan| {
            let definition = templates.definition(other);
            let is_taken = self.calls.iter().any(|(template, _)| *template == other.template);
            let role = match definition.kind {
                TemplateKind::Record => u8::from(!is_base) * 3,
                TemplateKind::Supporting => 1 + u8::from(definition.is_shared || other.references.len() < 3),
                TemplateKind::Base => 3,
            };
            (wanted != Some(&definition.name.text), is_taken && takes_any, role, definition.is_provisional)
        };
        let other = suited.into_iter().min_by_key(preference)?;
        if let Some(earlier) = self.calls.iter().position(|(template, _)| *template == other.template) {
            return Some(earlier + 1);
        }
        let call = self.call(other, depth + 1);
        self.calls.push((other.template, call));
        Some(self.calls.len())
    }
}
