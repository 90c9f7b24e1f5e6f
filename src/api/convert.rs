//! Takes exchange files as the inputs of an expansion.
//!
//! One such file is written straight from its instances or its records. Where files are joined, records are chosen, or
//! a domain model has to become instances, each file is first listed as calls or as tables, and those are expanded.

use super::exchange::{ExchangeFile, Stamp};
use super::front::Writer;
use super::sending::{Sending, refused};
use super::{Checker, ExpandOptions, Input, ListOptions, Outcome, Remark};
use crate::base::error::Error;
use crate::check::engine::Purpose;
use crate::finding::Code;
use crate::report::Verdict;
use crate::report::format::listing::ListFormat;
use crate::source::Source;
use crate::template::definition::Model;

impl Checker {
    pub(super) fn convert(
        &self,
        inputs: Vec<Input>,
        options: &ExpandOptions,
        stamp: Stamp,
    ) -> Result<(Outcome, Option<ExchangeFile>), Error> {
        let setup = &self.config.setup;
        let chooses = options.only_new || options.partial || !setup.previous.is_empty() || setup.period.is_some();
        let is_whole = inputs.len() == 1 && !chooses && options.message.is_none();
        let (mut expandable, mut remarks, mut verdict) = (Vec::new(), Vec::new(), Verdict::Passed);
        for input in inputs {
            let bytes = input.read(false).map_err(|error| error.in_file(&input.name))?;
            let source = self.source_of(&input, bytes.clone())?;
            if self.engine.is_expandable(&source)? {
                expandable.push((input.with_bytes(bytes), source));
                continue;
            }
            let (checked, has_calls, file) = self.engine.analyse(&source, Purpose::Check, |analysis| {
                let has_calls = analysis.context.is_some_and(|it| it.templates.model() == Model::Ap239);
                let is_sound = !analysis.checked.findings.heads().any(|it| it.is_error());
                let context =
                    analysis.context.filter(|_| is_whole && is_sound && (has_calls || options.form.holds_records()));
                let file = context.map(|context| self.file_of(context, &analysis, false, options, &stamp));
                (analysis.checked, has_calls, file)
            })?;
            if checked.instances == 0 && checked.findings.heads().any(|it| it.code == Code::InvalidSyntax) {
                let error = Error::new("this is not a file of template calls, nor a table, nor a sound exchange file");
                return Err(error.with_help("`plcs check` says what is wrong with it").in_file(&input.name));
            }
            let has_errors = checked.findings.heads().any(|it| it.is_error() && it.code != Code::OutsidePeriod);
            let outcome = Outcome::of(self.run().report_on(&source, checked));
            if has_errors || outcome.verdict == Verdict::Incomplete || is_whole && outcome.verdict != Verdict::Passed {
                if !options.partial || outcome.verdict == Verdict::Incomplete {
                    return Ok(refused(outcome, "Nothing was written."));
                }
                verdict = Verdict::Failed;
            }
            if let Some(file) = file {
                return Ok((outcome, Some(file.map_err(|error| error.in_file(&input.name))?)));
            }
            let (mut listed, format) = (Vec::new(), if has_calls { ListFormat::Calls } else { ListFormat::Xlsx });
            let listing = ListOptions::default().format(format);
            let said = self.list_to(input.with_bytes(bytes), &listing, &Writer::new(&mut listed))?.remarks;
            // In a listing these are asides. Here they say what the file lacks, so a quiet run must give them too.
            remarks.extend(said.into_iter().filter_map(|remark| match remark {
                Remark::Aside(line) => (!line.starts_with("0 of ")).then_some(Remark::Caveat(line)),
                other => Some(other),
            }));
            let input = Input::bytes(format!("{} (as listed)", input.name), listed.clone());
            let source = self.source_of(&input, listed)?;
            expandable.push((input, source));
        }
        let (mut outcome, file) = Sending::new(self, expandable, options, stamp)?.write()?;
        outcome.remarks.splice(..0, remarks);
        outcome.verdict = outcome.verdict.max(verdict);
        Ok((outcome, file))
    }

    fn source_of(&self, input: &Input, bytes: Vec<u8>) -> Result<Source, Error> {
        self.engine.tables.settings.settled(Source::from_bytes(&input.name, bytes)?)
    }
}
