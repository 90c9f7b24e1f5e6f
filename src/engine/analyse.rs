//! Gives a text to the reader of its form, and what that makes of it to the checks.

use super::{Analysis, Checked, Engine, Purpose};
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
}
