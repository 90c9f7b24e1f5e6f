//! Summarising: what was delivered, product by product.

use std::io::Write;

use super::front::{Writer, job};
use super::records::what_is_missing;
use super::walk::Selection;
use super::{Checker, Content, Front, Input, Outcome, Output};
use crate::base::error::Error;
use crate::delivery::summary::Summary;
use crate::record::Extent;
use crate::report::format::products::{SummaryFormat, SummaryGrouping, csv_headings, wording};

/// What [`Checker::summarise`] writes. By default that is a table for a person.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct SummaryOptions {
    pub(crate) format: Option<SummaryFormat>,
    pub(crate) by: Option<SummaryGrouping>,
}

impl SummaryOptions {
    /// Sets the form of the summary.
    pub fn format(mut self, format: SummaryFormat) -> Self {
        self.format = Some(format);
        self
    }

    /// Splits each product's figures, as `--by` does.
    pub fn by(mut self, grouping: SummaryGrouping) -> Self {
        self.by = Some(grouping);
        self
    }

    pub(crate) fn content(&self) -> Content {
        if self.format == Some(SummaryFormat::Csv) {
            Content::csv(csv_headings(self.by).iter().copied())
        } else {
            Content::Other
        }
    }
}

impl Checker {
    /// Adds up the usages, jobs and readings of each product, as `plcs summary` does.
    ///
    /// ```
    /// use plcs_validator::{Checker, Input, SummaryFormat, SummaryOptions, Verdict};
    ///
    /// let mut csv = Vec::new();
    /// let options = SummaryOptions::default().format(SummaryFormat::Csv);
    /// let outcome = Checker::builder().build()?.summarise([Input::path("examples/sorties.csv")], options, &mut csv)?;
    ///
    /// assert_eq!(outcome.verdict(), Verdict::Passed);
    /// assert!(String::from_utf8_lossy(&csv).contains("SN-1042,Northfield Aero,2,3.5,"));
    /// # Ok::<(), plcs_validator::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the writer fails. An unreadable input is among [`Outcome::errors`].
    pub fn summarise(
        &self,
        inputs: impl IntoIterator<Item = Input>,
        options: SummaryOptions,
        out: impl Write + Send,
    ) -> Result<Outcome, Error> {
        let selection = self.select(inputs.into_iter().collect(), &[]);
        job(|| self.summarise_to(selection, &options, &Writer::new(out)))
    }

    pub(crate) fn summarise_to(
        &self,
        selection: Selection,
        options: &SummaryOptions,
        front: &dyn Front,
    ) -> Result<Outcome, Error> {
        let mut run = self.run();
        run.extras.records = Some(Extent::Kinds);
        let mut outcome = run.read_records(selection, front);
        let standing = outcome.report.standing().within(self.config.setup.period.as_ref());
        let (summary, format) = (Summary::of(&standing), options.format.unwrap_or(SummaryFormat::Table));
        front.write(Output {
            content: options.content(),
            amount: None,
            write: &|out| format.write(&summary, options.by, out),
        })?;
        outcome.remarks = what_is_missing(&outcome.report, &standing, wording::remarks(&summary));
        Ok(outcome)
    }
}
