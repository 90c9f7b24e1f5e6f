//! Checking, with its reports and baselines.

use std::io::{self, Write};
use std::path::{Path, PathBuf};

use super::front::{job, write_to};
use super::queries::Queries;
use super::run::OnFile;
use super::walk::Selection;
use super::{Checker, Extras, Input, Outcome, Remark, contained};
use crate::base::error::Error;
use crate::base::visible::visible;
use crate::base::{paths, threads};
use crate::finding::NamedUsers;
use crate::record::Extent;
use crate::report::format::{Context, Detail, ReportFormat, Terminal, closing};
use crate::report::{Baseline, Report};
use crate::source::Source;

/// What [`Checker::check`] writes. By default that is nothing.
#[derive(Default)]
#[must_use]
pub struct CheckOptions<'w> {
    reports: Vec<(ReportFormat, Box<dyn Write + Send + 'w>)>,
    new_baseline: Option<(PathBuf, Box<dyn Write + Send + 'w>)>,
    detail: Detail,
}

/// How a report is shown. The default suits a file.
#[derive(Clone, Copy, Default)]
pub struct View {
    pub detail: Detail,
    pub terminal: Terminal,
    pub is_quiet: bool,
}

impl<'w> CheckOptions<'w> {
    /// Writes a report to `out`. Call it again for each further report.
    pub fn report(mut self, format: ReportFormat, out: impl Write + Send + 'w) -> Self {
        self.reports.push((format, Box::new(out)));
        self
    }

    /// Has the reports give one line for each cause, with its count, in place of the findings.
    pub fn statistics(mut self) -> Self {
        self.detail = Detail::Statistics;
        self
    }

    /// Has the pretty and HTML reports show every finding, and not a few of each cause.
    pub fn ungrouped(mut self) -> Self {
        self.detail = Detail::Ungrouped;
        self
    }

    /// Accepts all present findings, and writes them to `out` as a baseline that you will store at `path`.
    ///
    /// The baseline names files from the folder of `path`. Nothing is written if something could not be checked.
    /// [`CheckerBuilder::baseline`](crate::CheckerBuilder::baseline) applies a stored baseline.
    ///
    /// ```
    /// use plcs_validator::{CheckOptions, Checker, Input, Verdict};
    ///
    /// let march = || [Input::path("examples/march.stp")];
    /// let mut baseline = Vec::new();
    /// let options = CheckOptions::default().write_baseline("accepted.json", &mut baseline);
    /// assert_eq!(Checker::builder().build()?.check(march(), options)?.errors().count(), 0);
    ///
    /// let checker = Checker::builder().file("accepted.json", baseline).baseline("accepted.json").build()?;
    /// let outcome = checker.check(march(), CheckOptions::default())?;
    /// assert_eq!(outcome.verdict(), Verdict::Passed);
    /// assert!(outcome.notes().any(|note| note.contains("accepted by the baseline")));
    /// # Ok::<(), plcs_validator::Error>(())
    /// ```
    pub fn write_baseline(mut self, path: impl Into<PathBuf>, out: impl Write + Send + 'w) -> Self {
        self.new_baseline = Some((path.into(), Box::new(out)));
        self
    }
}

impl Checker {
    /// Checks files, and the data sets in folders and zips. Each file, and each member of a zip, is one data set.
    /// With [`together`](crate::CheckerBuilder::together), all are one delivery.
    pub fn check_paths(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Report {
        self.report_on(self.select(paths.into_iter().map(|path| Input::path(path.as_ref())).collect(), &[]))
    }

    /// Checks one data set, in any form and encoding, packed or not, or a zip of several. `name` stands for its path
    /// in the report.
    pub fn check_bytes(&self, name: &str, bytes: impl Into<Vec<u8>>) -> Report {
        self.report_on(self.select(vec![Input::bytes(name, bytes)], &[]))
    }

    fn report_on(&self, selection: Selection) -> Report {
        threads::run(None, || {
            let mut outcome = self.check_selection(selection, &[], false, &|_| {});
            outcome.apply(self.baseline.clone());
            outcome.into_report()
        })
    }

    /// Checks the inputs and writes reports on them, as `plcs check` does.
    ///
    /// ```
    /// use plcs_validator::{CheckOptions, Checker, Input, ReportFormat, Verdict};
    ///
    /// let (mut page, mut lines) = (Vec::new(), Vec::new());
    /// let options =
    ///     CheckOptions::default().report(ReportFormat::Html, &mut page).report(ReportFormat::Concise, &mut lines);
    /// let outcome = Checker::builder().build()?.check([Input::path("examples/march.stp")], options)?;
    ///
    /// assert_eq!(outcome.verdict(), Verdict::Failed);
    /// assert!(page.starts_with(b"<!DOCTYPE html>") && lines.starts_with(b"examples/march.stp:"));
    /// # Ok::<(), plcs_validator::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If a writer fails, or a format has no place for statistics. An unreadable input is among [`Outcome::errors`].
    pub fn check(&self, inputs: impl IntoIterator<Item = Input>, options: CheckOptions<'_>) -> Result<Outcome, Error> {
        let CheckOptions { reports, new_baseline, detail } = options;
        let formats: Vec<ReportFormat> = reports.iter().map(|(format, _)| *format).collect();
        formats.iter().try_for_each(|format| format.require_room_for(detail))?;
        let selection = self.select(inputs.into_iter().collect(), &[]);
        job(|| {
            let mut outcome = self.check_selection(selection, &formats, new_baseline.is_some(), &|_| {});
            match new_baseline.map(|(path, out)| (outcome.new_baseline(&path), out)) {
                None => outcome.apply(self.baseline.clone()),
                Some((Ok(baseline), out)) => {
                    write_to(out, |out| baseline.write(out))?;
                    outcome.apply(Some(baseline));
                }
                Some((Err(error), _)) => outcome.errors.push(error),
            }
            for (format, out) in reports {
                write_to(out, |out| self.write_report(&outcome, format, View { detail, ..View::default() }, out))?;
            }
            Ok(outcome.with_closing_remarks())
        })
    }

    /// Checks a selection, and gathers what the formats and a new baseline need. No baseline is applied yet.
    pub(crate) fn check_selection(
        &self,
        selection: Selection,
        formats: &[ReportFormat],
        is_for_new_baseline: bool,
        on_file: OnFile<'_>,
    ) -> Outcome {
        let any = |needs: fn(ReportFormat) -> bool| formats.iter().copied().any(needs);
        let mut run = self.run();
        run.delivery = self.config.setup.delivery();
        run.queries = Queries::in_force(&self.engine);
        run.extras = Extras {
            digests: self.config.lists_digests || any(ReportFormat::shows_digests),
            records: any(ReportFormat::shows_records).then_some(Extent::Kinds),
            skips_comparison: false,
        };
        run.engine.names_identities |= is_for_new_baseline || any(ReportFormat::has_fingerprints);
        if is_for_new_baseline {
            run.engine.users_to_list = NamedUsers::RecordsAndRows;
        }
        let prepare_formats = || formats.iter().for_each(|format| format.prepare(&self.engine.rdl));
        let (mut report, ()) = rayon::join(|| run.check(selection, on_file), prepare_formats);
        report.count_rules(self.engine.templates.catalog.rules().map(|(_, rule)| rule.name.text.as_str()));
        let notes = self.config.inapplicable_packs(&self.engine.templates.catalog, &report);
        Outcome { remarks: notes.into_iter().map(Remark::OnSetup).collect(), ..Outcome::of(report) }
    }

    /// Returns what `plcs check` would say of a text in an editor, if it were the file at `path`.
    pub(crate) fn check_text(&self, source: &Source, path: Option<&Path>) -> Result<Report, Error> {
        if path.is_some_and(|path| self.config.excludes(&paths::resolved(path))) {
            return Ok(Report::default());
        }
        let mut outcome = Outcome::of(self.run().report_on(source, contained(|| self.engine.check(source))?));
        outcome.report.files.iter_mut().for_each(|file| file.origin = path.map(Path::to_owned));
        outcome.apply(self.baseline.clone());
        Ok(outcome.report)
    }

    /// Returns the digest of each file that a check has read, in lines as `sha256sum` writes, and the fingerprint.
    pub(crate) fn digest_lines(&self, outcome: &Outcome) -> Vec<String> {
        let settings = self.config.settings(&self.engine, &outcome.report, outcome.baseline.as_ref());
        let set_up = settings.set_up.iter().map(|file| (&file.path, &file.sha256));
        let lines =
            outcome.report.digests().into_iter().chain(set_up).map(|(path, it)| format!("{it}  {}", visible(path)));
        lines.chain([format!("Fingerprint: {}", settings.fingerprint)]).collect()
    }

    /// The format must be among those that the outcome was checked for.
    pub(crate) fn write_report(
        &self,
        outcome: &Outcome,
        format: ReportFormat,
        View { detail, terminal, is_quiet }: View,
        out: &mut dyn Write,
    ) -> io::Result<()> {
        let settings = self.config.settings(&self.engine, &outcome.report, outcome.baseline.as_ref());
        format.write(&outcome.report, &Context { rdl: &self.engine.rdl, settings, terminal, detail }, out)?;
        if format.has_closing_lines(detail) { closing::write(&outcome.report, terminal, is_quiet, out) } else { Ok(()) }
    }
}

impl Outcome {
    /// Returns a baseline that accepts all findings of a check, and is to be stored at `path`.
    pub(crate) fn new_baseline(&self, path: &Path) -> Result<Baseline, Error> {
        if !self.report.unchecked.is_empty() {
            let error = Error::new("the baseline was not written, since it would lack what could not be checked");
            return Err(error.in_file(&path.display().to_string()));
        }
        Ok(Baseline::of(&self.report, path))
    }
}
