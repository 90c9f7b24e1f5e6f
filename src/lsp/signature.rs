//! What a template asks of a call, for completion and hover.

use super::outline::Call;
use crate::rdl::{ClassId, STD};
use crate::template::definition::{Definition, Parameter};
use crate::template::plan::{Limit, Plan, Traits};
use crate::template::{Rules, argument};

/// A call, with its template.
pub struct Signature<'a> {
    rules: &'a Rules<'a>,
    pub definition: &'a Definition,
    pub plan: &'a Plan,
    call: &'a Call,
    text: &'a str,
}

impl<'a> Signature<'a> {
    pub fn of(call: &'a Call, text: &'a str, rules: &'a Rules<'a>) -> Option<Self> {
        let plan = rules.plan_named(call.template.of(text))?;
        Some(Self { rules, definition: rules.definition(plan), plan, call, text })
    }

    pub fn parameters(&self) -> impl Iterator<Item = (&'a Parameter, &'a Traits)> + use<'a> {
        self.definition.parameters.iter().zip(&self.plan.parameters)
    }

    pub fn parameter(&self, name: &str) -> Option<(&'a Parameter, &'a Traits)> {
        self.parameters().find(|(parameter, _)| parameter.name.text == name)
    }

    /// The library that a class parameter's value is looked up in, by this call.
    pub fn library_of(&self, traits: &'a Traits) -> &'a str {
        let feed = traits.library.as_ref();
        let named = feed.and_then(|feed| self.parameters().nth(feed.parameter?));
        let given = named.and_then(|(library, traits)| {
            self.call.value_of(&library.name.text, self.text).or(traits.default.as_deref())
        });
        given.or_else(|| feed?.fixed.as_deref()).unwrap_or(STD)
    }

    pub fn allowed_classes(&self, traits: &'a Traits) -> Vec<ClassId> {
        let rdl = self.rules.context.rdl;
        let offered = rdl.library(self.library_of(traits)).into_iter().flat_map(|library| rdl.offered(library));
        offered.filter(|class| traits.limits.iter().all(|limit| limit.admits(*class, rdl))).collect()
    }

    /// Whether one of the instances that another call offers will do for a parameter.
    pub fn accepts(&self, traits: &Traits, offering: &Self) -> bool {
        let Some(wanted) = traits.node.map(|node| &self.plan.nodes[node]) else { return false };
        let schema = self.rules.context.schema;
        let mut offered = offering.plan.references.iter().flat_map(|(_, node)| &offering.plan.nodes[*node].entities);
        wanted.given.as_ref().is_some_and(|given| given.takes_any)
            || offered.any(|entity| wanted.entities.iter().any(|ancestor| schema.is_a(*entity, *ancestor)))
    }

    /// `mandatory; Date_actual_start or Date_actual_end, or a subclass`.
    pub fn terms(&self, parameter: &Parameter, traits: &Traits) -> String {
        let presence = match &traits.default {
            Some(default) => format!("default '{}'", argument::shown(&parameter.kind, default)),
            None if parameter.is_optional => "optional".to_owned(),
            None => "mandatory".to_owned(),
        };
        match traits.limits.as_slice() {
            [] => presence,
            limits => format!("{presence}; {}, or a subclass", Limit::describe(limits, self.rules.context.rdl)),
        }
    }
}
