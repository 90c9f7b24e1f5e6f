//! Listing: the business records of one data set, as calls, JSON or tables.

use std::io::Write;

use super::front::{Writer, job};
use super::{Checker, Content, Front, Input, Outcome, Output, Remark};
use crate::base::error::Error;
use crate::check::engine::{Analysis, Checked, Engine, Purpose};
use crate::finding::{Code, Head, one_of};
use crate::record::{Extent, Records};
use crate::report::Verdict;
use crate::report::format::listing::{ListFormat, calls, json, losses};
use crate::source::Source;
use crate::table::definition::Table;
use crate::table::write;
use crate::template::definition::Model;
use crate::template::ids::TemplateId;
use crate::template::listing::{self, Row};

/// The errors that leave a listing incomplete. Other faults are for a check to show.
const LOSING_RECORDS: [Code; 7] = [
    Code::InvalidSyntax,
    Code::DuplicateId,
    Code::UnknownSchema,
    Code::UnknownEntity,
    Code::AttributeCount,
    Code::UnknownTemplate,
    Code::StrayRow,
];

/// What [`Checker::list`] writes. By default that is every record as calls, or as JSON for PLCSlib, which has no calls.
#[derive(Debug, Clone, Default)]
#[must_use]
pub struct ListOptions {
    pub(crate) format: Option<ListFormat>,
    pub(crate) template: Option<String>,
}

impl ListOptions {
    /// Sets the form of the listing.
    pub fn format(mut self, format: ListFormat) -> Self {
        self.format = Some(format);
        self
    }

    /// Lists only the records of one template or table.
    pub fn template(mut self, name: impl Into<String>) -> Self {
        self.template = Some(name.into());
        self
    }
}

impl Checker {
    /// Writes the business records of one data set, as `plcs list` does. The outcome's report has only the errors that
    /// leave the listing incomplete, and its notes say what is not carried.
    ///
    /// ```
    /// use plcs_validator::{Checker, Input, ListOptions, Verdict};
    ///
    /// let mut calls = Vec::new();
    /// let checker = Checker::builder().build()?;
    /// let outcome = checker.list(Input::path("examples/valid.stp"), ListOptions::default(), &mut calls)?;
    ///
    /// assert_eq!(outcome.verdict(), Verdict::Passed);
    /// assert!(String::from_utf8_lossy(&calls).contains("/representing_product_usage("));
    /// # Ok::<(), plcs_validator::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If the input is unreadable, the writer fails, the template is unknown, or the format cannot hold the records.
    pub fn list(&self, input: Input, options: ListOptions, out: impl Write + Send) -> Result<Outcome, Error> {
        job(|| self.list_to(input, &options, &Writer::new(out)))
    }

