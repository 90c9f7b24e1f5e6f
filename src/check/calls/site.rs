//! One call, with its template.

use std::num::NonZeroU32;

use typed_index_collections::TiVec;

use crate::base::text::Span;
use crate::finding::fact::{CallName, Setting};
use crate::finding::{Finding, Patch};
use crate::step::dataset::TextEdit;
use crate::step::forms::calls::{Argument, Call, written};
use crate::template::definition::Definition;
use crate::template::definition::argument::IGNORE;
use crate::template::ids::ParameterId;
use crate::template::naming;
use crate::template::plan::Plan;

/// One call of a known template, while it is checked.
pub struct CallSite<'a> {
    pub text: &'a str,
    pub call: &'a Call<'a>,
    pub plan: &'a Plan,
    pub definition: &'a Definition,
    /// For each parameter, the number of its argument, counted from 1.
    pub given: TiVec<ParameterId, Option<NonZeroU32>>,
}

impl<'a> CallSite<'a> {
    #[inline]
    pub fn as_written(&self, parameter: ParameterId) -> Option<&'a Argument<'a>> {
        self.call.arguments.get(self.given[parameter]?.get() as usize - 1)
    }

    /// An empty value counts as not given. So does `'/IGNORE'`, for a parameter that may be left out.
    #[inline]
    pub fn argument(&self, parameter: ParameterId) -> Option<(&'a str, Span)> {
        let argument = self.as_written(parameter)?;
        let value = &*argument.value;
        let is_ignored = value == IGNORE && !self.definition.parameters[parameter].is_mandatory();
        (!is_ignored && !value.chars().all(char::is_whitespace)).then_some((value, argument.span))
    }

    pub fn name(&self, parameter: ParameterId) -> &'a str {
        &self.definition.parameters[parameter].name.text
    }

    /// The edit that gives a parameter a value: in place of the one that it has, or after the last argument.
    pub fn setting(&self, parameter: ParameterId, value: &str) -> Option<TextEdit> {
        match self.as_written(parameter) {
            Some(given) => Some((given.span, written(value))),
            None => Some((
                Span::at(self.call.arguments.last()?.span.end as usize),
                format!(", {}={}", self.name(parameter), written(value)),
            )),
        }
    }

    /// Returns the argument that would mend the call, and the repair that writes it, which a person should confirm.
    pub fn proposal(&self, parameter: ParameterId, value: &str) -> (Setting, Option<Patch>) {
        let setting = Setting {
            parameter: self.name(parameter).to_owned(),
            value: value.to_owned(),
            literal: written(value),
            is_given: self.given[parameter].is_some(),
        };
        (setting, self.setting(parameter, value).map(|edit| Patch::guessed([edit])))
    }

    pub fn record(&self) -> Option<String> {
        let (name, _) = self.argument(self.plan.named_by?)?;
        Some(naming::label(self.definition, name))
    }

    pub fn subject(&self) -> CallName {
        self.record().map_or_else(|| CallName::Template(self.definition.name.text.clone()), CallName::Record)
    }

    pub fn claim(&self, finding: Finding, parameter: &str) -> Finding {
        let template = self.definition.name.text.clone();
        let all_values = || {
            self.call
                .arguments
                .iter()
                .take(self.given.len())
                .map(|it| &*it.value)
                .filter(|value| !value.starts_with(['@', '#']))
                .collect::<Vec<_>>()
                .join(" ")
        };
        let identity =
            || format!("{}: {parameter}", self.record().unwrap_or_else(|| format!("{template} with {}", all_values())));
        let identity = Some(finding.identity.clone().unwrap_or_else(identity));
        Finding {
            record: self.record(),
            template: Some(template),
            parameter: Some(parameter.to_owned()),
            identity,
            ..finding
        }
    }
}
