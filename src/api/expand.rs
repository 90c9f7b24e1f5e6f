//! Expanding: one exchange file from tables, calls or other exchange files. A blank workbook is where such tables start.

use std::io::Write;
use std::path::Path;
use std::time::SystemTime;

use super::exchange::{ExchangeFile, Stamp};
use super::front::{job, write_to};
use super::sending::refused;
use super::{Checker, Input, Outcome};
use crate::base::error::Error;
use crate::base::paths;
use crate::report::format::exchange::ExchangeForm;
use crate::table::write::{FilledTable, write_workbook};
use crate::template::definition::Model;

/// Which records [`Checker::expand`] writes, and what it puts around them.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ExpandOptions {
    pub(crate) form: ExchangeForm,
    pub(crate) authors: Vec<String>,
    pub(crate) organizations: Vec<String>,
    pub(crate) time_stamp: Option<SystemTime>,
    pub(crate) only_new: bool,
    pub(crate) partial: bool,
    pub(crate) message: Option<String>,
    pub(crate) marking: Option<String>,
}

impl ExpandOptions {
    /// Sets the form of the file, which is Part 21 by default. The outcome's notes say what the form does not carry.
    pub fn form(mut self, form: ExchangeForm) -> Self {
        self.form = form;
        self
    }

    /// Adds an author.
    pub fn author(mut self, name: impl Into<String>) -> Self {
        self.authors.push(name.into());
        self
    }

    /// Adds a sending organization.
    pub fn organization(mut self, name: impl Into<String>) -> Self {
        self.organizations.push(name.into());
        self
    }

    /// Leaves out the records that a [previous](crate::CheckerBuilder::previous) file holds with the same values. If no
    /// record is left, nothing is written, and the verdict is still [`Passed`](crate::Verdict::Passed).
    pub fn only_new(mut self) -> Self {
        self.only_new = true;
        self
    }

    /// Writes the sound records though others are faulty. The verdict is then still [`Failed`](crate::Verdict::Failed).
    pub fn partial(mut self) -> Self {
        self.partial = true;
        self
    }

    /// Wraps the records in a message of their owner, which has this identifier.
    pub fn message(mut self, id: impl Into<String>) -> Self {
        self.message = Some(id.into());
        self
    }

    /// Gives the message a protective marking, such as `OFFICIAL`.
    pub fn marking(mut self, text: impl Into<String>) -> Self {
        self.marking = Some(text.into());
        self
    }

    /// Sets the time stamp. By default it is the time of the last change to an input, so that a rerun gives the same
    /// bytes. An input that came as bytes counts as changed now.
    pub fn time_stamp(mut self, time: SystemTime) -> Self {
        self.time_stamp = Some(time);
        self
    }
}

impl Checker {
    /// Turns tables, calls and exchange files into one exchange file, as `plcs expand` does. Unless the verdict is
    /// [`Passed`](crate::Verdict::Passed) or the options allow a part, nothing is written, and the outcome's report and notes say why.
    ///
    /// ```
    /// use plcs_validator::{Checker, ExpandOptions, Input, Verdict};
    ///
    /// let checker = Checker::builder().zone("Europe/London").build()?;
    /// let mut file = Vec::new();
    /// let options = ExpandOptions::default().organization("Northfield Aero");
    /// let outcome = checker.expand([Input::path("examples/sorties.csv")], options, &mut file)?;
    ///
    /// assert_eq!(outcome.verdict(), Verdict::Passed);
    /// assert_eq!(checker.check_bytes("sorties.stp", file).files[0].templates["representing_product_usage"], 3);
    /// # Ok::<(), plcs_validator::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If there is no input, an input is unreadable, or the writer fails.
    pub fn expand(
        &self,
        inputs: impl IntoIterator<Item = Input>,
        options: ExpandOptions,
        out: impl Write + Send,
    ) -> Result<Outcome, Error> {
        let inputs = inputs.into_iter().collect();
        job(|| {
            let (outcome, file) = self.exchange_file(inputs, &options)?;
            file.map_or(Ok(()), |file| write_to(out, |out| file.write(out)))?;
            Ok(outcome)
        })
    }

    /// Where there is no file, the last remark of the outcome says why.
    pub(crate) fn exchange_file(
        &self,
        inputs: Vec<Input>,
        options: &ExpandOptions,
    ) -> Result<(Outcome, Option<ExchangeFile>), Error> {
        if inputs.is_empty() {
            return Err(Error::new("nothing to expand: no input was given"));
        }
        if options.message.is_some() && options.form.holds_records() {
            let help = "leave out --message, or write part21 or part28";
            return Err(Error::new("this form has no place for a message").with_help(help));
        }
        let time = options.time_stamp.or_else(|| last_change(&inputs));
        let time = time.and_then(|time| jiff::Timestamp::try_from(time).ok()).unwrap_or_default();
        let stamp = Stamp { file_name: file_name(&inputs, options.form), time };
        let (mut outcome, mut file) = self.convert(inputs, options, stamp)?;
        outcome.remarks.extend(file.iter_mut().flat_map(|file| file.remarks.drain(..)));
        if file.as_ref().is_some_and(|file| file.is_empty) {
            (outcome, file) = refused(outcome, "Nothing was written: this form can hold none of the records.");
        }
        outcome.remarks.splice(..0, self.unapplied_queries());
        Ok((outcome, file))
    }

    /// Returns a workbook to fill in, with a sheet for each table.
    pub(crate) fn blank_workbook(&self) -> Result<Vec<u8>, Error> {
        let tables: Vec<FilledTable<'_>> = self.engine.tables.require_all()?.iter().map(FilledTable::blank).collect();
        write_workbook(&tables, &self.engine.template_set(Model::Ap239)?)
    }
}

/// The header names the file after its first input, and not after the output, so that a rerun gives the same bytes.
fn file_name(inputs: &[Input], form: ExchangeForm) -> String {
    let first = inputs.iter().find(|input| input.name != Input::STDIN_NAME);
    first
        .map(|it| paths::file_name(&Path::new(&it.name).with_extension(form.ending())).into_owned())
        .unwrap_or_default()
}

fn last_change(inputs: &[Input]) -> Option<SystemTime> {
    let modified = |input: &Input| input.path.as_ref()?.metadata().ok()?.modified().ok();
    inputs.iter().map(|input| modified(input).unwrap_or_else(SystemTime::now)).max()
}
