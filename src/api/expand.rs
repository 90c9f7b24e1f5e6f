//! Expanding: one exchange file from tables and calls. A blank workbook is where such tables start.

use std::io::{self, Write};
use std::path::Path;
use std::time::SystemTime;

use super::front::{job, write_to};
use super::{Checker, Input, Outcome, Remark};
use crate::base::error::Error;
use crate::base::paths;
use crate::check::engine::Analysis;
use crate::report::Verdict;
use crate::source::Source;
use crate::step::forms::part21::{self, Heading};
use crate::table::write::{FilledTable, write_workbook};
use crate::template::definition::Model;

/// What [`Checker::expand`] puts in the header of the exchange file.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ExpandOptions {
    pub(crate) authors: Vec<String>,
    pub(crate) organizations: Vec<String>,
    pub(crate) time_stamp: Option<SystemTime>,
}

/// The text of an exchange file.
pub struct ExchangeFile {
    pieces: Vec<String>,
    pub instances: usize,
}

impl ExpandOptions {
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

    /// Sets the time stamp. By default it is the time of the last change to an input, so that a rerun gives the same
    /// bytes. An input that came as bytes counts as changed now.
    pub fn time_stamp(mut self, time: SystemTime) -> Self {
        self.time_stamp = Some(time);
        self
    }
}

impl ExchangeFile {
    pub fn write(&self, out: &mut dyn Write) -> io::Result<()> {
        self.pieces.iter().try_for_each(|piece| out.write_all(piece.as_bytes()))
    }
}

impl Checker {
    /// Turns tables and calls into one Part 21 file, as `plcs expand` does. Unless the verdict is
    /// [`Passed`](Verdict::Passed), nothing is written, and the outcome's report and notes say why.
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
    /// If there is no input, an input is unreadable or holds neither tables nor calls, or the writer fails.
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
        let (file_name, time_stamp) = (file_name(&inputs), options.time_stamp.or_else(|| last_change(&inputs)));
        let time_stamp = time_stamp.and_then(|time| jiff::Timestamp::try_from(time).ok()).unwrap_or_default();
        let read = |input: Input| self.engine.tables.settings.settled(input.into_source()?);
        let sources: Vec<Source> = inputs.into_iter().map(read).collect::<Result<_, _>>()?;
        self.engine.expand_all(&sources, |Analysis { checked, dataset, context, .. }| {
            // No policy makes a faulty value fit to write, so errors count as the engine gave them.
            let has_errors = checked.findings.heads().any(|finding| finding.is_error());
            let mut outcome = Outcome::of(self.run().report_on_all(&sources, checked));
            outcome.note_sheets_passed_over(&sources);
            let refusal = match (context, outcome.verdict) {
                _ if dataset.len() == 0 && !has_errors => "Nothing was written: there is no row under any header.",
                (Some(context), Verdict::Passed) if !has_errors => {
                    let heading = Heading {
                        file_name: &file_name,
                        time_stamp: &time_stamp.strftime("%Y-%m-%dT%H:%M:%SZ").to_string(),
                        authors: &options.authors,
                        organizations: &options.organizations,
                        schema: &context.templates.schema.name().to_ascii_uppercase(),
                    };
                    let pieces = part21::write(dataset, &heading).ok_or_else(|| {
                        Error::new("the base refers to instances in other files, which cannot be carried over")
                    })?;
                    return Ok((outcome, Some(ExchangeFile { pieces, instances: dataset.len() })));
                }
                (_, Verdict::Passed) => "Nothing was written: plcs.toml allows an error that cannot be written.",
                _ => "Nothing was written.",
            };
            outcome.remarks.push(Remark::Caveat(refusal.to_owned()));
            Ok((Outcome { verdict: Verdict::Failed, ..outcome }, None))
        })?
    }

    /// Returns a workbook to fill in, with a sheet for each table.
    pub(crate) fn blank_workbook(&self) -> Result<Vec<u8>, Error> {
        let tables: Vec<FilledTable<'_>> = self.engine.tables.require_all()?.iter().map(FilledTable::blank).collect();
        write_workbook(&tables, &self.engine.template_set(Model::Ap239)?)
    }
}

/// The header names the file after its first input, and not after the output, so that a rerun gives the same bytes.
fn file_name(inputs: &[Input]) -> String {
    let first = inputs.iter().find(|input| input.name != Input::STDIN_NAME);
    first.map(|it| paths::file_name(&Path::new(&it.name).with_extension("stp")).into_owned()).unwrap_or_default()
}

fn last_change(inputs: &[Input]) -> Option<SystemTime> {
    let modified = |input: &Input| input.path.as_ref()?.metadata().ok()?.modified().ok();
    inputs.iter().map(|input| modified(input).unwrap_or_else(SystemTime::now)).max()
}
