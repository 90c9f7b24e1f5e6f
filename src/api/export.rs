//! Exporting: the records that stand, as rows.

use std::io::Write;

use super::front::{Writer, job};
use super::records::what_is_missing;
use super::walk::Selection;
use super::{Checker, Content, Extras, Front, Input, Outcome, Output};
use crate::base::error::Error;
use crate::database::Database;
use crate::delivery::ExportTable;
use crate::record::Extent;
use crate::record::ReportingPeriod;
use crate::report::format::export::ExportFormat;
use crate::report::format::products::wording;
use crate::report::format::summary::counted;

/// What [`Checker::export`] writes. By default that is every kind of record, as JSON.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ExportOptions {
    pub(crate) format: Option<ExportFormat>,
    pub(crate) table: Option<String>,
    pub(crate) query: Option<String>,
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

    /// Exports the answer to a SQLite `SELECT` on all the tables instead, by default as CSV.
    ///
    /// SQLite has one limit on its memory for the whole process. A query lowers it to 2 GiB, and it stays there.
    pub fn query(mut self, sql: impl Into<String>) -> Self {
        self.query = Some(sql.into());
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
    /// If the writer fails, the kind is unknown, the query is at fault, or a CSV file would have to hold several kinds. An unreadable input is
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

        let standing = outcome.report.standing().within(self.config.setup.period.as_ref());
        let tables = ExportTable::all(&standing);
        match &options.query {
            Some(sql) => write_answer(&tables, sql, self.config.setup.period.as_ref(), options, front)?,
            None => write_tables(tables, options, front)?,
        }
        outcome.remarks = what_is_missing(&outcome.report, &standing, wording::repeats(standing.repeated));
        Ok(outcome)
    }
}

fn write_tables(all: Vec<ExportTable<'_>>, options: &ExportOptions, front: &dyn Front) -> Result<(), Error> {
    let format = options.format.unwrap_or(ExportFormat::Json);
    let tables = format.choose(all, options.table.as_deref())?;
    let content = content(format, tables.iter().flat_map(|table| &table.columns).map(|column| column.name));
    let amount = Some(counted(tables.iter().map(|table| table.records.len()).sum(), "record"));
    front.write(Output { content, amount, write: &|out| format.write(&tables, out) })
}

fn write_answer(
    tables: &[ExportTable<'_>],
    sql: &str,
    period: Option<&ReportingPeriod>,
    options: &ExportOptions,
    front: &dyn Front,
) -> Result<(), Error> {
    let database = Database::of(tables)?.confine()?;
    let answer = database
        .prepare(sql)
        .and_then(|query| query.run(period.map(ReportingPeriod::days)))
        .map_err(|it| it.placed("--query", sql))?;
    let format = options.format.unwrap_or(ExportFormat::Csv);
    let content = content(format, answer.columns.iter().map(String::as_str));
    let amount = Some(counted(answer.rows().len(), "row"));
    front.write(Output { content, amount, write: &|out| format.write_answer(&answer, out) })
}

fn content<'a>(format: ExportFormat, columns: impl Iterator<Item = &'a str>) -> Content {
    match format {
        ExportFormat::Json => Content::Other,
        ExportFormat::Csv => Content::csv(columns),
        ExportFormat::Xlsx => Content::Workbook,
        ExportFormat::Sqlite => Content::Database,
    }
}
