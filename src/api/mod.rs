//! The public API: setting a checker up, finding files, and the work of each command.
//!
//! Each job has a module with its options and its public method. Nothing here prints, or changes a file.

mod builder;
mod check;
pub mod config;
mod contents;
mod convert;
mod data_sets;
mod delivery;
mod digest;
mod exchange;
mod expand;
mod export;
mod files;
pub mod fix;
mod front;
mod gate;
mod imports;
mod init;
mod input;
mod list;
mod names;
mod outcome;
mod own_report;
mod pack_tests;
mod queries;
mod records;
mod rule_names;
mod run;
mod sending;
mod setup;
mod summary;
pub mod walk;

use std::collections::{BTreeMap, BTreeSet};
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::path::PathBuf;

pub use builder::CheckerBuilder;
pub use check::{CheckOptions, View};
use config::Config;
pub use contents::side_by_side;
use data_sets::DataSets;
pub use expand::ExpandOptions;
pub use export::ExportOptions;
pub use files::Disk;
#[cfg(feature = "page")]
pub use files::Files;
pub use fix::FixOptions;
pub use front::{Content, Front, Output};
pub use input::Input;
pub use list::ListOptions;
pub use outcome::{Outcome, Remark};
pub use own_report::is_own_report;
pub use pack_tests::PackResults;
use queries::Queries;
pub use setup::{LibraryPath, RegisterPath, SchemaPath, Setup};
#[cfg(feature = "page")]
pub use setup::{has_extension, is_rule_file};
pub use summary::SummaryOptions;
use walk::Filter;

use crate::base::error::Error;
use crate::base::text::FileId;
use crate::check::engine::{Checked, Engine, Purpose, file_id};
use crate::finding::policy::Policy;
use crate::finding::{Code, Finding, Head, Severity};
use crate::record::Extent;
use crate::report::{Baseline, FileReport, PlacedFindings, Report};
use crate::source::Source;

/// Checks, repairs and converts data sets. Make one and keep it: it can be shared between threads.
///
/// It works on all cores, or on the rayon pool that it is called from. It neither prints nor exits, and changes no file.
pub struct Checker {
    pub(crate) engine: Engine,
    pub(crate) config: Config,
    pub(crate) baseline: Option<Baseline>,
}

impl Checker {
    /// The slips in libraries and schemas that were loaded all the same, such as a name that a schema never declares.
    pub fn warnings(&self) -> impl Iterator<Item = &Error> {
        self.engine.warnings()
    }

    /// A sentence on each library that a loaded one imports, and that is not loaded itself.
    pub fn missing_imports(&self) -> impl Iterator<Item = String> {
        self.engine.rdl.missing_import_notes()
    }

    /// Starts a run that takes each file by itself, and gathers only its findings.
    fn run(&self) -> Run<'_> {
        Run {
            engine: self.engine.clone(),
            policy: &self.config.policy,
            extras: Extras::default(),
            delivery: None,
            queries: Queries::default(),
        }
    }
}

/// What a run gathers of each file only when asked, since it takes time.
#[derive(Debug, Clone, Copy, Default)]
struct Extras {
    /// Whether each file's SHA-256 is taken.
    digests: bool,
    /// Which of each file's records are read.
    records: Option<Extent>,
    /// The previous files are read only for their records, and nothing is held against them.
    skips_comparison: bool,
}

/// One pass of a checker over some files, set to gather what one job needs.
struct Run<'c> {
    engine: Engine,
    policy: &'c Policy,
    extras: Extras,
    /// Where the files are one delivery, the paths of the files that were accepted before it.
    delivery: Option<Vec<PathBuf>>,
    queries: Queries<'c>,
}

