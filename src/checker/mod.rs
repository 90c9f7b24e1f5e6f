//! Runs the engine over files, side by side, and gathers a report.

mod builder;
pub mod walk;

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

use rayon::prelude::*;

pub use builder::CheckerBuilder;
use walk::{Filter, Selection};

use crate::engine::{Checked, Engine};
use crate::error::Error;
use crate::finding::Severity;
use crate::policy::Policy;
use crate::report::{Diagnostic, FileReport, Report};
use crate::source::Source;
use crate::threads;

/// A file of this size keeps all threads busy by itself. Taking such files in turn holds only one in memory.
const LARGE_FILE_BYTES: u64 = 16 << 20;

/// Checks data sets. Make one and keep it: it can be shared between threads.
///
/// It works on all cores, or on the rayon pool that it is called from. It neither prints nor exits.
pub struct Checker {
    pub(crate) engine: Engine,
    pub(crate) policy: Policy,
}

impl Checker {
    /// Starts from the bundled schema, libraries and templates.
    pub fn builder() -> CheckerBuilder {
        CheckerBuilder::default()
    }

    /// Checks files, and the data sets in folders at any depth. Each file is one data set.
    pub fn check_paths(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Report {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        threads::run(None, || self.check_selection(walk::select(&paths, &Filter::default()), None, &|_| {}))
    }

    /// Checks one data set, in any form and encoding, packed or not. `name` stands for its path in the report.
    pub fn check_bytes(&self, name: &str, bytes: impl Into<Vec<u8>>) -> Report {
        let source = Source::from_bytes(name, bytes.into());
        threads::run(None, || self.check_selection(Selection::default(), Some(source), &|_| {}))
    }

    /// Checks the files of a selection, and a text that came from none. `on_checked` is told each file's size.
    pub(crate) fn check_selection(
        &self,
        selection: Selection,
        text: Option<Result<Source, Error>>,
        on_checked: &(dyn Fn(u64) + Sync),
    ) -> Report {
        let Selection { files, unreadable, passed_over, excluded } = selection;
        let check_file = |(path, size): (PathBuf, u64)| {
            let outcome = self.check_source(Source::open(&path));
            on_checked(size);
            outcome.map(|file| FileReport { origin: Some(path), ..file })
        };
        let (large, small): (Vec<_>, Vec<_>) = files.into_iter().partition(|(_, size)| *size >= LARGE_FILE_BYTES);
        let mut outcomes: Vec<_> = small.into_par_iter().map(check_file).collect();
        outcomes.extend(large.into_iter().map(check_file));
        outcomes.extend(text.map(|source| self.check_source(source)));

        let mut report = Report { unchecked: unreadable, passed_over, excluded, ..self.empty_report() };
        for outcome in outcomes {
            match outcome {
                Ok(file) => report.files.push(file),
                Err(error) => report.unchecked.push(error),
            }
        }
        if report.files.is_empty() && report.unchecked.is_empty() {
            report.unchecked.push(Error::new("nothing to check: no path was given"));
        }
        report.files.sort_by(|a, b| a.path.cmp(&b.path));
        report.unchecked.sort_by(|a, b| a.path().cmp(&b.path()));
        report
    }

    /// The report on one file that the engine has already checked.
    pub(crate) fn report_on(&self, source: &Source, checked: Checked) -> Report {
        Report { files: vec![self.weigh(source, checked)], ..self.empty_report() }
    }

    fn empty_report(&self) -> Report {
        Report { denies_warnings: self.policy.denies_warnings, ..Report::default() }
    }

    fn check_source(&self, source: Result<Source, Error>) -> Result<FileReport, Error> {
        let source = &match source {
            Err(cause) if cause.is_malformed() => {
                return Ok(
                    self.weigh(&Source::from_text(cause.path().unwrap_or_default(), ""), Checked::malformed(&cause))
                );
            }
            other => other?,
        };
        let checked = contained(|| self.engine.check(source)).map_err(|error| error.in_file(&source.path))?;
        Ok(self.weigh(source, checked))
    }

    /// Applies the policy, and places what it leaves.
    fn weigh(&self, source: &Source, checked: Checked) -> FileReport {
        let (mut suppressed, mut waived) = (BTreeMap::new(), BTreeSet::new());
        let mut findings = checked.findings;
        findings.retain_mut(|finding| {
            let severity = self.policy.severity_of(finding);
            if finding.is_error() && finding.code.leaves_unchecked() && severity != Some(Severity::Error) {
                waived.insert(finding.code);
            }
            // A baseline that accepts an unknown class as a warning must not accept it once a template depends on it.
            if finding.severity != finding.code.default_severity() {
                *finding.identity.get_or_insert_with(|| finding.message.clone()) += &format!(" ({})", finding.severity);
            }
            match severity {
                Some(severity) => finding.severity = severity,
                None => *suppressed.entry(finding.code).or_default() += 1,
            }
            severity.is_some()
        });
        FileReport {
            path: source.path.clone(),
            format: checked.form.name(),
            instances: checked.instances,
            templates: checked.templates,
            diagnostics: Diagnostic::locate_all(findings, source, self.engine.base()),
            suppressed,
            baselined: 0,
            waived,
            origin: None,
        }
    }
}

/// Turns a panic into an error, so that a bug that one file meets does not cost the report on the others.
pub fn contained<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Error::new("plcs met a fault of its own").with_help("this is a bug in plcs; please report it"))
    })
}
