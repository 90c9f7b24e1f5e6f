//! What a checker can write: the exchange file for tables and calls, and a blank workbook.

use std::path::Path;

use super::Checker;
use crate::base::error::Error;
use crate::base::paths;
use crate::check::engine::Analysis;
use crate::report::{Report, Verdict};
use crate::source::Source;
use crate::step::forms::part21::{self, Heading};
use crate::table::write::{FilledTable, write_workbook};
use crate::template::definition::Model;

/// What the header of an exchange file says. It follows the inputs, and not the clock or the output's name, so that a
/// rerun gives the same bytes.
pub struct Provenance<'a> {
    /// The first input, after which the file is named.
    pub input: Option<&'a Path>,
    /// When an input was last changed.
    pub modified: jiff::Timestamp,
    pub authors: &'a [String],
    pub organizations: &'a [String],
}

pub enum Expanded {
    /// The text in pieces, and the number of its instances.
    Written(Vec<String>, usize),
    /// The sentence that says why not.
    Refused(&'static str),
}

impl Provenance<'_> {
    pub fn file_name(&self) -> String {
        self.input.map(|path| paths::file_name(&path.with_extension("stp")).into_owned()).unwrap_or_default()
    }
}

impl Checker {
    /// Turns tables and calls into one exchange file, unless the report on them has an error.
    pub(crate) fn expand(&self, sources: &[Source], provenance: &Provenance<'_>) -> Result<(Report, Expanded), Error> {
        self.engine.expand_all(sources, |Analysis { checked, dataset, context, .. }| {
            // No policy makes a faulty value fit to write, so errors count as the engine gave them.
            let has_errors = checked.findings.heads().any(|finding| finding.is_error());
            let report = self.report_on_all(sources, checked);
            let refusal = match (context, report.verdict()) {
                _ if dataset.len() == 0 && !has_errors => "Nothing was written: there is no row under any header.",
                (Some(context), Verdict::Passed) if !has_errors => {
                    let heading = Heading {
                        file_name: &provenance.file_name(),
                        time_stamp: &provenance.modified.strftime("%Y-%m-%dT%H:%M:%SZ").to_string(),
                        authors: provenance.authors,
                        organizations: provenance.organizations,
                        schema: &context.templates.schema.name().to_ascii_uppercase(),
                    };
                    let pieces = part21::write(dataset, &heading).ok_or_else(|| {
                        Error::new("the base refers to instances in other files, which cannot be carried over")
                    })?;
                    return Ok((report, Expanded::Written(pieces, dataset.len())));
                }
                (_, Verdict::Passed) => "Nothing was written: plcs.toml allows an error that cannot be written.",
                _ => "Nothing was written.",
            };
            Ok((report, Expanded::Refused(refusal)))
        })?
    }

    /// With a sheet for each table.
    pub(crate) fn blank_workbook(&self) -> Result<Vec<u8>, Error> {
        let tables: Vec<FilledTable<'_>> = self.engine.tables.require_all()?.iter().map(FilledTable::blank).collect();
        write_workbook(&tables, &self.engine.template_set(Model::Ap239)?)
    }
}