impl Run<'_> {
    /// Has each data set of an input checked.
    fn search(
        &self,
        input: &Input,
        filter: &Filter,
        is_needed_again: bool,
        digests: bool,
        check: contents::Check<'_>,
    ) -> Report {
        let recoded = |source: &Source| self.engine.tables.settings.recoded(source);
        let check = &|source: &Result<Source, Error>| match source.as_ref().ok().and_then(recoded) {
            Some(recoded) => check(&recoded),
            None => check(source),
        };
        contained(|| Ok(contents::check(input.outer(), input.read(is_needed_again)?, filter, digests, check)))
            .unwrap_or_else(|error| Report::of_error(error.in_file(&input.name)))
    }

    /// The report on one file that the engine has already checked.
    fn report_on(&self, source: &Source, checked: Checked) -> Report {
        Report { files: vec![self.weigh(source, checked)], ..self.empty_report() }
    }

    /// The report on files that the engine has expanded together.
    fn report_on_all(&self, sources: &[Source], checked: Checked) -> Report {
        let mut report = self.empty_report();
        let Some((first, others)) = sources.split_first() else { return report };
        let texts: Vec<&Source> = [first, self.engine.base().unwrap_or(first)].into_iter().chain(others).collect();
        let findings: Vec<Finding> = checked.findings.iter().collect();
        for (index, source) in sources.iter().enumerate() {
            // A report has its own file first, so that one changes places with the first of all.
            let (own, mut texts) = (file_id(index), texts.clone());
            texts.swap(FileId::CURRENT.index(), own.index());
            let swapped = |file: FileId| {
                if file == own {
                    FileId::CURRENT
                } else if file == FileId::CURRENT {
                    own
                } else {
                    file
                }
            };
            let is_own = |finding: &&Finding| finding.file == own || index == 0 && finding.file < file_id(1);
            let mut findings: Vec<Finding> = findings.iter().filter(is_own).cloned().collect();
            for finding in &mut findings {
                finding.file = swapped(finding.file);
                finding.related.iter_mut().for_each(|note| note.file = swapped(note.file));
            }
            let rows_left_out = if index == 0 { checked.rows_left_out } else { Default::default() };
            let checked = Checked { rows_left_out, ..Checked::new(checked.form, checked.instances, findings.into()) };
            report.files.push(self.weigh_in(source, &texts, checked));
        }
        report
    }

    fn empty_report(&self) -> Report {
        Report { denies_warnings: self.policy.denies_warnings, ..Report::default() }
    }

    fn check_source(
        &self,
        source: &Result<Source, Error>,
        input: usize,
        data_sets: &DataSets,
    ) -> Result<FileReport, Error> {
        let source = match source {
            Err(cause) if cause.is_malformed() => {
                return Ok(
                    self.weigh(&Source::from_text(cause.path().unwrap_or_default(), ""), Checked::malformed(cause))
                );
            }
            other => other.as_ref().map_err(Error::clone)?,
        };
        let is_compared = self.delivery.is_some() && !self.extras.skips_comparison;
        let analyse = || {
            self.engine.analyse(source, if is_compared { Purpose::Deliver } else { Purpose::Check }, |mut analysis| {
                if is_compared || self.queries.extent().is_some() {
                    data_sets.add(input, source, &mut analysis);
                }
                let records =
                    self.extras.records.max(self.queries.extent()).and_then(|extent| analysis.read_records(extent));
                (analysis.checked, records)
            })
        };
        let (checked, records) = contained(analyse).map_err(|error| error.in_file(&source.path))?;
        Ok(FileReport { records, ..self.weigh(source, checked) })
    }

    fn weigh(&self, source: &Source, checked: Checked) -> FileReport {
        self.weigh_in(source, &self.engine.texts_with(source), checked)
    }

    /// Applies the policy, and places what it leaves in the texts.
    fn weigh_in(&self, source: &Source, texts: &[&Source], checked: Checked) -> FileReport {
        let (mut suppressed, mut gaps, mut waived) = (BTreeMap::new(), BTreeSet::new(), BTreeSet::new());
        let mut findings = checked.findings;
        // A baseline that accepts an unknown class as a warning must not accept it once a template depends on it.
        findings.change(
            |head| self.engine.names_identities && head.severity != head.code.default_severity(),
            |it| *it.identity.get_or_insert_with(|| it.message.clone()) += &format!(" ({})", it.severity),
        );
        let mut weighed = None;
        findings.filter_map(|finding| {
            let mut head = *finding.head;
            // Most findings are of the same kind as the one before.
            let (kind, rule) = ((head.code, head.severity), finding.rule());
            let severity = match weighed {
                Some((last, severity)) if last == kind && rule.is_none() => severity,
                _ => {
                    let severity = self.policy.severity_of(head.code, rule, head.severity);
                    gaps.extend(leaves_gap(&head).then_some(head.code));
                    if head.is_error() && head.code.leaves_unchecked() && severity != Some(Severity::Error) {
                        waived.insert(head.code);
                    }
                    weighed = rule.is_none().then_some((kind, severity));
                    severity
                }
            };
            if severity.is_none() {
                *suppressed.entry(head.code).or_default() += 1;
            }
            head.severity = severity?;
            Some(head)
        });
        FileReport {
            path: source.path.clone(),
            format: checked.form.name(),
            instances: checked.instances,
            templates: checked.templates,
            rules: checked.rules,
            rows_left_out: checked.rows_left_out,
            findings: PlacedFindings::new(findings, texts),
            suppressed,
            gaps,
            waived,
            ..FileReport::empty()
        }
    }
}

/// Whether a finding, as the engine gave it, means that something was not looked at.
fn leaves_gap(finding: &Head) -> bool {
    let was_checked_as_ap239 = finding.code == Code::UnknownSchema && !finding.is_error();
    finding.code.leaves_unchecked() && !was_checked_as_ap239
}

/// Turns a panic into an error, so that a bug that one file meets does not cost the report on the others.
pub fn contained<T>(work: impl FnOnce() -> Result<T, Error>) -> Result<T, Error> {
    catch_unwind(AssertUnwindSafe(work)).unwrap_or_else(|_| {
        Err(Error::new("plcs met a fault of its own").with_help("this is a bug in plcs; please report it"))
    })
}
