//! Gives a text to the reader of its form, and what that makes of it to the checks.

use super::{Analysis, Checked, Engine, Purpose};
use crate::check::{emptiness, users};
use crate::error::Error;
use crate::read::{self, Form, Syntax};
use crate::source::Source;

impl Engine {
    pub fn check(&self, source: &Source) -> Result<Checked, Error> {
        self.analyse(source, Purpose::Check, |analysis| analysis.checked)
    }

    pub fn analyse<T>(
        &self,
        source: &Source,
        purpose: Purpose,
        visit: impl FnOnce(Analysis<'_>) -> T,
    ) -> Result<T, Error> {
        let visit = |mut analysis: Analysis<'_>| {
            if purpose == Purpose::Check {
                self.finish_check(&mut analysis, &source.text);
            }
            visit(analysis)
        };
        let outcome = match Syntax::of(&source.text) {
            Syntax::Calls => self.analyse_calls(source, purpose, visit),
            Syntax::Xml => read::xml_forms::read(source, &self.schemas)
                .and_then(|(form, reading)| self.examine(form, reading, purpose, visit)),
            Syntax::Part21 => {
                read::part21::read(source).and_then(|reading| self.examine(Form::Part21, reading, purpose, visit))
            }
        };
        outcome.map_err(|error| error.in_file(&source.path))
    }

    /// What is the same for every form, once its findings are complete.
    fn finish_check(&self, analysis: &mut Analysis<'_>, text: &str) {
        let Some(context) = analysis.context else { return };
        let Checked { form, instances, templates, findings } = &mut analysis.checked;
        // Where something could not be read, that is why there is nothing.
        if !findings.heads().any(|finding| finding.is_error() && finding.code.leaves_unchecked()) {
            if self.requires_records && templates.is_empty() {
                findings.push(emptiness::no_records(*form, text));
            } else if *instances == 0 && context.templates.is_plcs() {
                findings.push(emptiness::no_instances(*form, text));
            }
        }
        if self.names_users {
            users::attach(context, &analysis.records, findings);
        }
    }
}
