//! An example of a template: a call of it, after the calls that this one refers to.

use super::Rules;
use super::argument;
use super::definition::{Role, Type};
use super::fitting::{Fit, Fitter};
use super::plan::{Check, ParameterId, Plan};
use crate::rdl::ClassId;
use crate::read::calls::written;

const DEEPEST_REFERENCE: usize = 4;

struct Writer<'a> {
    rules: &'a Rules<'a>,
    fitter: Fitter<'a>,
    /// The calls so far, each with its template. A call's label is its place, from 1.
    calls: Vec<(usize, String)>,
}

pub fn calls<'a>(plan: &'a Plan, rules: &'a Rules<'a>) -> Vec<String> {
    let mut writer = Writer { rules, fitter: Fitter::new(rules.context.schema), calls: Vec::new() };
    let last = writer.call(plan, 0);
    writer.calls.into_iter().zip(1..).map(|((_, call), label)| format!("@{label} {call}")).chain([last]).collect()
}

impl<'a> Writer<'a> {
    fn call(&mut self, plan: &'a Plan, depth: usize) -> String {
        let definition = self.rules.definition(plan);
        let mut arguments = Vec::new();
        for (index, parameter) in definition.parameters.iter().enumerate() {
            let is_sense =
                plan.checks.iter().any(|check| matches!(check, Check::TimeZone { sense, .. } if *sense == index));
            // A call that another refers to offers all that it can.
            let adds_instances =
                depth > 0 && plan.references.iter().any(|(_, node)| plan.nodes[*node].needs.contains(index));
            if parameter.is_mandatory() || is_sense || adds_instances {
                arguments.push(format!("{}={}", parameter.name.text, written(&self.value(plan, index, depth))));
                arguments.extend(self.library(plan, index));
            }
        }
        format!("/{}({})/", definition.name.text, arguments.join(", "))
    }

    fn value(&mut self, plan: &'a Plan, index: ParameterId, depth: usize) -> String {
        let (parameter, traits) = (&self.rules.definition(plan).parameters[index], &plan.parameters[index]);
        match &parameter.kind {
            Type::Entity(_) => {
                self.reference(plan, index, depth).map_or_else(|| "#1".to_owned(), |label| format!("@{label}"))
            }
            Type::Class(_) => self
                .class(plan, index)
                .map_or_else(|| "…".to_owned(), |class| self.rules.context.rdl.name(class).to_owned()),
            kind => {
                let default = traits.default.as_ref().map(|default| argument::shown(kind, default));
                traits.example.clone().or(default).unwrap_or_else(|| match kind {
                    Type::Integer | Type::Real | Type::Number(_) => "1".to_owned(),
                    Type::Boolean => "false".to_owned(),
                    Type::Enumeration(values) => values.first().map(|value| value.text.clone()).unwrap_or_default(),
                    _ => parameter.name.text.clone(),
                })
            }
        }
    }

    /// The definition's example if it is within the limits, or else the first class that is.
    fn class(&self, plan: &Plan, index: ParameterId) -> Option<ClassId> {
        let (rdl, traits) = (self.rules.context.rdl, &plan.parameters[index]);
        let example =
            traits.example.iter().flat_map(|name| rdl.libraries().filter_map(|library| rdl.lookup(library, name)));
        let mut candidates = example.chain(traits.limits.iter().flat_map(|limit| limit.classes.iter().copied()));
        candidates.find(|class| traits.limits.iter().all(|limit| limit.admits(*class, rdl)))
    }

    /// The argument that names a class's library, where the default one does not offer the class.
    fn library(&self, plan: &Plan, index: ParameterId) -> Option<String> {
        let (rdl, class) = (self.rules.context.rdl, self.class(plan, index)?);
        let library = plan.parameters[index].library.as_ref()?.parameter?;
        let default = plan.parameters[library].default.as_deref().and_then(|urn| rdl.library(urn));
        let name = &self.rules.definition(plan).parameters[library].name.text;
        let is_offered = default.is_some_and(|default| rdl.lookup(default, rdl.name(class)) == Some(class));
        (!is_offered).then(|| format!("{name}={}", written(rdl.urn(rdl.home(class)))))
    }

    /// The label of a call that offers what the parameter takes. For a base template a business record says most.
    fn reference(&mut self, plan: &'a Plan, index: ParameterId, depth: usize) -> Option<usize> {
        let rules = self.rules;
        let has_record =
            self.calls.iter().any(|(template, _)| rules.context.catalog.definitions[*template].role == Role::Record);
        let is_base = rules.definition(plan).role == Role::Base && depth == 0 && !has_record;
        let takes_any = plan.parameters[index].node.and_then(|node| plan.nodes[node].given.as_ref())?.takes_any;
        let others =
            rules.definitions().filter(|(template, _)| *template != plan.template && depth < DEEPEST_REFERENCE);
        let suits = |other: &&Plan| {
            self.fitter
                .choose(plan, index, other, other.references.iter().map(|(_, node)| *node))
                .is_some_and(|(fit, _)| fit < Fit::Beside)
        };
        let suited: Vec<&Plan> = others.filter_map(|(template, _)| rules.plan(template).ok()).filter(suits).collect();
        let preference = |other: &&Plan| {
            let definition = rules.definition(other);
            let is_taken = self.calls.iter().any(|(template, _)| *template == other.template);
            let role = match definition.role {
                Role::Record => u8::from(!is_base) * 3,
                Role::Supporting => 1 + u8::from(definition.is_shared || other.references.len() < 3),
                Role::Base => 3,
            };
            (is_taken && takes_any, role)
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
