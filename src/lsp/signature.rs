//! What a template asks of a call, for completion and hover.

use crate::rdl::{ClassId, STD};
use crate::step::forms::calls::DraftCall;
use crate::template::definition::{Definition, Parameter, argument};
use crate::template::plan::{ParameterInfo, Plan, TemplateSet};

/// A call, with its template.
pub struct Signature<'a> {
    templates: &'a TemplateSet<'a>,
    pub definition: &'a Definition,
    pub plan: &'a Plan,
    call: &'a DraftCall,
    text: &'a str,
}

impl<'a> Signature<'a> {
    pub fn of(call: &'a DraftCall, text: &'a str, templates: &'a TemplateSet<'a>) -> Option<Self> {
        let plan = templates.plan_named(call.template.of(text))?;
        Some(Self { templates, definition: templates.definition(plan), plan, call, text })
    }

    pub fn parameters(&self) -> impl Iterator<Item = (&'a Parameter, &'a ParameterInfo)> + use<'a> {
        self.definition.parameters.iter().zip(&self.plan.parameters)
    }

    pub fn parameter(&self, name: &str) -> Option<(&'a Parameter, &'a ParameterInfo)> {
        self.parameters().find(|(parameter, _)| parameter.name.text == name)
    }

    /// The library that a class parameter's value is looked up in, by this call.
    pub fn library_of(&self, info: &'a ParameterInfo) -> &'a str {
        let source = info.library.as_ref();
        let named = source.and_then(|source| self.parameters().nth(source.parameter?.index()));
        let given = named
            .and_then(|(library, info)| self.call.value_of(&library.name.text, self.text).or(info.default.as_deref()));
        given.or_else(|| source?.fixed.as_deref()).unwrap_or(STD)
    }

    pub fn allowed_classes(&self, info: &'a ParameterInfo) -> Vec<ClassId> {
        let rdl = self.templates.rdl;
        let offered = rdl.library(self.library_of(info)).into_iter().flat_map(|library| rdl.offered(library));
        offered.filter(|class| info.restrictions.admit(*class, rdl)).collect()
    }

    /// Whether one of the instances that another call offers will do for a parameter.
    pub fn accepts(&self, info: &ParameterInfo, offering: &Self) -> bool {
        let Some(wanted) = info.node.map(|node| &self.plan.nodes[node]) else { return false };
        let schema = self.templates.schema;
        let mut offered = offering.plan.references.iter().flat_map(|(_, node)| &offering.plan.nodes[*node].entities);
        wanted.given.as_ref().is_some_and(|given| given.takes_any)
            || offered.any(|entity| wanted.entities.iter().any(|ancestor| schema.is_a(*entity, *ancestor)))
    }

    /// `mandatory; Date_actual_start or Date_actual_end, or a subclass`.
    pub fn terms(&self, parameter: &Parameter, info: &ParameterInfo) -> String {
        let presence = match &info.default {
            Some(default) => format!("default '{}'", argument::shown(&parameter.kind, default)),
            None if parameter.is_optional => "optional".to_owned(),
            None => "mandatory".to_owned(),
        };
        if info.restrictions.is_empty() {
            return presence;
        }
        format!("{presence}; {}, or a subclass", info.restrictions.describe(self.templates.rdl))
    }
}
