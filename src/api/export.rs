//! Exporting: the records that stand, as rows.

use std::io::Write;

use super::front::{Writer, job};
use super::records::what_is_missing;
use super::walk::Selection;
use super::{Checker, Content, Extras, Front, Input, Outcome, Output};
use crate::base::error::Error;
use crate::delivery::ExportTable;
use crate::record::Extent;
use crate::report::format::export::ExportFormat;
use crate::report::format::products::wording;
use crate::report::format::summary::counted;

/// What [`Checker::export`] writes. By default that is every kind of record, as JSON.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ExportOptions {
    pub(crate) format: Option<ExportFormat>,
    pub(crate) table: Option<String>,
}

impl ExportOptions {
    /// Sets the form of the export.
    pub fn format(mut self, format: ExportFormat) -> Self {
        self.format = Some(format);
        self
    }

    /// Exports only one kind of record, such as `usage`.
    pub fn table(mut self, kind: impl Into<String>) -> Self {
        self.table = Some(kind.into());
        self
    }
}

impl Checker {
    /// Writes each record of the inputs once, as `plcs export` does. The records of
    /// [previous](crate::CheckerBuilder::previous) files are written too, as not new.
    ///
    /// ```
    /// use plcs_validator::{Checker, ExportFormat, ExportOptions, Input};
    ///
    /// let twice = [Input::path("examples/sorties.csv"), Input::bytes("again.csv", std::fs::read("examples/sorties.csv")?)];
    /// let mut csv = Vec::new();
    /// let options = ExportOptions::default().format(ExportFormat::Csv).table("usage");
    /// let outcome = Checker::builder().build()?.export(twice, options, &mut csv)?;
    ///
    /// assert_eq!(String::from_utf8(csv)?.matches("SORTIE-17").count(), 1);
    /// assert!(outcome.notes().any(|note| note.contains("not counted again")));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the writer fails, the kind is unknown, or a CSV file would have to hold several kinds. An unreadable input is
    /// among [`Outcome::errors`].
    pub fn export(
        &self,
        inputs: impl IntoIterator<Item = Input>,
        options: ExportOptions,
        out: impl Write + Send,
    ) -> Result<Outcome, Error> {
        let selection = self.select(inputs.into_iter().collect(), &[]);
        job(|| self.export_to(selection, &options, &Writer::new(out)))
    }

    pub(crate) fn export_to(
        &self,
        selection: Selection,
        options: &ExportOptions,
        front: &dyn Front,
    ) -> Result<Outcome, Error> {
        let mut run = self.run();
        run.extras = Extras { records: Some(Extent::AllKinds), skips_comparison: true, digests: false };
        run.delivery = self.config.setup.delivery();
        let mut outcome = run.read_records(selection, front);

        let (standing, format) = (outcome.report.standing(), options.format.unwrap_or(ExportFormat::Json));
        let tables = format.choose(ExportTable::all(&standing), options.table.as_deref())?;
        let content = match format {
            ExportFormat::Json => Content::Other,
            ExportFormat::Csv => Content::csv(tables.iter().flat_map(|table| &table.columns).map(|column| column.name)),
            ExportFormat::Xlsx => Content::Workbook,
        };
        let amount = Some(counted(tables.iter().map(|table| table.records.len()).sum(), "record"));
        front.write(Output { content, amount, write: &|out| format.write(&tables, out) })?;
        outcome.remarks = what_is_missing(&outcome.report, &standing, wording::repeats(standing.repeated));
        Ok(outcome)
    }
}