    pub(crate) fn list_to(&self, input: Input, options: &ListOptions, front: &dyn Front) -> Result<Outcome, Error> {
        let engine = &self.engine;
        let named_table = engine.tables.all.iter().find(|table| Some(&table.name) == options.template.as_ref());
        let only = match named_table {
            Some(table) => Some(table.template),
            None => options.template.as_deref().map(|name| engine.templates.catalog.named(name)).transpose()?,
        };
        let source = engine.tables.settings.settled(input.into_source()?)?;
        engine.analyse(&source, Purpose::Check, |Analysis { checked, context, records, .. }| {
            let is_plcslib =
                context.is_some_and(|context| context.templates.model().is_nested()) && checked.instances > 0;
            let format = options.format.unwrap_or(if is_plcslib { ListFormat::Json } else { ListFormat::Calls });
            if is_plcslib && format == ListFormat::Calls {
                let error = Error::new("PLCSlib data has no calls").with_help("use --format json or xlsx");
                return Err(error.in_file(&source.path));
            }
            // A table also holds the records of PLCSlib's templates, so all are listed, and the table picks its own.
            let listed_template = only.filter(|_| !is_plcslib || named_table.is_none());
            let listing = context.map(|context| listing::list(context, &records, listed_template));
            let rows =
                listing.as_ref().filter(|_| format != ListFormat::Calls).map_or_else(Vec::new, |it| it.rows.all());
            let tables = match format {
                ListFormat::Calls | ListFormat::Json => Vec::new(),
                _ => named_table.map_or_else(|| tables_for(engine, only, format, &rows), |table| Ok(vec![table]))?,
            };
            let (filled, uncarried): (Vec<write::FilledTable<'_>>, _) = match context.filter(|_| !tables.is_empty()) {
                Some(context) => {
                    write::fill(&tables, &Records::read(context, &records, Extent::Kinds).all, &rows, &engine.rdl)
                }
                None => write::fill(&tables, &[], &[], &engine.rdl),
            };
            let content = match format {
                ListFormat::Calls => Content::Calls,
                ListFormat::Json => Content::Other,
                ListFormat::Csv => {
                    Content::csv(filled.iter().flat_map(|table| table.csv_columns()).map(|(_, it)| &it.name))
                }
                ListFormat::Xlsx => Content::Workbook,
            };
            let workbook = || write::write_workbook(&filled, &engine.template_set(Model::Ap239)?);
            let workbook = if format == ListFormat::Xlsx { workbook()? } else { Vec::new() };
            let write = |out: &mut dyn Write| match format {
                ListFormat::Xlsx => out.write_all(&workbook),
                ListFormat::Csv => filled.iter().try_for_each(|table| write::write_csv(table, out)),
                ListFormat::Calls => listing.iter().try_for_each(|listing| calls::write(&listing.rows, out)),
                ListFormat::Json => json::write(&rows, context, out),
            };
            front.write(Output { content, amount: None, write: &write })?;

            let mut remarks = Vec::new();
            let unlisted = listing.as_ref().map_or(checked.instances, |listing| listing.unlisted);
            if tables.is_empty() || unlisted > 0 {
                remarks.push(Remark::Aside(format!(
                    "{unlisted} of {} instances belong to no template.",
                    checked.instances
                )));
            }
            let mut lost = losses::of_rows(&uncarried);
            lost.extend(
                listing
                    .iter()
                    .filter(|_| !is_plcslib || tables.is_empty())
                    .zip(context)
                    .flat_map(|(it, context)| losses::of_calls(&it.losses, context)),
            );
            remarks.extend(lost.into_iter().map(|what| Remark::LeftOut("Not carried", what)));
            if let Some(listing) = listing.as_ref().filter(|_| format == ListFormat::Calls) {
                remarks.extend(calls::bare_references(&listing.rows).map(|line| Remark::Aside(line.to_owned())));
            }
            Ok(self.outcome_of_listing(&source, checked, remarks))
        })?
    }

    fn outcome_of_listing(&self, source: &Source, mut checked: Checked, remarks: Vec<Remark>) -> Outcome {
        let errors = checked.findings.heads().filter(|finding| finding.is_error()).count();
        checked.findings.retain(|finding: &Head| finding.is_error() && LOSING_RECORDS.contains(&finding.code));
        // No policy makes the listing complete, so the errors count as the engine gave them.
        let verdict = if checked.findings.is_empty() { Verdict::Passed } else { Verdict::Failed };
        let mut outcome = Outcome { verdict, ..Outcome::of(self.run().report_on(source, checked)) };
        outcome.note_sheets_passed_over(std::slice::from_ref(source));
        outcome.remarks.extend(remarks);
        if errors > 0 {
            let plural = if errors == 1 { "" } else { "s" };
            let line = format!("The data set has {errors} error{plural}; `plcs check` shows them.");
            outcome.remarks.push(Remark::Aside(line));
        }
        outcome
    }
}

/// Returns the tables to write. A CSV file holds the table of the template, or else the only table that has records.
fn tables_for<'e>(
    engine: &'e Engine,
    only: Option<TemplateId>,
    format: ListFormat,
    rows: &[Row<'_>],
) -> Result<Vec<&'e Table>, Error> {
    let all = engine.tables.require_all()?;
    let has_records = |table: &&Table| rows.iter().any(|row| write::holds(table, row));
    let tables: Vec<&Table> = match only {
        Some(template) => all.iter().rfind(|table| table.template == template).into_iter().collect(),
        None if format == ListFormat::Csv => all.iter().filter(has_records).collect(),
        None => return Ok(all.iter().collect()),
    };
    if tables.len() == 1 {
        return Ok(tables);
    }
    let message = match (only, tables.len()) {
        (Some(_), _) => "no table holds the records of that template",
        (None, 0) => "the file has no record of any table, so there is no telling which to write",
        (None, _) => "a CSV file holds one table",
    };
    let names = one_of(all.iter().map(|table| &table.name));
    Err(Error::new(message).with_help(format!("give --template {names}; or use --format xlsx for all tables")))
}
