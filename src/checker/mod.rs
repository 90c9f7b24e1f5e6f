//! Runs the engine over files, side by side, and gathers a report.

mod builder;
mod contents;
mod digest;
mod names;
mod own_report;
mod setup;
pub mod walk;

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::{Path, PathBuf};

pub use builder::CheckerBuilder;
use contents::Outer;
pub use own_report::is_own_report;
pub use setup::{LibraryPath, Setup};
use walk::{Filter, Selection};

use crate::engine::{Checked, Engine, Purpose};
use crate::error::Error;
use crate::finding::{Code, Finding, Severity};
use crate::policy::Policy;
use crate::report::{Diagnostic, FileReport, Report};
use crate::source::{self, Source};
use crate::summary::Facts;
use crate::util::threads;

/// Bytes that came from no file, or why they could not be read.
pub struct Unfiled<'a> {
    pub name: &'a str,
    pub bytes: Result<Vec<u8>, Error>,
}

/// What a check gathers of each file only when asked, since it takes time.
#[derive(Debug, Clone, Copy, Default)]
pub struct Extras {
    /// Its SHA-256.
    pub digests: bool,
    /// What it gives to the summary.
    pub facts: bool,
}

/// Checks data sets. Make one and keep it: it can be shared between threads.
///
/// It works on all cores, or on the rayon pool that it is called from. It neither prints nor exits.
pub struct Checker {
    pub(crate) engine: Engine,
    pub(crate) policy: Policy,
    pub(crate) extras: Extras,
}

impl Checker {
    /// Checks files, and the data sets in folders and zips. Each file, and each member of a zip, is one data set.
    pub fn check_paths(&self, paths: impl IntoIterator<Item = impl AsRef<Path>>) -> Report {
        let paths: Vec<PathBuf> = paths.into_iter().map(|path| path.as_ref().to_owned()).collect();
        threads::run(None, || self.check_selection(walk::select(&paths, Filter::default()), None, &|_| {}))
    }

    /// Checks one data set, in any form and encoding, packed or not, or a zip of several. `name` stands for its path
    /// in the report.
    pub fn check_bytes(&self, name: &str, bytes: impl Into<Vec<u8>>) -> Report {
        let unfiled = Unfiled { name, bytes: Ok(bytes.into()) };
        threads::run(None, || self.check_selection(Selection::default(), Some(unfiled), &|_| {}))
    }

    /// Checks the files of a selection, and bytes that came from none. `on_checked` is told each file's size.
    pub(crate) fn check_selection(
        &self,
        selection: Selection,
        unfiled: Option<Unfiled<'_>>,
        on_checked: &(dyn Fn(u64) + Sync),
    ) -> Report {
        let Selection { files, folders, unreadable, passed_over, excluded, filter } = selection;
        let check_file = |file: &walk::File| {
            let name = file.path.display().to_string();
            let outer = Outer { name: &name, origin: Some(&file.path), is_named: file.is_named };
            let report = self.check_contents(outer, source::read_file(&file.path), &filter);
            on_checked(file.size);
            report
        };
        let by_file = contents::side_by_side(&files, |file| file.size, check_file);

        let mut report = Report { unchecked: unreadable, excluded, ..self.empty_report() };
        report.absorb(Report::of_passed_over(passed_over));
        for folder in folders {
            if folder.files.iter().all(|file| by_file[*file].has_nothing_to_check()) {
                let error = names::nothing_to_check("folder", folder.passed_over + folder.files.len(), folder.excluded);
                report.unchecked.push(error.in_file(&folder.path.display().to_string()));
            }
        }
        by_file.into_iter().for_each(|part| report.absorb(part));
        if let Some(Unfiled { name, bytes }) = unfiled {
            report.absorb(self.check_contents(Outer { name, origin: None, is_named: true }, bytes, &filter));
        }
        if report.has_nothing_to_check() {
            report.unchecked.push(Error::new("nothing to check: no path was given"));
        }
        report.files.sort_by(|a, b| a.path.cmp(&b.path));
        report.unchecked.sort_by(|a, b| a.path().cmp(&b.path()));
        report.passed_over_paths.sort();
        report
    }

    fn check_contents(&self, outer: Outer<'_>, bytes: Result<Vec<u8>, Error>, filter: &Filter) -> Report {
        contained(|| {
            Ok(contents::check(outer, bytes?, filter, self.extras.digests, &|source| self.check_source(source)))
        })
        .unwrap_or_else(|error| Report::of_error(error.in_file(outer.name)))
    }

    /// The report on one file that the engine has already checked.
    pub(crate) fn report_on(&self, source: &Source, checked: Checked) -> Report {
        Report { files: vec![self.weigh(source, checked)], ..self.empty_report() }
    }

    fn empty_report(&self) -> Report {
        Report { denies_warnings: self.policy.denies_warnings, ..Report::default() }
    }

    fn check_source(&self, source: &Result<Source, Error>) -> Result<FileReport, Error> {
        let source = match source {
            Err(cause) if cause.is_malformed() => {
                return Ok(
                    self.weigh(&Source::from_text(cause.path().unwrap_or_default(), ""), Checked::malformed(cause))
                );
            }
            other => other.as_ref().map_err(Error::clone)?,
        };
        let analyse = || {
            self.engine.analyse(source, Purpose::Check, |analysis| {
                let facts = if self.extras.facts { Facts::of(&analysis, &source.text)? } else { None };
                Ok((analysis.checked, facts))
            })?
        };
        let (checked, facts) = contained(analyse).map_err(|error| error.in_file(&source.path))?;
        Ok(FileReport { facts, ..self.weigh(source, checked) })
    }

    /// Applies the policy, and places what it leaves.
    fn weigh(&self, source: &Source, checked: Checked) -> FileReport {
        let (mut suppressed, mut waived) = (BTreeMap::new(), BTreeSet::new());
        let mut findings = checked.findings;
        let gaps = findings.iter().filter(|finding| leaves_gap(finding)).map(|finding| finding.code).collect();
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
            diagnostics: Diagnostic::locate_all(findings, &self.engine.texts_with(source)),
            suppressed,
            baselined: 0,
            gaps,
            waived,
            origin: None,
            sha256: None,
            facts: None,
        }
    }
}

/// Whether a finding, as the engine gave it, means that something was not looked at.
fn leaves_gap(finding: &Finding) -> bool {
    let was_checked_as_ap239 = finding.code == Code::UnknownSchema && !finding.is_error();
    finding.code.leaves_unchecked() && !was_checked_as_ap239
}

/// Turns a panic into an error, so that a bug that one file meets does not cost the report on the others.
pub fn contained<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Error::new("plcs met a fault of its own").with_help("this is a bug in plcs; please report it"))
    })
}
