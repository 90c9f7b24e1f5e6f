//! Gives a text to the reader of its form, and what that makes of it to the checks.

use super::Omission;
use super::call_files::CallFiles;
use super::{Analysis, Checked, Engine, Purpose};
use crate::base::error::Error;
use crate::base::text::Span;
use crate::check::{emptiness, encoding, users};
use crate::finding::NamedUsers;
use crate::finding::{Code, Finding};
use crate::source::Source;
use crate::step::dataset::Builder;
use crate::step::forms::{self, Form, Reading, Syntax};
use crate::table;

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
            if matches!(purpose, Purpose::Check | Purpose::Deliver) {
                self.finish_check(&mut analysis, source);
            }
            visit(analysis)
        };
        let tables = self.tables.find(source, self.front).map_err(|error| error.in_file(&source.path))?;
        let form = if tables.is_empty() { Form::Calls } else { source.workbook.map_or(Form::Csv, Form::Workbook) };
        let outcome = match if form.is_table() { Syntax::Calls } else { Syntax::of(&source.text) } {
            Syntax::Calls => {
                CallFiles::new(vec![(source, tables)], self.users_to_list == NamedUsers::RecordsAndRows, self)
                    .and_then(|it| self.analyse_calls(&it, form, purpose, visit))
            }
            Syntax::Part21 if table::has_table_name(source) && source.text.trim().is_empty() => {
                let finding = Finding::new(Code::InvalidSyntax, Span::default(), "the file is empty");
                let findings = vec![finding.help("a table needs a header, and a row for each record")].into();
                let dataset = Builder::default().finish("", forms::calls::NOTATION);
                self.examine(Form::Csv, Reading { dataset, findings, schema_names: Vec::new() }, purpose, visit)
            }
            Syntax::Xml => forms::xml_forms::read(source, &self.schemas, &self.domain_models)
                .and_then(|(form, reading)| self.examine(form, reading, purpose, visit)),
            Syntax::Part21 => {
                forms::part21::read(source).and_then(|reading| self.examine(Form::Part21, reading, purpose, visit))
            }
        };
        outcome.map_err(|error| error.in_file(&source.path))
    }

    /// Whether a text is a table or a file of calls, and so no exchange file.
    pub fn is_expandable(&self, source: &Source) -> Result<bool, Error> {
        let tables = self.tables.find(source, self.front).map_err(|error| error.in_file(&source.path))?;
        Ok(!tables.is_empty() || Syntax::of(&source.text) == Syntax::Calls || source.text.trim().is_empty())
    }

    /// Expands tables and files of calls into one data set. [`file_id`](super::file_id) tells the file of a finding.
    pub fn expand_all<T>(
        &self,
        sources: &[Source],
        omission: &Omission,
        visit: impl FnOnce(Analysis<'_>) -> T,
    ) -> Result<T, Error> {
        let mut files = Vec::new();
        for source in sources {
            let tables = self.tables.find(source, self.front).map_err(|error| error.in_file(&source.path))?;
            files.push((source, tables));
        }
        let files = CallFiles { omission: Some(omission), ..CallFiles::new(files, false, self)? };
        self.analyse_calls(&files, Form::Calls, Purpose::Expand, visit)
    }

    /// What is the same for every form, once its findings are complete.
    fn finish_check(&self, analysis: &mut Analysis<'_>, source: &Source) {
        encoding::doubt_repairs(source, &mut analysis.checked.findings);
        let Some(context) = analysis.context else { return };
        let Checked { form, instances, templates, findings, .. } = &mut analysis.checked;
        // Where something could not be read, that is why there is nothing.
        let has_refused_rows = form.is_table() && *instances == 0;
        if !findings.heads().any(|finding| finding.is_error() && (has_refused_rows || finding.code.leaves_unchecked()))
        {
            if self.requires_records && templates.is_empty() {
                findings.push(emptiness::no_records(*form, source, self.front));
            } else if *instances == 0 && context.templates.is_plcs() {
                findings.push(emptiness::no_instances(*form, source, self.front));
            }
        }
        if self.users_to_list != NamedUsers::None {
            users::attach(context, &analysis.records, findings);
        }
    }
}
